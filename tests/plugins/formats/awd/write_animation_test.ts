import assert from "node:assert/strict";
import { createNode, createScene, nodesOf, type Scene, skinsOf } from "../../../../core/mod.ts";
import {
  assertClose,
  assertDrawsSame,
  assertFails,
  assertSameTriangles,
  drawnTriangles,
} from "../../../support/assert.ts";
import { codesOf, readBytes, roundTrip, writeBytes } from "../../../support/jobs.ts";
import { bendingFlag, clipOf, floats, grid, meshNode, track } from "../../../support/scenes.ts";
import {
  at,
  blocksOf,
  contains,
  f32,
  file,
  geometry,
  instance,
  join,
  NONE,
  pose,
  props,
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

/** The durations in a file's first skeleton clip. */
function durationsOf(bytes: Uint8Array): number[] {
  const view = new DataView(blocksOf(bytes, 103)[0].data.buffer);
  const start = 2 + view.getUint16(0, true);
  return Array.from(
    { length: view.getUint16(start, true) },
    (_, frame) => view.getUint16(start + 10 + 6 * frame, true),
  );
}

function sliding(times: number[], xs: number[], interpolation = "linear"): Scene {
  const door = meshNode("door", [grid()]);
  const slide = track(door, "translation", times, xs.flatMap((x) => [x, 0, 0]), interpolation);
  return createScene({ roots: [door], clips: [clipOf("slide", [slide])] });
}

function swelling(name: string) {
  const node = meshNode(name, [{
    ...grid(),
    targets: [{ position: floats(3, [0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0]) }],
  }]);
  node.mesh!.morphNames = ["swell"];
  return node;
}

const assertSameAt = (actual: Scene, expected: Scene, times: number[], tolerance: number) =>
  times.forEach((time) =>
    assertSameTriangles(drawnTriangles(actual, 0, time), drawnTriangles(expected, 0, time), tolerance, `${time} s`)
  );

Deno.test("a skinned mesh comes with skeleton, even frames, set and animator, numbered without gaps", async () => {
  const result = await roundTrip(bendingFlag(), "awd");
  const { bytes } = result;
  const [[mesh], [rig], [clip], [set], [animator]] = [23, 101, 103, 113, 122].map((type) => blocksOf(bytes, type));
  assert.deepEqual(blocksOf(bytes).map(({ id }) => id), blocksOf(bytes).map((_, at) => at + 1));
  assert.ok(contains(rig.data, u16(1, 0), str("root"), at(), NONE, NONE, u16(2, 1), str("tip"), at(0, -0.5, 0)));
  assert.deepEqual(durationsOf(bytes), new Array(21).fill(50));
  assert.deepEqual(set.data, join(str("flag_clips"), u16(1), props({ 1: u16(2) }), u32(clip.id), NONE));
  const binding = [u16(1), props({ 1: u32(rig.id) }), u32(set.id), u16(1), u32(mesh.id), u16(0), 0, NONE, NONE];
  assert.deepEqual(animator.data, join(str("flag_animator"), binding));
  // A right-handed quarter turn about X takes +Y to +Z, which is -Z in the file.
  const last = blocksOf(bytes, 102).at(-1)!.data;
  assertClose(new Float32Array(last.slice(-52, -4).buffer), [1, 0, 0, 0, 0, -1, 0, 1, 0, 0, 0.5, 0]);
  assertDrawsSame(result.scene, bendingFlag(), 1e-3);
});

Deno.test("weights are sorted with zeros last, and parts without a skin follow a still joint", async () => {
  const scene = bendingFlag(1);
  scene.roots[1].mesh!.primitives.push(grid());
  const result = await roundTrip(scene, "awd");
  const weights = stream(7, 7, f32(1, 0, 1, 0, 1, 0, 1, 0));
  assert.ok(contains(result.bytes, stream(6, 5, u16(1, 0, 1, 0, 2, 0, 2, 0)), weights));
  assert.ok(contains(result.bytes, stream(6, 5, u16(0, 0, 0, 0, 0, 0, 0, 0)), weights));
  assertDrawsSame(result.scene, scene, 1e-3);
});

Deno.test("joint 0 stays still unless root motion is asked for", async () => {
  const jointsOf = async (to: string) =>
    skinsOf((await roundTrip(sliding([0, 1], [0, 5]), to)).scene)[0].joints.map(({ name }) => name);
  assert.deepEqual(await jointsOf("awd"), ["origin", "door"]);
  assert.deepEqual(await jointsOf("awd:rootMotion"), ["door"]);
});

Deno.test("frames fall on the keys where they can, and are fine enough where they cannot", async () => {
  const onGrid = await writeBytes(sliding([0, 0.04, 0.08, 0.2], [0, 1, 0, 1]), "awd");
  assert.deepEqual(durationsOf(onGrid.bytes), new Array(6).fill(40));
  const source = sliding([0, 0.29137, 0.54071, 1], [0, 0.1, 0, 0.1]);
  const result = await roundTrip(source, "awd");
  assert.equal(new Set(durationsOf(result.bytes)).size, 1);
  assertClose(result.scene.clips[0].duration, 1, 0.002);
  assertSameAt(result.scene, source, [0.1, 0.29137, 0.54071, 0.9, 1], 1e-3);
});

Deno.test("a clip keeps the rate of its keys, with durations that add up to each key's time", async () => {
  const source = sliding([0, 7 / 24, 13 / 24, 1], [0, 0.1, 0, 0.1]);
  const result = await roundTrip(source, "awd");
  assert.deepEqual(durationsOf(result.bytes).slice(0, 4), [42, 41, 42, 42]);
  assert.deepEqual([durationsOf(result.bytes).length, result.scene.clips[0].duration], [25, 1]);
  assertSameAt(result.scene, source, [0.1, 7 / 24, 13 / 24, 0.9, 1], 1e-3);
  assert.deepEqual(durationsOf((await writeBytes(source, "awd:frameRate=30")).bytes).slice(0, 4), [33, 34, 33, 33]);
});

Deno.test("a turn too wide for Away3D's blend gets a multiple of the keys' rate", async () => {
  const door = meshNode("door", [grid()]);
  const turns = [0, 0.5, 0].flatMap((half) => [Math.sin(half), 0, 0, Math.cos(half)]);
  const clips = [clipOf("slam", [track(door, "rotation", [0, 1 / 24, 2 / 24], turns)])];
  const { bytes } = await writeBytes(createScene({ roots: [door], clips }), "awd");
  assert.deepEqual(durationsOf(bytes), [21, 21, 21, 20, 21]);
});

Deno.test("a number that overflows the file's floats is refused", async () => {
  // Each number is a float, but their products, once transforms and morphs are baked, are not.
  const [bound, wide] = [bendingFlag(), createScene({ roots: [swelling("wide")] })];
  bound.roots = [createNode({ scale: [1e30, 1e30, 1e30], children: bound.roots })];
  bound.clips[0].tracks.push(track(skinsOf(bound)[0].joints[1], "translation", [0, 1], [0, 0, 0, 1e30, 0, 0]));
  wide.roots[0].mesh!.primitives[0].targets[0].position!.array.fill(3e38);
  wide.roots[0].weights = [2];
  for (const scene of [bound, wide]) {
    await assertFails(() => writeBytes(scene, "awd:precision=single"), "unsupported", /precision=double/);
  }
});

Deno.test("A3: a step is complete at its key and has not begun one picture earlier", async () => {
  const source = sliding([0, 5 / 12, 1], [0, 10, 20], "step");
  assertSameAt((await roundTrip(source, "awd")).scene, source, [0, 5 / 12 - 1 / 60, 5 / 12, 0.7, 0.98, 1], 1e-4);
});

Deno.test("motion too fast for the shortest frame is reported", async () => {
  const result = await writeBytes(sliding([0, 0.0101, 0.0107, 0.0113, 0.1], [0, 0, 1, 0, 0]), "awd");
  assert.ok(codesOf(result).includes("lost-precision"));
});

Deno.test("an AWD source keeps its uneven frames, its loop flag and its root motion", async () => {
  const { scene } = await readBytes(file([
    [geometry(1, "arm", [SKINNED]), skeleton(2), pose(3, at(), at(0, 1, 0)), pose(4, at(0, 0, 2), at(0, 3, 0))],
    [skeletonClip(5, "walk", [3, 33], [4, 0], [3, 34], [4, 7]), instance(6, 1)],
    [geometry(7, "sail", [TRIANGLE]), instance(8, 7), vertexClip(9, "blow", 7, [2, 4], 113, { 1: 0 })],
  ]));
  const result = await roundTrip(scene, "awd");
  assert.deepEqual(durationsOf(result.bytes), [33, 0, 34, 7]);
  assert.deepEqual(skinsOf(result.scene)[0].joints.map(({ name }) => name), ["root", "tip"]);
  const sail = blocksOf(result.bytes, 23).find(({ data }) => contains(data, str("mesh8")))!;
  assert.deepEqual(
    blocksOf(result.bytes, 112)[0].data,
    blocksOf(file(vertexClip(9, "blow", sail.id, [2, 4], 113, { 1: 0 })))[0].data,
  );
  assertDrawsSame(result.scene, scene);
});

Deno.test("skeleton and vertex motion in one clip are two blocks of one name, in sets of their own", async () => {
  const scene = bendingFlag();
  const [sail, still] = [swelling("sail"), swelling("still")];
  Object.assign(still, { mesh: sail.mesh, weights: [0.5], translation: [3, 0, 0] });
  scene.roots.push(sail, still);
  scene.clips[0].tracks.push(track(sail, "weights", [0, 0.5, 1], [0, 1, 0]));
  const result = await roundTrip(scene, "awd");
  for (const type of [103, 112]) assert.ok(contains(blocksOf(result.bytes, type)[0].data.subarray(0, 6), str("bend")));
  assert.deepEqual([113, 122].map((type) => blocksOf(result.bytes, type).length), [2, 2]);
  assertDrawsSame(result.scene, scene, 1e-3);
});

Deno.test("a file of clips with no mesh keeps its skeleton", async () => {
  const source = file([
    skeleton(1),
    pose(2, at(), at(0, 1, 0)),
    pose(3, at(), at(0, 4, 0)),
    skeletonClip(4, "a", [2, 20], [3, 20]),
  ]);
  const { scene } = await roundTrip((await readBytes(source)).scene, "awd");
  assert.deepEqual(nodesOf(scene).map(({ name }) => name), ["root", "tip"]);
  const lift = scene.clips[0].tracks.find(({ target, property }) =>
    target === nodesOf(scene)[1] && property === "translation"
  );
  assertClose(lift!.values, [0, 1, 0, 0, 4, 0]);
});

Deno.test("a material is not shared across animation sets, which Away3D refuses", async () => {
  const scene = bendingFlag();
  const { material } = scene.roots[1].mesh!.primitives[0];
  const others = [swelling("sail"), meshNode("wall", [grid()]), meshNode("floor", [grid()])];
  for (const node of others) node.mesh!.primitives[0].material = material;
  scene.roots.push(...others);
  scene.clips[0].tracks.push(track(others[0], "weights", [0, 1], [0, 1]));
  const result = await roundTrip(scene, "awd");
  const materialOf = (name: string) =>
    nodesOf(result.scene).find((node) => node.name === name)!.mesh!.primitives[0].material;
  assert.equal(new Set(["flag", "sail", "wall"].map(materialOf)).size, 3);
  assert.equal(materialOf("wall"), materialOf("floor"));
  assert.deepEqual([81, 82].map((type) => blocksOf(result.bytes, type).length), [3, 1]);
});

Deno.test("a morph target's normals are reported unless they are the ones that Away3D derives", async () => {
  const { scene } = await readBytes(
    file([geometry(1, "sail", [TRIANGLE]), instance(2, 1), vertexClip(3, "blow", 1, [2, 4])]),
  );
  assert.ok(!codesOf(await writeBytes(scene, "awd")).includes("lost-attribute"));
  scene.roots[0].mesh!.primitives[0].targets[1].normal = floats(3, [1, 0, 0, 0, 0, 0, 0, 0, 0]);
  assert.ok(codesOf(await writeBytes(scene, "awd")).includes("lost-attribute"));
});
