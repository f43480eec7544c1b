// Compares what only a format understands, as plain data.
import { bytesEqual } from "../io/bytes.ts";
import type { Image, Item, Material, Native } from "../scene/model.ts";

/** How to compare the objects of a scene that native data points at. */
export interface Pointers {
  materials(a: Material, b: Material): number;
  images(a: Image, b: Image): number;
  /** The kind of an object of either scene. */
  kinds: ReadonlyMap<unknown, string>;
}

/** The entries that say more than the scene model does. */
export const ownDataOf = ({ native = [] }: Pick<Item, "native">): Native[] =>
  native.filter((entry) => !entry.redundant);

/** Each kind of entry that either list has, and how far the two are apart in it, from 0 to 1. */
export function nativeGaps(a: readonly Native[], b: readonly Native[], pointers: Pointers): [string, number][] {
  const labelOf = ({ format, kind }: Native): string => `${format} ${kind}`;
  return [...new Set([...a, ...b].map(labelOf))].map((label) => {
    const [own, other] = [a, b].map((entries) =>
      entries.filter((entry) => labelOf(entry) === label).map(({ value }) => value)
    );
    return [label, valueGap(own, other, pointers)];
  });
}

/** Whether `value` leads to a material, as a list of variants does. */
export function holdsMaterial(value: unknown, { kinds }: Pointers): boolean {
  const seen = new Set([value]);
  for (const item of seen) {
    if (kinds.get(item) === "material") return true;
    if (isPlain(item) && !kinds.has(item)) { for (const inner of fieldsOf(item).values()) seen.add(inner); }
  }
  return false;
}

function valueGap(first: unknown, second: unknown, pointers: Pointers): number {
  const pending = [[first, second]];
  const seen = new Set<unknown>();
  let most = 0;
  for (let pair; most < 1 && (pair = pending.pop());) {
    const [a, b] = pair;
    const kind = pointers.kinds.get(a);
    if (Object.is(a, b) || seen.has(a)) continue;
    if (typeof a === "number" && typeof b === "number") {
      most = Math.max(most, Math.abs(a - b) / Math.max(1, Math.abs(a), Math.abs(b)) || Number(a !== b));
    } else if (kind !== pointers.kinds.get(b)) most = 1;
    else if (kind === "material") most = Math.max(most, pointers.materials(a as Material, b as Material));
    else if (kind === "image") most = Math.max(most, pointers.images(a as Image, b as Image));
    // Nodes, lights and the like are compared where they are drawn.
    else if (kind) continue;
    else if (ArrayBuffer.isView(a) && ArrayBuffer.isView(b)) most = bytesEqual(bytesOf(a), bytesOf(b)) ? most : 1;
    else if (isPlain(a) && isPlain(b)) {
      seen.add(a);
      const [own, other] = [fieldsOf(a), fieldsOf(b)];
      for (const key of new Set([...own.keys(), ...other.keys()])) pending.push([own.get(key), other.get(key)]);
    } else most = 1;
  }
  return Math.min(1, most);
}

const isPlain = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !ArrayBuffer.isView(value);

function fieldsOf(value: object): Map<string, unknown> {
  return new Map(Object.entries(value instanceof Map || value instanceof Set ? [...value] : value));
}

const bytesOf = (view: ArrayBufferView): Uint8Array => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
