import * as v from "valibot";
import { flag, wholeBetween } from "../../schemas.ts";

export const writeOptions = v.object({
  embed: flag(false, "Put a .gltf file's buffer and images inside it as data URIs."),
  quantizationNodes: flag(true, "Add a child node where quantized positions need one; otherwise those stay floats."),
  meshopt: flag(false, "Compress geometry and animation with meshopt, without loss."),
  meshoptExtension: v.optional(
    v.pipe(v.picklist(["ext", "khr"]), v.description("With meshopt: ext loads in more engines, khr is smaller.")),
    "ext",
  ),
  meshoptFilters: flag(false, "Compress with meshopt after rounding animation keys and normals, which is smaller."),
  draco: flag(false, "Compress triangles with Draco, rounding vertices by less than shows."),
  instancing: v.optional(
    v.pipe(v.boolean(), v.description("Draw repeated meshes as GPU instances; by default, those that were.")),
  ),
  colors: v.optional(
    v.pipe(
      v.picklist(["linear", "srgb"]),
      v.description('What colour factors mean: "srgb" is for raylib, and too light elsewhere.'),
    ),
    "linear",
  ),
  minInstances: v.optional(wholeBetween(2, 1e9, "With instancing: how often a mesh must be drawn."), 4),
});

export type GltfWriteOptions = v.InferOutput<typeof writeOptions>;
