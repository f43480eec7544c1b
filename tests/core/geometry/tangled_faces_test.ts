import assert from "node:assert/strict";
import { triangulatePolygons } from "../../../core/geometry/mod.ts";
import { primitivesOf } from "../../../mod.ts";
import { FbxFile } from "../../plugins/formats/fbx/build.ts";
import { assertFails } from "../../support/assert.ts";
import { readBytes } from "../../support/jobs.ts";

Deno.test("a face that crosses itself keeps every edge", async () => {
  const positions = [-1, -1, 0, 1, -1, 0, 1, 1, 0, 0, -2, 0, -1, 1, 0];
  const { triangles } = await triangulatePolygons(positions, Uint8Array.of(5), Uint8Array.of(0, 1, 2, 3, 4));
  const cuts = [0, 3, 6].map((at) => triangles.subarray(at, at + 3));
  for (let corner = 0; corner < 5; corner++) {
    assert.ok(cuts.some((cut) => cut.includes(corner) && cut.includes((corner + 1) % 5)), `edge ${corner}`);
  }
});

Deno.test("readers refuse a face that winds without end, but not a dented one of that size", async () => {
  const SIDES = 400, limits = { vertices: 2000 };
  const outline = (dent: number) =>
    Array.from({ length: SIDES }, (_, at) => {
      const [angle, radius] = [2 * Math.PI * at / SIDES, 1 - dent * (at % 2)];
      return [radius * Math.cos(angle), radius * Math.sin(angle), 0];
    });
  const corners = Array.from({ length: SIDES }, (_, at) => at);
  const lines = (points: number[][], lead = "") =>
    points.map((point) => `${lead}${point.map((value) => value.toFixed(5)).join(" ")}\n`).join("");
  const spellings = {
    obj: (points) => `${lines(points, "v ")}f ${corners.map((at) => at + 1).join(" ")}\n`,
    ply: (points) =>
      `ply\nformat ascii 1.0\nelement vertex ${SIDES}\nproperty float x\nproperty float y\nproperty float z\n` +
      `element face 1\nproperty list int int vertex_indices\nend_header\n${lines(points)}${SIDES} ${
        corners.join(" ")
      }\n`,
    fbx: (points) => {
      const file = new FbxFile();
      file.geometry(file.model("face"), [], points.flat(), [corners]);
      return file.bytes();
    },
  };
  for (const [from, spell] of Object.entries(spellings)) {
    const { scene } = await readBytes(spell(outline(0.02)), undefined, { from, limits });
    assert.equal(primitivesOf(scene)[0].indices.length, 3 * (SIDES - 2), from);
    await assertFails(() => readBytes(spell(outline(0.9)), undefined, { from, limits }), "limit-exceeded", /winding/);
  }
});
