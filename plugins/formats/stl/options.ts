import * as v from "valibot";
import { flag } from "../../schemas.ts";

export const writeOptions = v.object({
  ascii: flag(false, "Write text, which keeps the meshes apart and named."),
  colors: flag(false, "In a binary file, give each face a 15-bit colour, as VisCAM and MeshLab read it."),
});

export type StlWriteOptions = v.InferOutput<typeof writeOptions>;
