// Writes the sample fish as M3D, converts that to GLB through three passes, and prints what changed.
import { convert, diff, primitivesOf, read, write } from "@meshkiln/meshkiln";
import { downcast, normalizeWeights, split } from "@meshkiln/meshkiln/passes";
import { vertexCount } from "@meshkiln/meshkiln/plugin";
import { sampleScene } from "@meshkiln/meshkiln/testing";

const folder = Deno.args[0] ?? "out";
const [input, plain, output] = ["fish.m3d", "fish-plain.glb", "fish.glb"].map((name) => `${folder}/${name}`);

await write(await sampleScene(), input);
await convert(input, plain);
const report = await convert(input, output, {
  passes: [normalizeWeights({ maxInfluences: 2 }), split({ maxJoints: 4, maxVertices: 500 }), downcast()],
});

async function factsOf(path: string): Promise<Record<string, number | string>> {
  const primitives = primitivesOf(await read(path));
  const usedInfluences = primitives.map(({ attributes: { weights } }) =>
    weights!.array.values().reduce((most, weight, at) => weight > 0 ? Math.max(most, at % weights!.size + 1) : most, 0)
  );
  return {
    "bytes": (await Deno.stat(path)).size,
    "parts": primitives.length,
    "vertices a part": Math.max(...primitives.map(vertexCount)),
    "joints a part": Math.max(...primitives.map(({ skin }) => skin!.joints.length)),
    "joints a vertex": Math.max(...usedInfluences),
    "position bits": primitives[0].attributes.position.array.BYTES_PER_ELEMENT * 8,
  };
}

console.log(`${input} -> normalize-weights, split, downcast -> ${output}\n`);
const [before, after] = [await factsOf(plain), await factsOf(output)];
const line = (label: string, ...cells: unknown[]): void =>
  console.log(label.padEnd(16), ...cells.map((cell) => `${cell}`.padStart(10)));
line("", "no passes", "passes");
for (const fact of Object.keys(before)) line(fact, before[fact], after[fact]);
console.log();
for (const { severity, code, message } of report.diagnostics) console.log(`${severity}[${code}] ${message}`);

const moved = (await diff(input, output)).deviations.find(({ measure }) => measure === "surface");
console.log(
  `\nThrough the whole clip, the surface moved by at most ${((moved?.amount ?? 0) * 100).toFixed(2)}% of its size.`,
);
console.log(`To see both: deno task meshkiln preview ${input} ${output} -o ${folder}/fish.html`);
