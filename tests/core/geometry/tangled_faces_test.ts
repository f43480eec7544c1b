import assert from "node:assert/strict";
import { triangulatePolygons } from "../../../core/geometry/mod.ts";

Deno.test("a face that crosses itself keeps every edge", async () => {
  const positions = [-1, -1, 0, 1, -1, 0, 1, 1, 0, 0, -2, 0, -1, 1, 0];
  const { triangles } = await triangulatePolygons(positions, Uint8Array.of(5), Uint8Array.of(0, 1, 2, 3, 4));
  const cuts = [0, 3, 6].map((at) => triangles.subarray(at, at + 3));
  for (let corner = 0; corner < 5; corner++) {
    assert.ok(cuts.some((cut) => cut.includes(corner) && cut.includes((corner + 1) % 5)), `edge ${corner}`);
  }
});
