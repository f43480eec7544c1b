import { spend } from "../../../../core/internal.ts";
import { clamp } from "../../../../core/internal.ts";
import {
  allocateIndices,
  type Attribute,
  type AttributeName,
  compactVertices,
  type Material,
  type MorphTarget,
  type Primitive,
  quote,
  remembered,
  streamsOf,
  texturesOf,
  vertexCount,
} from "../../../../core/mod.ts";
import { serialOf } from "../../../edits/sharing.ts";
import type { GltfPrimitive } from "../file/document.ts";
import { everyKeptExtension, variantMappings } from "../native.ts";
import { type ComponentArray, DRACO, MODES, SEMANTICS, VARIANTS } from "../file/tables.ts";
import { type Accessors, boundsOf, type Elements } from "./accessors.ts";
import type { Draco } from "./draco.ts";
import { type Builder, unless, usesMeshopt } from "./builder.ts";
import { influenceSets, packedWeights } from "./influences.ts";
import type { Materials } from "./materials.ts";
import type { Filters } from "./meshopt.ts";
import { decodingOf, elementsOf } from "./storage.ts";

/** Every material that a primitive can be drawn with. */
export function possibleMaterials(primitive: Primitive): Material[] {
  const variants = variantMappings.get(primitive)?.map(({ material }) => material) ?? [];
  return primitive.material ? [primitive.material, ...variants] : variants;
}

/** The part of a primitive that says what its vertices are. */
type Geometry = Pick<GltfPrimitive, "attributes" | "indices" | "targets" | "extensions">;

/** Turns primitives into JSON and accessors. */
export class Primitives {
  readonly #influences = new Map<object, Map<object, Record<string, number>>>();
  readonly #encoded = new Map<string, Geometry | undefined>();
  readonly #compacted = new Set<ArrayBufferView>();
  readonly #zeros = new Map<string, Attribute>();

  constructor(
    private readonly builder: Builder,
    private readonly accessors: Accessors,
    private readonly materials: Materials,
    private readonly codecs: { filters?: Filters; draco?: Draco },
  ) {}

  write(primitive: Primitive): GltfPrimitive {
    const streams = { ...primitive.attributes };
    // A texture's UV set must exist. GPUs read a missing one as zeros.
    for (const [, { uvSet }] of possibleMaterials(primitive).flatMap(texturesOf)) {
      for (let set = 0; set <= uvSet; set++) streams[`uv${set}`] ??= this.#zeroed(vertexCount(primitive), 2);
    }
    primitive.attributes = streams;
    const { attributes, indices, targets, extensions } = this.#compressed(primitive) ?? this.#plain(primitive);
    const json: GltfPrimitive = {
      attributes,
      indices,
      material: primitive.material && this.materials.indexOf(primitive.material),
      mode: unless(MODES.triangles, MODES[primitive.mode]),
      targets,
      extensions: extensions && { ...extensions },
    };
    const mappings = variantMappings.get(primitive)
      ?.map((mapping) => ({ ...mapping, material: this.materials.indexOf(mapping.material) }));
    if (mappings) this.builder.extend(json, VARIANTS, { mappings });
    return this.builder.describe(json, primitive);
  }

  #plain(primitive: Primitive): Geometry {
    const attributes = { ...this.#streams(primitive, primitive.attributes, false), ...this.#skinning(primitive) };
    const targets = this.#targets(primitive);
    return { attributes, targets, indices: this.#indices(primitive) };
  }

  #compressed(primitive: Primitive): Geometry | undefined {
    const { draco } = this.codecs;
    const rounding = draco?.roundingOf(primitive);
    if (!draco || !rounding) return undefined;
    const sources = [primitive.attributes, ...primitive.targets].flatMap(streamsOf);
    const prints = sources.map(([name, stream]) => `${name} ${serialOf(stream.array)} ${decodingOf(stream)}`);
    const key = [serialOf(primitive.indices), rounding, ...prints].join();
    return remembered(this.#encoded, key, () => {
      this.#spendOnCopies(primitive, sources.map(([, { array }]) => array));
      const compact = compactVertices({ ...primitive });
      const streams = Object.fromEntries(
        this.#storable(compact, compact.attributes).map((
          { name, semantic, kind, attribute },
        ) => [semantic, this.#elements(name, kind, attribute)]),
      );
      const { joints, weights } = compact.attributes;
      const sets = joints ? influenceSets(joints, packedWeights(weights!), compact.skin!.joints.length) : [];
      sets.forEach((set, at) =>
        Object.assign(streams, { [`JOINTS_${at}`]: set.joints, [`WEIGHTS_${at}`]: set.weights })
      );
      const data = draco.encode(primitive, streams, compact.indices);
      if (!data) return undefined;

      const { min, max } = boundsOf(streams.POSITION.array, 3);
      const bounds = { min: data.rounded(min), max: data.rounded(max) };
      const attributes = Object.fromEntries(
        Object.entries(streams).map(([semantic, elements]) => [
          semantic,
          this.accessors.addEncoded(elements, data.vertices, semantic === "POSITION" ? bounds : undefined),
        ]),
      );
      const indices = this.accessors.addEncoded({ array: allocateIndices(0, data.vertices), size: 1 }, data.indices);
      this.builder.require(DRACO);
      const extensions = { [DRACO]: { bufferView: this.accessors.addView(data.bytes), attributes: data.ids } };
      return { attributes, indices, targets: this.#targets(compact), extensions };
    });
  }

