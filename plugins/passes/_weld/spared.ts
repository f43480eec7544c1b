import type { Attribute, Primitive } from "../../../core/mod.ts";
import { type Classes, classify } from "../../edits/equal_vertices.ts";
import { addAreas, partsOf } from "../../edits/tolerance/parts.ts";

/**
 * Finds the parts that would lose most of their area if these classes merged. Returns a stream that keeps their
 * different places apart and is 0 elsewhere, or undefined when there are none.
 */
export function sparingStream(pool: Primitive[], { classOf, firsts }: Classes): Attribute | undefined {
  const { position } = pool[0].attributes;
  const { streams, areas } = partsOf(pool), { values, partOf } = streams.get(position)!;
  const merged = values.map((_, at) => values[3 * firsts[classOf[at / 3 | 0]] + at % 3]);
  const left = new Float64Array(areas.length);
  for (const primitive of pool) addAreas(primitive, { values: merged, partOf }, left);
  const isRuined = (part: number): boolean => left[part] < areas[part] / 2;
  if (!areas.some((_, part) => isRuined(part))) return undefined;
  return {
    array: classify([position]).classOf.map((place, vertex) => isRuined(partOf[vertex]) ? place + 1 : 0),
    size: 1,
  };
}
