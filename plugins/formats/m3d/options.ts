import * as v from "valibot";
import { flag, wholeBetween } from "../../schemas.ts";

function colorSpace(description: string): v.OptionalSchema<v.GenericSchema<"auto" | "linear" | "srgb">, "auto"> {
  return v.optional(v.pipe(v.picklist(["auto", "linear", "srgb"]), v.description(description)), "auto");
}

export const readOptions = v.object({
  segments: v.optional(
    v.pipe(v.number(), v.integer(), v.minValue(3), v.description("Segments in a full circle of a shape.")),
    64,
  ),
  shapes: v.optional(
    v.pipe(v.picklist(["auto", "always"]), v.description('When to draw shapes: "auto" is in files with no mesh.')),
    "auto",
  ),
  library: v.optional(
    v.pipe(v.string(), v.description("A file beside the model with the materials that it only names.")),
  ),
  labels: flag(false, "Make a node for each label, with its text in the extras."),
  colors: colorSpace('What colour bytes mean: "auto" is linear, unless meshkiln marked them as sRGB.'),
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
  colors: colorSpace('What colour bytes mean: raylib draws "srgb" rightly. "auto" is linear, or as in an M3D source.'),
  frameStep: v.optional(
    wholeBetween(0, 1000, "Adds a frame every so many milliseconds; raylib plays 17 exactly. 0 adds none."),
    0,
  ),
  parameters: flag(false, "Write morph targets as parameters with vertex maxima."),
});

export type M3dReadOptions = v.InferOutput<typeof readOptions>;
export type M3dWriteOptions = v.InferOutput<typeof writeOptions>;
