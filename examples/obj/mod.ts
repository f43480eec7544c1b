// Wavefront OBJ with MTL, as a user's plugin:  meshkiln convert hero.pod hero.obj --plugin examples/obj/mod.ts
import { defineFormat } from "@meshkiln/meshkiln";
import { peekText } from "@meshkiln/meshkiln/plugin/io";
import { MAP_KEYWORDS } from "./mtl.ts";
import { readObj } from "./read.ts";
import { writeObj } from "./write.ts";

export default defineFormat({
  name: "obj",
  description: "Wavefront OBJ with MTL materials.",
  extensions: ["obj"],
  recognize: (head) => /^\s*(mtllib|usemtl|[ogv])[ \t]/.test(peekText(head.subarray(0, 4096)).replace(/#.*/g, "")),
  read: readObj,
  // No `nodes`, `skins` or `animation`: fit bakes the pose into the vertices and reports what is lost.
  holds: () => ({
    modes: ["points", "lines", "triangles"],
    normals: true,
    uvSets: 1,
    colorSets: 1,
    materials: { terms: ["phong"], slots: [...MAP_KEYWORDS.keys()], emissive: true, unlit: true },
    images: { types: ["image/png", "image/jpeg", "image/x-tga", "image/bmp"] },
    uniqueNames: ["material"],
  }),
  write: writeObj,
});
