import assert from "node:assert/strict";
import { boundsOf, createCamera, createLight, createNode, primitivesOf, valuesOf } from "../../../core/mod.ts";
import { scale } from "../../../plugins/passes/scale.ts";
import { assertClose, assertFails, assertSameTriangles, drawnTriangles } from "../../support/assert.ts";
import { bendingFlag, grid, meshNode, sceneOf } from "../../support/scenes.ts";
import { after } from "../fit/fitted.ts";
import { forSeeds, randomScene } from "../random_scene.ts";

Deno.test("T2: scale takes a rig of 180 cm to 1.8 m, and leaves normals and scales alone", async () => {
  const tall = (await after(bendingFlag(), scale({ size: 180 }))).scene;
  const { scene, node } = await after(tall, scale({ from: "cm" }));
  assertClose(boundsOf(scene)!.max, [1.8, 1.8, 0]);
  assertClose([...node("tip").translation, ...node("tip").scale], [0, 0.9, 0, 1, 1, 1]);
  assert.equal(primitivesOf(scene)[0].attributes.normal!.array, primitivesOf(tall)[0].attributes.normal!.array);
});

Deno.test("T2: scale reaches every vertex of a random scene once, at rest and in motion", () =>
  forSeeds(10, async (seed) => {
    const source = randomScene(seed, { morphing: true, posed: true, clips: 1 });
    const { scene } = await after(source, scale({ factor: 3 }));
    for (const clip of [undefined, 0]) {
      assertSameTriangles(
        drawnTriangles(scene, clip, 0.4),
        drawnTriangles(source, clip, 0.4).map((one) => one.map((x) => 3 * x)),
      );
    }
  }));

Deno.test("scale changes a shared camera and light once, and intensity only on request", async () => {
  const lenses = { camera: createCamera({ near: 1, far: 10, height: 4 }), light: createLight({ range: 5 }) };
  const source = sceneOf(createNode(lenses), createNode(lenses));
  const { camera, light } = (await after(source, scale({ factor: 2 }))).scene.roots[0];
  assert.deepEqual([camera!.near, camera!.far, camera!.height, light!.range, light!.intensity], [2, 20, 8, 10, 1]);
  assert.equal((await after(source, scale({ factor: 2, relight: true }))).scene.roots[0].light!.intensity, 4);
});

Deno.test("scale keeps the integers of quantized positions", async () => {
  const position = { array: new Uint8Array(12).fill(255), size: 3, normalized: true, offset: [1, 0, 0] };
  const { scene } = await after(
    sceneOf(meshNode("dot", [{ ...grid(), attributes: { position } }])),
    scale({ from: "ft", to: "in" }),
  );
  const scaled = primitivesOf(scene)[0].attributes.position;
  assert.equal(scaled.array, position.array);
  assertClose(valuesOf(scaled).subarray(0, 3), [24, 12, 12]);
});

Deno.test("scale refuses two ways of saying how much, and a factor that is not positive", async () => {
  await assertFails(() => scale({ factor: 2, from: "cm" }), "bad-option", /only one/);
  await assertFails(() => scale({ factor: -1 }), "bad-option", /factor/);
});
