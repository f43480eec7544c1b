import assert from "node:assert/strict";
import { nodesOf, type Scene, skinsOf } from "../../../../core/mod.ts";
import { assertClose, assertFails, drawnTriangles } from "../../../support/assert.ts";
import { codesOf, readBytes } from "../../../support/jobs.ts";
import {
  animator,
  at,
  block,
  type Bytes,
  clipSet,
  f32,
  file,
  geometry,
  instance,
  NONE,
  pose,
  props,
  QUARTER_TURN,
  sized,
  skeleton,
  skeletonClip,
  SKINNED,
  str,
  stream,
  TRIANGLE,
  u16,
  u32,
  vertexClip,
} from "./draft.ts";

const sceneFrom = async (...body: Bytes[]) => (await readBytes(file(body))).scene;
/** Where each drawn triangle's top corner is. */
const tips = (scene: Scene, clip?: number, time = 0) =>
  drawnTriangles(scene, clip, time).flatMap((one) => one.slice(6));

const RIG = [
  geometry(1, "arm", [SKINNED]),
  skeleton(2),
  pose(3, at(), at(0, 1, 0)),
  pose(4, at(0, 0, 2), f32(...QUARTER_TURN, 0, 3, 0)),
  skeletonClip(5, "reach", [3, 250], [4, 999]),
];

Deno.test("a clip with no animator moves every skinned mesh, within that mesh's own matrix", async () => {
  const scene = await sceneFrom(
    RIG,
    instance(6, 1),
    instance(7, 1, { matrix: f32(2, 0, 0, 0, 2, 0, 0, 0, 2, 10, 0, 0) }),
  );
  assert.deepEqual(scene.clips.map(({ name, duration }) => [name, duration]), [["reach", 0.25]]);
  assertClose(tips(scene), [0, 1, -1, 10, 2, -2]);
  assertClose(tips(scene, 0, 0.25), [1, 3, -2, 12, 6, -4]);
  assert.equal(skinsOf(scene).length, 2);
});

Deno.test("an animator, in either layout, moves only its meshes, and those in one place share joints", async () => {
  const meshes = [RIG, instance(6, 1), instance(7, 1), instance(8, 1), clipSet(9, 5)];
  const scene = await sceneFrom(meshes, animator(10, 9, [6, 8], 2));
  assertClose(tips(scene, 0, 0.25), [1, 3, -2, 0, 1, -1, 1, 3, -2]);
  assert.equal(skinsOf(scene).length, 2);
  const older = block(10, 122, [str("old"), u16(1), props({ 1: u32(2) }), u32(9, 7), u16(0), 0, NONE, NONE]);
  assertClose(tips(await sceneFrom(meshes, older), 0, 0.25), [0, 1, -1, 1, 3, -2, 0, 1, -1]);
});

Deno.test("a pose outside every clip is a clip of one frame, and a joint without a matrix rests", async () => {
  const scene = await sceneFrom(RIG, instance(6, 1), pose(7, at(5, 0, 0), undefined));
  assert.deepEqual(scene.clips.map(({ name, duration }) => [name, duration]), [["reach", 0.25], ["pose7", 0]]);
  assertClose(tips(scene, 1), [5, 1, -1]);
});

Deno.test("a frame of no duration is a jump", async () => {
  const scene = await sceneFrom(RIG, instance(6, 1), skeletonClip(7, "cut", [3, 100], [3, 0], [4, 100], [4, 0]));
  assertClose([...tips(scene, 1, 0.099), ...tips(scene, 1, 0.101)], [0, 1, -1, 1, 3, -2]);
});

Deno.test("a skeleton without a mesh keeps its clips, and a clip that fits nothing is reported", async () => {
  const result = await readBytes(file([RIG.slice(1), pose(6, at()), skeletonClip(7, "other", [6, 10])]));
  assert.deepEqual(nodesOf(result.scene).map(({ name }) => name), ["root", "tip"]);
  assert.deepEqual([result.scene.clips.map(({ name }) => name), codesOf(result)], [["reach"], ["lost-animation"]]);
  assert.deepEqual(codesOf(await readBytes(file([RIG[0], instance(2, 1)]))), ["lost-skin"]);
});

Deno.test("a cycle of joints, a missing joint and too many keys are refused", async () => {
  await assertFails(() => sceneFrom(skeleton(1, 2)), "malformed", /must come before/);
  const stray = geometry(1, "arm", [[TRIANGLE, stream(6, 5, u16(0, 2, 0)), stream(7, 7, f32(1, 1, 1))]]);
  await assertFails(
    () => sceneFrom(stray, skeleton(2), instance(3, 1), animator(4, 0, [3], 2)),
    "malformed",
    /joint 2/,
  );
  await assertFails(() => readBytes(file([RIG, instance(6, 1)]), undefined, { limits: { keys: 3 } }), "limit-exceeded");
});

Deno.test("vertex frames become morph targets, one for each distinct frame", async () => {
  const scene = await sceneFrom(
    geometry(1, "sail", [TRIANGLE]),
    instance(2, 1),
    vertexClip(3, "blow", 2, [2, 4, 4, 4, 2]),
  );
  assert.deepEqual(scene.roots[0].mesh!.morphNames, ["blow_0", "blow_1"]);
  assertClose(scene.clips[0].tracks[0].times, [0, 0.1, 0.3, 0.4]);
  assertClose([tips(scene), tips(scene, 0, 0.05), tips(scene, 0, 0.2)].flat(), [0, 1, -1, 0, 1, -3, 0, 1, -4]);
});

Deno.test("blocks of one name are one clip only where they move different things", async () => {
  const sail = [geometry(7, "sail", [TRIANGLE]), instance(8, 7)];
  const scene = await sceneFrom(
    RIG,
    instance(6, 1),
    sail,
    vertexClip(9, "reach", 7, [1, 5], 500),
    vertexClip(10, "reach", 7, [9]),
  );
  assert.deepEqual(scene.clips.map(({ duration }) => duration), [0.5, 0]);
  assertClose(tips(scene, 0, 0.25), [1, 3, -2, 0, 1, -3]);
});

Deno.test("streams that follow a frame's positions are skipped", async () => {
  const frame = [u16(0), sized(f32(0, 0, 7, 0, 1, 7, 1, 0, 7), f32(0, 0, 1, 0, 0, 1))];
  const withUvs = block(3, 111, [str("far"), u32(1), u16(1, 2, 1, 4), NONE, frame, NONE]);
  assertClose(tips(await sceneFrom(geometry(1, "sail", [TRIANGLE]), instance(2, 1), withUvs), 0), [0, 1, -7]);
});

Deno.test("without an animator, a mesh takes one of several skeletons, and the others stay as nodes", async () => {
  const scene = await sceneFrom(
    skeleton(1),
    RIG.slice(2),
    [skeleton(6), geometry(7, "arm", [SKINNED])],
    instance(8, 7),
  );
  assert.deepEqual(scene.roots.map(({ name }) => name), ["mesh8", "root"]);
  assertClose(tips(scene, 0, 0.25), [1, 3, -2]);
});

Deno.test("clips that together expand beyond the limit are refused before any becomes keys", async () => {
  const frames = new Array(100).fill([2, 10]);
  const clips = [3, 4, 5].map((id) => skeletonClip(id, `clip${id}`, ...frames));
  const bytes = file([skeleton(1), pose(2, at(), at()), clips]);
  const limits = { keys: 599 };
  const error = await assertFails(() => readBytes(bytes, undefined, { limits }), "limit-exceeded", /clip5.*600/);
  assert.ok(error.offset! >= bytes.length - clips[2].length);
});
