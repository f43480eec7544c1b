// glTF Transform's weld and quantize, in one process. Its packages are peers here, and no dependencies of the project.
const load = (name: string) => import(`npm:@gltf-transform/${name}@4.5.1`);
const [{ NodeIO }, { KHRMeshQuantization }, { quantize, weld }] = await Promise.all(
  ["core", "extensions", "functions"].map(load),
);

const io = new NodeIO().registerExtensions([KHRMeshQuantization]);
const document = await io.read(Deno.args[0]);
await document.transform(weld(), quantize());
await io.write(Deno.args[1], document);
