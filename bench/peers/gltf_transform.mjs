// glTF Transform's weld and quantize, in one Node process. The suite installs its packages and runs a copy beside them.
import process from "node:process";

const load = (name) => import(`@gltf-transform/${name}`);
const [{ NodeIO }, { KHRMeshQuantization }, { quantize, weld }] = await Promise.all(
  ["core", "extensions", "functions"].map(load),
);

const io = new NodeIO().registerExtensions([KHRMeshQuantization]);
const document = await io.read(process.argv[2]);
await document.transform(weld(), quantize());
await io.write(process.argv[3], document);
