import { boxOf } from "../../../../core/geometry/box.ts";
import { bytesOf } from "../../../../core/io/bytes.ts";
import { allocateIndices, arrayLike, remembered } from "../../../../core/mod.ts";
import type { Accessor, ViewSlice } from "../file/document.ts";
import { aligned, COMPONENT_TYPES, type ComponentArray, keyOf } from "../file/tables.ts";
import type { Builder } from "./builder.ts";

/** Numbers in a storage that glTF allows for their use. */
export interface Elements {
  array: ComponentArray;
  size: number;
  normalized?: boolean;
}

export type Usage = "vertices" | "triangles" | "indices" | "data" | "opaque";

/** A meshopt filter that the bytes of a view have been put through. */
export type Filter = "OCTAHEDRAL" | "QUATERNION" | "EXPONENTIAL";

/** A buffer view before its place in the buffer is known. */
export interface PendingView {
  usage: Usage;
  stride: number;
  filter?: Filter;
  pieces: Uint8Array[];
  byteLength: number;
}

export interface Placement {
  usage: Usage;
  /** Data of one kind lies together, which keeps the JSON short and lets meshopt predict it. */
  kind: string;
  bounds?: boolean;
  /** Whether to list only the elements that are not zero, where those are few. */
  sparse?: boolean;
  /** Bytes to store in place of the elements, which a meshopt decoder turns into them. */
  filtered?: { filter: Filter; bytes: Uint8Array };
}

const TYPES: Record<number, string> = { 1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 9: "MAT3", 16: "MAT4" };
const componentTypeOf = (array: ComponentArray): number => keyOf(COMPONENT_TYPES, array.constructor)!;

/** Makes accessors and gathers their bytes, as views of the scene's own arrays wherever the layout allows. */
export class Accessors {
  readonly views: PendingView[] = [];
  /** The multiple of bytes on which views start. */
  alignment: number = 4;
  readonly #builder: Builder;
  readonly #viewsByKind = new Map<string, number>();
  readonly #shared = new Map<string, Map<object, number>>();

  constructor(builder: Builder) {
    this.#builder = builder;
  }

  /** The accessor made from `source` for this purpose before, or else a new one. */
  share(source: object, purpose: string, make: () => number): number {
    return remembered(remembered(this.#shared, purpose, () => new Map()), source, make);
  }

  add(elements: Elements, placement: Placement): number {
    const { array, size, normalized } = elements;
    const count = array.length / size;
    const sparse = placement.sparse ? this.#sparse(elements) : undefined;
    const accessor: Accessor = {
      ...(sparse ? { sparse } : this.#dense(elements, placement)),
      componentType: componentTypeOf(array),
      normalized: normalized || undefined,
      count,
      type: TYPES[size],
      ...(placement.bounds && boundsOf(array, size)),
    };
    return this.#builder.lists.accessors.push(accessor) - 1;
  }

  /** An accessor that only describes what a decoder will make. */
  addEncoded({ array, size, normalized }: Elements, count: number, bounds?: Pick<Accessor, "min" | "max">): number {
    const accessor = {
      componentType: componentTypeOf(array),
      normalized: normalized || undefined,
      count,
      type: TYPES[size],
    };
    return this.#builder.lists.accessors.push({ ...accessor, ...bounds }) - 1;
  }

  /** A view of its own, for bytes that no accessor reads. */
  addView(bytes: Uint8Array): number {
    return this.views.push({ usage: "opaque", stride: 1, pieces: [bytes], byteLength: bytes.length }) - 1;
  }

  #dense({ array, size }: Elements, { usage, kind, filtered }: Placement): ViewSlice {
    const tight = size * array.BYTES_PER_ELEMENT;
    const stride = usage === "vertices" ? aligned(tight) : tight;
    const bytes = filtered?.bytes ?? bytesOf(stride === tight ? array : padded(array, size, stride));
    return this.#append(bytes, kind, { usage, stride, filter: filtered?.filter });
  }

  #append(bytes: Uint8Array, kind: string, layout: Pick<PendingView, "usage" | "stride" | "filter">): ViewSlice {
    const key = `${kind} ${layout.usage} ${layout.stride} ${layout.filter}`;
    const bufferView = remembered(
      this.#viewsByKind,
      key,
      () => this.views.push({ ...layout, pieces: [], byteLength: 0 }) - 1,
    );
    const view = this.views[bufferView];
    view.pieces.push(bytes);
    view.byteLength += bytes.length;
    return { bufferView, byteOffset: view.byteLength - bytes.length || undefined };
  }

  #sparse({ array, size }: Elements): Accessor["sparse"] {
    const total = array.length / size;
    // Below this share, and above a few dozen elements, the list and its JSON are smaller than the zeros.
    const listed = allocateIndices(Math.max(0, Math.floor(total / 3) - 16), total);
    let count = 0;
    for (let at = 0; at < array.length; at++) {
      if (array[at] === 0) continue;
      if (count === listed.length) return undefined;
      const element = listed[count++] = Math.floor(at / size);
      at = (element + 1) * size - 1;
    }
    if (listed.length === 0) return undefined;
    count ||= 1;
    const values = arrayLike(array, count * size);
    for (let at = 0; at < values.length; at++) values[at] = array[listed[Math.floor(at / size)] * size + at % size];
    const append = (data: ComponentArray): ViewSlice =>
      this.#append(bytesOf(data), "sparse", { usage: "data", stride: data.BYTES_PER_ELEMENT });
    const indices = { ...append(listed.subarray(0, count)), componentType: componentTypeOf(listed) };
    return { count, indices, values: append(values) };
  }
}

/** Spreads elements out, since each vertex must start on a multiple of four bytes. */
function padded(array: ComponentArray, size: number, stride: number): ComponentArray {
  const step = stride / array.BYTES_PER_ELEMENT;
  const spread = arrayLike(array, array.length / size * step);
  // Only three components or fewer need it. The first, middle and last cover those without an inner loop.
  const middle = size >> 1, last = size - 1;
  for (let from = 0, to = 0; from < array.length; from += size, to += step) {
    spread[to] = array[from];
    spread[to + middle] = array[from + middle];
    spread[to + last] = array[from + last];
  }
  return spread;
}

export function boundsOf(array: ComponentArray, size: number): { min: readonly number[]; max: readonly number[] } {
  if (size === 3) return boxOf(array);
  const [min, max]: number[][] = [[], []];
  for (let k = 0; k < size; k++) {
    let low = array[k];
    let high = low;
    for (let at = k; at < array.length; at += size) {
      const value = array[at];
      if (value < low) low = value;
      else if (value > high) high = value;
    }
    min.push(low);
    max.push(high);
  }
  return { min, max };
}