  /** Draco cannot share vertices, so each further primitive of a pool gets a copy of those that it uses. */
  #spendOnCopies(primitive: Primitive, arrays: ArrayBufferView[]): void {
    const share = Math.min(1, primitive.indices.length / vertexCount(primitive));
    const bytes = arrays.reduce((sum, array) => sum + (this.#compacted.has(array) ? array.byteLength : 0), 0);
    spend(this.builder.context.limits, "decompressedBytes", Math.round(share * bytes), "bytes of vertices for Draco");
    for (const array of arrays) this.#compacted.add(array);
  }

  #targets(primitive: Primitive): GltfPrimitive["targets"] {
    const targets = primitive.targets.map((target) => {
      const deltas = this.#streams(primitive, target, true);
      if (Object.keys(deltas).length) return deltas;
      return this.#streams(primitive, { position: this.#zeroed(vertexCount(primitive), 3) }, true);
    });
    return targets.length ? targets : undefined;
  }

  #zeroed(count: number, size: number): Attribute {
    return remembered(this.#zeros, `${count} ${size}`, () => ({ array: new Float32Array(count * size), size }));
  }

  #storable(
    primitive: Primitive,
    streams: MorphTarget,
  ): { name: AttributeName; kind: string; semantic: string; attribute: Attribute }[] {
    return streamsOf(streams).flatMap(([name, attribute]) => {
      if (name === "joints" || name === "weights") return [];
      if (attribute.size <= 4) return { name, attribute, ...this.#semanticOf(name, primitive) };
      const message = `glTF attributes have at most 4 components; dropped ${quote(name)}, with ${attribute.size}`;
      this.builder.context.warn("lost-attribute", message);
      return [];
    });
  }

  #semanticOf(name: AttributeName, primitive: Primitive): { kind: string; semantic: string } {
    if (!name.startsWith("custom:")) {
      const kind = name.replace(/\d+$/, "");
      return { kind, semantic: SEMANTICS.get(kind)! + (kind === name ? "" : `_${name.slice(kind.length)}`) };
    }
    const own = name.slice("custom:".length);
    // An extension's attributes begin with its name, and all others with an underscore.
    const lender = everyKeptExtension(primitive).find((kept) => own.startsWith(`${kept.name}:`));
    if (lender) this.builder.used.add(lender.name);
    return { kind: "custom", semantic: lender ? own : `_${own}` };
  }

  #streams(primitive: Primitive, streams: MorphTarget, deltas: boolean): Record<string, number> {
    return Object.fromEntries(
      this.#storable(primitive, streams).map(({ name, kind, semantic, attribute }) => {
        const use = deltas ? `${kind} delta` : kind;
        const purpose = `${use} ${name === "color0"} ${decodingOf(attribute)}`;
        return [
          semantic,
          this.accessors.share(attribute.array, purpose, () => this.#stream(name, use, attribute)),
        ];
      }),
    );
  }

  #elements(name: AttributeName, use: string, attribute: Attribute): Elements {
    const elements = elementsOf(attribute, use);
    if (elements.quantized) this.builder.require("KHR_mesh_quantization");
    if (use === "color" && name === "color0") elements.array = this.#clampedColors(elements.array);
    return elements;
  }

  #stream(name: AttributeName, use: string, attribute: Attribute): number {
    const elements = this.#elements(name, use, attribute);
    return this.accessors.add(elements, {
      usage: "vertices",
      kind: use,
      bounds: name === "position",
      sparse: use.endsWith("delta") && !usesMeshopt(this.builder.context.options),
      filtered: use === "normal" || use === "tangent" ? this.codecs.filters?.directions(elements) : undefined,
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
    // meshopt's codec for triangles changes which corner comes first, and an extension may count on that.
    const usage = mode === "triangles" && everyKeptExtension(primitive).length === 0 ? "triangles" : "indices";
    const type = allocateIndices(0, count).constructor as Uint16ArrayConstructor | Uint32ArrayConstructor;
    return this.accessors.share(indices, `${usage} ${type.name}`, () => {
      const array = indices.constructor === type ? indices : new type(indices);
      return this.accessors.add({ array, size: 1 }, { usage, kind: "indices" });
    });
  }
}
