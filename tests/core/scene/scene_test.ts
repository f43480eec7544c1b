import assert from "node:assert/strict";
import {
  boundsOf,
  cloneScene,
  compactVertices,
  createNode,
  createScene,
  defineNative,
  deform,
  nodesOf,
  poseOf,
  primitivesOf,
  quatFromAxisAngle,
  sampleTrack,
  valuesOf,
} from "../../../core/mod.ts";
import { transform } from "../../../mod.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { bendingFlag, clipOf, floats, grid, meshNode, sceneOf, track } from "../../support/scenes.ts";

Deno.test("an attribute is normalized first, then scaled and offset", () => {
  const attribute = {
    array: Int8Array.of(127, -128, 0, 127),
    size: 2,
    normalized: true,
    scale: [2, 4],
    offset: [10, 20],
  };
  assertClose(valuesOf(attribute), [12, 16, 10, 24]);
});

Deno.test("tracks hold their ends, step, blend and follow tangents", () => {
  const at = (interpolation: string, values: number[], time: number) =>
    sampleTrack(track({}, "yfov", [1, 3], values, interpolation), time)[0];
  assert.deepEqual([0, 2, 3, 9].map((time) => at("step", [5, 7], time)), [5, 5, 7, 7]);
  assert.deepEqual([0, 2, 9].map((time) => at("linear", [5, 7], time)), [5, 6, 7]);
  assert.equal(at("cubic", [0, 5, 4, 0, 7, 0], 2), 7);
});

Deno.test("a step key is reached at its frame although float32 rounds it up", () => {
  assert.ok(Math.fround(1 / 30) > 1 / 30);
  assert.deepEqual(sampleTrack(track({}, "yfov", [0, 1 / 30], [0, 1], "step"), 1 / 30), [1]);
});

Deno.test("rotations take the shorter arc at an even speed", () => {
  const far = quatFromAxisAngle([0, 1, 0], 2).map((value) => -value);
  assertClose(
    sampleTrack(track({}, "rotation", [0, 1], [0, 0, 0, 1, ...far]), 0.25),
    quatFromAxisAngle([0, 1, 0], 0.5),
  );
});

Deno.test("deform morphs first, then skins, and ignores the mesh's own node", () => {
  const scene = bendingFlag(1);
  const node = Object.assign(scene.roots[1], { translation: [9, 9, 9], weights: [0.5] });
  const [flag] = primitivesOf(scene);
  flag.targets = [{ position: floats(3, [0, 0, 0, 0, 0, 0, 0, 2, 0, 0, 2, 0]) }];
  const { positions, normals } = deform(flag, node, poseOf(scene, scene.clips[0], 1), { normals: true });
  assertClose(positions, [0, 0, 0, 1, 0, 0, 0, 0.5, 1.5, 1, 0.5, 1.5]);
  assertClose(normals!.subarray(6, 9), [0, -1, 0]);
});

Deno.test("boundsOf gives the same box for instances as for copies", () => {
  const { mesh } = meshNode("patch", [grid(3)]);
  const placed = Array.from({ length: 60 }, (_, at) =>
    createNode({
      mesh,
      translation: [Math.sin(at * 7), at % 3, Math.cos(at * 11)],
      rotation: quatFromAxisAngle([1, at % 4, 2], at),
      scale: [1, at % 2 ? -2 : 1, 1],
    }));
  const copies = placed.map((node) => ({ ...node, mesh: { ...mesh! } }));
  const expected = boundsOf(createScene({ roots: copies }))!;
  assert.ok(expected.max[1] > 2);
  assert.deepEqual(boundsOf(createScene({ roots: placed })), expected);
});

Deno.test("boundsOf follows the hierarchy", () => {
  const scene = sceneOf(
    createNode({ scale: [2, 2, 2], children: [meshNode("quad", [grid()], { translation: [1, 0, 0] })] }),
  );
  assert.deepEqual(boundsOf(scene), { min: [2, 0, 0], max: [4, 2, 0] });
  assert.equal(boundsOf(createScene()), undefined);
});

Deno.test("compactVertices carries every stream and morph target, in its own storage", () => {
  const quad = grid();
  quad.attributes["custom:id"] = { array: Uint8Array.of(10, 11, 12, 13), size: 1, normalized: true };
  quad.targets = [{ position: floats(3, [0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3]) }];
  const part = compactVertices(quad, Uint8Array.of(3, 2, 0));
  assert.deepEqual(part.attributes["custom:id"], { array: Uint8Array.of(13, 12, 10), size: 1, normalized: true });
  assertClose(part.targets[0].position!.array, [3, 3, 3, 2, 2, 2, 0, 0, 0]);
  assertClose(part.indices, [0, 1, 2]);
});

Deno.test("cloneScene shares arrays and points native data at the copies", () => {
  const scene = bendingFlag();
  const aim = defineNative<{ at: unknown }>("test", "aims");
  aim.set(scene, { at: scene.roots[0] });
  scene.extras = JSON.parse('{"__proto__": {"kept": 1}}');
  const copy = cloneScene(scene);
  assert.notEqual(copy.roots[0], scene.roots[0]);
  assert.equal(aim.get(copy)!.at, copy.roots[0]);
  assert.equal(copy.clips[0].tracks[0].target, primitivesOf(copy)[0].skin!.joints[1]);
  assert.equal(primitivesOf(copy)[0].indices, primitivesOf(scene)[0].indices);
  assert.equal(JSON.stringify(copy.extras), '{"__proto__":{"kept":1}}');
});

Deno.test("walking, posing and cloning take any depth, and the pipeline limits it", async () => {
  let top = createNode();
  for (let depth = 1; depth < 20_000; depth++) top = createNode({ translation: [1, 0, 0], children: [top] });
  const scene = cloneScene(sceneOf(top));
  assert.equal(poseOf(scene).world.get(nodesOf(scene).at(-1)!)![12], 19_999);
  await assertFails(() => transform(scene, []), "limit-exceeded", /nesting/);
});

const BREACHES: [RegExp, (scene: ReturnType<typeof bendingFlag>) => unknown][] = [
  [/its own ancestor/, (scene) => scene.roots[0].children[0].children.push(scene.roots[0])],
  [/not a finite number/, (scene) => scene.roots[0].translation = [NaN, 0, 0]],
  [/uses vertex 99, but has only 25/, (scene) => primitivesOf(scene)[0].indices = Uint8Array.of(0, 1, 99)],
  [/has 1 of normal for 25 vertices/, (scene) => primitivesOf(scene)[0].attributes.normal = floats(3, [0, 0, 1])],
  [/"root", which is not in the scene/, (scene) => scene.roots.shift()],
  [/uses joint 1, but its skin has only 1/, (scene) => primitivesOf(scene)[0].skin!.joints.pop()],
  [
    /no later than the one before/,
    (scene) => scene.clips = [clipOf("a", [track(scene.roots[0], "scale", [1, 1], [1, 1, 1, 1, 1, 1])])],
  ],
  [/runs past/, (scene) => scene.clips[0].duration = 0.5],
];

Deno.test("a pass that breaks an invariant is named, with what it broke", async () => {
  for (const [message, run] of BREACHES) {
    const step = { name: "careless", options: {}, run: (scene: never) => void run(scene) };
    const error = await assertFails(() => transform(bendingFlag(), [step]), "invalid-scene", message);
    assert.match(error.message, /^pass "careless" broke the scene/);
  }
});
