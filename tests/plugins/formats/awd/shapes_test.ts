import assert from "node:assert/strict";
import { boundsOf, primitivesOf } from "../../../../core/mod.ts";
import { assertClose, assertFails, drawnTriangles } from "../../../support/assert.ts";
import { readBytes } from "../../../support/jobs.ts";
import { type Bytes, f32, file, instance, shape, u16 } from "./draft.ts";

const sceneOf = async (type: number, values: Record<number, Bytes> = {}) =>
  (await readBytes(file([shape(1, type, values), instance(2, 1)]))).scene;

function normalOf([ax, ay, az, bx, by, bz, cx, cy, cz]: number[]) {
  const [ux, uy, uz, vx, vy, vz] = [bx - ax, by - ay, bz - az, cx - ax, cy - ay, cz - az];
  return [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx];
}
const dot = (a: ArrayLike<number>, b: ArrayLike<number>) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const volumeOf = (triangles: number[][]) => triangles.reduce((sum, one) => sum + dot(one, normalOf(one)) / 6, 0);

// With four columns, each round shape is made of square prisms and pyramids.
const SQUARE = { 301: u16(4) };
const SOLIDS: [string, number, Record<number, Bytes>, triangles: number, volume: number, top: number][] = [
  ["cube", 2, { 101: f32(1), 102: f32(2), 103: f32(3), 301: u16(2) }, 20, 6, 1],
  ["sphere", 3, { 101: f32(1), ...SQUARE, 302: u16(2) }, 8, 4 / 3, 1],
  ["cylinder", 4, { 101: f32(1), 102: f32(2), 103: f32(3), ...SQUARE }, 16, 14, 1.5],
  ["cone", 5, { 101: f32(1), 102: f32(3), ...SQUARE }, 8, 2, 1.5],
  ["capsule", 6, { 101: f32(1), 102: f32(2), ...SQUARE, 302: u16(2) }, 16, 5, 2],
  ["torus", 7, { 101: f32(3), 102: f32(1), ...SQUARE, 302: u16(4) }, 32, 24, 1],
];

for (const [name, type, values, count, volume, top] of SOLIDS) {
  Deno.test(`a ${name} has its volume, and faces along its normals`, async () => {
    const scene = await sceneOf(type, values);
    const triangles = drawnTriangles(scene);
    assertClose([triangles.length, volumeOf(triangles), boundsOf(scene)!.max[1]], [count, volume, top]);
    const [{ indices, attributes }] = primitivesOf(scene);
    indices.forEach((vertex, corner) => {
      assert.ok(dot(normalOf(triangles[Math.floor(corner / 3)]), attributes.normal!.array.subarray(vertex * 3)) > 0);
    });
  });
}

Deno.test("defaults give Away3D's triangle counts, and caps and sides follow their switches", async () => {
  const count = async (type: number, values = {}) => drawnTriangles(await sceneOf(type, values)).length;
  assert.deepEqual(await Promise.all([1, 2, 3, 4, 5, 6, 7].map((type) => count(type))), [2, 12, 352, 64, 32, 448, 256]);
  assert.deepEqual([await count(1, { 702: 1 }), await count(4, { 701: 0, 704: 0 }), await count(5, { 701: 0 })], [
    4,
    48,
    16,
  ]);
});

Deno.test("a plane faces up with the top of its picture far away, or stands facing the viewer", async () => {
  const sizes = { 101: f32(2), 102: f32(4), 110: f32(3) };
  const [flat, standing] = [await sceneOf(1, sizes), await sceneOf(1, { ...sizes, 701: 0 })];
  assertClose(primitivesOf(flat)[0].attributes.position.array, [-1, 0, 2, 1, 0, 2, -1, 0, -2, 1, 0, -2]);
  assertClose(primitivesOf(flat)[0].attributes.uv0!.array, [0, 1, 3, 1, 0, 0, 3, 0]);
  assertClose(normalOf(drawnTriangles(flat)[0]), [0, 8, 0]);
  assertClose(primitivesOf(standing)[0].attributes.position.array, [-1, -2, 0, 1, -2, 0, -1, 2, 0, 1, 2, 0]);
  assertClose(normalOf(drawnTriangles(standing)[0]), [0, 0, 8]);
});

Deno.test("a cube's front shows the middle tile of the lower row", async () => {
  const [{ attributes }] = primitivesOf(await sceneOf(2));
  assertClose(attributes.position.array.subarray(0, 12), [-50, 50, 50, 50, 50, 50, -50, -50, 50, 50, -50, 50]);
  assertClose(attributes.uv0!.array.subarray(0, 8), [1 / 3, 0.5, 2 / 3, 0.5, 1 / 3, 1, 2 / 3, 1]);
});

Deno.test("segments and vertices are limited before anything is made", async () => {
  await assertFails(() => sceneOf(3, { 301: u16(65535) }), "limit-exceeded", /segments/);
  await assertFails(() => sceneOf(2, { 301: u16(4096), 302: u16(4096), 303: u16(4096) }), "limit-exceeded", /vertices/);
});
