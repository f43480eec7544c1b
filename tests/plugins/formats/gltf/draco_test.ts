import assert from "node:assert/strict";
import { createPrimitive, float32Of, nodesOf, primitivesOf } from "../../../../core/mod.ts";
import { transform } from "../../../../mod.ts";
import { downcast } from "../../../../plugins/passes/mod.ts";
import { assertClose, assertDrawsSame } from "../../../support/assert.ts";
import { codesOf } from "../../../support/jobs.ts";
import { bendingFlag, floats, grid, meshNode, sceneOf } from "../../../support/scenes.ts";
import { TRIANGLE, writeGlb } from "./fixtures.ts";

const DRACO = "KHR_draco_mesh_compression";

Deno.test("Draco shrinks a skinned mesh, in floats or integers, and its accessors describe the result", async () => {
  for (const passes of [[], [downcast()]]) {
    const scene = bendingFlag(8);
    await transform(scene, passes);
    const { json, bytes, back } = await writeGlb(scene, "draco");
    assert.ok(bytes.length < 0.7 * (await writeGlb(scene)).bytes.length && json.extensionsRequired.includes(DRACO));
    const [{ attributes, indices, extensions }] = json.meshes[0].primitives;
    assert.deepEqual(Object.keys(extensions[DRACO].attributes), Object.keys(attributes));
    const start = bytes.length - json.buffers[0].byteLength + json.bufferViews[extensions[DRACO].bufferView].byteOffset;
    assert.deepEqual([...bytes.subarray(start, start + 7)], [..."DRACO\x02\x02"].map((letter) => letter.charCodeAt(0)));
    assert.deepEqual([json.accessors[attributes.POSITION].count, json.accessors[indices].count], [81, 384]);
    assertDrawsSame(await back(), bendingFlag(8), 1e-3);
  }
});

Deno.test("a small part beside a large one gets more bits, or floats", async () => {
  for (const ground of [10, 1e5]) {
    const crumb = TRIANGLE.map((value) => 0.3 + value * 0.01);
    const position = floats(3, [...TRIANGLE.map((value) => value * ground), ...crumb]);
    const written = await writeGlb(sceneOf(meshNode("yard", [createPrimitive({ attributes: { position } })])), "draco");
    const near = float32Of(primitivesOf(await written.back())[0].attributes.position).filter((value) =>
      value > 0.2 && value < 1
    );
    assertClose(near.toSorted(), crumb.toSorted(), 0.005 * 0.01);
    assert.deepEqual(codesOf(written), ["kept-float"]);
  }
});

Deno.test("morph targets still fit their vertices, and lines and collapsed triangles stay plain", async () => {
  const flag = grid(3);
  flag.targets = [{ position: floats(3, Array.from({ length: 48 }, (_, at) => at % 3 === 2 ? at / 48 : 0)) }];
  const lines = createPrimitive({ mode: "lines", attributes: { position: floats(3, [0, 0, 0, 1, 1, 1]) } });
  const collapsed = createPrimitive({ attributes: { position: floats(3, new Array(9).fill(1)) } });
  const scene = sceneOf(meshNode("flag", [flag], { weights: [1] }), meshNode("rest", [lines, collapsed]));
  nodesOf(scene)[0].mesh!.morphNames = ["wave"];
  const { json, back } = await writeGlb(scene, "draco");
  assert.deepEqual(json.meshes.flatMap(({ primitives }) => primitives.map(({ extensions }) => Boolean(extensions))), [
    true,
    false,
    false,
  ]);
  assertDrawsSame(await back(), scene, 1e-3);
});

Deno.test("a triangle without area stays where joints pull it open", async () => {
  const scene = bendingFlag(1);
  const [part] = primitivesOf(scene);
  part.indices = Uint8Array.of(0, 1, 2, 2, 1, 3);
  part.attributes = {
    position: floats(3, [...TRIANGLE, 1, 0, 0]),
    joints: { array: Uint8Array.of(0, 0, 0, 1), size: 1 },
    weights: floats(1, [1, 1, 1, 1]),
  };
  assertDrawsSame(await (await writeGlb(scene, "draco")).back(), scene, 1e-3);
});

Deno.test("normals keep their direction under a very uneven scale", async () => {
  const part = grid(4);
  const turns = Array.from({ length: 25 }, (_, at) => [0.002 + at * 1e-4, 0.003, 1]);
  part.attributes.normal = floats(3, turns.flatMap((turn) => turn.map((value) => value / Math.hypot(...turn))));
  const scene = sceneOf(meshNode("", [part], { scale: [1, 1, 300] }));
  const [{ attributes }] = primitivesOf(await (await writeGlb(scene, "draco")).back());
  const slopes = float32Of(attributes.normal!).filter((_, at) => at % 3 === 1).map((y) => y * 300);
  assertClose(slopes, new Array(25).fill(0.9), 0.02);
});
