import { counted, quote } from "../../../../core/mod.ts";

/** A count with an example, for a message: `3 materials (such as "wood")`. */
export function some(items: Iterable<string | { name: string }>, noun: string): string {
  const all = [...items], [first] = all;
  return `${counted(all.length, noun)} (such as ${quote(typeof first === "string" ? first : first.name)})`;
}
