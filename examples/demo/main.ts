// Ships one animated fish to four engines, checks each output against the input, and writes a page that shows it.
import { type Camera, convert, write } from "@meshkiln/meshkiln";
import { execute, PROGRAM } from "@meshkiln/meshkiln/commands";
import { createNode } from "@meshkiln/meshkiln/plugin";
import { sampleScene } from "@meshkiln/meshkiln/testing";

const ENGINES = [
  { profile: "web", file: "web/fish.glb" },
  { profile: "raylib", file: "raylib/fish.m3d" },
  { profile: "powervr:bonesPerBatch=4", file: "powervr/fish.pod" },
  { profile: "away3d", file: "away3d/fish.awd" },
];

const folder = Deno.args[0] ?? "out";
const input = `${folder}/fish.ogex`;
const sizeOf = (bytes: number): string => `${(bytes / 1024).toFixed(1)} KiB`;

const fish = await sampleScene();
// Not every engine loads a camera, so the demo has a loss to name.
const camera: Camera = { name: "diver", projection: "perspective", yfov: 0.7, height: 1, near: 0.1, far: 100 };
fish.roots.push(createNode({ name: "diver", translation: [0, 0, 1.5], camera }));
const { outputs: [source] } = await write(fish, input);
console.log(`${input} (${sizeOf(source.size)}) is a skinned, textured fish with a clip and a camera.\n`);

for (const { profile, file } of ENGINES) {
  const options = { profile, verify: true, budget: { triangles: 2000 } };
  const { outputs: [{ path, figures }], diagnostics } = await convert(input, `${folder}/${file}`, options);
  console.log(`--profile ${profile} → ${path} (${sizeOf(figures!.fileSize)}, draw calls: ${figures!.drawCalls})`);
  for (const { severity, code, message } of diagnostics) {
    if (severity === "warning" || code === "verified") console.log(`  ${severity}[${code}] ${message}`);
  }
  console.log();
}

const [preview, page] = [PROGRAM.commands.find(({ name }) => name === "preview")!, `${folder}/fish.html`];
Deno.exitCode = await execute(preview, [input, `${folder}/${ENGINES[0].file}`], { output: page, quiet: true });
console.log(`Open ${page} and press Play, to see the original swim beside the web's copy.`);
