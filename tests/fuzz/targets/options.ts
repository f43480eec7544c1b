// The strings that name a pass, a format or a profile with its options.
import { choosePasses, chooseReader, chooseWriter } from "../../../core/pipeline/choose.ts";
import { host } from "../../../plugins/host.ts";
import type { FuzzTarget } from "../harness.ts";

const { registry } = host;
const pass = (text: string) => choosePasses(registry, [text]);
const SEEDS: [string, (text: string) => unknown][] = [
  ["split:maxVertices=65535,maxJoints=16", pass],
  ['nodes:match="left, leg*",remove', pass],
  ["textures:format=webp, maxSize = 512", pass],
  ["fbx:tolerance=1e-3,vertexColors=linear", (text) => chooseReader(registry, text, {})],
  ['glb:meshopt,draco=false,meshoptExtension="khr"', (to) => chooseWriter(registry, undefined, { to })],
  ["powervr:bonesPerBatch=9", (profile) => chooseWriter(registry, undefined, { profile })],
];

export default {
  seeds: () => SEEDS.map(([text]) => ({ bytes: new TextEncoder().encode(text) })),
  run: (bytes, number) => SEEDS[number % SEEDS.length][1](new TextDecoder().decode(bytes)),
} satisfies FuzzTarget;
