// Nothing is dropped in silence: changing any one field of glTF 2.0 changes the GLB or the diagnostics.
import assert from "node:assert/strict";
import { readBytes, writeBytes } from "../../../support/jobs.ts";
import { quadrantsPng } from "../../../support/scenes.ts";
import { dataUri, everything } from "./fixtures.ts";

const file = everything();
const { json } = file;
const body = json.meshes[0].primitives[0];
const SPARSE = `accessors/${body.targets[0].POSITION}`;
const HEAT = `accessors/${body.attributes._HEAT}`;
const PBR = "materials/0/pbrMetallicRoughness";
const otherPng = quadrantsPng().with(-1, 0);

// Spare things, so that a changed index or offset still makes a valid file.
const wideView = file.view(Float32Array.from({ length: 24 }, (_, at) => at * at));
const otherView = file.view(Float32Array.from({ length: 24 }, (_, at) => -at));
const placesView = file.view(Uint8Array.of(2, 1, 0, 0));
const otherPlacesView = file.view(Uint8Array.of(0));
const otherPositions = file.accessor("VEC3", [0, 0, 0, 2, 0, 0, 0, 2, 0]);
const otherBinds = file.accessor("MAT4", [1, 2].flatMap((x) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, 0, 0, 1]));
const otherTimes = file.accessor("SCALAR", [0, 3]);
const otherTurns = file.accessor("VEC4", [0, 0, 0, 1, 0, 0.6, 0, 0.8]);
const otherPngView = file.view(otherPng);
Object.assign(valueAt(json, HEAT), { bufferView: wideView });
Object.assign(valueAt(json, `${SPARSE}/sparse`), {
  indices: { bufferView: placesView, componentType: 5121 },
  values: { bufferView: wideView },
});
body.attributes._RANK = file.accessor("SCALAR", Uint16Array.of(1, 2, 3));
json.images.push({ bufferView: file.view(quadrantsPng()), mimeType: "image/png" });
json.textures.push({ source: 1 });
json.samplers.push({});
json.materials[0].emissiveTexture = { index: 0 };
json.skins.push({ joints: [2, 1] });
json.nodes.push({ mesh: 0, skin: 1 }, {});
json.animations[0].samplers.push({ ...json.animations[0].samplers[0], output: otherTurns });
json.buffers = [file.binary, file.binary.map(() => 0)].map((bytes) => ({
  byteLength: bytes.length,
  uri: dataUri(bytes),
}));

const NO_EFFECT = (reason: string) => ({ noEffect: reason });
const LABEL = "labels storage, which is laid out anew";
const texture = { index: 1, texCoord: 1 };

