import type { Item } from "../../../../core/mod.ts";
import { type Attribs, OTHER_ATTRIBS } from "../native.ts";
import type { CustomStructure } from "../file/mod.ts";
import { childrenOf } from "../shared/tree.ts";
import { convertColors } from "./metrics.ts";
import type { Reading } from "./reading.ts";

export function readAttribs(parent: CustomStructure, { source, metrics }: Reading): Attribs {
  const attribs: Attribs = { colors: new Map(), params: new Map() };
  for (const structure of childrenOf(parent, "Color")) {
    const color = source.numbers(structure, 3, 4);
    convertColors(color, color.length, metrics);
    attribs.colors.set(source.word(structure, "attrib"), color);
  }
  for (const structure of childrenOf(parent, "Param")) {
    attribs.params.set(source.word(structure, "attrib"), source.numbers(structure, 1)[0]);
  }
  return attribs;
}

/** Returns the listed colours and parameters, and leaves the others on `owner` for the writer. */
export function takeAttribs(owner: Item, all: Attribs, colors: readonly string[], params: readonly string[]): Attribs {
  const pick = (listed: boolean): Attribs => ({
    colors: new Map([...all.colors].filter(([attrib]) => colors.includes(attrib) === listed)),
    params: new Map([...all.params].filter(([attrib]) => params.includes(attrib) === listed)),
  });
  const others = pick(false);
  if (others.colors.size || others.params.size) OTHER_ATTRIBS.set(owner, others);
  return pick(true);
}
