import assert from "node:assert/strict";
import * as fc from "fast-check";
import { WebIO } from "@gltf-transform/core";
import {
  createCamera,
  createLight,
  createMaterial,
  createNode,
  createPrimitive,
  createScene,
  createTexture,
  IDENTITY,
  type Node,
  type Primitive,
  sampleTrack,
} from "../../../../core/mod.ts";
import { write } from "../../../../mod.ts";
import { assertClose, assertDrawsSame } from "../../../support/assert.ts";
import { assertValidGltf, codesOf, readBytes, writeBytes } from "../../../support/jobs.ts";
import { bendingFlag, clipOf, floats, grid, meshNode, quadrantsPng, sceneOf, track } from "../../../support/scenes.ts";
import { TRIANGLE, writeGlb } from "./fixtures.ts";

const triangle = () => createPrimitive({ attributes: { position: floats(3, TRIANGLE) } });

function boundTo(joints: Node[], weights = floats(1, [1, 1, 1])): Primitive {
  const primitive = triangle();
  const array = Uint16Array.from(weights.array, (_, at) => at % weights.size);
  Object.assign(primitive.attributes, { joints: { array, size: weights.size }, weights });
  return { ...primitive, skin: { name: "", joints, inverseBinds: joints.map(() => IDENTITY) } };
}

Deno.test("a triangle is written as the bytes that the specification describes", async () => {
  const { bytes, json } = await writeGlb(sceneOf(meshNode("a", [triangle()])));
  const { asset, ...rest } = json;
  assert.equal(asset.version, "2.0");
  assert.deepEqual(rest, {
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ name: "a", mesh: 0 }],
    meshes: [{ name: "a", primitives: [{ attributes: { POSITION: 0 }, material: 0 }] }],
    materials: [{ name: "default", pbrMetallicRoughness: { metallicFactor: 0 } }],
    accessors: [{ bufferView: 0, componentType: 5126, count: 3, type: "VEC3", min: [0, 0, 0], max: [1, 1, 0] }],
    bufferViews: [{ buffer: 0, byteLength: 36, byteStride: 12, target: 34962 }],
    buffers: [{ byteLength: 36 }],
  });
  assert.deepEqual([...new Uint32Array(bytes.slice(0, 12).buffer)], [0x46546c67, 2, bytes.length]);
  assert.deepEqual([...bytes.slice(-44, -36)], [36, 0, 0, 0, 0x42, 0x49, 0x4e, 0]);
  assert.deepEqual([...new Float32Array(bytes.slice(-36).buffer)], TRIANGLE);
});

Deno.test("an independent reader finds the skin, the texture and the keys", async () => {
  const root = (await new WebIO().readBinary((await writeGlb(bendingFlag())).bytes)).getRoot();
  const [skin] = root.listSkins();
  assert.deepEqual(skin.listJoints().map((joint) => joint.getName()), ["root", "tip"]);
  assert.deepEqual(skin.getInverseBindMatrices()!.getElement(1, []).slice(12), [0, -0.5, 0, 1]);
  assert.deepEqual(root.listMaterials()[0].getBaseColorTexture()!.getImage(), quadrantsPng());
  assertClose(root.listAnimations()[0].listSamplers()[0].getOutput()!.getElement(1, []), [
    Math.SQRT1_2,
    0,
    0,
    Math.SQRT1_2,
  ]);
});

Deno.test("an empty scene is valid", async () => {
  assert.deepEqual((await writeGlb(createScene())).json.scenes, [{}]);
});

Deno.test("shared arrays share accessors, and wide floats narrow", async () => {
  const first = grid();
  first.attributes.position = { array: Float64Array.from(first.attributes.position.array), size: 3 };
  first.attributes.uv0 = { array: Float16Array.from(first.attributes.uv0!.array), size: 2 };
  const { json, stored } = await writeGlb(sceneOf(meshNode("a", [first]), meshNode("b", [{ ...first }])));
  assert.deepEqual(json.accessors.map(({ componentType }) => componentType), [5126, 5126, 5126, 5123]);
  assert.deepEqual(stored(2), [0, 1, 1, 1, 0, 0, 1, 0]);
});

Deno.test("S5: 65,535 vertices take 16-bit indices and 65,536 take 32", async () => {
  for (const [count, componentType] of [[65535, 5123], [65536, 5125]]) {
    const attributes = { position: { array: new Uint8Array(count * 3), size: 3 } };
    const primitive = createPrimitive({ attributes, indices: Uint16Array.of(0, 1, count - 1) });
    const { json, stored } = await writeGlb(sceneOf(meshNode("", [primitive])));
    assert.deepEqual([json.accessors[1].componentType, stored(1)], [componentType, [0, 1, count - 1]]);
  }
});

