import { countedNames } from "../../core/internal.ts";
import {
  counted,
  type Item,
  type ItemKind,
  itemsOf,
  type Metadata,
  type Native,
  quote,
  type Reporter,
  type Scene,
} from "../../core/mod.ts";
import { labelsOf } from "./labels.ts";
import type { Target } from "./target.ts";

const PLURALS: Partial<Record<ItemKind, string>> = { mesh: "meshes" };

/** Removes the extras, metadata and other formats' native data that the target cannot store. */
export function fitAnnotations(scene: Scene, { format, own, holds }: Target, report: Reporter): void {
  const extras: string[] = [];
  let labels: Map<unknown, Item> | undefined;
  const named = (items: Partial<Item>[], kind: ItemKind): string =>
    countedNames(
      items.map((item) => item.name ? item as Item : (labels ??= labelsOf(scene)).get(item) ?? { name: "" }),
      kind,
      PLURALS[kind],
    );
  for (const [kind, items] of Object.entries(itemsOf(scene)) as [ItemKind, Partial<Item>[]][]) {
    const annotated: Partial<Item>[] = [];
    const lost: { item: Partial<Item>; entry: Native }[] = [];
    for (const item of items) {
      if (item.extras !== undefined && !holds.extras?.includes(kind)) {
        if (!saysNothing(item.extras)) annotated.push(item);
        item.extras = undefined;
      }
      if (!item.native?.some((entry) => entry.format !== own)) continue;
      for (const entry of item.native) if (entry.format !== own && !entry.redundant) lost.push({ item, entry });
      item.native = item.native.filter((entry) => entry.format === own);
    }
    if (annotated.length) extras.push(named(annotated, kind));
    for (const alike of Map.groupBy(lost, ({ entry }) => [entry.format, entry.kind, entry.effect].join()).values()) {
      const [{ item, entry }] = alike;
      const owners = item === scene && alike.length === 1 ? "the scene" : named(alike.map(({ item }) => item), kind);
      const effect = entry.effect ? `, so ${entry.effect}` : "";
      report.warn("lost-native", `${format} has no place for the ${entry.format} ${entry.kind} of ${owners}${effect}`);
    }
  }
  if (extras.length) {
    report.warn("lost-extras", `${format} has no place for the extras of ${extras.join(", ")}; the look is the same`);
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
