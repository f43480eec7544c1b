import assert from "node:assert/strict";
import { poseOf, sampleTrack } from "../../../../core/mod.ts";
import { assertClose, assertFails, drawnTriangles } from "../../../support/assert.ts";
import {
  AUTO,
  type Entry,
  FbxFile,
  HELD,
  HOLDS_NEXT,
  type Key,
  LINEAR,
  type Properties,
  TCB,
  USER,
  WEIGHTED,
} from "./build.ts";

/** Where a node that slides by these keys is at each of `times`. */
async function slide(keys: Key[], times: number[], ...more: Entry[]) {
  const file = new FbxFile();
  file.animate(file.take("slide", 0, 4).base, file.model("a"), "Lcl Translation", "X", keys, more);
  const [track] = (await file.read()).scene.clips[0].tracks;
  return times.map((time) => sampleTrack(track, time)[0]);
}

Deno.test("fbx: each take is a clip from its own start", async () => {
  const file = new FbxFile({ TimeMode: 10 }), model = file.model("a", { "Lcl Translation": [0, 7, 0] });
  file.animate(file.take("part", 2, 3).base, model, "Lcl Translation", "X", [[0, 0], [4, 8]]);
  file.animate(file.take("unbounded", 0, 0).base, model, "Lcl Translation", "X", [[5, 1], [7, 2]]);
  file.take("empty", 0, 1);
  const { clips } = (await file.read()).scene;
  assert.deepEqual(clips.map(({ name, duration, frameRate }) => [name, duration, frameRate]), [["part", 1, 25], [
    "unbounded",
    2,
    25,
  ]]);
  assertClose(clips[0].tracks[0].times, [0, 1]);
  assertClose(clips[0].tracks[0].values, [4, 7, 0, 6, 7, 0]);
  assertClose(clips[1].tracks[0].values, [1, 7, 0, 2, 7, 0]);
});

Deno.test("fbx: steps, tangents and weights", async () => {
  assertClose(await slide([[0, 0, HELD], [0.7, 1, HELD], [2, 2]], [0.69, 0.7, 1.9]), [0, 1, 1]);
  assertClose(await slide([[0, 0, HOLDS_NEXT], [1, 1, HELD], [2, 3, LINEAR], [3, 4]], [0, 0.01, 1.99, 2.5]), [
    0,
    1,
    1,
    3.5,
  ]);
  // These are t x t x t, and a Bézier curve at its parameter's half.
  assertClose(await slide([[0, 0, USER, 0, 3], [1, 1]], [0.3, 0.8]), [0.027, 0.512], 6e-4);
  assertClose(await slide([[0, 0, WEIGHTED, 0, 0, [0.75, 0.25]], [1, 1]], [0.6875]), [0.5], 6e-4);
  // Both give slopes of 1 and 2 to the first two keys.
  for (const kind of [AUTO, TCB]) {
    assertClose(await slide([[0, 0, kind], [1, 1, kind], [2, 4, kind]], [0.5]), [0.375], 2e-3);
  }
});

Deno.test("fbx: curves go on beyond their keys", async () => {
  const expected = {
    C: [0, 1, 1],
    K: [-0.75, 1.25, 2.25],
    R: [0.25, 0.25, 0.25],
    M: [0.75, 0.75, 0.25],
    A: [-0.75, 1.25, 2.25],
  };
  for (const [mode, values] of Object.entries(expected)) {
    const beyond = ["Pre", "Post"].map((side): Entry => [`${side}-Extrapolation`, [], [["Type", [mode]]]]);
    assertClose(await slide([[1, 0], [2, 1]], [0.25, 2.25, 3.25], ...beyond), values);
  }
});

