import { countedNames, spend, VALUE_BYTES } from "../../../../core/internal.ts";
import {
  checkLimit,
  counted,
  type Item,
  type Json,
  MeshkilnError,
  quote,
  type ReadContext,
} from "../../../../core/mod.ts";
import { type Part, partExtras } from "../native.ts";
import {
  DRACO,
  EMISSIVE_STRENGTH,
  INSTANCING,
  LIGHTS,
  MESHOPT_EXTENSIONS,
  POINTER,
  SOURCE_EXTENSIONS,
  TRANSFORM,
  UNLIT,
  VARIANTS,
  VISIBILITY,
} from "../file/tables.ts";
import type { Fields } from "../file/fields.ts";
import { type GltfExtension, KNOWN_EXTENSIONS } from "../shared/extension_table.ts";
import { KeptExtensions, type Lookup } from "./kept_extensions.ts";
import { MATERIAL_EXTENSIONS } from "../shared/material_extensions.ts";

const UNDERSTOOD = new Set([
  ...[DRACO, EMISSIVE_STRENGTH, INSTANCING, LIGHTS, POINTER, TRANSFORM, UNLIT, VARIANTS, VISIBILITY],
  "KHR_mesh_quantization",
  ...Object.values(MESHOPT_EXTENSIONS),
  ...SOURCE_EXTENSIONS,
  ...MATERIAL_EXTENSIONS.keys(),
]);

/** Deals with what any glTF object may carry: a name, extras and extensions. */
export class Annotations {
  readonly #kept: KeptExtensions;
  readonly #sizes = new Map<object | string, number>();
  #droppedExtras = 0;

  constructor(
    private readonly root: Fields,
    private readonly context: ReadContext,
    extensions: readonly GltfExtension[],
    private readonly locate: (item: object, fields: Fields) => void,
  ) {
    const required = root.list("extensionsRequired");
    this.#kept = new KeptExtensions([...KNOWN_EXTENSIONS, ...extensions], required);
    const unknown = required.filter((name) => !UNDERSTOOD.has(name as string) && !this.#kept.knows(name as string));
    if (unknown.length === 0) return;
    const names = unknown.slice(0, 8).map((name) => typeof name === "string" ? quote(name) : "?").join(", ");
    throw new MeshkilnError("unsupported", `/extensionsRequired lists ${names}, which meshkiln cannot read`);
  }

  /** Gives `item` the name, the extras and those extensions that the caller has not `handled`. */
  apply<Owner extends Partial<Item>>(item: Owner, fields: Fields, handled: string[] = [], part?: Part): Owner {
    if (!part) this.locate(item, fields);
    if (!part && item.name !== undefined) item.name = fields.string("name") ?? item.name;
    if (fields.has("extras")) {
      const extras = this.withinDepth(fields, "extras");
      if (part) partExtras(part).set(item, extras);
      else item.extras = extras;
    }
    for (const [name, extension] of extensionsOf(fields, handled)) this.offer(item, name, extension, part);
    return item;
  }

  /** Keeps an extension that nothing here understands, unless it may hold numbers that would go stale. */
  offer(item: Partial<Item>, name: string, extension: Fields, part?: Part): void {
    this.withinDepth(extension);
    if (UNDERSTOOD.has(name)) this.#kept.drop(name);
    else this.#kept.offer(item, name, extension, part);
  }

  /** The name and extras of an object that is kept as JSON. */
  labelsOf(fields: Fields): { name?: string; extras?: Json } {
    this.discardExtensions(fields);
    const name = fields.string("name");
    return { ...(name && { name }), ...(fields.has("extras") && { extras: this.withinDepth(fields, "extras") }) };
  }

  /** Counts the extras and extensions of an object that has no counterpart in the model. */
  discard(fields: Fields, handled: string[] = []): void {
    if (fields.has("extras")) this.#droppedExtras++;
    this.discardExtensions(fields, handled);
  }

  discardExtensions(fields: Fields, handled: string[] = []): void {
    for (const [name] of extensionsOf(fields, handled)) this.#kept.drop(name);
  }

  /**
   * JSON that is carried along, checked against the nesting limit so that it can be written again. Each further use
   * counts as data, since the output repeats it.
   */
  withinDepth(fields: Fields, key?: string): Json {
    const { limits } = this.context;
    const [value, pointer] = key ? [fields.json[key], fields.at(key)] : [fields.json, fields.pointer];
    const identity = value && typeof value === "object" ? value : pointer;
    const known = this.#sizes.get(identity);
    if (known !== undefined) {
      spend(limits, "decompressedBytes", known, `bytes of data up to ${pointer}`);
      return value;
    }
    let [level, bytes] = [[value], 0];
    for (let depth = 0; level.length; depth++) {
      checkLimit(limits, "nesting", depth, `depth of ${pointer}`);
      for (const inner of level) bytes += VALUE_BYTES + (typeof inner === "string" ? inner.length : 0);
      level = level.flatMap((inner) => inner && typeof inner === "object" ? Object.values(inner) : []);
    }
    this.#sizes.set(identity, bytes);
    return value;
  }

  finish(lookup: Lookup): void {
    this.#kept.finish(lookup, this.context);
    const idle = this.root.list("extensionsUsed")
      .filter((name): name is string =>
        typeof name === "string" && !UNDERSTOOD.has(name) && this.#kept.isStranger(name)
      );
    if (idle.length) {
      const names = countedNames(idle.map((name) => ({ name })), "unknown extension");
      this.context.note("ignored-data", `left out ${names} that the file lists, but no object carries`);
    }
    if (this.#droppedExtras) {
      const count = counted(this.#droppedExtras, "object");
      this.context.warn(
        "lost-extras",
        `dropped the extras of ${count}, such as accessors, that the model has no place for`,
      );
    }
  }
}

export function extensionsOf(fields: Fields, handled: string[]): [string, Fields][] {
  const extensions = fields.object("extensions");
  if (!extensions) return [];
  return Object.keys(extensions.json).filter((name) => !handled.includes(name) && extensions.has(name))
    .map((name) => [name, extensions.requiredObject(name)]);
}
