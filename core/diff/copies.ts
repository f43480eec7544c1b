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

/** Positions and normals, or what a morph target adds to them. */
type Shape = Partial<Record<"position" | "normal", ArrayLike<number>>>;

/** A primitive's vertices as they are stored, and a sphere around them. */
export interface Stored extends Influences {
  /** Its own, and then each morph target's. */
  shapes: Shape[];
  centre: Vec3;
  radius: number;
}

/** Twins whose stored vertices are the same. */
export interface Copies extends Pick<Twins, "draws">, Pick<Stored, "centre" | "radius"> {
  /** The slots of the two palettes that move the same vertices. */
  joints: number[][];
  /** The most by which the weights of a vertex and its twin differ in all. */
  strayWeight: number;
  /** How far a morph target moves any vertex. It is infinite where the twins' targets differ. */
  reachOf(morph: number): number;
}

export function copiesOf({ draws, corners, reversed }: Twins, known: Map<Primitive, Stored>): Copies | undefined {
  const [own, other] = draws.map(({ primitive }) => remembered(known, primitive, () => storedIn(primitive)));
  // Normals that one side lacks are not compared in a clip.
  const hasNormals = draws.every(({ primitive }) => primitive.attributes.normal);
  const shapeOf = ({ shapes }: Stored, at: number): Shape =>
    hasNormals ? shapes[at] ?? {} : { position: shapes[at]?.position };
  const reaches: number[] = [];
  const reachOf = (at: number): number => reaches[at] ??= reachOfCopy(shapeOf(own, at), shapeOf(other, at), corners);
  if (reversed || reachOf(0) === Infinity) return undefined;
  const [ownJoints, otherJoints] = draws.map(({ primitive }) => primitive.skin?.joints ?? []);
  const pairs = new Set<number>(), width = otherJoints.length + 1, usedAt = new Int32Array(other.size).fill(-1);
  let strayWeight = 0;
  for (let at = 0; at < corners.length; at += 2) {
    const first = corners[at + 1] * other.size;
    let stray = 0;
    for (let from = corners[at] * own.size, end = from + own.size; from < end; from++) {
      const weight = own.weights[from], slot = own.slots[from];
      if (weight === 0) continue;
      let best = -1;
      for (let k = 0; k < other.size; k++) {
        if (usedAt[k] === at || Math.abs(weight - other.weights[first + k]) > ROUNDING) continue;
        // Equal weights may have changed places.
        if (best < 0 || otherJoints[other.slots[first + k]]?.name === ownJoints[slot]?.name) best = k;
      }
      if (best < 0) return undefined;
      usedAt[best] = at;
      stray += Math.abs(weight - other.weights[first + best]);
      pairs.add(slot * width + other.slots[first + best]);
    }
    for (let k = 0; k < other.size; k++) if (usedAt[k] !== at && other.weights[first + k] > 0) return undefined;
    strayWeight = Math.max(strayWeight, stray);
  }
  const joints = Array.from(pairs, (pair) => [Math.floor(pair / width), pair % width]);
  return { draws, joints, strayWeight, centre: own.centre, radius: own.radius, reachOf: (morph) => reachOf(morph + 1) };
}

/** The length of the longest vector among the positions of twins, or infinity unless both shapes are the same there. */
function reachOfCopy(own: Shape, other: Shape, corners: Uint32Array): number {
  const { position: p, normal: m } = own, { position: q, normal: n } = other;
  let most = 0;
  for (let at = 0; at < corners.length; at += 2) {
    let squared = 0;
    for (let a = corners[at] * 3, b = corners[at + 1] * 3, end = a + 3; a < end; a++, b++) {
      const value = p?.[a] ?? 0;
      if (value !== (q?.[b] ?? 0) || Math.abs((m?.[a] ?? 0) - (n?.[b] ?? 0)) > ROUNDING) return Infinity;
      squared += value * value;
    }
    most = Math.max(most, squared);
  }
  return Math.sqrt(most);
}

/** No vertex is further than this from its twin in these poses. It is infinite unless their normals agree too. */
export function driftOf(copies: Copies, poses: readonly Pose[]): number {
  const { draws, joints, strayWeight, centre } = copies;
  const morphs = draws.map((draw, side) => morphWeightsOf(draw, poses[side]));
  let radius = copies.radius;
  for (let morph = 0; morph < Math.max(morphs[0].length, morphs[1].length); morph++) {
    if ((morphs[0][morph] ?? 0) !== (morphs[1][morph] ?? 0)) return Infinity;
    if (morphs[0][morph]) radius += Math.abs(morphs[0][morph]) * copies.reachOf(morph);
  }
  if (radius === Infinity) return Infinity;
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
  const shapes = [primitive.attributes, ...primitive.targets].map(({ position, normal }) => (
    { position: position && valuesOf(position), normal: normal && valuesOf(normal) }
  ));
  const { min, max } = boxOf(shapes[0].position!);
  const centre: Vec3 = [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2, (min[2] + max[2]) / 2];
  return { ...influencesOf(primitive), shapes, centre, radius: distanceOf(centre, max) };
}
