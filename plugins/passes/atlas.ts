import * as v from "valibot";
import { definePass, type Pass } from "../../core/mod.ts";
import { glob } from "../edits/name_match.ts";
import { wholeBetween } from "../schemas.ts";

/** The options of {@link atlas}. */
export interface AtlasOptions {
  /** A glob that chooses materials by name. All are tried when absent. */
  match?: string;
  /** The longest side of an atlas, in pixels. What does not fit goes to further atlases. 4096 by default. */
  maxSize?: number;
  /** The pixels around each picture. Each doubling keeps one more mipmap level free of its neighbours. 8 by default. */
  padding?: number;
}

/**
 * Packs the pictures and flat colours of compatible materials into shared textures, so that `join` can merge their
 * meshes. A note says why each other material was left alone.
 */
export const atlas: Pass<AtlasOptions> = definePass({
  name: "atlas",
  description: "Pack the pictures and colours of materials into shared textures, so that join can merge more.",
  options: v.pipe(
    v.object({
      match: glob("Only materials with this name."),
      maxSize: v.optional(wholeBetween(4, 16384, "The longest side of an atlas, in pixels."), 4096),
      padding: v.optional(wholeBetween(1, 256, "The pixels around each picture, for mipmaps."), 8),
    }),
    v.forward(v.check(({ maxSize, padding }) => 4 * padding <= maxSize, "expected at most a quarter of maxSize"), [
      "padding",
    ]),
  ),
  async run(scene, context): Promise<void> {
    await (await import("./_atlas/mod.ts")).makeAtlases(scene, context);
  },
});
