import * as v from "valibot";
import { flag } from "../../schemas.ts";

export const readOptions = v.object({
  unlit: v.optional(
    v.pipe(
      v.picklist(["auto", "always", "never"]),
      v.description("When a material without a light picker is unlit; auto means when the file has light pickers."),
    ),
    "auto",
  ),
  normalGreen: v.optional(
    v.pipe(
      v.picklist(["auto", "up", "down"]),
      v.description("Which way the green of the file's normal maps points; auto tells it from each picture."),
    ),
    "auto",
  ),
  visibility: flag(false, "Hide what has the visibility flag off, and all below it. Away3D shows it."),
  uvMaterial: v.optional(
    v.pipe(
      v.string(),
      v.description("The material for UV animations that no animator plays, or ANIMATION:MATERIAL pairs joined by +."),
    ),
  ),
});

export const writeOptions = v.object({
  compression: v.optional(
    v.pipe(v.picklist(["none", "zlib", "lzma"]), v.description("How the body, or each streamed block, is compressed.")),
    "none",
  ),
  precision: v.optional(
    v.pipe(
      v.picklist(["auto", "single", "double"]),
      v.description("The size of floats; auto is single unless an AWD source or the geometry needs double."),
    ),
    "auto",
  ),
  streaming: flag(false, "Leave the body's length open and send each block as soon as it is made."),
  embed: flag(true, "Put images inside the file, or else beside it."),
  frameRate: v.optional(
    v.pipe(
      v.number(),
      v.minValue(0.1),
      v.maxValue(1000),
      v.description("Frames a second. By default the source's own rate, or the lowest that keeps the motion."),
    ),
  ),
  restClip: flag(false, "Give a skeleton that no clip moves a clip of its rest pose, without which AwayJS fails."),
  rootMotion: v.optional(
    v.pipe(
      v.boolean(),
      v.description("Let Away3D move the mesh by the root joint's translation. By default only if an AWD source did."),
    ),
  ),
});

export type AwdReadOptions = v.InferOutput<typeof readOptions>;
export type AwdWriteOptions = v.InferOutput<typeof writeOptions>;
