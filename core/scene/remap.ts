import { allocateIndices, arrayLike, streamsOf, vertexCount } from "./attribute.ts";
import type { Attribute, Attributes, IndexArray, MorphTarget, NumberArray, Primitive } from "./model.ts";

/**
 * A primitive whose vertex `i` is the old vertex `sources[i]`, in every stream and morph target, drawn by `indices`.
 * Everything that splits, merges, repeats or reorders vertices goes through here, so that no stream is forgotten.
 */
export function remapVertices(primitive: Primitive, sources: IndexArray, indices: IndexArray): Primitive {
  const remap = (streams: MorphTarget): MorphTarget =>
    Object.fromEntries(streamsOf(streams).map(([name, attribute]) => [name, gather(attribute, sources)]));
  const { polygons: _stale, ...kept } = primitive;
  return {
    ...kept,
    indices,
    attributes: remap(primitive.attributes) as Attributes,
    targets: primitive.targets.map(remap),
  };
}

// With more vertices than this for each corner, a map is cheaper than a slot for every vertex.
const SPARSE = 64;

/** A primitive that draws `indices` and holds only the vertices they use, in order of first use. */
export function compactVertices(primitive: Primitive, indices: IndexArray = primitive.indices): Primitive {
  if (indices.length * SPARSE < vertexCount(primitive)) return compactFew(primitive, indices);
  const slots = new Uint32Array(vertexCount(primitive));
  const sources = new Uint32Array(Math.min(slots.length, indices.length));
  let used = 0;
  for (let at = 0; at < indices.length; at++) {
    if (slots[indices[at]] !== 0) continue;
    sources[used] = indices[at];
    slots[indices[at]] = ++used;
  }
  const renumbered = allocateIndices(indices.length, used);
  for (let at = 0; at < indices.length; at++) renumbered[at] = slots[indices[at]] - 1;
  return remapVertices(primitive, sources.subarray(0, used), renumbered);
}

/** In a time that does not grow with the vertices left out. */
function compactFew(primitive: Primitive, indices: IndexArray): Primitive {
  const sources = Uint32Array.from(new Set(indices));
  const slots = new Map(Array.from(sources, (vertex, slot) => [vertex, slot]));
  const renumbered = allocateIndices(indices.length, sources.length).map((_, at) => slots.get(indices[at])!);
  return remapVertices(primitive, sources, renumbered);
}

/** A stream whose vertex `i` is the old vertex `sources[i]`. */
export function gather(attribute: Attribute, sources: IndexArray): Attribute {
  const { array, size } = attribute;
  const gathered = arrayLike(array, sources.length * size);
  // Copying whole words where a vertex is made of them serves nearly all streams with one compiled loop.
  const words = size * array.BYTES_PER_ELEMENT / 4;
  if (Number.isInteger(words) && array.byteOffset % 4 === 0) {
    copyWords(wordsOf(array), wordsOf(gathered), sources, words);
  } else if (size === 3) copyTriples(array, gathered, sources);
  else {
    for (let vertex = 0, to = 0; vertex < sources.length; vertex++) {
      for (let from = sources[vertex] * size, end = from + size; from < end; from++) gathered[to++] = array[from];
    }
  }
  return { ...attribute, array: gathered };
}

const wordsOf = ({ buffer, byteOffset, byteLength }: NumberArray): Int32Array =>
  new Int32Array(buffer, byteOffset, byteLength / 4);

function copyTriples(array: NumberArray, gathered: NumberArray, sources: IndexArray): void {
  for (let vertex = 0, to = 0; vertex < sources.length; vertex++, to += 3) {
    const from = 3 * sources[vertex];
    gathered[to] = array[from];
    gathered[to + 1] = array[from + 1];
    gathered[to + 2] = array[from + 2];
  }
}

function copyWords(words: Int32Array, gathered: Int32Array, sources: IndexArray, width: number): void {
  for (let vertex = 0, to = 0; vertex < sources.length; vertex++) {
    for (let from = sources[vertex] * width, end = from + width; from < end; from++) gathered[to++] = words[from];
  }
}
