import { type FileInParts, PHYSICAL_SLOTS } from "../../../core/internal.ts";
import { hasMagic } from "../../../core/io/bytes.ts";
import { peekText } from "../../../core/io/text.ts";
import { defineFormat, type Format, type Holds, type ReadContext, type Scene } from "../../../core/mod.ts";
import { type M3dReadOptions, readOptions, writeOptions } from "./options.ts";

async function read(file: Uint8Array | FileInParts, context: ReadContext<M3dReadOptions>): Promise<Scene> {
  return await (await import("./read/mod.ts")).readM3d(file, context);
}

/** Model 3D, binary (`.m3d`) and ASCII (`.a3d`). */
export const m3d: Format = defineFormat({
  name: "m3d",
  description: "Model 3D, binary and ASCII, as raylib loads it",
  extensions: ["m3d", "a3d"],
  recognize: (head) => hasMagic(head, "3DMO") || /^\s*3dmodel(\s|$)/.test(peekText(head.subarray(0, 256))),
  readOptions,
  read: Object.assign(read, { takesParts: true }),
  writeOptions,
  holds: ({ influences, maps }, extension): Holds => ({
    // Curves of shapes are lines whatever `polygons` says, so the writer sorts these out itself.
    modes: ["points", "lines", "triangles"],
    normals: true,
    // Its readers smooth across every equal position, which is neither of the scene's two kinds.
    impliedShading: "none",
    // The writer turns these into parameters or drops them, since those that came from parameters always go back.
    morphs: "weights",
    uvSets: 1,
    colorSets: 1,
    skins: { rigidSkeleton: true, unweighted: true, maxInfluences: influences },
    animation: { properties: ["translation", "rotation"], interpolations: ["step", "linear"] },
    materials: {
      terms: ["metalRough", "phong"],
      slots: [
        "baseColor",
        "normal",
        "emissive",
        "occlusion",
        "metallic",
        "roughness",
        "specular",
        "shininess",
        "height",
        "refraction",
        PHYSICAL_SLOTS.transmission,
        PHYSICAL_SLOTS.sheenColor,
        PHYSICAL_SLOTS.thickness,
        ...maps === "spec" || extension === "a3d" ? ["opacity" as const] : [],
      ],
      filters: false,
      emissive: true,
      unlit: true,
      physicalTerms: ["ior", "transmission", "sheen", "volume"],
    },
    images: { types: ["image/png"] },
    extras: ["scene"],
    metadata: ["author", "license", "description"],
  }),
  write: async (scene, context) => (await import("./write/mod.ts")).writeM3d(scene, context),
});
