import * as v from "valibot";
import { definePass, type Pass } from "../../core/mod.ts";
import { MAX_ERROR } from "../edits/tolerance/shares.ts";
import { downcastScene } from "./_downcast/mod.ts";
import { between, bitsOf, flag } from "../schemas.ts";

/** The options of `downcast`. Setting a kind's bits to 0 leaves that kind as it is. */
export interface DowncastOptions {
  /** What streams become: "integer" by default, or floats of 16 or 32 bits. */
  storage?: "integer" | "float16" | "float32";
  /** Bits of a position's component, 16 by default. */
  positionBits?: number;
  /** Bits of a normal's or tangent's component, from 8, the default, to 16. */
  normalBits?: number;
  /** Bits of a UV's component, 16 by default. */
  uvBits?: number;
  /** Bits of a colour's component, 8 by default. */
  colorBits?: number;
  /** Bits of a skin weight, 8 by default. */
  weightBits?: 0 | 8 | 16;
  /** The largest error, as a share of a connected part's size, of 100 texels, or of a stream's range. 0.005 by default. */
  maxError?: number;
  /** Whether meshes that touch share a grid, as by default, or each has its own, which can open cracks. */
  grid?: "touching" | "mesh";
  /** Packs UVs across the range that their material uses, even outside 0..1. */
  packUvs?: boolean;
}

/** Stores vertex streams in fewer bytes, within a measured error. It changes no node, skin or material. */
export const downcast: Pass<DowncastOptions> = definePass({
  name: "downcast",
  description: "Store vertex data in fewer bits, within a measured error.",
  options: v.object({
    storage: v.optional(
      v.pipe(v.picklist(["integer", "float16", "float32"]), v.description("What streams are stored as.")),
      "integer",
    ),
    positionBits: v.optional(bitsOf("positions", 1), 16),
    normalBits: v.optional(bitsOf("normals and tangents", 8), 8),
    uvBits: v.optional(bitsOf("UVs", 1), 16),
    colorBits: v.optional(bitsOf("colours", 1), 8),
    weightBits: v.optional(v.pipe(v.picklist([0, 8, 16]), v.description("Bits for skin weights; 0 leaves them.")), 8),
    maxError: v.optional(
      between(0, Infinity, "The largest error, as a share of a part's size, 100 texels or a range."),
      MAX_ERROR,
    ),
    grid: v.optional(
      v.pipe(v.picklist(["touching", "mesh"]), v.description("Which meshes share a grid; mesh can open cracks.")),
      "touching",
    ),
    packUvs: flag(false, "Pack UVs across the range that their material uses, even outside 0..1."),
  }),
  run: (scene, context) => downcastScene(scene, { ...context.options, adapts: false }, context),
});