Deno.test("any number of influences become sets of four that sum to 1", async () => {
  const shares = fc.array(fc.integer({ min: 1, max: 255 }), { minLength: 1, maxLength: 9 });
  await fc.assert(
    fc.asyncProperty(shares, fc.boolean(), async (raw, asBytes) => {
      const joints = raw.map(() => createNode());
      const all = [...raw, ...raw, ...raw];
      const weights = asBytes
        ? { array: Uint8Array.from(all), size: raw.length, normalized: true }
        : floats(raw.length, all);
      const { json, stored } = await writeGlb(sceneOf(meshNode("", [boundTo(joints, weights)], { children: joints })));
      const { attributes } = json.meshes[0].primitives[0];
      const ofFirstVertex = (kind: string) =>
        [0, 1, 2].flatMap((set) =>
          `${kind}_${set}` in attributes ? stored(attributes[`${kind}_${set}`]).slice(0, 4) : []
        );
      const [slots, written] = [ofFirstVertex("JOINTS"), ofFirstVertex("WEIGHTS")];
      const whole = json.accessors[attributes.WEIGHTS_0].normalized ? 255 : 1;
      const sum = (values: number[]) => values.reduce((a, b) => a + b);
      assertClose(sum(written), whole, 1e-7);
      written.forEach((weight, at) =>
        weight && assertClose(weight / whole, raw[slots[at]] / sum(raw), whole > 1 ? 0.02 : 1e-6)
      );
    }),
    { seed: 7, numRuns: 20 },
  );
});

Deno.test("a mesh with several skins gets a node for each, and all keep its morph track", async () => {
  const [left, right] = [1, 2].map((z) => createNode({ translation: [0, 0, z] }));
  const primitives = [triangle(), boundTo([left]), boundTo([right])];
  for (const primitive of primitives) primitive.targets = [{ position: floats(3, [0, 0, 0, 1, 0, 0, 0, 0, 0]) }];
  const node = meshNode("body", primitives, { scale: [-1, 1, 1], weights: [0.5] });
  node.mesh!.morphNames = ["wide"];
  const scene = createScene({
    roots: [node, left, right],
    clips: [clipOf("grow", [track(node, "weights", [0, 1], [0, 1])])],
  });
  const written = await writeGlb(scene);
  assert.deepEqual(written.json.nodes.slice(0, 3).map(({ skin }) => skin), [undefined, 0, 1]);
  assert.deepEqual(written.json.animations[0].channels.map(({ target }) => target.node), [0, 1, 2]);
  assert.deepEqual(codesOf(written), ["added-node"]);
  assertDrawsSame(await written.back(), scene);
});

Deno.test("joints in separate trees get a common root, in every scene that draws them", async () => {
  const joints = [1, 2].map((z) => createNode({ translation: [0, 0, z] }));
  const body = meshNode("body", [boundTo(joints, floats(2, new Array(6).fill(0.5)))]);
  const scene = createScene({ roots: [body, ...joints], alternates: [{ name: "other", roots: [body] }] });
  const { json, back } = await writeGlb(scene);
  assert.deepEqual(json.nodes[1], { name: "skeleton", children: [2, 3] });
  assert.deepEqual(json.scenes.map(({ nodes }) => nodes), [[0, 1], [0, 1]]);
  assertDrawsSame(await back(), scene);
});

Deno.test("a hidden mesh does not hide its children", async () => {
  const { json } = await writeGlb(
    sceneOf(meshNode("hat", [grid()], { visible: false, children: [meshNode("pin", [grid()])] })),
  );
  assert.deepEqual(json.nodes, [
    { name: "hat", children: [1, 2] },
    { name: "pin", mesh: 0 },
    { name: "hat_mesh", mesh: 1, extensions: { KHR_node_visibility: { visible: false } } },
  ]);
});

Deno.test("a morph target that moves few vertices is sparse, and an empty one is filled", async () => {
  const primitive = grid(9);
  const deltas = new Float32Array(300).fill(2, 31, 32);
  const node = meshNode("", [{ ...primitive, targets: [{ position: { array: deltas, size: 3 } }, {}] }]);
  node.mesh!.morphNames = ["poke", "rest"];
  const { json, back } = await writeGlb(sceneOf(node));
  const [poke, rest] = json.meshes[0].primitives[0].targets.map(({ POSITION }) => json.accessors[POSITION]);
  assert.deepEqual([poke.sparse.count, poke.max, rest.max], [1, [0, 2, 0], [0, 0, 0]]);
  assert.deepEqual((await back()).roots[0].mesh!.primitives[0].targets[0].position!.array, deltas);
});

