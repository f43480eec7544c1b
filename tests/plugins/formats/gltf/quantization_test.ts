import assert from "node:assert/strict";
import { type Attribute, createMaterial, createPrimitive, createTexture, primitivesOf } from "../../../../core/mod.ts";
import { assertClose, assertDrawsSame } from "../../../support/assert.ts";
import { codesOf } from "../../../support/jobs.ts";
import { bendingFlag, clipOf, floats, grid, meshNode, quadrantsPng, sceneOf, track } from "../../../support/scenes.ts";
import { File, writeGlb } from "./fixtures.ts";

const STEPS = [0, 0, 0, 4, 0, 0, 0, 4, 4];

function quantized(fields: Partial<Attribute> = {}) {
  const position = { array: Uint16Array.from(STEPS), size: 3, scale: [0.25, 0.25, 0.25], offset: [1, 2, 3], ...fields };
  return createPrimitive({ attributes: { position } });
}

function doorScene() {
  const door = meshNode("door", [quantized()], {
    children: [meshNode("handle", [grid()], { translation: [1, 0, 0] })],
  });
  return { ...sceneOf(door), clips: [clipOf("open", [track(door, "rotation", [0, 1], [0, 0, 0, 1, 0, 0.6, 0, 0.8])])] };
}

Deno.test("a leaf node undoes the grid itself, and keeps its mirror", async () => {
  const scene = sceneOf(meshNode("leaf", [quantized()], { translation: [10, 0, 0], scale: [-2, 1, 1] }));
  const { json, stored, back, diagnostics } = await writeGlb(scene);
  assert.deepEqual(json.nodes, [{ name: "leaf", mesh: 0, translation: [8, 2, 3], scale: [-0.5, 0.25, 0.25] }]);
  assert.deepEqual([stored(0), json.bufferViews[0].byteStride], [STEPS, 8]);
  assert.deepEqual([json.extensionsRequired, diagnostics], [["KHR_mesh_quantization"], []]);
  assertDrawsSame(await back(), scene);
});

Deno.test("Q6: an animated node with a child hands the grid to an added node", async () => {
  const written = await writeGlb(doorScene());
  assert.deepEqual(written.json.nodes, [
    { name: "door", children: [1, 2] },
    { name: "handle", translation: [1, 0, 0], mesh: 0 },
    { name: "door_mesh", translation: [1, 2, 3], scale: [0.25, 0.25, 0.25], mesh: 1 },
  ]);
  assert.deepEqual(codesOf(written), ["added-node"]);
  assertDrawsSame(await written.back(), doorScene());
});

Deno.test("Q6: with quantizationNodes off no node is added, and those positions are floats", async () => {
  const written = await writeGlb(doorScene(), "quantizationNodes=false");
  assert.deepEqual([written.json.nodes.length, codesOf(written)], [2, ["kept-precision"]]);
  assert.deepEqual(written.stored(0), [1, 2, 3, 2, 2, 3, 1, 3, 4]);
});

Deno.test("Q3: skins take the grid in their bind matrices, with one copy for each grid", async () => {
  const scene = bendingFlag(1);
  const [flag] = primitivesOf(scene);
  const array = Uint8Array.from(flag.attributes.position.array, (value) => value * 2);
  flag.attributes.position = { array, size: 3, scale: [0.5, 0.5, 0.5], offset: [0, 1, 0] };
  scene.roots.push(meshNode("hair", [{ ...flag, attributes: { ...flag.attributes } }]));
  scene.roots[0].children[0].mesh = meshNode("hat", [quantized()]).mesh;
  const { json, stored, back } = await writeGlb(scene);
  assert.equal(json.skins.length, 1);
  assert.deepEqual(stored(json.skins[0].inverseBindMatrices).slice(16), [
    0.5,
    0,
    0,
    0,
    0,
    0.5,
    0,
    0,
    0,
    0,
    0.5,
    0,
    0,
    0.5,
    0,
    1,
  ]);
  assert.deepEqual(json.nodes.filter((node) => "skin" in node).map(({ scale }) => scale), [undefined, undefined]);
  assertDrawsSame(await back(), scene);
});

