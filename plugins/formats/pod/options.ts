import * as v from "valibot";
import { flag } from "../../schemas.ts";

const wholeNumber = (description: string, highest: number) =>
  v.optional(v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(highest), v.description(description)));

export const writeOptions = v.object({
  interleaved: flag(true, "Store each mesh's attributes in one array."),
  fixedPoint: flag(false, "Store 16.16 fixed-point numbers in place of floats."),
  strips: flag(false, "Store triangle strips in place of lists."),
  index32: flag(false, "Keep meshes of over 65,535 vertices whole, with 32-bit indices."),
  indexAnimation: flag(false, "Store a key that repeats only once, with an index for each frame."),
  frameRate: wholeNumber(
    "Frames a second. By default the source's own rate, raised where its motion needs it.",
    10_000,
  ),
  bonesPerBatch: wholeNumber("The most bones in a batch. By default 8, or more where the source needs it.", 256),
});

/** The writer's checked options. */
export type PodWriteOptions = v.InferOutput<typeof writeOptions>;
