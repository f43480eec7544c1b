import * as v from "valibot";
import { countedNames } from "../../core/internal.ts";
import { definePass, defineProfile, materialsOf, type Profile } from "../../core/mod.ts";
import { flag, wholeBetween } from "../schemas.ts";

/** three.js pastes a material's name into its shader, where a line break ends the definition. */
const oneLineNames = definePass({
  name: "one-line-names",
  run(scene, context): void {
    const broken = materialsOf(scene).filter(({ name }) => /[\n\r]/.test(name));
    for (const material of broken) material.name = material.name.replace(/[\n\r]+/g, " ");
    if (broken.length) context.note("renamed", `took line breaks out of ${countedNames(broken, "material name")}`);
  },
});

/** For three.js. */
export const web: Profile = defineProfile({
  name: "web",
  description: "three.js: optimize, meshopt, and WebP that keeps the quality floor.",
  formats: ["glb"],
  options: v.object({
    ktx2: flag(false, "Store textures as KTX2, which stays compressed on the GPU, in place of WebP."),
    draco: flag(false, "Compress meshes with Draco in place of meshopt."),
    maxSize: v.optional(wholeBetween(1, 65535, "The longest side of a texture, in pixels.")),
  }),
  // Its loader ignores MSFT_lod, KHR_node_visibility and KHR_animation_pointer, and all but four weights and UV sets.
  holds: {
    uvSets: 4,
    lods: false,
    nodes: { visibility: false },
    skins: { maxInfluences: 4 },
    animation: { properties: ["translation", "rotation", "scale", "weights"], otherProperties: [] },
  },
  configure: ({ ktx2, draco, maxSize }) => ({
    passes: [
      `textures:format=${ktx2 ? "ktx2" : "webp"}${maxSize ? `,maxSize=${maxSize}` : ""}`,
      "optimize",
      oneLineNames,
    ],
    writeOptions: draco ? { draco } : { meshopt: true },
  }),
});
