// An extension's data on an object may count in lists of its document, and a merged scene has only one document.
import { type Item, itemsOf, type Json, primitivesOf, quote, type Reporter, type Scene } from "../../../../core/mod.ts";
import { VARIANTS } from "../file/tables.ts";
import {
  everyKeptExtension,
  forgetExtensions,
  type JsonObject,
  keepExtension,
  type KeptExtension,
  keptExtensionsOf,
  variantMappings,
} from "../native.ts";
import { dropDependents } from "./dependents.ts";

interface Part {
  name: string;
  scene: Scene;
}

/** Readies scenes for merging, so that none is left counting in another's lists. */
export function reconcileExtensions(parts: readonly Part[], reporter: Reporter): void {
  uniteVariants(parts.map(({ scene }) => scene));
  const standing = new Map<string, KeptExtension>();
  for (const { name: file, scene } of parts) {
    const dropped = new Set<string>();
    for (const own of keptExtensionsOf(scene, "document")) {
      if (!standing.has(own.name)) continue;
      if (isSame(own, standing.get(own.name)!)) forgetInDocument(scene, own);
      else dropped.add(own.name);
    }
    const items: Partial<Item>[] = dropped.size ? Object.values(itemsOf(scene)).flat() : [];
    dropDependents(dropped, items.flatMap(everyKeptExtension));
    for (const item of items) forgetExtensions(item, dropped);
    for (const name of dropped) {
      const cause = "one document has room for the lists of only one file";
      reporter.warn("lost-native", `dropped the extension ${quote(name)} from all of ${quote(file)}: ${cause}`);
    }
    for (const own of keptExtensionsOf(scene, "document")) standing.set(own.name, own);
  }
}

/** Equal numbers that refer to objects mean each file's own. */
function isSame(a: KeptExtension, b: KeptExtension): boolean {
  return !a.references?.length && !b.references?.length && JSON.stringify(a.data) === JSON.stringify(b.data);
}

function forgetInDocument(scene: Scene, kept: KeptExtension): void {
  scene.native = scene.native?.filter(({ value }) => value !== kept);
}

/** Variants of one name become one, which then switches the materials of every asset that has it. */
function uniteVariants(scenes: readonly Scene[]): void {
  const united: Json[] = [];
  const numbers = new Map<string, number>();
  let first: { scene: Scene; kept: KeptExtension } | undefined;
  for (const scene of scenes) {
    const kept = keptExtensionsOf(scene, "document").find(({ name }) => name === VARIANTS);
    if (!kept) continue;
    const copies = new Map<Json, number>();
    const renumbered = (kept.data.variants as JsonObject[]).map((variant) => {
      // Those that share a name within one file stay apart.
      const key = `${copies.set(variant.name, (copies.get(variant.name) ?? 0) + 1).get(variant.name)} ${variant.name}`;
      if (!numbers.has(key)) numbers.set(key, united.push(variant) - 1);
      return numbers.get(key)!;
    });
    for (const primitive of primitivesOf(scene)) {
      const mappings = variantMappings.get(primitive)
        ?.map((mapping) => ({ ...mapping, variants: mapping.variants.map((variant) => renumbered[variant]) }));
      variantMappings.set(primitive, mappings);
    }
    if (first) forgetInDocument(scene, kept);
    first ??= { scene, kept };
  }
  if (first) keepExtension(first.scene, { ...first.kept, data: { ...first.kept.data, variants: united } });
}
