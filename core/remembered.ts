/** The value under `key`, made on first use. Keyed by array, it keeps what meshes share shared. */
export function remembered<Key, Value>(known: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!known.has(key)) known.set(key, make());
  return known.get(key)!;
}
