import { type Item, MeshkilnError, type PropertyTrack, type WriteContext } from "../../../../core/mod.ts";
import type { Lists, Property } from "../file/document.ts";
import { type JsonObject, type KeptExtension, keptExtensionsOf, type Part, partExtras } from "../native.ts";
import { MAX_JSON_BYTES } from "../file/tables.ts";
import { dataUri } from "../file/uri.ts";
import type { GltfWriteOptions } from "../options.ts";

export const usesMeshopt = ({ meshopt, meshoptFilters }: GltfWriteOptions): boolean => meshopt || meshoptFilters;

/** The JSON of one output as it grows. */
export class Builder {
  readonly lists: Lists = {
    scenes: [],
    nodes: [],
    cameras: [],
    meshes: [],
    skins: [],
    animations: [],
    materials: [],
    textures: [],
    samplers: [],
    images: [],
    accessors: [],
    bufferViews: [],
    buffers: [],
  };
  readonly root: Property = {};
  readonly used = new Set<string>();
  readonly required = new Set<string>();
  /** Copies of kept extensions that still hold the source's numbers. */
  readonly unnumbered: [data: JsonObject, kept: KeptExtension][] = [];
  readonly #peaks = new Map<object, number>();
  #embeddedBytes = 0;

  constructor(readonly context: WriteContext<GltfWriteOptions>, tracks: PropertyTrack[]) {
    for (const { target, property, values, interpolation } of tracks) {
      if (property !== "emissive" && property !== "color") continue;
      const isValue = (at: number): boolean => interpolation !== "cubic" || Math.floor(at / 3) % 3 === 1;
      let peak = this.#peaks.get(target) ?? 1;
      values.forEach((value, at) => peak = isValue(at) ? Math.max(peak, value) : peak);
      this.#peaks.set(target, peak);
    }
  }

  /** What a material's emission or a light's colour is divided by, so that it never exceeds 1. */
  excessOf(owner: object): number {
    const { emissive = [], color = [] } = owner as Record<string, number[] | undefined>;
    return Math.max(this.#peaks.get(owner) ?? 1, ...emissive, ...color);
  }

  /** All of the document but its asset and default scene. */
  contents(): object {
    const lists = {
      extensionsUsed: [...this.used].sort(),
      extensionsRequired: [...this.required].sort(),
      ...this.lists,
    };
    return { ...Object.fromEntries(Object.entries(lists).filter(([, list]) => list.length)), ...this.root };
  }

  /** A data URI for a .gltf that must hold everything itself. Undefined when the bytes are to go beside it. */
  embedded(mediaType: string, bytes: Uint8Array): string | undefined {
    if (!this.context.options.embed && this.context.canWriteBeside) return undefined;
    if ((this.#embeddedBytes += bytes.length) * 4 / 3 <= MAX_JSON_BYTES) return dataUri(mediaType, bytes);
    throw new MeshkilnError("unsupported", `${this.#embeddedBytes} bytes are too many for data URIs; write a .glb`);
  }

  require(extension: string): void {
    this.used.add(extension);
    this.required.add(extension);
  }

  extend(owner: Property, extension: string, data: unknown): void {
    this.used.add(extension);
    (owner.extensions ??= {})[extension] = data;
  }

  /** The data to write for a kept extension. */
  copyOf(kept: KeptExtension): JsonObject {
    if (kept.required) this.require(kept.name);
    for (const name of kept.nested ?? []) this.used.add(name);
    if (!kept.references && !kept.listedMaterials) return { ...kept.data };
    return this.unnumbered[this.unnumbered.push([structuredClone(kept.data), kept]) - 1][0];
  }

  /** Adds an item's name, extras and kept extensions to its JSON. */
  describe<Described extends object>(json: Described, item: Partial<Item>, part?: Part): Described & Property {
    const owner: Described & Property = json;
    if (item.name && !part) owner.name = item.name;
    const extras = part ? partExtras(part).get(item) : item.extras;
    if (extras !== undefined) owner.extras = extras;
    for (const kept of keptExtensionsOf(item, part)) this.extend(owner, kept.name, this.copyOf(kept));
    return owner;
  }
}

/** The value, or undefined where it is glTF's default and can be left out. */
export function unless<Value extends number | string | boolean | readonly number[]>(
  fallback: Value,
  value: Value,
): Value | undefined {
  const same = typeof value === "object"
    ? value.every((component, at) => component === (fallback as readonly number[])[at])
    : value === fallback;
  return same ? undefined : value;
}

export const hasFields = (json: object): boolean => Object.values(json).some((value) => value !== undefined);
