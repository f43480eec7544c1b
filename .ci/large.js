// A large model is read in parts, and goes through workers and our WebAssembly. Each runtime must print the same hashes.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { convert, write } from "@meshkiln/meshkiln";
import { createMesh, createNode, createPrimitive, createScene } from "@meshkiln/meshkiln/plugin";

const SIDE = 500;
const array = new Float32Array(3 * SIDE * SIDE).map((_, at) => {
  const [x, y] = [Math.floor(at / 3) % SIDE, Math.floor(at / 3 / SIDE)];
  return [x / 8, y / 8, x * y % 97 / 512][at % 3];
});
const indices = new Uint32Array(6 * (SIDE - 1) ** 2).map((_, at) => {
  const cell = Math.floor(at / 6);
  return cell + Math.floor(cell / (SIDE - 1)) + [0, 1, SIDE, 1, SIDE + 1, SIDE][at % 6];
});
const primitives = [createPrimitive({ attributes: { position: { array, size: 3 } }, indices })];
await write(createScene({ roots: [createNode({ mesh: createMesh({ primitives }) })] }), "large/0.glb");

let input = "large/0.glb";
for (const [at, to] of ["m3d", "m3d:compression=none", "ogex", "pod", "glb:meshopt"].entries()) {
  const output = `large/${at + 1}.${to.split(":")[0]}`;
  await convert(input, output, { to, ...to === "glb:meshopt" && { passes: ["optimize"], verify: true } });
  console.log(to, createHash("sha1").update(readFileSync(input = output)).digest("hex"));
}
