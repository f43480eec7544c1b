// Small files that unfold to a great deal. Each multiplies two or more things of which it has `n`.
import { MeshoptEncoder } from "meshoptimizer/encoder";
import { dracoSquare, type File, pointerTo } from "./fixtures.ts";

const many = (count: number, make: (at: number) => unknown) => Array.from({ length: count }, (_, at) => make(at));
const zeros = (file: File, type: string, count: number, fields = {}) =>
  file.json.accessors.push({ componentType: 5126, type, count, ...fields }) - 1;
const instanced = (attributes: object) => ({ mesh: 0, extensions: { EXT_mesh_gpu_instancing: { attributes } } });
const rising = (file: File, count: number) => file.accessor("SCALAR", many(count, (key) => key));
const clips = (count: number, target: object, input: number, output: number) =>
  many(count, () => ({ channels: [{ sampler: 0, target }], samplers: [{ input, output, interpolation: "STEP" }] }));
const morphing = (file: File, count: number) => file.draw(file.triangle({}, { targets: many(count, () => ({})) }));
const skinning = (file: File, count: number) => ({
  POSITION: zeros(file, "VEC3", count),
  JOINTS_0: zeros(file, "VEC4", count, { componentType: 5121 }),
  WEIGHTS_0: file.accessor("VEC4", new Uint8Array(4 * count).map((_, at) => at % 4 ? 0 : 255), { normalized: true }),
});

