import assert from "node:assert/strict";
import { angleBetween, quatFromAxisAngle, sampleTrack, type Scene, type Track } from "../../../../core/mod.ts";
import { assertClose, assertFails, drawnTriangles } from "../../../support/assert.ts";
import { CURVES, instance, key, linearTrack, object, readText, sceneFrom, Y_UP } from "./fixtures.ts";

const trackOf = (scene: Scene, property: string, clip = 0) =>
  scene.clips[clip].tracks.find((track) => track.property === property)!;
const animated = (factors: string, tracks: string, range = "") =>
  sceneFrom(Y_UP + instance(`${factors} Animation (${range}) {${tracks}}`) + object());
const bezier = (points: number[], s: number) =>
  [(1 - s) ** 3, 3 * s * (1 - s) ** 2, 3 * s * s * (1 - s), s ** 3].reduce(
    (sum, share, at) => sum + share * points[at],
    0,
  );
const turnError = (track: Track, time: number, axis: [number, number, number], angle: number) =>
  angleBetween(sampleTrack(track, time), quatFromAxisAngle(axis, angle));

Deno.test("opengex: clips are ordered by index, named, and timed from their own start", async () => {
  const { clips } = await sceneFrom(CURVES);
  assert.deepEqual(clips.map(({ name, duration }) => [name, duration]), [["", 1], ["sway", 2]]);
});

Deno.test("A3: constant keys stay steps, and TCB keys become exact cubic ones", async () => {
  const scene = await sceneFrom(CURVES);
  const scale = trackOf(scene, "scale", 1);
  assert.deepEqual([scale.interpolation, [...scale.times], [...scale.values]], ["step", [0, 0.5, 2], [
    1,
    1,
    1,
    1,
    1,
    3,
    1,
    1,
    0.5,
  ]]);
  const slide = trackOf(scene, "translation", 1);
  assert.deepEqual([slide.interpolation, [...slide.times]], ["cubic", [0, 1, 2]]);
  // The tangents of x: 2 leaving the first key, and 0.25 * (1.5 * 1.25 * 4 - 0.5 * 0.75 * 2) arriving at the second.
  assertClose(sampleTrack(slide, 0.5)[0], 2 + (2 - 1.6875) / 8);
  assertClose(sampleTrack(slide, 2), [2, 8, 0]);
});

Deno.test("A2: an angle on Bézier time and value curves is followed between its keys, past a full turn", async () => {
  const counts = [];
  for (const tolerance of [0.01, 0.0005]) {
    const turn = trackOf((await readText(CURVES, `opengex:tolerance=${tolerance}`)).scene, "rotation", 1);
    for (let s = 0; s <= 1; s += 1 / 64) {
      assert.ok(turnError(turn, bezier([0, 1, 1.75, 2], s), [0, 1, 0], bezier([0, 1, 7, 7], s)) < 1.2 * tolerance);
    }
    counts.push(turn.times.length);
  }
  assert.ok(counts[0] < counts[1] && counts[1] < 200);
  const spin = trackOf(
    await animated('Rotation %r (kind = "y") {float {0}}', linearTrack("r", "0, 1", `float {0, ${8 * Math.PI}}`)),
    "rotation",
  );
  assert.ok(turnError(spin, 0.1, [0, 1, 0], 0.8 * Math.PI) < 1e-4);
});

Deno.test("opengex: quaternion keys blend by component, even the long way round", async () => {
  const turn = trackOf(
    await animated(
      'Rotation %r (kind = "quaternion") {float[4] {{0, 0, 0, 1}}}',
      linearTrack("r", "0, 1", "float[4] {{0, 0, 0, 1}, {0, 0.6, 0, -0.8}}"),
    ),
    "rotation",
  );
  for (const s of [0.2, 0.5, 0.7]) {
    assert.ok(turnError(turn, s, [0, 1, 0], 2 * Math.atan2(0.6 * s, 1 - 1.8 * s)) < 1e-3);
  }
});

