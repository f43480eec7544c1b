// Decides which of the extensions that the scene has no terms for can be carried from glTF to glTF.
import { OBJECT_BYTES, spend } from "../../../../core/internal.ts";
import {
  counted,
  defineNative,
  type Item,
  type Json,
  type Limits,
  quote,
  type ReadContext,
  remembered,
} from "../../../../core/mod.ts";
import type { Fields } from "../file/fields.ts";
import { isObject, keepExtension, type KeptExtension, type Part, type Reference } from "../native.ts";
import { dropDependents } from "../shared/dependents.ts";
import { type GltfExtension, type GltfReferenceKind, VRM_0 } from "../shared/extension_table.ts";

/** What an index of some kind stands for, and what else must stay with it. Empty when there is no such thing. */
export type Lookup = (kind: GltfReferenceKind, index: number) => object[];

/** Field names under which a whole number is likely to count in one of the lists that we renumber. */
const REFERENCE_NAME = new RegExp(
  "node|mesh|primitive|accessor|buffer|view|material|texture|image|sampler|skin|joint|bone|camera|light|animation|" +
    "channel|scene|attribute|index|indices|source|target|parent|child|values|offsets|ids?$|refs?$",
  "i",
);

const exactPixels = defineNative<true>("gltf", "exact pixels", { redundant: true, pins: true });

const isIndex = (value: unknown): value is number => Number.isInteger(value) && (value as number) >= 0;

/** Gathers extensions. Each is kept everywhere or nowhere, since its parts may refer to each other. */
export class KeptExtensions {
  readonly #offers: { owner: Partial<Item>; kept: KeptExtension; pointer: string }[] = [];
  readonly #dropped = new Set<string>();
  readonly #carried = new Set<string>();
  readonly #table: Map<string, GltfExtension>;

  constructor(table: readonly GltfExtension[], private readonly required: Json[]) {
    this.#table = new Map(table.map((entry) => [entry.name, entry]));
  }

  knows(name: string): boolean {
    return this.#table.has(name);
  }

  /** Whether it is neither in the table nor on any object. */
  isStranger(name: string): boolean {
    return !this.knows(name) && !this.#dropped.has(name) && !this.#carried.has(name);
  }

  offer(owner: Partial<Item>, name: string, { json, pointer }: Fields, part?: Part): void {
    if (!this.knows(name) && !/^[A-Z0-9]+_\w+$/.test(name)) this.drop(name);
    else this.#offers.push({ owner, kept: { part, name, data: json }, pointer });
  }

  drop(name: string): void {
    this.#dropped.add(name);
  }

