import type { CustomStructure } from "../file/mod.ts";
import { NUMBERED_LABEL } from "../shared/vocabulary.ts";
import type { Instance } from "./nodes.ts";
import type { Source } from "./source.ts";

/** An object has no `Name`. It goes by its label, or by its first node's name where the label is only a number. */
export function objectName(object: CustomStructure, instances: readonly Instance[], source: Source): string {
  if (object.name && !NUMBERED_LABEL.test(object.name)) return object.name.slice(1);
  return instances.length ? source.nameOf(instances[0].structure) : "";
}
