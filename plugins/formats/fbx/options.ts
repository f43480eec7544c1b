import * as v from "valibot";

export const readOptions = v.object({
  tolerance: v.optional(
    v.pipe(
      v.number(),
      v.minValue(1e-6),
      v.maxValue(0.1),
      v.description("Error allowed where curves become keys: radians, or a share of the motion's size."),
    ),
    0.0005,
  ),
  vertexColors: v.optional(
    v.pipe(v.picklist(["srgb", "linear"]), v.description("The space of vertex colours, which FBX does not state.")),
    "srgb",
  ),
});

export type ReadOptions = v.InferOutput<typeof readOptions>;
