// Small files and scenes that multiply. Each asks for about `n` x `n` of what its limit counts.
import { deflateSync } from "node:zlib";
import { encodeImage } from "../../../../core/image/mod.ts";
import { createMaterial, createNode, createTexture, type Limits, type Primitive } from "../../../../core/mod.ts";
import { readBytes, writeBytes } from "../../../support/jobs.ts";
import { clipOf, grid, meshNode, sceneOf, track } from "../../../support/scenes.ts";
import * as awd from "../awd/draft.ts";
import * as m3d from "../m3d/fixtures.ts";
import * as ogex from "../opengex/fixtures.ts";
import * as pod from "../pod/blocks.ts";

type Job = (limits?: Partial<Limits>) => Promise<unknown>;

const times = <Item>(length: number, make: (at: number) => Item) => Array.from({ length }, (_, at) => make(at));
const reading = (input: Uint8Array | string, files?: Record<string, Uint8Array>): Job => (limits) =>
  readBytes(input, new Map(Object.entries(files ?? {})), { limits });
const writing = (scene: ReturnType<typeof sceneOf>, to: string): Job => (limits) => writeBytes(scene, to, { limits });
const bluePng = (side: number) =>
  encodeImage(
    { width: side, height: side, data: new Uint8Array(new Uint32Array(side ** 2).fill(0xffff6080).buffer) },
    "image/png",
  );

function repeated(bytes: Uint8Array, count: number) {
  const all = new Uint8Array(bytes.length * count);
  for (let at = 0; at < all.length; at += bytes.length) all.set(bytes, at);
  return all;
}

const { block, NONE, str, u16, u32 } = awd;
const zipped = (...body: awd.Bytes[]) =>
  reading(awd.file(deflateSync(awd.join(body), { level: 3 }), { compression: 1 }));
const joints = (id: number, n: number) =>
  block(id, 101, [str(""), u16(n), NONE, repeated(awd.join(u16(0, 0), str(""), awd.at(), NONE, NONE), n), NONE]);
const emptyPose = (id: number, n: number) => block(id, 102, [str(""), u16(n), NONE, new Uint8Array(n), NONE]);
const copy = block(0, 253, [1, u32(1), awd.at(), str(""), u16(1, 2), awd.props({ 1: u32(1) }), NONE, NONE]);

const POINTS = "Vertex|0 0 0 1|1 0 0 1|0 1 0 1";
const chunked = (...chunks: Uint8Array[]) =>
  reading(m3d.chunk("3DMO", deflateSync(awd.join(m3d.head(), ...chunks, awd.text("OMD3")), { level: 3 })));
const podNotes = (notes: object) => pod.text(2018, JSON.stringify({ meshkiln: { version: 1, ...notes } }));
const podMover = (frames: number) =>
  pod.node("", -1, -1, pod.ints(5012, 1), pod.reals(5007, ...times(frames * 3, (at) => at)));

/** Nodes that each have a clip of their own. */
function soloists(n: number, seconds: number) {
  const nodes = times(n, () => meshNode("", [grid()]));
  const clips = nodes.map((node, at) =>
    clipOf(`${at}`, [track(node, "translation", [0, seconds], [0, 0, 0, 1, 0, 0])])
  );
  return { ...sceneOf(...nodes), clips };
}

/** Primitives of one set of vertices, which differ in their triangles. */
function sharers(n: number) {
  const whole = grid(Math.min(200, n));
  return sceneOf(meshNode("", times(n, (at): Primitive => ({ ...whole, indices: whole.indices.subarray(3 * at) }))));
}

function instances(n: number) {
  const triangle = grid();
  const { mesh } = meshNode("", times(n, () => ({ ...triangle, material: createMaterial() })));
  return sceneOf(...times(n, () => createNode({ mesh })));
}

