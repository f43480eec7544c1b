import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  angleBetween,
  compose,
  decompose,
  decomposeSheared,
  hasShear,
  IDENTITY,
  invert,
  multiply,
  normalizeQuat,
  normalMatrix,
  quatFromAxisAngle,
  transformPoint,
} from "../../../core/mod.ts";
import { assertClose } from "../../support/assert.ts";

const number = fc.integer({ min: -20, max: 20 }).map((tenths) => tenths / 10);

Deno.test("compose scales, then turns, then moves", () => {
  const matrix = compose({
    translation: [1, 0, 0],
    rotation: quatFromAxisAngle([0, 0, 2], Math.PI / 2),
    scale: [2, 1, 1],
  });
  assertClose(transformPoint(matrix, [1, 0, 0]), [1, 2, 0]);
  assertClose(multiply(invert(matrix)!, matrix), IDENTITY, 1e-12);
  assert.equal(invert(compose({ scale: [1, 0, 1] })), undefined);
});

Deno.test("decompose undoes compose, mirrors and zero scales included", () => {
  const vector = fc.tuple(number, number, number);
  fc.assert(
    fc.property(vector, fc.tuple(number, number, number, number), vector, (translation, turn, scale) => {
      const matrix = compose({ translation, rotation: normalizeQuat(turn), scale });
      assert.ok(!hasShear(matrix));
      assertClose(compose(decompose(matrix)), matrix, 1e-9);
    }),
    { seed: 1, numRuns: 500 },
  );
});

Deno.test("decomposeSheared holds any affine matrix in two nodes", () => {
  fc.assert(
    fc.property(fc.array(number, { minLength: 16, maxLength: 16 }), (values) => {
      const matrix = values.map((value, at) => at % 4 === 3 ? Number(at === 15) : value);
      const { outer, inner } = decomposeSheared(matrix);
      assertClose(multiply(compose(outer), compose({ rotation: inner })), matrix, 1e-7);
    }),
    { seed: 2, numRuns: 500 },
  );
});

Deno.test("normalMatrix keeps normals across a stretched and mirrored face", () => {
  assertClose(transformPoint(normalMatrix(compose({ scale: [-1, 4, 1] })), [1, 1, 0]), [-4, 1, 0]);
});

Deno.test("angleBetween ignores the sign of a quaternion", () => {
  const [x, y, z, w] = quatFromAxisAngle([0, 1, 0], 0.5);
  assertClose(angleBetween([0, 0, 0, 1], [-x, -y, -z, -w]), 0.5, 1e-12);
});
