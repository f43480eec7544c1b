// Native data is opaque to passes, but it may point at objects of the scene.
import { type Item, itemsOf, type Native, remembered, type Scene, texturesOf } from "../../core/mod.ts";

/** Every object of a scene that can carry extras or native data. */
export function allItemsOf(scene: Scene): Set<Partial<Item>> {
  const items = new Set<Partial<Item>>();
  for (const list of itemListsOf(scene)) for (const item of list) items.add(item);
  return items;
}

/** Whether any object has native data that `matters`. Most scenes have none, and this is quicker than listing them. */
export function hasNative(scene: Scene, matters: (native: Native) => boolean | undefined): boolean {
  return itemListsOf(scene).some((list) => list.some(({ native }) => native?.some(matters)));
}

function itemListsOf(scene: Scene): Partial<Item>[][] {
  const lists = Object.values(itemsOf(scene)), { defaultMaterial } = scene;
  if (!defaultMaterial) return lists;
  return [...lists, ...texturesOf(defaultMaterial).map(([, texture]) => [texture, texture.image]), [defaultMaterial]];
}

/** Whether an object carries data that someone would miss. */
export function isAnnotated({ extras, native }: Partial<Item>): boolean {
  return extras !== undefined || (native?.some(({ redundant }) => !redundant) ?? false);
}

/**
 * Passes every object that the owners' native data points at through `change`, and stores any other result in its
 * place. It does not look inside typed arrays or `items`.
 */
export function mapNativePointers(
  owners: Iterable<Partial<Item>>,
  items: ReadonlySet<object>,
  change: (target: object) => object,
): void {
  // A set's iterator also visits what is added meanwhile, which walks any depth without recursion.
  const pending = new Set<object>();
  for (const { native } of owners) native?.forEach((entry) => pending.add(entry));
  const visit = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    const result = change(value);
    if (!items.has(value) && !ArrayBuffer.isView(value)) pending.add(result);
    return result;
  };
  for (const holder of pending) {
    if (holder instanceof Map) {
      const entries = [...holder].map(([key, value]) => [visit(key), visit(value)]);
      holder.clear();
      for (const [key, value] of entries) holder.set(key, value);
    } else if (holder instanceof Set) {
      const members = [...holder].map(visit);
      holder.clear();
      for (const member of members) holder.add(member);
    } else {
      for (const [key, value] of Object.entries(holder)) {
        const result = visit(value);
        if (!Object.is(result, value)) Reflect.set(holder, key, result);
      }
    }
  }
}

/** Every object that the owners' native data points at. */
export function pointedAtBy(owners: Iterable<Partial<Item>>, items: ReadonlySet<object>): Set<object> {
  const targets = new Set<object>();
  mapNativePointers(owners, items, (target) => (targets.add(target), target));
  return targets;
}

/** A copy of native data in which each of the `items` went through `change`. The original may be shared, and stays. */
export function copyNative(native: Native[], items: ReadonlySet<object>, change: (item: object) => object): Native[] {
  const copies = new Map<object, object>();
  const copyOf = (value: object): object => {
    if (value instanceof Map) return new Map(value);
    if (value instanceof Set) return new Set(value);
    return Array.isArray(value) ? [...value] : { ...value };
  };
  const copy = native.map((entry) => ({ ...entry }));
  mapNativePointers([{ native: copy }], items, (target) => {
    if (items.has(target)) return change(target);
    return ArrayBuffer.isView(target) ? target : remembered(copies, target, () => copyOf(target));
  });
  return copy;
}
