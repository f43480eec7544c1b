import { remembered } from "../../../../core/mod.ts";
import type { KeptExtension } from "../native.ts";

/** Adds to `dropped` every extension that needs one in it, directly or through others. */
export function dropDependents(dropped: Set<string>, extensions: readonly KeptExtension[]): void {
  const byName = new Map(extensions.flatMap(({ name, needs }) => needs ? [[name, needs] as const] : []));
  const dependents = new Map<string, string[]>();
  for (const [name, needs] of byName) for (const need of needs) remembered(dependents, need, () => []).push(name);
  // A set's iterator also visits the names added meanwhile.
  for (const lost of dropped) for (const name of dependents.get(lost) ?? []) dropped.add(name);
}
