import { peekText } from "../../../core/io/mod.ts";
import { defineFormat, type Format, type Holds } from "../../../core/mod.ts";
import { MAP_KEYWORDS } from "./file/tables.ts";

const HOLDS: Holds = {
  modes: ["points", "lines", "triangles"],
  normals: true,
  impliedShading: "flat",
  uvSets: 1,
  colorSets: 1,
  materials: {
    terms: ["phong", "metalRough"],
    alwaysFirstTerms: true,
    slots: [...MAP_KEYWORDS.keys()],
    wraps: ["repeat", "clamp"],
    filters: false,
    emissive: true,
    unlit: true,
  },
  images: { types: ["image/png", "image/jpeg", "image/x-tga", "image/bmp"] },
};

/** Wavefront OBJ, with its materials in MTL files. */
export const obj: Format = defineFormat({
  name: "obj",
  description: "Wavefront OBJ, with its materials in MTL files.",
  extensions: ["obj"],
  recognize: (head) => /^\s*(mtllib|usemtl|v[tn]?|[og])[ \t]+[^\s({]/.test(peekText(head).replace(/#.*/g, "")),
  read: async (bytes, context) => (await import("./read/mod.ts")).readObj(bytes, context),
  holds: () => HOLDS,
  write: async (scene, context) => (await import("./write/mod.ts")).writeObj(scene, context),
});