export const MULTIPLIERS: Record<string, [keyof Limits, (n: number) => Job | Promise<Job>]> = {
  "awd: empty blocks": ["decompressedBytes", (n) => zipped(repeated(block(0, 200, []), n * n / 4))],
  "awd: containers": ["decompressedBytes", (n) => zipped(repeated(awd.container(0, ""), n * n / 25))],
  "awd: empty poses": ["decompressedBytes", (n) => zipped(repeated(emptyPose(0, n * 8), n))],
  "awd: empty parts": ["decompressedBytes", (n) => zipped(repeated(awd.geometry(0, "", times(n, () => [])), n / 5))],
  "awd: attributes": ["decompressedBytes", (n) => {
    const list = awd.sized(repeated(awd.attribute("", 4, 1), n * n / 5));
    return zipped(awd.container(0, "", 0, awd.at(), NONE, list));
  }],
  "awd: long names": ["decompressedBytes", (n) => zipped(repeated(awd.container(0, "a".repeat(n / 5)), n * n / 25))],
  "awd: triangles as parts": [
    "decompressedBytes",
    (n) => zipped(repeated(awd.geometry(0, "", times(n / 10, () => awd.TRIANGLE)), n / 5)),
  ],
  "awd: skeletons": ["decompressedBytes", (n) => zipped(repeated(joints(0, n), n / 25))],
  "awd: materials": ["decompressedBytes", (n) => zipped(repeated(awd.material(0, 1), n * n / 25))],
  "awd: containers x attributes": ["decompressedBytes", (n) => {
    const list = awd.sized(repeated(awd.attribute("", 4, 1), n / 10));
    return zipped(repeated(awd.container(0, "", 0, awd.at(), NONE, list), n));
  }],
  "awd: copies of copies": [
    "decompressedBytes",
    (n) => zipped(awd.container(1, ""), repeated(copy, 2 * Math.ceil(Math.log2(n)))),
  ],
  "awd: primitives": [
    "decompressedBytes",
    (n) => zipped(repeated(awd.shape(0, 1, { 301: u16(n / 5), 302: u16(n / 5) }), 99)),
  ],
  "awd: instances x joints": [
    "decompressedBytes",
    (n) =>
      zipped(
        awd.geometry(1, "", [awd.SKINNED]),
        joints(2, n),
        times(n, (x) => awd.instance(0, 1, { matrix: awd.at(x) })),
      ),
  ],
  "awd: instances x parts": ["decompressedBytes", (n) =>
    zipped(
      awd.geometry(1, "", times(n, () => awd.TRIANGLE)),
      times(n, (at) => [awd.material(2 + at, 1), awd.instance(0, 1, { materials: [2 + at] })]),
    )],
  "awd: clips x joints x frames": ["keys", (n) => {
    const clip = awd.skeletonClip(0, "", ...times(n / 10, (): [number, number] => [2, 10]));
    return zipped(joints(1, n), emptyPose(2, n), repeated(clip, 10));
  }],
  "awd: partial frames x vertices": ["decompressedBytes", (n) => {
    const frames = repeated(awd.join(u16(10), NONE), n);
    const clip = block(0, 112, [str(""), u32(1), u16(n, 1, 1, 1), awd.props({ 4: 0 }), frames, NONE]);
    return zipped(awd.geometry(1, "", [awd.stream(1, 7, new Uint8Array(12 * n * 10))]), clip);
  }],
  "awd: morph frames squared": [
    "keys",
    (n) =>
      zipped(awd.geometry(1, "", [awd.TRIANGLE]), awd.instance(2, 1), awd.vertexClip(3, "", 1, times(n, (z) => z))),
  ],

  "m3d: spheres": [
    "decompressedBytes",
    (n) => reading(m3d.ascii(POINTS, `Shape a${"|shpere 0 1".repeat(n * n / 2500 + 4)}`)),
  ],
  "m3d: includes of includes": ["decompressedBytes", (n) => {
    const doubling = times(2 * Math.ceil(Math.log2(n)), (at) => `Shape s|inc ${at + 1} 0 0|inc ${at + 1} 1 0`);
    return reading(m3d.ascii(POINTS, ...doubling, "Shape leaf|polygon 3[ 0 1 2 ]"));
  }],
  "m3d: trims x curves": [
    "decompressedBytes",
    (n) =>
      reading(
        m3d.ascii(
          POINTS,
          `Shape a|div ${Math.min(n, 4096)}|bez2 2[ 0 1 ]|trim ${n}[ ${"-1 0 ".repeat(n)}]|div 1|bez 4[ 0 1 2 1 ]`,
        ),
      ),
  ],
  "m3d: mesh commands x faces": [
    "decompressedBytes",
    (n) =>
      reading(m3d.ascii(
        POINTS,
        `Mesh${times(n, (at) => `|use m${at}|0 1 2`).join("")}`,
        `Shape a${"|mesh 0 1 0 0".repeat(n)}`,
      )),
  ],
  "m3d: parameters squared": [
    "decompressedBytes",
    (n) => reading(m3d.ascii(POINTS, `Mesh${times(n, (at) => `|par p${at}|0///1 1 2`).join("")}`)),
  ],
  "m3d: empty blocks": ["decompressedBytes", (n) => reading(m3d.ascii("Shape||".repeat(n * n / 25)))],
  "m3d: rows": ["decompressedBytes", (n) => reading(m3d.ascii(`Shape a${"|div 1".repeat(n * n / 25)}`))],
  "m3d: empty chunks": ["decompressedBytes", (n) => chunked(repeated(m3d.chunk("none"), n * n / 5))],
  "m3d: long chunks": [
    "decompressedBytes",
    (n) => chunked(repeated(m3d.chunk("none", new Uint8Array(n / 2)), n * n / 50)),
  ],
  "m3d: materials": ["decompressedBytes", (n) => chunked(repeated(m3d.chunk("MTRL", [0]), n * n / 100 + 10))],
  "m3d: shape commands": [
    "decompressedBytes",
    (n) => chunked(m3d.chunk("SHPE", [0], repeated(Uint8Array.of(7, 1), n * n))),
  ],
  "m3d: labels": [
    "decompressedBytes",
    (n) => chunked(m3d.chunk("VRTS", new Uint8Array(48)), repeated(m3d.chunk("LBLS", new Uint8Array(2 + 2 * n)), n)),
  ],

  "pod: clips x nodes": ["decompressedBytes", (n) => {
    const clips = times(n, () => ({ name: "", first: 0, last: 0, duration: 0 }));
    const notes = podNotes({ nodeCount: n / 5, frameCount: 2, clips });
    return reading(pod.podFile([pod.ints(2009, 2), notes, repeated(podMover(2), n / 5)]));
  }],
  "pod: clips x frames": ["keys", (n) => {
    const clips = times(n, () => ({ name: "", first: 0, last: n - 1, duration: 1 }));
    return reading(pod.podFile([pod.ints(2009, n), podNotes({ nodeCount: 1, frameCount: n, clips }), podMover(n)]));
  }],
  "pod: aims x frames": ["keys", (n) => {
    const lights = [pod.group(2011, pod.ints(7000, n)), pod.node("", 0, -1)].map((each) => repeated(each, n));
    return reading(pod.podFile([pod.ints(2009, n), ...lights, podMover(n)]));
  }],
  "pod: effects x textures": ["decompressedBytes", (n) => {
    const units = times(n, (unit) => `TEXTURE ${unit} t\n`).join("");
    const pfx = awd.text(`[TEXTURES]\nFILE t t.png\n[EFFECT]\nNAME e\n${units}`);
    const materials = repeated(pod.group(2015, pod.text(3007, "a.pfx"), pod.text(3008, "e")), n);
    return reading(pod.podFile([materials]), { "a.pfx": pfx });
  }],
  "pod: empty nodes": ["decompressedBytes", (n) => reading(pod.podFile([repeated(pod.group(2013), n * n / 10)]))],

  "opengex: nodes x turns": ["keys", (n) => {
    const turns = ogex.linearTrack("r", "0, 1", `float {0, ${n}}`);
    return reading(`Node {Rotation %r (kind = "z") {float {0}} Animation {${turns}}}`.repeat(n / 5));
  }],
  "opengex: instances x parts": ["decompressedBytes", (n) => {
    const nodes = times(n, (at) => `${ogex.instance(`MaterialRef {ref {$m${at}}}`)} Material $m${at} {}`);
    return reading(nodes.join("") + ogex.object(ogex.POSITIONS + "IndexArray {uint8[3] {{0, 1, 2}}}".repeat(n)));
  }],
  "opengex: colours x pixels": ["pixels", async (n) => {
    const material = (at: number) =>
      `Material {Color (attrib = "emission") {float[3] {{1, 1, ${at}}}} Texture (attrib = "emission") {string {"a.png"}}}`;
    return reading(times(n, material).join(""), { "a.png": await bluePng(n / 10) });
  }],

  ...Object.fromEntries(["awd", "pod", "opengex"].flatMap((to) => [
    [`to ${to}: primitives x vertices`, ["vertices", (n: number) => writing(sharers(n), to)]],
    [`to ${to}: instances x primitives`, ["decompressedBytes", (n: number) => writing(instances(n), to)]],
    [`to ${to}: clips x nodes`, ["keys", (n: number) => writing(soloists(n / 5, 1), to)]],
  ])),
  ...Object.fromEntries(["awd:frameRate=1000", "pod:frameRate=1000", "m3d:frameStep=1"].map((to) => [
    `to ${to}: rate x duration`,
    ["keys", (n: number) => writing(soloists(n / 25, n / 100), to)],
  ])),
  "to awd: clips x frames x vertices": ["vertices", (n) => {
    const part = grid(n / 50 + 7),
      node = meshNode("", [{ ...part, targets: [{ position: part.attributes.position }] }]);
    node.mesh!.morphNames = ["grown"];
    const clips = times(n / 10, (at) => clipOf(`${at}`, [track(node, "weights", [0, 2], [0, 1])]));
    return writing({ ...sceneOf(node), clips }, "awd");
  }],
  "to awd: strengths x pixels": ["pixels", async (n) => {
    const image = { name: "bumps", bytes: await bluePng(2 ** Math.floor(Math.log2(n / 10))) };
    const materials = times(
      n,
      (strength) => createMaterial({ textures: { normal: createTexture({ image, strength }) } }),
    );
    return writing({ ...sceneOf(), materials }, "awd");
  }],
};
