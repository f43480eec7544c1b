import type { Material, Node, WriteContext } from "../../../../core/mod.ts";
import type { M3dWriteOptions } from "../options.ts";
import type { Names } from "./names.ts";

/** What the steps from a scene to a document share. */
export interface Lowering {
  context: WriteContext<M3dWriteOptions>;
  ascii: boolean;
  /** Whether colours are written as sRGB. */
  srgb: boolean;
  names: Names;
  /** The number of each bone. */
  bones: Map<Node, number>;
  /** The name that each material is written under, in their order. */
  materials: Map<Material, string>;
}
