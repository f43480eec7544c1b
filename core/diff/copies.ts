// Most conversions copy vertices and weights as they are. Then the joints' matrices alone tell how far twins can part.
import { boxOf } from "../geometry/box.ts";
import { determinant, transformPoint } from "../math/matrix.ts";
import type { Mat4, Vec3 } from "../math/types.ts";
import { remembered } from "../remembered.ts";
import { valuesOf } from "../scene/attribute.ts";
import type { Primitive } from "../scene/model.ts";
import type { Pose } from "../scene/pose.ts";
import { distanceOf } from "./optics.ts";
import { type Influences, influencesOf, morphWeightsOf, paletteOf } from "./stage.ts";
import type { Twins } from "./twins.ts";

/** What float32 does to a weight or a normal that is normalized again. */
const ROUNDING = 2e-7;
/** Axes that agree to this share turn normals alike. */
const SAME_AXES = 1e-5;

/** A primitive's vertices as they are stored, and a sphere around them. */
export interface Stored extends Influences {
  points: ArrayLike<number>;
  directions: ArrayLike<number>;
  centre: Vec3;
  radius: number;
}

/** Twins whose stored vertices are the same. */
export interface Copies extends Pick<Twins, "draws">, Pick<Stored, "centre" | "radius"> {
  /** The slots of the two palettes that move the same vertices. */
  joints: number[][];
  /** The most by which the weights of a vertex and its twin differ in all. */
  strayWeight: number;
}

export function copiesOf({ draws, corners, reversed }: Twins, known: Map<Primitive, Stored>): Copies | undefined {
  if (reversed) return undefined;
  const [own, other] = draws.map(({ primitive }) => remembered(known, primitive, () => storedIn(primitive)));
  const width = (draws[1].primitive.skin?.joints.length ?? 0) + 1;
  const pairs = new Set<number>(), usedAt = new Int32Array(other.size).fill(-1);
  let strayWeight = 0;
  for (let at = 0; at < corners.length; at += 2) {
    const a = corners[at], b = corners[at + 1];
    for (let k = 0; k < 3; k++) {
      if (own.points[a * 3 + k] !== other.points[b * 3 + k]) return undefined;
      if (Math.abs(own.directions[a * 3 + k] - other.directions[b * 3 + k]) > ROUNDING) return undefined;
    }
    let stray = 0;
    for (let from = a * own.size, first = b * other.size; from < (a + 1) * own.size; from++) {
      const weight = own.weights[from];
      if (weight === 0) continue;
      let k = 0;
      while (k < other.size && (usedAt[k] === at || Math.abs(weight - other.weights[first + k]) > ROUNDING)) k++;
      if (k === other.size) return undefined;
      usedAt[k] = at;
      stray += Math.abs(weight - other.weights[first + k]);
      pairs.add(own.slots[from] * width + other.slots[first + k]);
    }
    for (let k = 0; k < other.size; k++) {
      if (usedAt[k] !== at && other.weights[b * other.size + k] > 0) return undefined;
    }
    strayWeight = Math.max(strayWeight, stray);
  }
  const joints = Array.from(pairs, (pair) => [Math.floor(pair / width), pair % width]);
  return { draws, joints, strayWeight, centre: own.centre, radius: own.radius };
}

/** No vertex is further than this from its twin in these poses. It is infinite unless their normals agree too. */
export function driftOf({ draws, joints, strayWeight, centre, radius }: Copies, poses: readonly Pose[]): number {
  if (draws.some((draw, side) => morphWeightsOf(draw, poses[side]).some(Boolean))) return Infinity;
  const [own, other] = draws.map((draw, side) => paletteOf(draw, poses[side]));
  if (determinant(own.at(-1)!) < 0 !== determinant(other.at(-1)!) < 0) return Infinity;
  const anchor = transformPoint(other[joints[0][1]], centre);
  let drift = 0, spread = 0;
  for (const [a, b] of joints) {
    const apart = axesGap(own[a], other[b]), size = axesGap(other[b]), place = transformPoint(other[b], centre);
    if (!(apart <= SAME_AXES * size)) return Infinity;
    drift = Math.max(drift, distanceOf(transformPoint(own[a], centre), place) + apart * radius);
    spread = Math.max(spread, distanceOf(anchor, place) + size * radius);
  }
  return drift + strayWeight * spread;
}

/** No vector of length 1 goes to places further apart than this under two matrices. */
function axesGap(a: Mat4, b?: Mat4): number {
  let sum = 0;
  for (let at = 0; at < 12; at++) sum += (a[at] - (b ? b[at] : 0)) ** 2;
  return Math.sqrt(sum);
}

function storedIn(primitive: Primitive): Stored {
  const { position, normal } = primitive.attributes, points = valuesOf(position), { min, max } = boxOf(points);
  const centre: Vec3 = [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2, (min[2] + max[2]) / 2];
  const directions = normal ? valuesOf(normal) : [];
  return { ...influencesOf(primitive), points, directions, centre, radius: distanceOf(centre, max) };
}
