import type { Deviation, Measure } from "./types.ts";

/** One thing that is compared. */
export interface Check {
  measure: Measure;
  aspect?: string;
  /** What is allowed, as a multiple of the tolerance. At the default, 8-bit normals and colours just pass. */
  allowance: number;
  /** Below this amount, a difference is rounding. */
  noise: number;
  /** What it is of, to follow "apart from". */
  topic: string;
  /** The warnings that name a loss of this kind. Without any, no warning makes it pass. */
  namedBy?: readonly string[];
}

const share = (aspect: string, topic: string, namedBy: string[], allowance: number = 10): Check => (
  { measure: "shading", aspect, allowance, noise: 1e-6, topic, namedBy }
);

/** In the order in which arrays of amounts hold them. */
export const CHECKS: readonly Check[] = [
  { measure: "surface", allowance: 1, noise: 1e-6, topic: "shapes" },
  // Its amount counts in the part's own allowance, which already follows the tolerance.
  {
    measure: "surface",
    aspect: "part",
    allowance: Infinity,
    noise: 1,
    topic: "small parts",
    namedBy: ["lost-precision", "lost-primitive", "lost-rest-pose", "lost-morph", "lost-skin", "lost-influences"],
  },
  { measure: "normal", allowance: 20, noise: 1e-3, topic: "normals" },
  {
    measure: "normal",
    aspect: "facets",
    allowance: 50,
    noise: 0.02,
    topic: "flat and smooth shading",
    namedBy: ["lost-attribute"],
  },
  { measure: "normal", aspect: "tangent", allowance: 50, noise: 0.01, topic: "tangents", namedBy: ["lost-attribute"] },
  { measure: "uv", allowance: 1, noise: 1e-5, topic: "UVs" },
  {
    measure: "uv",
    aspect: "mapping",
    allowance: 1,
    noise: 1e-5,
    topic: "where maps lie",
    namedBy: ["lost-uv", "lost-texture"],
  },
  { measure: "color", allowance: 10, noise: 1e-6, topic: "colours" },
  {
    measure: "color",
    aspect: "shade",
    allowance: 30,
    noise: 0.01,
    topic: "dark colours",
    namedBy: ["lost-color", "lost-material"],
  },
  { measure: "texture", allowance: 30, noise: 1e-6, topic: "pictures" },
  // Encoding a picture moves even the channel that stands for no map.
  { ...share("channel", "maps", ["lost-texture", "lost-material"]), measure: "texture" },
  share("material", "material terms", ["lost-material"]),
  share("map", "maps", ["lost-texture", "lost-material"]),
  share("native", "a format's own material data", ["lost-native"]),
  share("animation", "moving materials", ["lost-animation"]),
  share("visibility", "when meshes show", ["lost-animation", "lost-visibility"]),
  { ...share("light", "lights", ["lost-light"], 20), noise: 1e-4 },
  { ...share("camera", "cameras", ["lost-camera"]), noise: 1e-4 },
];

export const [
  SURFACE,
  PART,
  NORMAL,
  FACETS,
  TANGENT,
  UV,
  MAPPING,
  COLOR,
  SHADE,
  TEXTURE,
  CHANNEL,
  MATERIAL,
  MAP,
  NATIVE,
  ANIMATION,
  VISIBILITY,
  LIGHT,
  CAMERA,
] = CHECKS.keys();

/** A set of checks, with a bit for each by its number. */
export type CheckSet = number;

/** A part may stray by this many tolerances of its own size. */
export const PART_TOLERANCES = 10;

/** Below this level, the eye tells colours apart more finely than their numbers do. */
export const DARK = 0.02;

/** The checks before this one vary from point to point. The others hold for a whole material. */
export const POINT_CHECKS = TEXTURE;

export function checkOf({ measure, aspect }: Deviation): Check {
  return CHECKS.find((check) => check.measure === measure && check.aspect === aspect)!;
}