Deno.test("fbx: whole turns about a pivot stay within the tolerance", async () => {
  const file = new FbxFile(), model = file.model("a", { RotationPivot: [1, 0, 0] });
  file.geometry(model);
  file.animate(file.take("spin", 0, 1).base, model, "Lcl Rotation", "Z", [[0, 0], [1, 1440]]);
  const { scene } = await file.read();
  for (const time of [0.03, 0.4, 0.77]) {
    const angle = time * 8 * Math.PI;
    assertClose(
      drawnTriangles(scene, 0, time)[0].slice(0, 6),
      [1 - Math.cos(angle), -Math.sin(angle), 0, 1, 0, 0],
      2e-3,
    );
  }
});

Deno.test("fbx: layers add, override and blend", async () => {
  const layered = async (property: string, [first, second]: string, properties: Properties) => {
    const file = new FbxFile(), model = file.model("a"), { stack, base } = file.take("a", 0, 1);
    file.animate(base, model, property, first, [[0, 90]]);
    file.animate(file.add("AnimationLayer", "", "", properties, [], stack), model, property, second, [[0, 100]]);
    const { scene } = await file.read();
    return poseOf(scene, scene.clips[0]).world.get(scene.roots[0])!;
  };
  for (const [BlendMode, x] of [140, 100, 95].entries()) {
    assertClose((await layered("Lcl Translation", "XX", { BlendMode, Weight: 50 }))[12], x);
  }
  assertClose((await layered("Lcl Translation", "XX", { Mute: 1 }))[12], 90);
  assertClose((await layered("Lcl Scaling", "XX", { Weight: 50 }))[0], 900, 1e-3);
  assertClose((await layered("Lcl Scaling", "XX", { Weight: 50, ScaleAccumulationMode: 1 }))[0], 140, 1e-3);
  assertClose((await layered("Lcl Rotation", "XZ", { Weight: 90 })).slice(0, 3), [0, 0, 1]);
  assertClose((await layered("Lcl Rotation", "XZ", { Weight: 90, RotationAccumulationMode: 1 })).slice(0, 3), [
    0,
    1,
    0,
  ]);
});

Deno.test("fbx: visibility and colours are animated", async () => {
  const file = new FbxFile(), parent = file.model("parent"), child = file.model("child", {}, parent);
  const { base } = file.take("blink", 0, 2);
  file.geometry(child);
  file.animate(base, parent, "Visibility", "Visibility", [[0, 1, HELD], [1, 0]]);
  file.animate(base, file.add("Material", "", "", { DiffuseColor: [0, 0, 1] }, [], child), "DiffuseColor", "X", [
    [0, 0],
    [2, 1],
  ]);
  const tracks = (await file.read()).scene.clips[0].propertyTracks!;
  assert.deepEqual(tracks.map(({ property, interpolation, values }) => [property, interpolation, [...values]]), [
    ["baseColor", "linear", [0, 0, 1, 1, 1, 0, 1, 1]],
    ["visible", "step", [1, 0]],
  ]);
});

Deno.test("fbx: a mesh shows throughout a fade in or out", async () => {
  const file = new FbxFile(), model = file.model("a");
  file.geometry(model);
  file.animate(file.take("fade", 0, 5).base, model, "Visibility", "Visibility", [[1, 0], [2, 1], [3, 1], [4, 0]]);
  const [track] = (await file.read()).scene.clips[0].propertyTracks!;
  assert.deepEqual([1, 1.01, 3.99, 4].flatMap((time) => sampleTrack(track, time)), [0, 1, 1, 0]);
});

Deno.test("fbx: endless turns and cycles are refused before they are sampled", async () => {
  const place = /turns and cycles of a curve.* at byte \d+/;
  const forever: Entry = ["Post-Extrapolation", [], [["Type", ["R"]]]];
  await assertFails(() => slide([[0, 0], [1e-6, 1]], [], forever), "limit-exceeded", place);
  const file = new FbxFile();
  file.animate(file.take("spin", 0, 1).base, file.model("a"), "Lcl Rotation", "X", [[0, 0], [1, 1e9]]);
  await assertFails(() => file.read(), "limit-exceeded", place);
});
