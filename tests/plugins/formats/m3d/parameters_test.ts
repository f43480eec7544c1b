import assert from "node:assert/strict";
import { createPrimitive, primitivesOf, type Scene } from "../../../../core/mod.ts";
import { transform } from "../../../../mod.ts";
import { join } from "../../../../plugins/passes/join.ts";
import { assertClose, assertDrawsSame } from "../../../support/assert.ts";
import { assertValidGltf, codesOf, roundTrip, writeBytes } from "../../../support/jobs.ts";
import { floats, meshNode, sceneOf } from "../../../support/scenes.ts";
import { bodyOf, bytesOf, measure, sceneFrom } from "./fixtures.ts";

function areaAt(scene: Scene, weights: number[]) {
  return measure({ ...scene, roots: [{ ...scene.roots[0], weights }] }).area;
}

Deno.test("m3d parameters are morph targets, in glTF too, and go back without a word", async () => {
  const scene = await sceneFrom(
    "Vertex|0 0 0|1 0 0|0 1 0|3 0 0|0 5 0",
    "Mesh|0 1 2|par wide|0 1///3 2|par tall|0 1 2///4",
  );
  const glb = await roundTrip(scene, "glb"), m3d = await roundTrip(scene, "m3d");
  await assertValidGltf(glb.bytes);
  for (const each of [scene, glb.scene, m3d.scene]) {
    assert.deepEqual(each.roots[0].mesh!.morphNames, ["wide", "tall"]);
    assertClose([[0, 0], [1, 0], [0, 0.5]].map((weights) => areaAt(each, weights)), [1.5, 2.5, 2.5]);
  }
  assert.deepEqual([codesOf(m3d), codesOf(glb).filter((code) => code.startsWith("lost"))], [[], []]);
});

Deno.test("m3d parameters outlast the joining of their primitives", async () => {
  const scene = await sceneFrom(
    "Vertex|0 0 0|1 0 0|0 1 0|3 0 0|0 5 0",
    "Mesh|par a|0 1///3 2|par b|0 1 2///4|par|0 1 2",
  );
  await transform(scene, [join()]);
  assert.equal(primitivesOf(scene).length, 1);
  const back = await roundTrip(scene, "m3d");
  assert.deepEqual([codesOf(back), areaAt(back.scene, [1, 1])], [[], 4.5]);
});

/** Two separate triangles. "right" stretches the first, "up" the second, and "both" both. */
function stretchy(...names: ("right" | "up" | "both")[]) {
  const moves = { right: [3], up: [16], both: [3, 16] };
  const node = meshNode("pair", [createPrimitive({
    attributes: { position: floats(3, [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 0, 1, 0, 1, 1]) },
    targets: names.map((name) => ({
      position: floats(3, Array.from({ length: 18 }, (_, at) => +moves[name].includes(at))),
    })),
  })]);
  node.mesh!.morphNames = names;
  return sceneOf(node);
}

Deno.test("m3d writes morph targets as parameters on request, in known bytes", async () => {
  const { bytes, diagnostics } = await writeBytes(stretchy("right"), "m3d:parameters=true");
  assert.deepEqual(
    bodyOf(bytes, "MESH"),
    bytesOf(1, 8, 0x36, [0, 3, 0], [1, 3, 4], [2, 3, 2], 1, 0, 0x32, 3, 3, 5, 3, 6, 3),
  );
  assert.deepEqual(diagnostics.filter(({ severity }) => severity === "warning"), []);
  const [unasked] = (await writeBytes(stretchy("right"), "m3d")).diagnostics.filter(({ code }) =>
    code === "lost-morph"
  );
  assert.match(unasked.message, /"pair".*m3d:parameters/);
});

Deno.test("m3d keeps the shape at rest and at full weight, and drops a target that shares faces", async () => {
  const source = stretchy("right", "both", "up");
  Object.assign(source.roots[0], { weights: [0.5, 0, 0], scale: [2, 2, 2] });
  const { scene, diagnostics } = await roundTrip(source, "m3d:parameters=true");
  assertDrawsSame(scene, source);
  assert.deepEqual([scene.roots[0].mesh!.morphNames, primitivesOf(scene).length], [["right", "up"], 2]);
  assertClose(areaAt(scene, [1, 1]), areaAt(source, [1, 0, 1]));
  assert.match(diagnostics.find(({ code }) => code === "lost-morph")!.message, /"both".*"pair"/);
});
