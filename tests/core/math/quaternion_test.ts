import assert from "node:assert/strict";
import * as quat from "gl-matrix/esm/quat.js";
import { compose } from "../../../core/math/matrix.ts";
import { multiplyQuats, normalizeQuat, quatFromAxes, quatFromAxisAngle } from "../../../core/math/quaternion.ts";

Deno.test("quaternions agree with gl-matrix to the last bit, whichever component is largest", () => {
  const other = normalizeQuat([1, -2, 3, 4]);
  for (const axis of [[3, 1, -2], [1, -3, 2], [-2, 1, 3], [0, 0, 1]]) {
    for (const angle of [0, 0.7, -2.5, Math.PI, 4]) {
      const rotation = quatFromAxisAngle(axis, angle);
      assert.deepEqual(rotation, quat.setAxisAngle([], axis.map((part) => part / Math.hypot(...axis)), angle));
      assert.deepEqual(multiplyQuats(rotation, other), quat.multiply([], rotation, other));
      const axes = [0, 4, 8].map((at) => compose({ rotation }).slice(at, at + 3));
      assert.deepEqual(quatFromAxes(...axes), normalizeQuat(quat.fromMat3([], axes.flat())));
    }
  }
});
