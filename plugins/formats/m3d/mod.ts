import * as v from "valibot";
import { hasMagic, peekText } from "../../../core/io/mod.ts";
import { defineFormat, type Format, type Holds } from "../../../core/mod.ts";
import type { ReadOptions, WriteOptions } from "./options.ts";

const flag = (description: string, preset: boolean) =>
  v.optional(v.pipe(v.boolean(), v.description(description)), preset);

/** Model 3D, binary (`.m3d`) and ASCII (`.a3d`). */
export const m3d: Format = defineFormat<ReadOptions, WriteOptions>({
  name: "m3d",
  description: "Model 3D, binary and ASCII, as raylib loads it",
  extensions: ["m3d", "a3d"],
  recognize: (head) => hasMagic(head, "3DMO") || /^\s*3dmodel(\s|$)/.test(peekText(head.subarray(0, 256))),
  readOptions: v.object({
    segments: v.optional(
      v.pipe(v.number(), v.integer(), v.minValue(3), v.description("Segments in a full circle of a shape.")),
      64,
    ),
    shapes: v.optional(
      v.pipe(v.picklist(["auto", "always"]), v.description('When to draw shapes: "auto" is in files with no mesh.')),
      "auto",
    ),
  }),
  read: async (bytes, context) => (await import("./read.ts")).readM3d(bytes, context),
  writeOptions: v.object({
    coordinates: v.optional(
      v.pipe(
        v.picklist(["auto", "int8", "int16", "float", "double"]),
        v.description('How coordinates are stored: "auto" is floats, or doubles where positions need them.'),
      ),
      "auto",
    ),
    compression: v.optional(
      v.pipe(v.picklist(["zlib", "none"]), v.description("How a binary file is compressed.")),
      "zlib",
    ),
    influences: v.optional(
      v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(8), v.description("The most bones on one vertex.")),
      8,
    ),
    polygons: flag("Keep points, lines and faces of up to 15 sides, which raylib cannot load.", false),
    compact: flag("Write unchanged voxels and shapes as such, not as triangles.", true),
    embed: flag("Put textures inside a binary file, not beside it.", true),
    maps: v.optional(
      v.pipe(
        v.picklist(["raylib", "spec"]),
        v.description("Whose ids a binary file gives to normal, height, roughness, metallic and opacity maps."),
      ),
      "raylib",
    ),
  }),
  holds: ({ influences, maps }, extension): Holds => ({
    // Curves of shapes are lines whatever `polygons` says, so the writer sorts these out itself.
    modes: ["points", "lines", "triangles"],
    normals: true,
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
        ...maps === "spec" || extension === "a3d" ? ["opacity" as const] : [],
      ],
      emissive: true,
      unlit: true,
    },
    images: { types: ["image/png"] },
    metadata: ["author", "license", "description"],
  }),
  write: async (scene, context) => (await import("./write.ts")).writeM3d(scene, context),
});
