import { clamp } from "../../../../core/internal.ts";
import type { Material, Node, WriteContext } from "../../../../core/mod.ts";
import type { M3dWriteOptions } from "../options.ts";
import type { Names } from "./names.ts";

/** What the steps from a scene to a document share. */
export interface Lowering {
  context: WriteContext<M3dWriteOptions>;
  ascii: boolean;
  names: Names;
  /** The number of each bone. */
  bones: Map<Node, number>;
  /** The name that each material is written under, in their order. */
  materials: Map<Material, string>;
}

/** Three or four components from 0 to 1 as a stored colour. */
export function packColor(red: number, green: number, blue: number, alpha: number = 1): number {
  return (byteOf(red) | byteOf(green) << 8 | byteOf(blue) << 16 | byteOf(alpha) << 24) >>> 0;
}

const byteOf = (value: number): number => Math.round(255 * clamp(value));
