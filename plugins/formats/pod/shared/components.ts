import { arrayLike, type Attribute } from "../../../../core/mod.ts";

/** An attribute whose component `k` is the old component `sources[k]`, or 0 where there is none. */
export function pickComponents(attribute: Attribute, sources: readonly number[]): Attribute {
  const { array, size } = attribute;
  if (sources.length === size && sources.every((source, k) => source === k)) return attribute;
  const picked = arrayLike(array, array.length / size * sources.length);
  sources.forEach((source, k) => {
    if (source >= size) return;
    for (let from = source, to = k; to < picked.length; from += size, to += sources.length) picked[to] = array[from];
  });
  const { scale, offset } = attribute;
  return {
    ...attribute,
    array: picked,
    size: sources.length,
    ...(scale && { scale: sources.map((source) => scale[source] ?? 1) }),
    ...(offset && { offset: sources.map((source) => offset[source] ?? 0) }),
  };
}

/** The attribute cut or padded with zeros to `size` components. */
export function resized(attribute: Attribute, size: number): Attribute {
  return pickComponents(attribute, Array.from({ length: size }, (_, k) => k));
}
