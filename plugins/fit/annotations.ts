import {
  counted,
  type Holds,
  type Item,
  type ItemKind,
  itemsOf,
  type Metadata,
  quote,
  type Reporter,
  type Scene,
} from "../../core/mod.ts";

const PLURALS: Partial<Record<ItemKind, string>> = { mesh: "meshes" };

/** Removes the extras, metadata and other formats' native data that the target cannot store. */
export function fitAnnotations(scene: Scene, format: string, holds: Holds, report: Reporter): void {
  const extras: string[] = [];
  const foreign = new Map<string, number>();
  for (const [kind, items] of Object.entries(itemsOf(scene)) as [ItemKind, Partial<Item>[]][]) {
    let annotated = 0;
    for (const item of items) {
      if (item.extras !== undefined && !holds.extras?.includes(kind)) {
        if (!saysNothing(item.extras)) annotated++;
        item.extras = undefined;
      }
      if (!item.native?.some((entry) => entry.format !== format)) continue;
      for (const entry of item.native) {
        const label = `${entry.format} ${entry.kind}`;
        if (entry.format !== format && !entry.redundant) foreign.set(label, (foreign.get(label) ?? 0) + 1);
      }
      item.native = item.native.filter((entry) => entry.format === format);
    }
    if (annotated) extras.push(counted(annotated, kind, PLURALS[kind]));
  }
  if (extras.length) report.warn("lost-extras", `${format} has no place for the extras of ${extras.join(", ")}`);
  if (foreign.size) {
    const kinds = Array.from(foreign, ([label, count]) => `${label} (on ${counted(count, "object")})`);
    report.warn("lost-native", `${format} has no place for ${kinds.join(", ")}`);
  }
  const fields = (Object.keys(scene.metadata) as (keyof Metadata)[])
    .filter((field) => field !== "generator" && scene.metadata[field] && !holds.metadata?.includes(field));
  if (fields.length) {
    const count = counted(fields.length, "metadata field");
    report.warn("lost-metadata", `${format} has no place for ${count}: ${fields.join(", ")}`);
  }
  for (const field of fields) delete scene.metadata[field];
}

function saysNothing(extras: Item["extras"]): boolean {
  return extras === null || (typeof extras === "object" && Object.keys(extras).length === 0);
}

/** Names the nameless, and numbers all but the first of those that share a name. */
export function makeNamesUnique(scene: Scene, format: string, kinds: readonly ItemKind[], report: Reporter): void {
  const items = itemsOf(scene);
  for (const kind of kinds) {
    const named = items[kind].filter((item): item is Item => item.name !== undefined);
    const taken = new Set(named.map(({ name }) => name));
    const kept = new Set<string>();
    const lastNumbers = new Map<string, number>();
    let [count, example] = [0, ""];
    for (const item of named) {
      if (item.name && !kept.has(item.name)) {
        kept.add(item.name);
        continue;
      }
      const stem = item.name || kind;
      let number = lastNumbers.get(stem) ?? (item.name ? 1 : 0);
      while (taken.has(`${stem}_${++number}`));
      lastNumbers.set(stem, number);
      example ||= `${quote(item.name)} to ${quote(`${stem}_${number}`)}`;
      taken.add(item.name = `${stem}_${number}`);
      count++;
    }
    if (count === 0) continue;
    const renamed = counted(count, kind, PLURALS[kind]);
    report.note("renamed", `${format} needs distinct names; renamed ${renamed}, such as ${example}`);
  }
}