export const BOMBS: Record<string, (file: File, n: number) => File | Promise<File>> = {
  "instances on many nodes": (file, n) =>
    file.draw(file.triangle()).with({ nodes: many(n, () => instanced({ TRANSLATION: 1 })) })
      .with({ accessors: [...file.json.accessors, { componentType: 5126, type: "VEC3", count: n }] }),

  "one attribute of instances under many names": (file, n) => {
    const stream = zeros(file, "MAT4", 20 * n);
    const names = Object.fromEntries(many(n, (at) => [`_${at}`, stream]) as [string, number][]);
    return file.draw(file.triangle()).with({ nodes: [instanced(names)] });
  },

  "strided accessors over one view": (file, n) => {
    const bufferView = file.view(new Float32Array(40 * n), { byteStride: 16 });
    const targets = many(5 * n, () => ({ POSITION: zeros(file, "VEC3", 10 * n, { bufferView }) }));
    return file.draw({ attributes: targets[0], targets });
  },

  "sparse accessors of zeros": (file, n) => {
    const indices = { bufferView: file.view(Uint8Array.of(0)), componentType: 5121 };
    const sparse = { count: 1, indices, values: { bufferView: file.view(Float32Array.of(1, 1, 1)) } };
    const targets = many(n, () => ({ POSITION: zeros(file, "VEC3", 50 * n, { sparse }) }));
    return file.draw({ attributes: targets[0], targets });
  },

  "strips of zeros": (file, n) => {
    const part = file.triangle({}, { mode: 5 });
    return file.draw(...many(n, () => ({ ...part, indices: zeros(file, "SCALAR", 10 * n, { componentType: 5125 }) })));
  },

  "keys in bytes, which become floats": (file, n) => {
    const input = rising(file, 15 * n);
    const output = () => zeros(file, "VEC4", 15 * n, { componentType: 5120, normalized: true });
    const animations = many(n, () => clips(1, { node: 0, path: "rotation" }, input, output())[0]);
    return file.with({ nodes: [{}], animations });
  },

  "one sampler of unordered keys in many clips": (file, n) => {
    const [input, output] = [zeros(file, "SCALAR", 10 * n), zeros(file, "VEC3", 10 * n)];
    return file.with({ nodes: [{}], animations: clips(2 * n, { node: 0, path: "scale" }, input, output) });
  },

  "the weights of instances in many clips": (file, n) => {
    const [node, key] = [instanced({ TRANSLATION: zeros(file, "VEC3", n) }), rising(file, 1)];
    return morphing(file, 1).with({ nodes: [node], animations: clips(n, { node: 0, path: "weights" }, key, key) });
  },

  "one weight of many, in many clips": (file, n) => {
    const keys = rising(file, n / 4);
    return morphing(file, n).with({ animations: clips(n / 4, pointerTo("/nodes/0/weights/0"), keys, keys) });
  },

  "a switch above many nodes, in many clips": (file, n) => {
    const [target, key] = [pointerTo("/nodes/0/extensions/KHR_node_visibility/visible"), rising(file, 1)];
    const nodes = [{ children: many(n, (at) => at + 1) }, ...many(n, () => ({}))];
    return file.with({ nodes, animations: clips(n, target, key, key) });
  },

  "the weights of a mesh on many nodes": (file, n) => {
    morphing(file, 8 * n).json.meshes[0].weights = many(8 * n, () => 1);
    return file.with({ nodes: many(4 * n, () => ({ mesh: 0 })) });
  },

  "one set of joints as many, in many primitives": (file, n) => {
    const { POSITION, JOINTS_0, WEIGHTS_0 } = skinning(file, 40 * n);
    const sets = (count: number) => many(count, (set) => [[`JOINTS_${set}`, JOINTS_0], [`WEIGHTS_${set}`, WEIGHTS_0]]);
    return file.draw(
      ...many(30, (at) => ({ attributes: { POSITION, ...Object.fromEntries(sets(at + 1).flat() as []) } })),
    );
  },

  "a mesh with many skins": (file, n) => {
    const attributes = skinning(file, 3);
    return file.draw(...many(n, () => ({ attributes })))
      .with({ nodes: many(n, (skin) => ({ mesh: 0, skin })), skins: many(n, () => ({ joints: [0] })) });
  },

  "skins that each renumber a large mesh": (file, n) => {
    const part = { attributes: skinning(file, 40 * n), indices: file.accessor("SCALAR", Uint8Array.of(0, 1, 2)) };
    const nodes = many(n, (skin) => ({ mesh: 0, skin, children: [n + 2 * skin] }))
      .concat(many(2 * n, (at) => at % 2 ? {} : { children: [n + at + 1] }));
    // Each skin lists a child before its parent, in an order of its own.
    const extra = (skin: number) =>
      many(14, (bit) => skin >> bit & 1 ? [2 * bit + 1, 2 * bit] : [2 * bit, 2 * bit + 1]);
    const skins = many(n, (skin) => ({ joints: extra(skin + 1).flat().map((at) => n + Number(at)), extras: skin }));
    return file.draw(part).with({ nodes, skins, scenes: [] });
  },

  "one level of many primitives, listed many times": (file, n) => {
    const part = file.triangle();
    const nodes = [{ mesh: 0, extensions: { MSFT_lod: { ids: many(n, () => 1) } } }, { mesh: 0 }];
    return file.draw(...many(n, () => part)).with({ nodes });
  },

  "a large branch, referred to many times": (file, n) => {
    const nodes = [{ children: many(n, (at) => at + 1) }, ...many(n, () => ({}))];
    return file.with({ nodes: [...nodes, { extensions: { MSFT_lod: { ids: many(n, () => 0) } } }] });
  },

  "the extras of a texture in many materials": (file, n) =>
    file.draw(file.textured({})).with({
      textures: [{ source: 0, extras: many(n, () => 0) }],
      materials: many(n, () => ({ emissiveTexture: { index: 0 } })),
    }),

  "extensions that all depend on each other": (file, n) =>
    file.with({ extensions: Object.fromEntries(many(n, (at) => [`ACME_${at}`, { as: [], a: 0 }]) as []) }),

  "meshopt views over the same bytes": async (file, n) => {
    await MeshoptEncoder.ready;
    const count = 30 * n;
    const packed = MeshoptEncoder.encodeGltfBuffer(new Uint8Array(12 * count), count, 12, "ATTRIBUTES");
    const range = file.json.bufferViews[file.view(packed)];
    const extensions = { EXT_meshopt_compression: { ...range, count, byteStride: 12, mode: "ATTRIBUTES" } };
    const view = () => file.json.bufferViews.push({ buffer: 0, byteLength: 12 * count, extensions }) - 1;
    const attributes = () => ({ POSITION: zeros(file, "VEC3", 3, { bufferView: view() }) });
    return file.draw(...many(n, () => ({ attributes: attributes() })));
  },

  "Draco data that is decoded many times": async (_, n) => {
    const file = await dracoSquare();
    const triangles = 20 * n;
    const varint = [0, 7, 14].map((shift) => triangles >> shift & 0x7f | (shift < 14 ? 0x80 : 0));
    file.binary.set([0, 0, 0, ...varint, 4], 8);
    const [part] = file.json.meshes[0].primitives;
    return file.draw(...many(n, () => ({ ...part, attributes: { POSITION: zeros(file, "VEC3", 4) } })));
  },
};