Deno.test("opengex: tracks on single axes merge exactly, and untargeted factors keep their values", async () => {
  const scene = await animated(
    'Translation %x (kind = "x") {float {9}} Translation %y (kind = "y") {float {9}} Translation (kind = "z") {float {9}}',
    linearTrack("x", "0, 2", "float {0, 4}") + linearTrack("y", "1, 3", "float {1, 3}"),
  );
  const [{ interpolation, times, values }] = scene.clips[0].tracks;
  assert.deepEqual([interpolation, [...times], [...values]], ["linear", [0, 1, 2, 3], [
    0,
    1,
    9,
    2,
    1,
    9,
    4,
    2,
    9,
    4,
    3,
    9,
  ]]);
});

Deno.test("opengex: a step beside a moving axis, or at a repeated time, stays sharp", async () => {
  const scene = await animated(
    'Translation %x (kind = "x") {float {0}} Translation %y (kind = "y") {float {0}}',
    linearTrack("x", "0, 1, 1, 2", "float {0, 1, 5, 6}") + linearTrack("y", "0, 1.5", "float {0, 7}", "constant"),
  );
  const at = (time: number) => sampleTrack(scene.clips[0].tracks[0], time).slice(0, 2);
  assertClose([0.999, 1, 1.499, 1.5].flatMap(at), [0.999, 0, 5, 0, 5.499, 0, 5.5, 7], 1e-4);
});

Deno.test("opengex: begin and end cut a curve, in decimal or as bits", async () => {
  const scene = await animated(
    'Translation %x (kind = "x") {float {0}}',
    linearTrack("x", "-4, 4", "float {0, 8}"),
    "begin = -0x3F800000, end = 2",
  );
  const [{ times, values }] = scene.clips[0].tracks;
  assert.deepEqual([scene.clips[0].duration, [...times], [...values]], [3, [0, 3], [3, 0, 0, 6, 0, 0]]);
});

Deno.test("opengex: a stack that shears as it moves is still drawn right", async () => {
  const scene = await animated(
    'Scale (kind = "x") {float {3}} Rotation %r (kind = "z") {float {0}} Translation (kind = "x") {float {1}}',
    linearTrack("r", "0, 1", "float {0, 2}"),
  );
  for (const time of [0.13, 0.5, 0.91]) {
    assertClose(
      drawnTriangles(scene, 0, time)[0].slice(3, 6),
      [6 * Math.cos(2 * time), 2 * Math.sin(2 * time), 0],
      0.01,
    );
  }
});

Deno.test("opengex: matrix keys blend by element", async () => {
  const scene = await animated(
    "Transform %m {float[4] {{1, 0, 0, 1}}}",
    linearTrack("m", "0, 1", "float[4] {{1, 0, 0, 1}, {0, 1, -1, 0}}"),
  );
  assertClose(drawnTriangles(scene, 0, 0.3)[0].slice(3, 6), [0.7, 0.3, 0], 2e-3);
  assert.deepEqual(scene.clips[0].tracks.map(({ property }) => property), ["rotation", "scale"]);
});

Deno.test("opengex: a TCB rotation as 3ds Max writes it is understood", async () => {
  const parameters = ["tension", "continuity", "bias"].map((kind) => key(kind, "float {0, 0}")).join("");
  const scene = await animated(
    'Rotation %r (kind = "x") {float {0}}',
    `Track (target = %r) {Time (curve = "tcb") {Key {float {0, 1}}} Value {Key {float {0, 1}} ${parameters}}}`,
  );
  assert.ok(turnError(scene.clips[0].tracks[0], 0.25, [1, 0, 0], bezier([0, 1 / 6, 5 / 6, 1], 0.25)) < 1e-3);
});

Deno.test("opengex: a curve that needs endless keys is refused", async () => {
  await assertFails(
    () => animated('Rotation %r (kind = "x") {float {0}}', linearTrack("r", "0, 1", "float {0, 1e30}")),
    "limit-exceeded",
    /keys/,
  );
});