  finish(lookup: Lookup, context: ReadContext): void {
    // Looking something up may read further objects, whose offers this loop then reaches too.
    for (const { kept, pointer } of this.#offers) if (!this.#examine(kept, pointer, lookup)) this.drop(kept.name);
    this.#guessNeeds(context.limits);
    dropDependents(this.#dropped, this.#offers.map(({ kept }) => kept));
    for (const { owner, kept } of this.#offers) {
      if (this.#dropped.has(kept.name)) continue;
      for (const name of [kept.name, ...kept.nested ?? []]) this.#carried.add(name);
      keepExtension(owner, kept, { pins: true, effect: this.#table.get(kept.name)?.effect });
      for (const { kind, targets } of kept.references ?? []) {
        if (kind === "dataTexture") exactPixels.set(targets[1], true);
      }
    }
    if (this.#dropped.size === 0) return;
    const names = [...this.#dropped].slice(0, 20).map(quote).join(", ");
    context.warn(
      "lost-native",
      `dropped ${counted(this.#dropped.size, "extension")} whose data cannot be carried over safely: ${names}; ` +
        "a plugin made with extendGltf can say what one refers to",
    );
  }

  /** Fills in what the extension refers to and needs. False if some of that cannot be followed. */
  #examine(kept: KeptExtension, pointer: string, lookup: Lookup): boolean {
    const entry = this.#table.get(kept.name);
    if (this.required.includes(kept.name)) kept.required = true;
    if (!entry) return !mayRefer(kept.data);
    if (entry.needs) kept.needs = [...entry.needs];

    const references: Reference[] = [];
    for (const [pattern, kind] of Object.entries(entry.references ?? {})) {
      const [, owners, steps] = /^(?:(\w+):)?(.*)$/.exec(pattern)!;
      if (owners && !pointer.startsWith(`/${owners}/`)) continue;
      const alone = steps.split("/").lastIndexOf("?") + 1;
      for (const { path, value } of matches(kept.data, steps.split("/"))) {
        if (isIndex(value)) references.push({ path, kind, targets: lookup(kind, value), alone });
      }
    }
    // VRM 0 lists its own settings in the order of the file's materials.
    if (kept.name === VRM_0 && Array.isArray(kept.data.materialProperties)) {
      kept.listedMaterials = kept.data.materialProperties.map((_, at) => lookup("material", at)[0]);
    }
    if (references.length) kept.references = references;

    const inner = [...objectsIn(kept.data)];
    const nested = inner.flatMap(({ extensions }) => isObject(extensions) ? Object.entries(extensions) : []);
    if (nested.length) kept.nested = [...new Set(nested.map(([name]) => name))];
    const namesFile = ({ uri, schemaUri }: Record<string, Json>): boolean =>
      [uri, schemaUri].some((address) => typeof address === "string" && !/^(data|https?):/i.test(address));
    return references.every(({ targets, alone }) => targets.length || alone) && !inner.some(namesFile) &&
      !nested.some(([, data]) => mayRefer(data));
  }

  /** Two unknown extensions belong together when one has a list "shapes" and the other an index "shape". */
  #guessNeeds(limits: Limits): void {
    const byName = Map.groupBy(this.#offers.map(({ kept }) => kept), ({ name }) => name);
    spend(limits, "decompressedBytes", byName.size ** 2 * OBJECT_BYTES, "bytes to relate the file's extensions");
    const lists = new Map<string, Set<string>>();
    for (const [name, all] of byName) {
      const tops = all.filter(({ part }) => part === "document").flatMap(({ data }) => Object.entries(data));
      for (const [key, value] of tops) if (Array.isArray(value)) remembered(lists, key, () => new Set()).add(name);
    }
    const needs = new Map<string, Set<string>>();
    for (const [name, all] of byName) {
      if (this.knows(name)) continue;
      const fields = all.flatMap(({ data }) => [...objectsIn(data)].flatMap(Object.entries));
      const keys = new Set(fields.filter(([, value]) => [value].flat().some(isIndex)).map(([key]) => key));
      for (const other of new Set([...keys].flatMap((key) => [...lists.get(`${key}s`) ?? lists.get(key) ?? []]))) {
        if (other === name) continue;
        remembered(needs, name, () => new Set()).add(other);
        if (!this.knows(other)) remembered(needs, other, () => new Set()).add(name);
      }
    }
    for (const [name, others] of needs) {
      const list = [...others];
      for (const kept of byName.get(name)!) kept.needs = list;
    }
  }
}

/** The values at a path with wildcards. */
function matches(data: Json, steps: string[]): { path: string[]; value: Json }[] {
  let found = [{ path: [] as string[], value: data }];
  for (const step of steps) {
    found = found.flatMap(({ path, value }) =>
      Object.entries(value && typeof value === "object" ? value : {})
        .filter(([key]) => step === key || ((step === "*" || step === "?") && key !== "extras"))
        .map(([key, inner]) => ({ path: [...path, key], value: inner }))
    );
  }
  return found;
}

/** Every object in JSON, outside extras. */
function* objectsIn(data: Json): Generator<Record<string, Json>> {
  const pending = [data];
  for (const value of pending) {
    if (isObject(value)) yield value;
    if (!value || typeof value !== "object") continue;
    for (const [key, inner] of Object.entries(value)) if (key !== "extras") pending.push(inner);
  }
}

/** Whether JSON seems to point at another part of the file, or at another file. */
function mayRefer(data: Json): boolean {
  const pending: [value: Json, suspect: boolean][] = [[data, false]];
  for (const [value, suspect] of pending) {
    if (suspect && isIndex(value)) return true;
    if (typeof value === "string" && /^\/\w+\/\d/.test(value)) return true;
    if (Array.isArray(value)) { for (const entry of value) pending.push([entry, suspect]); }
    else if (value && typeof value === "object") {
      for (const [key, entry] of Object.entries(value)) {
        if (key === "uri" || key === "extensions") return true;
        if (key !== "extras") pending.push([entry, suspect || REFERENCE_NAME.test(key)]);
      }
    }
  }
  return false;
}
