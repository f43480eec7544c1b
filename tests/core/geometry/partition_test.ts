import assert from "node:assert/strict";
import * as fc from "fast-check";
import { boxOf, partitionPrimitive, tidyInfluences } from "../../../core/geometry/mod.ts";
import { packJointSets } from "../../../core/geometry/pack_joints.ts";
import { spatialOrder } from "../../../core/geometry/spatial_order.ts";
import { createPrimitive } from "../../../core/mod.ts";
import { listOf, rigged, rowsOf, soup } from "../../plugins/passes/mesh_support.ts";
import { floats, grid } from "../../support/scenes.ts";

Deno.test("spatialOrder steps from each point of a lattice to a neighbour", () => {
  const points = Array.from({ length: 512 }, (_, at) => [at & 7, at >> 3 & 7, at >> 6]);
  const order = spatialOrder(
    createPrimitive({ mode: "points", attributes: { position: floats(3, points.flat()) } }),
    1,
  );
  for (let at = 1; at < 512; at++) {
    assert.equal(Math.hypot(...points[order[at]].map((value, k) => value - points[order[at - 1]][k])), 1);
  }
});

Deno.test("partitionPrimitive makes few, compact parts of triangles that come in any order", () => {
  const primitive = grid(64);
  const ordered = primitive.indices;
  primitive.indices = ordered.map((_, at) => ordered[(Math.floor(at / 3) * 3001 % 8192) * 3 + at % 3]);
  const parts = partitionPrimitive(primitive, { maxVertices: 300 }, "ground");
  assert.ok(parts.length <= 18, `${parts.length} parts, where 4225 vertices need 15`);
  const points = rowsOf(primitive.attributes.position);
  const areas = parts.map(({ elements }) => {
    const { min, max } = boxOf([...elements].flatMap((triangle) => points[primitive.indices[triangle * 3]]));
    return (max[0] - min[0]) * (max[1] - min[1]);
  });
  assert.ok(areas.reduce((a, b) => a + b) < 2, `the parts' boxes cover ${areas}`);
});

Deno.test("partitionPrimitive keeps every limit and places each element once", () => {
  const limits = fc.record({
    maxVertices: fc.integer({ min: 3, max: 30 }),
    maxTriangles: fc.integer({ min: 1, max: 40 }),
    maxJoints: fc.integer({ min: 6, max: 14 }),
  }, { requiredKeys: [] });
  const joints = fc.array(fc.tuple(fc.nat(13), fc.nat(13)), { minLength: 25, maxLength: 25 });
  fc.assert(
    fc.property(limits, joints, (limit, pairs) => {
      const primitive = grid(4);
      rigged(primitive, 14, pairs, pairs.map(() => [0.5, 0.5]));
      const parts = partitionPrimitive(primitive, limit, "mesh");
      assert.deepEqual(parts.flatMap(({ elements }) => [...elements]).sort((a, b) => a - b), [...Array(32).keys()]);
      for (const { elements, joints } of parts) {
        const vertices = new Set([...elements].flatMap((at) => [...primitive.indices.subarray(at * 3, at * 3 + 3)]));
        assert.deepEqual(joints, [...new Set([...vertices].flatMap((at) => pairs[at]))].sort((a, b) => a - b));
        assert.ok(elements.length > 0 && elements.length <= (limit.maxTriangles ?? 32));
        assert.ok(vertices.size <= (limit.maxVertices ?? 25) && joints.length <= (limit.maxJoints ?? 14));
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});

Deno.test("packJointSets finds the two palettes that sets were drawn from", () => {
  const drawn = (first: number) =>
    fc.uniqueArray(fc.integer({ min: first, max: first + 7 }), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(fc.array(fc.oneof(drawn(0), drawn(4)), { minLength: 30, maxLength: 40 }), (sets) => {
      const { count, paletteOf } = packJointSets(sets, 12, 8);
      assert.ok(count <= 2);
      for (const palette of [0, 1]) {
        assert.ok(new Set(sets.filter((_, at) => paletteOf[at] === palette).flat()).size <= 8);
      }
    }),
    { seed: 1, numRuns: 30 },
  );
});

Deno.test("tidyInfluences sorts, sums to exactly 1 in any storage, and leaves its own result alone", () => {
  const influence = fc.tuple(fc.nat(4), fc.oneof(fc.float({ min: 0, max: 4 }), fc.constantFrom(0, 0.25, -1, NaN)));
  const bits = fc.constantFrom(undefined, 8 as const, 16 as const);
  fc.assert(
    fc.property(fc.array(influence, { minLength: 1, maxLength: 8 }), bits, (pairs, bits) => {
      const point = { ...soup([0, 0, 0]), mode: "points" as const };
      rigged(point, 5, [pairs.map(([joint]) => joint)], [pairs.map(([, weight]) => weight)]);
      const { primitive, unweighted } = tidyInfluences(point, { bits });
      const { joints, weights } = primitive.attributes;
      const stored = [...weights!.array], used = listOf(joints).filter((_, at) => stored[at] > 0);
      assert.equal(stored.reduce((a, b) => a + b), unweighted ? 0 : bits ? 2 ** bits - 1 : 1);
      assert.deepEqual(stored, stored.toSorted((a, b) => b - a));
      assert.equal(new Set(used).size, used.length);
      assert.ok(listOf(joints).slice(used.length).every((joint) => joint === 0));
      const copy = { ...primitive, attributes: { ...primitive.attributes, weights: { ...weights! } } };
      assert.equal(tidyInfluences(copy).primitive, copy);
    }),
    { seed: 1, numRuns: 200 },
  );
});
