import { type Item, MeshkilnError, type WriteContext } from "../../../../core/mod.ts";
import type { Lists, Property } from "../file/document.ts";
import { keptExtensionsOf, type Part, partExtras } from "../native.ts";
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
  #embeddedBytes = 0;

  constructor(readonly context: WriteContext<GltfWriteOptions>) {}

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

  /** Adds an item's name, extras and kept extensions to its JSON. */
  describe<Described extends object>(json: Described, item: Partial<Item>, part?: Part): Described & Property {
    const owner: Described & Property = json;
    if (item.name && !part) owner.name = item.name;
    const extras = part ? partExtras(part).get(item) : item.extras;
    if (extras !== undefined) owner.extras = extras;
    if (item.native) {
      for (const { name, data } of keptExtensionsOf(item, part)) {
        this.extend(owner, name, { ...data });
      }
    }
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