/** Each kind of object in the specification: where the file has one, and another value for each field. */
const OBJECTS: Record<string, [path: string, fields: Record<string, unknown>]> = {
  "glTF": ["", {
    extensionsUsed: ["ACME_flag"],
    extensionsRequired: ["ACME_unknown"],
    scene: 1,
    ...Object.fromEntries(
      "accessors animations buffers bufferViews cameras images materials meshes nodes samplers scenes skins textures"
        .split(" ").map((list) => [list, []]),
    ),
    asset: {},
  }],
  "asset": ["asset", {
    copyright: "you",
    generator: NO_EFFECT("the output names its own generator"),
    version: "3.0",
    minVersion: "2.1",
  }],
  "accessor": [HEAT, {
    name: NO_EFFECT(LABEL),
    bufferView: otherView,
    byteOffset: 4,
    componentType: 5123,
    count: 2,
    type: "VEC2",
    min: NO_EFFECT("is measured from the data"),
    max: NO_EFFECT("is measured from the data"),
    sparse: valueAt(json, `${SPARSE}/sparse`),
  }],
  "accessor, of integers": [`accessors/${body.attributes._RANK}`, { normalized: true }],
  "accessor.sparse": [`${SPARSE}/sparse`, { count: 2, indices: {}, values: {} }],
  "accessor.sparse.indices": [`${SPARSE}/sparse/indices`, {
    bufferView: otherPlacesView,
    byteOffset: 1,
    componentType: 5123,
  }],
  "accessor.sparse.values": [`${SPARSE}/sparse/values`, { bufferView: otherView, byteOffset: 4 }],
  "animation": ["animations/0", { name: "x", channels: [], samplers: [] }],
  "animation.channel": ["animations/0/channels/0", { sampler: 1, target: {} }],
  "animation.channel.target": ["animations/0/channels/0/target", { node: 1, path: "scale" }],
  "animation.sampler": ["animations/0/samplers/0", { input: otherTimes, interpolation: "STEP", output: otherTurns }],
  "buffer": ["buffers/0", { name: NO_EFFECT(LABEL), uri: json.buffers[1].uri, byteLength: 1e6 }],
  "bufferView": [`bufferViews/${wideView}`, {
    name: NO_EFFECT(LABEL),
    buffer: 1,
    byteOffset: json.bufferViews[otherView].byteOffset,
    byteLength: 4,
    byteStride: 8,
    target: NO_EFFECT("follows from how the view is used"),
  }],
  "camera": ["cameras/0", { name: "x", type: "orthographic", perspective: { yfov: 1, znear: 1 } }],
  "camera, when orthographic": ["cameras/1", { orthographic: { xmag: 1, ymag: 1, znear: 1, zfar: 2 } }],
  "camera.orthographic": ["cameras/1/orthographic", { xmag: 3, ymag: 3, zfar: 3, znear: 3 }],
  "camera.perspective": ["cameras/0/perspective", { aspectRatio: 3, yfov: 2, zfar: 3, znear: 3 }],
  "image": ["images/1", {
    name: "x",
    uri: dataUri(otherPng),
    mimeType: NO_EFFECT("the bytes tell the type"),
    bufferView: otherPngView,
  }],
  "material": ["materials/0", {
    name: "x",
    pbrMetallicRoughness: {},
    normalTexture: texture,
    occlusionTexture: texture,
    emissiveTexture: texture,
    emissiveFactor: [0, 0, 1],
    alphaMode: "BLEND",
    alphaCutoff: 0.75,
    doubleSided: true,
  }],
  "material.pbrMetallicRoughness": [PBR, {
    baseColorFactor: [0, 0, 0, 1],
    baseColorTexture: texture,
    metallicFactor: 0,
    roughnessFactor: 0,
    metallicRoughnessTexture: texture,
  }],
  "material.normalTextureInfo": ["materials/0/normalTexture", { ...texture, scale: 3 }],
  "material.occlusionTextureInfo": ["materials/0/occlusionTexture", { ...texture, strength: 0.25 }],
  "textureInfo": ["materials/0/emissiveTexture", texture],
  "mesh": ["meshes/0", { name: "x", primitives: [], weights: [1] }],
  "mesh.primitive": ["meshes/0/primitives/0", {
    attributes: { ...body.attributes, POSITION: otherPositions },
    indices: null,
    material: 1,
    mode: 0,
    targets: [{ POSITION: otherPositions }],
  }],
  "node": ["nodes/0", { name: "x", mesh: 1, skin: 1, weights: [1] }],
  "node, when placed": ["nodes/2", {
    camera: 1,
    children: [6],
    rotation: [1, 0, 0, 0],
    scale: [2, 2, 2],
    translation: [1, 2, 3],
    matrix: [2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1],
  }],
  "sampler": ["samplers/0", { name: "x", magFilter: 9729, minFilter: 9728, wrapS: 10497, wrapT: 10497 }],
  "scene": ["scenes/0", { name: "x", nodes: [0, 1] }],
  "skin": ["skins/0", {
    name: "x",
    inverseBindMatrices: otherBinds,
    joints: [2, 1],
    skeleton: NO_EFFECT("is a hint that plays no part in skinning"),
  }],
  "texture": ["textures/0", { name: "x", sampler: 1, source: 1 }],
};

const ON_EVERY_OBJECT = { extras: { changed: true }, extensions: { ACME_glow: { level: 9 } } };
const HARMLESS_VALUES = { min: [0], max: [1], target: 34962, skeleton: 1 };

function valueAt(root, path: string) {
  return path.split("/").filter(Boolean).reduce((owner, step) => owner[step], root);
}

async function outcomeOf(document: object): Promise<string> {
  try {
    const read = await readBytes(JSON.stringify(document));
    const { bytes, diagnostics } = await writeBytes(read.scene, "glb");
    return JSON.stringify([read.diagnostics, diagnostics, bytes.toBase64()]);
  } catch (error) {
    assert.match(error.code, /^(malformed|unsupported|truncated)$/);
    return error.message;
  }
}

Deno.test("every field of the specification shows in the GLB or the diagnostics, or has no effect", async () => {
  const usual = await outcomeOf(json);
  assert.match(usual, /Z2xUR/, "the unchanged file converts");
  const surprises: string[] = [];
  for (const [kind, [path, fields]] of Object.entries(OBJECTS)) {
    for (const [field, value] of Object.entries({ ...fields, ...ON_EVERY_OBJECT })) {
      const hasEffect = !(value as { noEffect?: string })?.noEffect;
      const changed = structuredClone(json);
      const owner = valueAt(changed, path);
      if (field === "extensions") owner.extensions = { ...owner.extensions, ...value };
      else owner[field] = hasEffect ? value : HARMLESS_VALUES[field] ?? "x";
      if ((await outcomeOf(changed) !== usual) !== hasEffect) surprises.push(`${kind}: ${field}`);
    }
  }
  assert.deepEqual(surprises, []);
});
