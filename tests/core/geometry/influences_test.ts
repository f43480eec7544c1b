import assert from "node:assert/strict";
import { tidyInfluences } from "../../../core/geometry/mod.ts";
import { createPrimitive } from "../../../core/mod.ts";

Deno.test("influences that are nearly tidy are still tidied, and tidy ones keep their arrays", () => {
  const cases = [
    [[1, 2, 0], [200, 55, 0], [1, 2, 0], [200, 55, 0]],
    [[1, 2, 0], [55, 200, 0], [2, 1, 0], [200, 55, 0]],
    [[3, 2, 1], [85, 85, 85], [1, 2, 3], [85, 85, 85]],
    [[1, 2, 1], [150, 55, 50], [1, 2, 0], [200, 55, 0]],
    [[1, 2, 7], [200, 55, 0], [1, 2, 0], [200, 55, 0]],
    [[1, 0, 2], [200, 0, 55], [1, 2, 0], [200, 55, 0]],
    [[1, 2, 0], [40, 11, 0], [1, 2, 0], [200, 55, 0]],
  ];
  cases.forEach(([joints, weights, ...expected], at) => {
    const given = createPrimitive({
      mode: "points",
      attributes: {
        position: { array: new Float32Array(3), size: 3 },
        joints: { array: Uint8Array.from(joints), size: 3 },
        weights: { array: Uint8Array.from(weights), size: 3, normalized: true },
      },
    });
    const { primitive } = tidyInfluences(given), { attributes } = primitive;
    assert.deepEqual([[...attributes.joints!.array], [...attributes.weights!.array]], expected);
    assert.equal(primitive === given, at === 0);
  });
});
