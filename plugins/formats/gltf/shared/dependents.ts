import type { KeptExtension } from "../native.ts";

/** Adds to `dropped` every extension that needs one in it, directly or through others. */
export function dropDependents(dropped: Set<string>, extensions: readonly KeptExtension[]): void {
  // A set's iterator also visits the names added meanwhile.
  for (const lost of dropped) for (const { name, needs } of extensions) if (needs?.includes(lost)) dropped.add(name);
}
