import assert from "node:assert/strict";
import { createPrimitive, primitivesOf, type Scene } from "../../../core/mod.ts";
import { triangulate } from "../../../plugins/passes/triangulate.ts";
import { assertClose, drawnTriangles } from "../../support/assert.ts";
import { floats, grid, meshNode, sceneOf } from "../../support/scenes.ts";
import { after } from "../fit/fitted.ts";

/** Positive only for a closed surface that faces outward. */
const volumeOf = (scene: Scene) =>
  drawnTriangles(scene).reduce(
    (sum, [a, b, c, d, e, f, g, h, i]) => sum + a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g),
    0,
  ) / 6;

Deno.test("triangulate forgets polygons, and leaves lines alone without a thickness", async () => {
  const quad = grid();
  quad.polygons = { sizes: Uint8Array.of(4), corners: Uint8Array.of(0, 1, 3, 2), triangles: quad.indices };
  const { scene } = await after(sceneOf(meshNode("wall", [quad, { ...grid(), mode: "lines" }])), triangulate());
  const [cut, lines] = primitivesOf(scene);
  assert.deepEqual([cut.polygons, cut.indices, lines.mode], [undefined, quad.indices, "lines"]);
});

Deno.test("triangulate makes closed solids of lines and points, which keep their colours", async () => {
  const attributes = { position: floats(3, [1, 1, 1, 3, 2, -1]), color0: floats(3, [1, 0, 0, 0, 0, 1]) };
  const solid = async (mode: "lines" | "points") =>
    (await after(sceneOf(meshNode("wire", [createPrimitive({ mode, attributes })])), triangulate({ thickness: 0.2 })))
      .scene;
  const rod = await solid("lines");
  assertClose(volumeOf(rod), 3 * 0.02);
  assertClose(primitivesOf(rod)[0].attributes.color0!.array.subarray(9, 15), [1, 0, 0, 0, 0, 1]);
  assertClose(volumeOf(await solid("points")), 2 * 4 / 3 * 0.1 ** 3);
});
