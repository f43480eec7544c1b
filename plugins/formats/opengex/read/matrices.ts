import { IDENTITY } from "../../../../core/mod.ts";
import type { CustomStructure } from "../file/mod.ts";
import type { Source } from "./source.ts";

/** For each size of matrix, where its values go in a 4 x 4 one. The bottom row is always 0, 0, 0, 1. */
const PLACES: Record<number, readonly number[] | undefined> = {
  16: [0, 1, 2, -1, 4, 5, 6, -1, 8, 9, 10, -1, 12, 13, 14, -1],
  12: [0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14],
  9: [0, 1, 2, 4, 5, 6, 8, 9, 10],
  6: [0, 1, 4, 5, 12, 13],
  4: [0, 1, 4, 5],
};

/** The matrices that a structure holds, as 16 numbers each. */
export function readMatrices(structure: CustomStructure, source: Source): number[] {
  const { values, size = 16 } = source.finiteData(structure);
  const places = PLACES[size];
  if (!places || values.length % size !== 0) {
    throw source.error(structure, "holds no matrices; expected subarrays of 16, 12, 9, 6 or 4 floats");
  }
  const matrices: number[] = [];
  for (let from = 0, to = 0; from < values.length; from += size, to += 16) {
    for (const value of IDENTITY) matrices.push(value);
    for (let k = 0; k < size; k++) if (places[k] >= 0) matrices[to + places[k]] = values[from + k];
  }
  return matrices;
}

export function readMatrix(structure: CustomStructure, source: Source): number[] {
  const matrix = readMatrices(structure, source);
  if (matrix.length !== 16) throw source.error(structure, `holds ${matrix.length / 16} matrices; expected 1`);
  return matrix;
}

/** Multiplies the translations of 4 x 4 matrices, in place. */
export function scaleTranslations(matrices: Float64Array | number[], factor: number): void {
  for (let at = 12; at < matrices.length; at += 16) for (let k = 0; k < 3; k++) matrices[at + k] *= factor;
}
