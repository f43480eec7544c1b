import { type AttributeName, type Primitive, remembered, valuesOf } from "../../../core/mod.ts";
import { serialOf } from "../../edits/sharing.ts";
import type { Range } from "./encode.ts";

/**
 * Returns a function that gives the range to pack one of a primitive's UV sets across. It is the same for all users of
 * a material, so that a writer can undo the packing in that material's texture transforms.
 */
export function uvRanges(primitives: Primitive[]): (primitive: Primitive, name: AttributeName) => Range {
  const users = Map.groupBy(primitives, ({ material }) => material);
  const known = new Map<string, Range>();
  return ({ material }, name) =>
    remembered(known, `${serialOf(material)} ${name}`, () => {
      // At least 0..1, so that ordinary UVs keep the precision that their bits promise, and no more.
      const range = { low: [0, 0], high: [1, 1] };
      for (const attribute of new Set(users.get(material)!.map(({ attributes }) => attributes[name]))) {
        const values = attribute ? valuesOf(attribute) : [];
        for (let at = 0; at < values.length; at++) {
          if (values[at] < range.low[at & 1]) range.low[at & 1] = values[at];
          if (values[at] > range.high[at & 1]) range.high[at & 1] = values[at];
        }
      }
      return range;
    });
}
