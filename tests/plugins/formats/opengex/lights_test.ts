import assert from "node:assert/strict";
import { illuminanceAt } from "../../../../core/internal.ts";
import { createLight, createNode, type Light, nodesOf, poseOf } from "../../../../core/mod.ts";
import { assertClose } from "../../../support/assert.ts";
import { codesOf, roundTrip, writeBytes } from "../../../support/jobs.ts";
import { grid, meshNode, sceneOf } from "../../../support/scenes.ts";
import { instance, linearTrack, object, readText, sceneFrom, textOf, Y_UP } from "./fixtures.ts";

const params = (values: Record<string, number>) =>
  Object.entries(values).map(([attrib, value]) => `Param (attrib = "${attrib}") {float {${value}}}`).join(" ");
const atten = (curve: string, values: Record<string, number>) => `Atten (curve = "${curve}") {${params(values)}}`;
const squeezed = (text: string) => text.replace(/\s/g, "");

/** A lamp of intensity 2 that hangs 10 m before a small triangle. */
const lampScene = (body: string, type = "point") =>
  sceneFrom(`${Y_UP} LightNode {ObjectRef {ref {$lamp}} Translation (kind = "z") {float {10}}} ${instance()}
    ${object('VertexArray (attrib = "position") {float[3] {{0, 0, 0}, {0.01, 0, 0}, {0, 0.01, 0}}}')}
    LightObject $lamp (type = "${type}") {${params({ intensity: 2 })} ${body}}`);

Deno.test("opengex: every attenuation is as bright as the specification says where the light falls", async () => {
  const cases: [string, number, boolean][] = [
    ["", 1, true],
    [atten("inverse_square", { scale: 5 }), 0.25, true],
    [atten("inverse_square", { scale: 2, constant: 1, linear: 2, quadratic: 3 }), 4 / (300 + 40 + 4), true],
    [atten("inverse", { scale: 2, constant: 3 }), 2 / (10 + 6), true],
    [atten("linear", { begin: 5, end: 25 }), 0.75, true],
    [atten("linear", { end: 40 }) + atten("inverse_square", { scale: 5 }), 0.75 * 0.25, true],
    [atten("smooth", { begin: 5, end: 25 }), 0.84375, false],
    [atten("inverse_square", { scale: 50 }), 1, false],
    [atten("inverse_square", { scale: 5, offset: 0.5 }), 0.75, false],
    [atten("linear", { begin: 40, end: 0 }), 0.25, false],
    [atten("inverse", { scale: 5 }) + atten("inverse", { scale: 2 }), 0.1, false],
  ];
  for (const [curves, share, isExact] of cases) {
    const scene = await lampScene(curves);
    assertClose(illuminanceAt(scene.roots[0].light!, 10), 2 * Math.PI * share, 1e-4);
    assert.equal(codesOf(await writeBytes(scene, "pod")).includes("lost-native"), !isExact, curves);
    assert.ok(squeezed((await textOf(scene)).text).includes(squeezed(params({ intensity: 2 }) + curves)), curves);
  }
});

Deno.test("opengex: the sun's intensity counts in full lights, and its illuminance in lux", async () => {
  assert.equal((await lampScene("", "infinite")).roots[0].light!.intensity, 2 * Math.PI);
  assert.equal((await lampScene(params({ illuminance: 900 }), "infinite")).roots[0].light!.intensity, 900);
});

Deno.test("opengex: each falloff is written exactly, near the lamp too", async () => {
  const lit = (fields: Partial<Light>, distance: number) =>
    sceneOf(
      createNode({ light: createLight(fields), translation: [0, 0, distance] }),
      meshNode("wall", [grid()], { scale: [0.01, 0.01, 1] }),
    );
  const { text, diagnostics } = await textOf(lit({ intensity: 54351 }, 100));
  assert.ok(
    squeezed(text).includes(squeezed(params({ intensity: 17300.46 }) + atten("inverse_square", { scale: 1 }))),
    text,
  );
  assert.deepEqual(diagnostics, []);
  const kinds: Partial<Light>[] = [
    {},
    { range: 30 },
    { falloff: { constant: 4, linear: 0, quadratic: 0 } },
    { falloff: { constant: 0, linear: 3, quadratic: 0 } },
    { falloff: { constant: 2, linear: 3, quadratic: 5 } },
    { falloff: { constant: 1, linear: 0, quadratic: 0, fadeStart: 5 }, range: 30 },
  ];
  for (const fields of kinds) {
    for (const distance of [0.2, 10]) {
      const scene = lit({ intensity: 20, ...fields }, distance);
      const [before, after] = [scene, (await roundTrip(scene, "opengex")).scene].map(({ roots }) => roots[0].light!);
      for (const at of [distance, 2 * distance]) assertClose(illuminanceAt(after, at) / illuminanceAt(before, at), 1);
    }
  }
});

Deno.test("opengex: lookAxis=y aims cameras and lights along +Y, and leaves their children in place", async () => {
  for (const [up, sceneAxes] of [["y", [0, -1, 0, 0, 0, 1]], ["z", [0, 0, 1, 0, 1, 0]]] as const) {
    for (const motion of ["", `Animation {${linearTrack("t", "0, 1", "float {0, 1}")}}`]) {
      const text = `Metric (key = "up") {string {"${up}"}} CameraObject $c {} LightObject $l (type = "infinite") {}
        CameraNode {ObjectRef {ref {$c}} Translation %t (kind = "x") {float {0}} ${motion}
          Node {Translation %t {float[3] {{1, 2, 3}}}} LightNode {ObjectRef {ref {$l}}}}`;
      const worlds = (scene) => nodesOf(scene).map((node) => poseOf(scene, scene.clips[0], 0.5).world.get(node)!);
      const { scene } = await readText(text, "opengex:lookAxis=y");
      const [camera, child, light] = worlds(scene);
      for (const lens of [camera, light]) assertClose([...lens.slice(8, 11), ...lens.slice(4, 7)], sceneAxes);
      assertClose(child, worlds(await sceneFrom(text))[1]);
      for (const to of ["y", "z"]) {
        assertClose(worlds((await roundTrip(scene, `opengex:up=${to}`)).scene).flat(), worlds(scene).flat());
      }
    }
  }
});
