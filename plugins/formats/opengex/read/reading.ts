import type { Image, Mat4, Node, ReadContext, Scene, Skin } from "../../../../core/mod.ts";
import type { CustomStructure, Structure } from "../file/mod.ts";
import type { OpenGexReadOptions } from "../options.ts";
import type { Metrics } from "./metrics.ts";
import type { Source } from "./source.ts";

/** What all parts of the reader share. */
export interface Reading {
  source: Source;
  context: ReadContext<OpenGexReadOptions>;
  metrics: Metrics;
  /** The scene so far. */
  scene: Scene;
  /** By the file's clip index: its place among the scene's clips, and the second at which it starts. */
  clips: Map<number, { place: number; start: number }>;
  /** By node structure, the node that its children and skins follow. */
  frames: Map<CustomStructure, Node>;
  /** The global names given to structures that have a local one. */
  labels: Map<Structure, string>;
  /** Each skin's own transform. */
  placements: Map<Skin, Mat4>;
  /** By source picture and recipe, the pictures that a colour was worked into. */
  repainted: Map<Image, Map<string, Promise<Image | undefined>>>;
  /** The joint of vertices that no bone holds, once there are any. */
  stillJoint?: Node;
}

/** Says where an object of the scene comes from, for errors that are found later. */
export function locate<Item extends object>(item: Item, structure: Structure, { source, context }: Reading): Item {
  context.locate?.(item, () => source.placeOf(structure));
  return item;
}
