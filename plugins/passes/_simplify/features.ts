// What the simplifier must keep besides the shape at rest, as numbers on each vertex.
import { float32Of, IDENTITY, invert, type Primitive, vertexCount } from "../../../core/mod.ts";

/** Interleaved numbers for each vertex, and how much each column counts. */
export interface Features {
  values: Float32Array;
  weights: number[];
}

interface Column {
  values: Float32Array;
  size: number;
  weight: number;
}

// The library takes 32 numbers for a vertex, so targets beyond these share their columns.
const MORPH_SLOTS = 5;
const WEIGHTS = { normal: 0.5, color: 1, uv: 1 };
// The turn, in radians, that each joint is imagined to make.
const TEST_BEND = 0.7;

/** `extent` is the length that the library scales to 1, so that a displacement counts as much as a distance. */
export function featuresOf(primitive: Primitive, extent: number): Features {
  const { normal, color0, uv0 } = primitive.attributes;
  const columns: Column[] = morphColumns(primitive).map((values) => ({ values, size: 3, weight: 1 / extent }));
  if (normal) columns.push({ values: float32Of(normal), size: 3, weight: WEIGHTS.normal });
  if (color0) columns.push({ values: float32Of(color0), size: color0.size, weight: WEIGHTS.color });
  if (uv0) columns.push({ values: float32Of(uv0), size: 2, weight: WEIGHTS.uv / Math.max(1, spanOf(float32Of(uv0))) });
  if (primitive.skin) columns.push({ values: bendDisplacements(primitive), size: 3, weight: 1 / extent });
  const weights = columns.flatMap(({ size, weight }) => Array<number>(size).fill(weight));
  const values = new Float32Array(vertexCount(primitive) * weights.length);
  let first = 0;
  for (const { values: own, size } of columns) {
    for (let from = 0, to = first; from < own.length; from += size, to += weights.length) {
      for (let k = 0; k < size; k++) values[to + k] = Number.isFinite(own[from + k]) ? own[from + k] : 0;
    }
    first += size;
  }
  return { values, weights };
}

function spanOf(values: Float32Array): number {
  let low = 0, high = 0;
  for (let at = 0; at < values.length; at++) {
    if (values[at] < low) low = values[at];
    if (values[at] > high) high = values[at];
  }
  return high - low;
}

/** A fixed number from 0 to 1 that looks unrelated to those of neighbouring `index`es. */
const scattered = (index: number): number => (index * 0.6180339887) % 1;

function morphColumns({ targets }: Primitive): Float32Array[] {
  const columns: Float32Array[] = [];
  targets.flatMap(({ position }) => position ?? []).forEach((position, at) => {
    const deltas = float32Of(position);
    const column = columns[at % MORPH_SLOTS] ??= new Float32Array(deltas.length);
    // Unequal shares, so that opposite targets in one column do not cancel.
    const share = 1 - scattered(Math.floor(at / MORPH_SLOTS)) / 2;
    for (let k = 0; k < deltas.length; k++) column[k] += share * deltas[k];
  });
  return columns;
}

/** How far each vertex moves when every joint turns about an axis of its own. Rigid parts cost little. */
function bendDisplacements({ attributes, skin }: Primitive): Float32Array {
  const pivots = skin!.inverseBinds.map((bind) => (invert(bind) ?? IDENTITY).slice(12, 15));
  const axes = pivots.map((_, joint) => {
    const height = 2 * scattered(joint + 0.5) - 1, radius = Math.sqrt(1 - height * height), angle = 2.5 * joint;
    return [radius * Math.cos(angle), height, radius * Math.sin(angle)].map((value) => value * TEST_BEND);
  });
  const positions = float32Of(attributes.position), weights = float32Of(attributes.weights!);
  const { array: joints, size } = attributes.joints!;
  const moves = new Float32Array(positions.length);
  for (let slot = 0; slot < joints.length; slot++) {
    if (!(weights[slot] > 0)) continue;
    const at = Math.floor(slot / size) * 3, axis = axes[joints[slot]], pivot = pivots[joints[slot]];
    for (let k = 0; k < 3; k++) {
      const i = (k + 1) % 3, j = (k + 2) % 3;
      moves[at + k] += weights[slot] *
        (axis[i] * (positions[at + j] - pivot[j]) - axis[j] * (positions[at + i] - pivot[i]));
    }
  }
  return moves;
}
