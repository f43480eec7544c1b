/**
 * What a deviation is of, and its unit:
 * - `surface`: distance to the other surface, as a share of the model's diagonal;
 * - `normal`: the angle between normals in radians, which is pi where a face is turned over;
 * - `uv`: distance in the main texture's coordinates;
 * - `color`: base colour times vertex colour, opacity and emission, from 0 to 1;
 * - `texture`: the pixels of textures, from 0 to 1;
 * - `shading`: the other terms and maps of materials, their motion, lights and cameras, from 0 to 1.
 */
export type Measure = "surface" | "normal" | "uv" | "color" | "texture" | "shading";

/** The worst place that was found for one measure. */
export interface Deviation {
  /** What differs. */
  measure: Measure;
  /**
   * A narrower kind within the measure: "part", "facets", "tangent", "mapping", "shade", "channel", "material", "map",
   * "native", "animation", "visibility", "light" or "camera". Later releases may add more.
   */
  aspect?: string;
  /** What it was found in, in words, such as `transmission of material "glass"`. */
  subject?: string;
  /** Set when the mesh is hidden at rest. */
  hidden?: boolean;
  /** By how much. */
  amount: number;
  /** How much the tolerance allows. */
  allowed: number;
  /** The name of the mesh, or of its node when the mesh has none. For a light or camera, that of its node. */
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
  /** The worst place of each aspect, the most serious first. `deviations` has the worst of these for each measure. */
  details?: Deviation[];
  /** Set when neither asset has a mesh, light or camera in its scene, so that nothing was compared. */
  empty?: boolean;
  /** The diagonal of the larger asset at rest, in metres. */
  diagonal: number;
}

export const DEFAULT_TOLERANCE = 0.001;
