import * as v from "valibot";
import { flag } from "../../schemas.ts";

export const writeOptions = v.object({
  embed: flag(false, "Put a .gltf file's buffer and images inside it as data URIs."),
  quantizationNodes: flag(true, "Add a child node where quantized positions need one; otherwise those stay floats."),
  meshopt: flag(false, "Compress geometry and animation with meshopt, without loss."),
  meshoptExtension: v.optional(
    v.pipe(v.picklist(["ext", "khr"]), v.description("With meshopt: ext loads in more engines, khr is smaller.")),
    "ext",
  ),
  meshoptFilters: flag(false, "Compress with meshopt after rounding animation keys and normals, which is smaller."),
});

export type GltfWriteOptions = v.InferOutput<typeof writeOptions>;
