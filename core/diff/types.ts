/**
 * What a deviation is of, and its unit:
 * - `surface`: distance to the other surface, as a share of the model's diagonal;
 * - `normal`: the angle between normals in radians, which is pi where a face is turned over;
 * - `uv`: distance in the main texture's coordinates;
 * - `color`: base colour times vertex colour, opacity and emission, from 0 to 1;
 * - `texture`: the pixels of textures, from 0 to 1;
 * - `shading`: metallic, roughness and specular terms, sidedness, lighting, and maps that only one side has.
 */
export type Measure = "surface" | "normal" | "uv" | "color" | "texture" | "shading";

/** The worst place that was found for one measure. */
export interface Deviation {
  /** What differs. */
  measure: Measure;
  /** By how much. */
  amount: number;
  /** How much the tolerance allows. */
  allowed: number;
  /** The name of the mesh, or of its node when the mesh has none. */
  mesh: string;
  /** The name of the clip. Absent at rest. */
  clip?: string;
  /** Seconds into the clip. */
  time?: number;
}

/** How two assets differ in what they draw. */
export interface Difference {
  /** Whether every deviation is within what is allowed. */
  same: boolean;
  /** One for each measure that deviates at all, the most serious first. */
  deviations: Deviation[];
  /** The diagonal of the larger asset at rest, in metres. */
  diagonal: number;
}

export const DEFAULT_TOLERANCE = 0.001;

/** In the order in which arrays of amounts hold them. */
export const MEASURES: readonly Measure[] = ["surface", "normal", "uv", "color", "texture", "shading"];

/** Each allowance as a multiple of the tolerance. At the default, 8-bit normals and colours just pass. */
export const ALLOWANCES: readonly number[] = [1, 20, 1, 10, 30, 10];

/** Below these amounts, a difference is float32 rounding. */
export const NOISE: readonly number[] = [1e-6, 1e-3, 1e-5, 1e-6, 1e-6, 1e-6];
