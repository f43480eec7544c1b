import {
  checkLimit,
  counted,
  type Item,
  type Json,
  MeshkilnError,
  quote,
  type ReadContext,
} from "../../../../core/mod.ts";
import { keepExtension, type KeptExtension, type Part, partExtras } from "../native.ts";
import { IMAGE_EXTENSIONS, MESHOPT_EXTENSIONS } from "../file/tables.ts";
import type { Fields } from "../file/fields.ts";
import { MATERIAL_EXTENSIONS } from "../shared/material_extensions.ts";

const UNDERSTOOD = new Set([
  "KHR_animation_pointer",
  "KHR_draco_mesh_compression",
  "KHR_lights_punctual",
  "KHR_materials_emissive_strength",
  "KHR_materials_unlit",
  "KHR_materials_variants",
  "KHR_mesh_quantization",
  "KHR_node_visibility",
  "KHR_texture_transform",
  "EXT_mesh_gpu_instancing",
  ...Object.values(MESHOPT_EXTENSIONS),
  ...IMAGE_EXTENSIONS.values(),
  ...MATERIAL_EXTENSIONS.keys(),
]);

/** Field names under which a whole number is likely to count in one of the lists that we renumber. */
const REFERENCE_NAME = new RegExp(
  "node|mesh|primitive|accessor|buffer|view|material|texture|image|sampler|skin|joint|bone|camera|light|animation|" +
    "channel|scene|attribute|index|indices|source|target|parent|child|values|offsets|ids?$|refs?$",
  "i",
);

/** Deals with what any glTF object may carry: a name, extras and extensions. */
export class Annotations {
  readonly #pending: [Partial<Item>, KeptExtension][] = [];
  readonly #unsafe = new Set<string>();
  #droppedExtras = 0;

  constructor(root: Fields, private readonly context: ReadContext) {
    const unknown = root.list("extensionsRequired").filter((name) => !UNDERSTOOD.has(name as string));
    if (unknown.length === 0) return;
    const names = unknown.slice(0, 8).map((name) => typeof name === "string" ? quote(name) : "?").join(", ");
    throw new MeshkilnError("unsupported", `/extensionsRequired lists ${names}, which meshkiln cannot read`);
  }

  /** Gives `item` the name, the extras and those extensions that the caller has not `handled`. */
  apply<Owner extends Partial<Item>>(item: Owner, fields: Fields, handled: string[] = [], part?: Part): Owner {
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
    if (UNDERSTOOD.has(name) || !/^[A-Z0-9]+_\w+$/.test(name) || mayRefer(extension.json)) this.#unsafe.add(name);
    else this.#pending.push([item, { part, name, data: extension.json }]);
  }

  /** Counts the extras and extensions of an object that has no counterpart in the model. */
  discard(fields: Fields, handled: string[] = []): void {
    if (fields.has("extras")) this.#droppedExtras++;
    this.discardExtensions(fields, handled);
  }

  discardExtensions(fields: Fields, handled: string[] = []): void {
    for (const [name] of extensionsOf(fields, handled)) this.#unsafe.add(name);
  }

  /** JSON that is carried along, checked against the nesting limit so that it can be written again. */
  withinDepth(fields: Fields, key?: string): Json {
    const value = key ? fields.json[key] : fields.json;
    let level = [value];
    for (let depth = 0; level.length; depth++) {
      checkLimit(this.context.limits, "nesting", depth, `depth of ${key ? fields.at(key) : fields.pointer}`);
      level = level.flatMap((inner) => inner && typeof inner === "object" ? Object.values(inner) : []);
    }
    return value;
  }

  /** An extension is kept everywhere or nowhere, since its parts may refer to each other. */
  finish(): void {
    for (const [item, kept] of this.#pending) if (!this.#unsafe.has(kept.name)) keepExtension(item, kept);
    if (this.#unsafe.size) {
      const names = [...this.#unsafe].slice(0, 20).map(quote).join(", ");
      const extensions = counted(this.#unsafe.size, "extension");
      this.context.warn("lost-native", `dropped ${extensions} whose data cannot be carried over safely: ${names}`);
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

/** Whether JSON seems to point at another part of the file, or at another file. */
function mayRefer(data: Json): boolean {
  const pending: [value: Json, suspect: boolean][] = [[data, false]];
  for (const [value, suspect] of pending) {
    if (suspect && Number.isInteger(value) && (value as number) >= 0) return true;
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
