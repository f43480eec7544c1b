import {
  arrayLike,
  type Attribute,
  decompose,
  determinant,
  fullScale,
  type Mat4,
  type Quat,
  valuesOf,
} from "../../../core/mod.ts";

/** A matrix that only swaps and negates axes. */
export interface Basis {
  matrix: Mat4;
  inverse: Mat4;
  /** For each new axis, the old one that it is. */
  sources: number[];
  signs: number[];
  mirrors: boolean;
  /** The matrix as a rotation, negated first if it mirrors. */
  turn: Quat;
}

/** The basis nearest a matrix made of quarter turns and mirrors. */
export function basisOf(rough: Mat4): Basis {
  const matrix = rough.map((value) => Math.round(value) + 0);
  const inverse = matrix.map((_, at) => matrix[at % 4 * 4 + (at >> 2)]);
  const sources = [0, 1, 2].map((axis) => [0, 1, 2].find((old) => matrix[old * 4 + axis] !== 0)!);
  const mirrors = determinant(matrix) < 0;
  const { rotation: turn } = decompose(matrix.map((value, at) => mirrors && at < 12 ? -value : value));
  return { matrix, inverse, sources, signs: sources.map((old, axis) => matrix[old * 4 + axis]), mirrors, turn };
}

/** A stream of vectors in the new axes. It keeps its storage, so nothing is rounded. */
export function reoriented(attribute: Attribute, basis: Basis): Attribute {
  const { array: old, size, normalized } = attribute;
  const full = fullScale(old);
  const unsigned = old instanceof Uint8Array || old instanceof Uint16Array || old instanceof Uint32Array;
  const lowest = full === undefined ? -Infinity : -full;
  // The lowest signed integer has no negative, and equals the next one only when normalized.
  if (!unsigned && !normalized && full && old.includes(-full - 1)) {
    return reoriented({ array: valuesOf(attribute), size }, basis);
  }
  const array = arrayLike(old, old.length);
  const [scale, offset]: number[][] = [[], []];
  for (let axis = 0; axis < size; axis++) {
    // A tangent's fourth component is its handedness.
    const [source, sign] = axis < 3 ? [basis.sources[axis], basis.signs[axis]] : [3, basis.mirrors ? -1 : 1];
    const top = unsigned && sign < 0 ? full! : 0;
    for (let at = 0; at < old.length; at += size) {
      array[at + axis] = sign < 0 ? top - Math.max(old[at + source], lowest) : old[at + source];
    }
    scale[axis] = attribute.scale?.[source] ?? 1;
    offset[axis] = sign * ((attribute.offset?.[source] ?? 0) + scale[axis] * (normalized ? Math.sign(top) : top)) + 0;
  }
  return {
    ...attribute,
    array,
    ...(attribute.scale && { scale }),
    ...((attribute.offset || offset.some(Boolean)) && { offset }),
  };
}
