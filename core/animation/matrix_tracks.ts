import type { Limits } from "../limits.ts";
import { decompose, decomposeSheared, hasShear } from "../math/decompose.ts";
import { compose, multiply } from "../math/matrix.ts";
import { angleBetween, multiplyQuats } from "../math/quaternion.ts";
import type { Mat4, Quat, Trs, Vec3 } from "../math/types.ts";
import type { Keys, Node, Track } from "../scene/model.ts";
import { lastKeyAtOrBefore } from "../scene/sample.ts";
import { fitCurve } from "./fit_curve.ts";

/** A local matrix that changes over time. */
export interface MatrixMotion {
  /** Rising times that always get a key. */
  times: ArrayLike<number>;
  /** The matrix at any time. */
  matrixAt(time: number): Mat4;
  /** "step" holds each key's matrix, "linear" joins the keys, and "adaptive" adds keys until `tolerance` is met. */
  between: "step" | "linear" | "adaptive";
  /** For "adaptive": the error allowed, in radians and as a share of the largest translation and scale. 0.001 by default. */
  tolerance?: number;
}

/**
 * Translation, rotation and scale tracks that give `node` a moving matrix. Shear is lost unless `inner` is given: a
 * child of `node`, holding what `node` held, whose rotation completes the matrix. `hasShear` tells when one is needed.
 */
export function animateByMatrices(node: Node, motion: MatrixMotion, limits: Limits, inner?: Node): Track[] {
  const { times, between, tolerance = 1e-3 } = motion;
  const split = (time: number, near?: Parts): Parts => partsOf(motion.matrixAt(time), inner !== undefined, near);
  const keyed: Parts[] = [];
  for (let key = 0; key < times.length; key++) keyed.push(split(times[key], keyed[key - 1]));

  const known = new Map(keyed.map((parts, key) => [times[key], parts]));
  const partsAt = (time: number): Parts => {
    if (!known.has(time)) known.set(time, split(time, keyed[lastKeyAtOrBefore(times, time)]));
    return known.get(time)!;
  };
  const keysOf = (part: keyof Parts): Keys => {
    const property = part === "inner" ? "rotation" : part;
    if (between !== "adaptive") {
      const values = Float32Array.from(keyed.flatMap((parts) => parts[part]));
      return { interpolation: between, times: Float32Array.from(times), values };
    }
    const reach = property === "rotation"
      ? 1
      : keyed.reduce((most, parts) => Math.max(most, Math.hypot(...parts[part])), 1e-9);
    return fitCurve((time) => partsAt(time)[part], { property, breaks: times, tolerance: tolerance * reach, limits });
  };
  const tracks: Track[] = (["translation", "rotation", "scale"] as const)
    .map((property) => ({ target: node, property, ...keysOf(property) }));
  return inner ? [...tracks, { target: inner, property: "rotation", ...keysOf("inner") }] : tracks;
}

interface Parts extends Trs {
  inner: Quat;
}

const NO_TURN: Quat = [0, 0, 0, 1];

/** A matrix splits in many ways. This picks the one nearest `near`, so that blending two keys makes sense. */
function partsOf(matrix: Mat4, sheared: boolean, near?: Parts): Parts {
  let parts: Parts = { ...decompose(matrix), inner: NO_TURN };
  if (sheared) {
    const before = near?.inner ?? NO_TURN;
    const rest = multiply(matrix, compose({ rotation: [-before[0], -before[1], -before[2], before[3]] }));
    const { outer, inner } = hasShear(rest) ? decomposeSheared(rest) : { outer: decompose(rest), inner: NO_TURN };
    parts = { ...outer, inner: multiplyQuats(inner, before) };
  }
  if (!near) return parts;
  if (parts.scale.some((factor, axis) => factor * near.scale[axis] <= 0)) parts = withNearestSigns(parts, near);
  return {
    ...parts,
    rotation: sameHemisphere(parts.rotation, near.rotation),
    inner: sameHemisphere(parts.inner, near.inner),
  };
}

/** A half turn about one axis and negating the other two scales leave a matrix as it was. */
function withNearestSigns(parts: Parts, near: Parts): Parts {
  if (parts.scale.every((factor) => factor === 0)) return { ...parts, rotation: near.rotation };
  const choices = [0, 1, 2].map((axis): Parts => ({
    ...parts,
    rotation: multiplyQuats(parts.rotation, [Number(axis === 0), Number(axis === 1), Number(axis === 2), 0]),
    scale: parts.scale.map((factor, other) => other === axis ? factor : -factor) as unknown as Vec3,
  }));
  const distance = (choice: Parts): number => angleBetween(choice.rotation, near.rotation);
  return choices.reduce((best, choice) => distance(choice) < distance(best) ? choice : best, parts);
}

function sameHemisphere(q: Quat, near: Quat): Quat {
  return q[0] * near[0] + q[1] * near[1] + q[2] * near[2] + q[3] * near[3] < 0 ? [-q[0], -q[1], -q[2], -q[3]] : q;
}
