import assert from "node:assert/strict";
import {
  createMaterial,
  createMesh,
  createNode,
  createTexture,
  defineNative,
  imagesOf,
  type Material,
  materialsOf,
  meshesOf,
  nodesOf,
  primitivesOf,
  skinsOf,
  vertexCount,
} from "../../../core/mod.ts";
import { dedupe } from "../../../plugins/passes/dedupe.ts";
import { prune } from "../../../plugins/passes/prune.ts";
import { assertDrawsSame } from "../../support/assert.ts";
import { bendingFlag, clipOf, floats, grid, meshNode, quadrantsPng, sceneOf, track } from "../../support/scenes.ts";
import { rigged, run } from "./mesh_support.ts";

const variant = defineNative<{ material: Material }>("test", "variants");
const names = (items: { name: string }[]) => items.map(({ name }) => name);
const painted = (name: string, fields: Partial<Material> = {}) =>
  createMaterial({
    name,
    textures: { baseColor: createTexture({ image: { name, bytes: quadrantsPng() } }) },
    ...fields,
  });
const tile = (name: string, material = painted(name)) => meshNode(name, [{ ...grid(1), material }]);

Deno.test("dedupe merges equal images, then materials, then meshes", async () => {
  const original = sceneOf(tile("a"), tile("b"), tile("c", painted("c", { doubleSided: true })));
  const { scene, said } = await run(original, dedupe());
  assert.deepEqual([imagesOf(scene), materialsOf(scene), meshesOf(scene)].map(names), [["a"], ["a", "c"], ["a", "c"]]);
  assert.equal(new Set(primitivesOf(scene).map(({ attributes }) => attributes.position.array)).size, 1);
  assert.equal(said("merged-duplicates"), "merged away 2 images, 1 material, 1 mesh");
  assertDrawsSame(scene, original, 0);
  assert.equal(meshesOf((await run(original, dedupe({ keepNames: true }))).scene).length, 3);
});

Deno.test("dedupe keeps apart what differs in extras, animation, levels or joints", async () => {
  const scrolling = painted("scrolling");
  const tiles = [
    tile("plain"),
    tile("extras", painted("extras", { extras: 1 })),
    tile("lods"),
    tile("moves", scrolling),
  ];
  tiles[2].mesh!.lods = [[grid(1)]];
  const original = sceneOf(...tiles, ...bendingFlag(1).roots, ...bendingFlag(1).roots);
  original.clips = [clipOf("scroll", [track(scrolling.textures.baseColor, "uvOffset", [0, 1], [0, 0, 1, 0])])];
  const { scene } = await run(original, dedupe());
  assert.deepEqual(names(materialsOf(scene)), ["plain", "extras", "scrolling"]);
  assert.deepEqual([meshesOf(scene).length, skinsOf(scene).length], [6, 2]);
});

Deno.test("dedupe points native data at the material that stays, even through a cycle", async () => {
  const original = sceneOf(tile("a"));
  const value = { material: painted("b"), self: {} };
  value.self = value;
  original.materials = [...materialsOf(original), value.material];
  variant.set(primitivesOf(original)[0], value);
  const { scene } = await run(original, dedupe());
  assert.deepEqual(names(scene.materials), ["a"]);
  assert.equal(variant.get(primitivesOf(scene)[0])!.material, scene.materials[0]);
});

Deno.test("prune removes what nothing uses, and nothing that something points at", async () => {
  const original = bendingFlag(1);
  const [flag] = primitivesOf(original);
  const [unused, alternative, mover] = [painted("unused"), painted("alternative"), createNode({ name: "mover" })];
  variant.set(flag, { material: alternative });
  original.materials = [unused, alternative];
  original.images = imagesOf(original);
  original.spareMeshes = [createMesh({ name: "spare", primitives: [{ ...grid(1), material: unused }] })];
  original.clips[0].tracks.push(
    track(mover, "translation", [0], [1, 0, 0]),
    track(unused.textures.baseColor, "uvRotation", [0], [1]),
  );
  const hollow = meshNode("hollow", [{ ...grid(1), indices: Uint8Array.of(0, 0, 1) }]);
  original.roots.push(
    createNode({ name: "empty", children: [hollow] }),
    createNode({ name: "spawn", extras: 1 }),
    mover,
  );
  const { scene } = await run(original, prune());
  assert.deepEqual(names(nodesOf(scene)), ["root", "tip", "flag", "spawn", "mover"]);
  assert.deepEqual(names(meshesOf(scene)), ["flag"]);
  assert.deepEqual(names(materialsOf(scene)), ["alternative", "cloth"]);
  assert.deepEqual(names(imagesOf(scene)), ["alternative", "quadrants"]);
  assert.deepEqual(scene.clips[0].tracks.map(({ property }) => property), ["rotation", "translation"]);
});

Deno.test("prune removes unused vertices, and unused streams and joints only on request", async () => {
  const half = { ...grid(1), indices: Uint8Array.of(0, 1, 3), material: painted("cloth") };
  Object.assign(half.attributes, { uv1: half.attributes.uv0, tangent: floats(4, Array(4).fill([1, 0, 0, 1]).flat()) });
  const original = rigged(half, 3, Array(4).fill([2]), Array(4).fill([1]));
  const [usual] = primitivesOf((await run(original, prune())).scene);
  assert.deepEqual([vertexCount(usual), Object.keys(usual.attributes).length, usual.skin!.joints.length], [3, 7, 3]);
  const { scene } = await run(original, prune({ attributes: true, joints: true }));
  assert.deepEqual(Object.keys(primitivesOf(scene)[0].attributes), ["position", "normal", "uv0", "joints", "weights"]);
  assert.deepEqual(names(skinsOf(scene)[0].joints), ["joint2"]);
  assertDrawsSame(scene, original, 0);
});
