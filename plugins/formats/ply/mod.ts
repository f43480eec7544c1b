import { peekText } from "../../../core/io/mod.ts";
import { defineFormat, type Format, type Holds } from "../../../core/mod.ts";
import { writeOptions } from "./options.ts";

const HOLDS: Holds = {
  modes: ["points", "lines", "triangles"],
  normals: true,
  impliedShading: "flat",
  uvSets: 1,
  colorSets: 1,
  customAttributes: true,
  // A material's colour goes into the vertices, and its picture is named in a comment.
  materials: { terms: [], slots: ["baseColor"], filters: false },
  images: { types: ["image/png", "image/jpeg"] },
};

/** The Stanford polygon format, binary and text. */
export const ply: Format = defineFormat({
  name: "ply",
  description: "Stanford PLY, binary and text: scans and point clouds.",
  extensions: ["ply"],
  recognize: (head) => /^\s*ply\s+(format|comment|obj_info)\s/i.test(peekText(head.subarray(0, 256))),
  read: async (bytes, context) => (await import("./read/mod.ts")).readPly(bytes, context),
  writeOptions,
  holds: () => HOLDS,
  write: async (scene, context) => (await import("./write/mod.ts")).writePly(scene, context),
});