Deno.test("a clip keeps its length past its last key, with or without tracks", async () => {
  const node = createNode({ translation: [1, 2, 3] });
  const spline = track(node, "scale", [0, 1], [0, 1, 0, 0, 2, 5].flatMap((value) => [value, value, value]), "cubic");
  const clips = [[track(node, "translation", [1], [4, 5, 6])], [spline], []].map((tracks) => ({
    name: "",
    duration: 3,
    tracks,
  }));
  const back = await (await writeGlb(createScene({ roots: [node], clips }))).back();
  assert.deepEqual(back.clips.map(({ duration }) => duration), [3, 3, 3]);
  assert.deepEqual(back.clips.map(({ tracks }) => sampleTrack(tracks[0], 2)), [[4, 5, 6], [2, 2, 2], [1, 2, 3]]);
});

Deno.test("keys are mended: times that float32 merges, a lone spline key, long quaternions", async () => {
  const node = createNode();
  const close = { ...track(node, "rotation", [], [0, 0, 0, 2, 0, 3, 0, 0]), times: Float64Array.of(1, 1 + 1e-12) };
  const lone = track(node, "scale", [0], [9, 9, 9, 1, 2, 3, 9, 9, 9], "cubic");
  const { json, stored } = await writeGlb(createScene({ roots: [node], clips: [clipOf("", [close, lone])] }));
  const [turn, size] = json.animations[0].samplers;
  assert.deepEqual([stored(turn.input), stored(turn.output)], [[1, 1 + 2 ** -23], [0, 0, 0, 1, 0, 1, 0, 0]]);
  assert.deepEqual([size.interpolation, stored(size.output)], ["STEP", [1, 2, 3]]);
});

Deno.test("cameras, lights and colours are brought into the schema's ranges", async () => {
  const light = createLight({ type: "spot", color: [4, 2, -1], intensity: 3, innerCone: 2, outerCone: 2, range: 0 });
  const scene = sceneOf(
    createNode({ light, camera: createCamera({ near: 0, far: 0, aspect: 0, yfov: 1 }) }),
    createNode({ camera: createCamera({ projection: "orthographic", height: 4, aspect: 2, near: 0 }) }),
  );
  scene.materials = [createMaterial({ baseColor: [2, 1, 1, 1], emissive: [0, 8, 2] })];
  const written = await writeGlb(scene);
  const { cameras, extensions, materials } = written.json;
  const { color, intensity, spot } = extensions.KHR_lights_punctual.lights[0];
  assert.deepEqual([color, intensity, spot.outerConeAngle], [[1, 0.5, 0], 12, Math.PI / 2]);
  assert.deepEqual(cameras[0].perspective, { yfov: 1, znear: 0.001 });
  assert.deepEqual(cameras[1].orthographic, { xmag: 4, ymag: 2, znear: 0, zfar: 1e6 });
  assert.deepEqual(materials[0].emissiveFactor, [0, 1, 0.25]);
  assert.deepEqual(materials[0].extensions, {
    KHR_materials_emissive_strength: { emissiveStrength: 8 },
  });
  assert.deepEqual(codesOf(written), ["lost-material"]);
});

Deno.test("P3: a .gltf has its buffer and images beside it, under encoded names", async () => {
  const scene = bendingFlag();
  scene.images = [{ name: "", path: "maps/100%.png", bytes: quadrantsPng().with(-1, 0) }, {
    name: "",
    path: "Not here.png",
  }];
  const { bytes, files } = await writeBytes(scene, "gltf");
  const json = JSON.parse(new TextDecoder().decode(bytes));
  assert.deepEqual([...files.keys()].sort(), ["maps/100%.png", "model.bin", "model.gltf", "model_quadrants.png"]);
  assert.deepEqual(json.images.map(({ uri }) => uri), ["maps/100%25.png", "Not%20here.png", "model_quadrants.png"]);
  await assertValidGltf(bytes, new Map([...files, ["Not here.png", quadrantsPng()]]));
  assertDrawsSame((await readBytes(bytes, files)).scene, scene);
});

Deno.test("a .glb refers to a missing texture by name", async () => {
  const textures = { baseColor: createTexture({ image: { name: "", path: "wood.png" } }) };
  const { bytes } = await writeBytes(createScene({ materials: [createMaterial({ textures })] }), "glb");
  assert.match(new TextDecoder().decode(bytes), /"images":\[\{"uri":"wood.png"\}\]/);
});

Deno.test("a .gltf embeds everything on request, and in a stream", async () => {
  const { bytes, files } = await writeBytes(bendingFlag(), "gltf:embed=true");
  assert.equal(files.size, 1);
  await assertValidGltf(bytes);
  const pieces: number[] = [];
  await write(bendingFlag(), new WritableStream({ write: (piece) => void pieces.push(...piece) }), { to: "gltf" });
  assert.deepEqual(Uint8Array.from(pieces), bytes);
});
