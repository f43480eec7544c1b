import { clamp } from "../../../../core/internal.ts";
import {
  allocateIndices,
  type Attribute,
  type AttributeName,
  type Material,
  type MorphTarget,
  type Primitive,
  quote,
  remembered,
  streamsOf,
  texturesOf,
  vertexCount,
} from "../../../../core/mod.ts";
import type { GltfPrimitive } from "../file/document.ts";
import { variantMappings } from "../native.ts";
import { type ComponentArray, MODES, SEMANTICS } from "../file/tables.ts";
import type { Accessors } from "./accessors.ts";
import { type Builder, unless, usesMeshopt } from "./builder.ts";
import { influenceSets } from "./influences.ts";
import type { Materials } from "./materials.ts";
import type { Filters } from "./meshopt.ts";
import { decodingOf, elementsOf } from "./storage.ts";

/** Every material that a primitive can be drawn with. */
export function possibleMaterials(primitive: Primitive): Material[] {
  const variants = variantMappings.get(primitive)?.map(({ material }) => material) ?? [];
  return primitive.material ? [primitive.material, ...variants] : variants;
}

/** Turns primitives into JSON and accessors. */
export class Primitives {
  readonly #influences = new Map<object, Map<object, Record<string, number>>>();
  readonly #zeros = new Map<string, Attribute>();

  constructor(
    private readonly builder: Builder,
    private readonly accessors: Accessors,
    private readonly materials: Materials,
    private readonly filters?: Filters,
  ) {}

  write(primitive: Primitive): GltfPrimitive {
    const count = vertexCount(primitive);
    const streams = { ...primitive.attributes };
    // A texture's UV set must exist. GPUs read a missing one as zeros.
    for (const [, { uvSet }] of possibleMaterials(primitive).flatMap(texturesOf)) {
      for (let set = 0; set <= uvSet; set++) streams[`uv${set}`] ??= this.#zeroed(count, 2);
    }
    const attributes = { ...this.#streams(streams, false), ...this.#skinning(primitive) };
    const targets = primitive.targets.map((target) => {
      const deltas = this.#streams(target, true);
      return Object.keys(deltas).length ? deltas : this.#streams({ position: this.#zeroed(count, 3) }, true);
    });
    const json: GltfPrimitive = {
      attributes,
      indices: this.#indices(primitive),
      material: primitive.material && this.materials.indexOf(primitive.material),
      mode: unless(MODES.triangles, MODES[primitive.mode]),
      targets: targets.length ? targets : undefined,
    };
    const mappings = variantMappings.get(primitive)
      ?.map(({ material, variants }) => ({ material: this.materials.indexOf(material), variants }));
    if (mappings) this.builder.extend(json, "KHR_materials_variants", { mappings });
    return this.builder.describe(json, primitive);
  }

  #zeroed(count: number, size: number): Attribute {
    return remembered(this.#zeros, `${count} ${size}`, () => ({ array: new Float32Array(count * size), size }));
  }

  #streams(streams: MorphTarget, deltas: boolean): Record<string, number> {
    const written: [string, number][] = [];
    for (const [name, attribute] of streamsOf(streams)) {
      if (name === "joints" || name === "weights") continue;
      if (attribute.size > 4) {
        const message = `glTF attributes have at most 4 components; dropped ${quote(name)}, with ${attribute.size}`;
        this.builder.context.warn("lost-attribute", message);
        continue;
      }
      const [kind, semantic] = semanticOf(name);
      const use = deltas ? `${kind} delta` : kind;
      const purpose = `${use} ${name === "color0"} ${decodingOf(attribute)}`;
      written.push([
        semantic,
        this.accessors.share(attribute.array, purpose, () => this.#stream(name, use, attribute)),
      ]);
    }
    return Object.fromEntries(written);
  }

  #stream(name: AttributeName, use: string, attribute: Attribute): number {
    const elements = elementsOf(attribute, use);
    if (elements.quantized) this.builder.require("KHR_mesh_quantization");
    if (use === "color" && name === "color0") elements.array = this.#clampedColors(elements.array);
    return this.accessors.add(elements, {
      usage: "vertices",
      kind: use,
      bounds: name === "position",
      sparse: use.endsWith("delta") && !usesMeshopt(this.builder.context.options),
      filtered: use === "normal" || use === "tangent" ? this.filters?.directions(elements) : undefined,
    });
  }

  #clampedColors(colors: ComponentArray): ComponentArray {
    if (!(colors instanceof Float32Array)) return colors;
    let excess = 0;
    for (let at = 0; at < colors.length; at++) excess = Math.max(excess, colors[at] - 1, -colors[at]);
    if (excess > 1 / 255) this.builder.context.warn("lost-color", "clamped vertex colours to glTF's range of 0 to 1");
    return excess > 0 ? colors.map((value) => clamp(value, 0, 1)) : colors;
  }

  #skinning({ attributes: { joints, weights }, skin }: Primitive): Record<string, number> | undefined {
    if (!joints || !weights || !skin) return undefined;
    return remembered(remembered(this.#influences, joints.array, () => new Map()), weights.array, () => {
      const written: Record<string, number> = {};
      influenceSets(joints, weights, skin.joints.length).forEach((set, at) => {
        written[`JOINTS_${at}`] = this.accessors.add(set.joints, { usage: "vertices", kind: "joints" });
        written[`WEIGHTS_${at}`] = this.accessors.add(set.weights, { usage: "vertices", kind: "weights" });
      });
      return written;
    });
  }

  #indices(primitive: Primitive): number | undefined {
    const { indices, mode } = primitive;
    const count = vertexCount(primitive);
    if (indices.length === count && indices.every((vertex, at) => vertex === at)) return undefined;
    const usage = mode === "triangles" ? "triangles" : "indices";
    const type = allocateIndices(0, count).constructor as Uint16ArrayConstructor | Uint32ArrayConstructor;
    return this.accessors.share(indices, `${usage} ${type.name}`, () => {
      const array = indices.constructor === type ? indices : new type(indices);
      return this.accessors.add({ array, size: 1 }, { usage, kind: "indices" });
    });
  }
}

function semanticOf(name: AttributeName): [kind: string, semantic: string] {
  if (name.startsWith("custom:")) return ["custom", `_${name.slice("custom:".length)}`];
  const kind = name.replace(/\d+$/, "");
  return [kind, SEMANTICS.get(kind)! + (kind === name ? "" : `_${name.slice(kind.length)}`)];
}
