import type { Scene } from "./model.ts";

/**
 * A copy whose objects can be changed without touching the original. Typed arrays and lists of numbers are shared,
 * since nothing writes into them. Pointers, those in native data too, lead to the copies.
 */
export function cloneScene(scene: Scene): Scene {
  const copies = new Map<object, object>();
  const copyOf = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    const known = copies.get(value);
    if (known) return known;
    const copy = shallowCopy(value);
    if (copy) copies.set(value, copy);
    return copy ?? value;
  };
  const result = copyOf(scene) as Scene;
  // A map's iterator also visits entries added meanwhile, which walks any depth without recursion.
  for (const [source, copy] of copies) {
    if (source instanceof Map) {
      for (const [key, value] of source) (copy as typeof source).set(copyOf(key), copyOf(value));
    } else if (source instanceof Set) { for (const value of source) (copy as typeof source).add(copyOf(value)); }
    else if (Array.isArray(copy)) { for (let at = 0; at < copy.length; at++) copy[at] = copyOf(copy[at]); }
    else {
      const fields = copy as Record<string, unknown>;
      for (const key in fields) fields[key] = copyOf(fields[key]);
    }
  }
  return result;
}

function shallowCopy(value: object): object | undefined {
  if (Array.isArray(value)) {
    return value.length && value.every((item) => typeof item === "number") ? undefined : value.slice();
  }
  if (value instanceof Map) return new Map();
  if (value instanceof Set) return new Set();
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null ? { ...value } : undefined;
}
