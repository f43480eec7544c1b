import * as v from "valibot";
import { flag } from "../../schemas.ts";

export const readOptions = v.object({
  segments: v.optional(
    v.pipe(v.number(), v.integer(), v.minValue(3), v.description("Segments in a full circle of a shape.")),
    64,
  ),
  shapes: v.optional(
    v.pipe(v.picklist(["auto", "always"]), v.description('When to draw shapes: "auto" is in files with no mesh.')),
    "auto",
  ),
});

export const writeOptions = v.object({
  coordinates: v.optional(
    v.pipe(
      v.picklist(["auto", "int8", "int16", "float", "double"]),
      v.description('How coordinates are stored: "auto" is floats, or doubles where positions need them.'),
    ),
    "auto",
  ),
  compression: v.optional(
    v.pipe(v.picklist(["zlib", "none"]), v.description("How a binary file is compressed.")),
    "zlib",
  ),
  influences: v.optional(
    v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(8), v.description("The most bones on one vertex.")),
    8,
  ),
  polygons: flag(false, "Keep points, lines and faces of up to 15 sides, which raylib cannot load."),
  compact: flag(true, "Write unchanged voxels and shapes as such, not as triangles."),
  embed: flag(true, "Put textures inside a binary file, not beside it."),
  maps: v.optional(
    v.pipe(
      v.picklist(["raylib", "spec"]),
      v.description("Whose ids a binary file gives to normal, height, roughness, metallic and opacity maps."),
    ),
    "raylib",
  ),
});

export type M3dReadOptions = v.InferOutput<typeof readOptions>;
export type M3dWriteOptions = v.InferOutput<typeof writeOptions>;
