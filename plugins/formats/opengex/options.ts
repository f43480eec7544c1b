import * as v from "valibot";
import { flag } from "../../schemas.ts";

export const readOptions = v.object({
  tolerance: v.optional(
    v.pipe(
      v.number(),
      v.minValue(1e-6),
      v.maxValue(0.1),
      v.description("Error allowed where a curve must be resampled: radians, or a share of the motion's size."),
    ),
    0.0005,
  ),
  aspect: v.optional(
    v.pipe(
      v.number(),
      v.minValue(0.01),
      v.maxValue(100),
      v.description("Width over height of cameras that give only a horizontal angle. 16:9 by default."),
    ),
  ),
  lookAxis: v.optional(
    v.pipe(
      v.picklist(["-z", "y"]),
      v.description("The local axis along which cameras and lights look. With y, a camera's up is z."),
    ),
    "-z",
  ),
  salvage: flag(false, "Read what is whole in a file that is cut off or lacks what it refers to."),
});

export const writeOptions = v.object({
  version: v.optional(
    v.pipe(
      v.picklist([1, 2, 3]),
      v.description("OpenGEX version. Readers of 2 and 3 both accept 2; only 3 has wrap modes and doubles."),
    ),
    2,
  ),
  up: v.optional(
    v.pipe(v.picklist(["y", "z"]), v.description("The up axis. By default that of an OpenGEX source, or else z.")),
  ),
  floats: v.optional(
    v.pipe(v.picklist(["decimal", "hex"]), v.description("How floats are spelt. Both read back exactly.")),
    "decimal",
  ),
});

export type OpenGexReadOptions = v.InferOutput<typeof readOptions>;
export type OpenGexWriteOptions = v.InferOutput<typeof writeOptions>;