Deno.test("Q4: position deltas are scaled, never offset or clamped, and their track follows the mesh", async () => {
  const scene = doorScene();
  const [door] = scene.roots;
  const inSteps = { array: Int16Array.of(-8, 0, 0, 0, 0, 0, 0, 0, 0), size: 3, scale: [0.25, 0.25, 0.25] };
  door.mesh!.primitives[0].targets = [{ position: floats(3, [5, 0, 0, 0, 0, 0, 0, 0, 0]) }, { position: inSteps }];
  door.mesh!.morphNames = ["far", "near"];
  scene.clips[0].tracks.push(track(door, "weights", [0, 1], [0, 1, 1, 0]));
  const { json, stored, back } = await writeGlb(scene);
  const targets = json.meshes[1].primitives[0].targets.map((
    { POSITION },
  ) => [json.accessors[POSITION].componentType, stored(POSITION)[0]]);
  assert.deepEqual(targets, [[5126, 20], [5122, -8]]);
  assertDrawsSame(await back(), scene);
});

Deno.test("Q7: an uneven grid, or two grids in a mesh, become floats", async () => {
  for (const primitives of [[quantized({ scale: [1, 4, 2] })], [quantized(), quantized({ offset: [0, 0, 0] })]]) {
    const scene = sceneOf(meshNode("box", primitives));
    const written = await writeGlb(scene);
    assert.deepEqual([written.json.nodes, codesOf(written)], [[{ name: "box", mesh: 0 }], ["kept-precision"]]);
    assertDrawsSame(await written.back(), scene);
  }
});

Deno.test("Q5: a UV grid goes on top of the texture's transform, or becomes floats without a texture", async () => {
  const transform = { offset: [1, 0], rotation: Math.PI / 2, scale: [2, 3] } as const;
  const baseColor = createTexture({ image: { name: "", bytes: quadrantsPng() }, transform });
  const packed = () => {
    const primitive = quantized();
    primitive.attributes.uv0 = { array: Uint8Array.of(0, 0, 8, 0, 0, 8), size: 2, scale: [1, 0.5], offset: [-2, 1] };
    return primitive;
  };
  const primitives = [{ ...packed(), material: createMaterial({ textures: { baseColor } }) }, packed()];
  const { json, stored } = await writeGlb(sceneOf(meshNode("", primitives)));
  const { offset, scale } = json.materials[0].pbrMetallicRoughness.baseColorTexture.extensions.KHR_texture_transform;
  assertClose([...offset, ...scale], [4, 4, 2, 1.5]);
  assert.deepEqual(json.meshes[0].primitives.map(({ attributes }) => stored(attributes.TEXCOORD_0)), [
    [0, 0, 8, 0, 0, 8],
    [-2, 1, 6, 1, -2, 5],
  ]);
  assert.deepEqual(json.extensionsRequired, ["KHR_mesh_quantization", "KHR_texture_transform"]);
});

Deno.test("a volume's thickness is restated in its mesh's steps, unless meshes in two units share it", async () => {
  const materials = [{ extensions: { KHR_materials_volume: { thicknessFactor: 2 } } }];
  const [material] = (await new File().with({ materials }).read()).scene.materials;
  const glass = () => meshNode("glass", [{ ...quantized(), material }]);
  const thicknessIn = ({ json }) => json.materials[0].extensions.KHR_materials_volume.thicknessFactor;
  const alone = await writeGlb(sceneOf(glass()));
  const [step] = alone.json.nodes[0].scale;
  assert.deepEqual([step === 1, codesOf(alone)], [false, []]);
  assertClose([thicknessIn(alone) * step], [2]);

  const plain = { ...quantized(), material };
  plain.attributes = { position: floats(3, [0, 0, 0, 1, 0, 0, 0, 1, 0]) };
  const shared = await writeGlb(sceneOf(glass(), meshNode("plain", [plain])));
  assert.deepEqual([shared.json.nodes[0], thicknessIn(shared)], [{ name: "glass", mesh: 0 }, 2]);
  assert.deepEqual(codesOf(shared), ["kept-precision"]);
});

Deno.test("a delta too long to count in steps keeps its mesh in floats", async () => {
  const node = meshNode("", [{
    ...quantized(),
    targets: [{ position: floats(3, [2 ** 127, ...new Array(8).fill(0)]) }],
  }]);
  node.mesh!.morphNames = [""];
  const written = await writeGlb(sceneOf(node));
  assert.deepEqual([written.stored(1)[0], codesOf(written)], [2 ** 127, ["kept-precision"]]);
});
