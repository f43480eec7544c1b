import { largestOf } from "../../../../core/internal.ts";
import {
  type Attribute,
  type Attributes,
  CORNERS,
  createPrimitive,
  type IndexArray,
  type Material,
  type MorphTarget,
  type Primitive,
  remembered,
  streamsOf,
  vertexCount,
} from "../../../../core/mod.ts";
import { variantMappings } from "../native.ts";
import { DRACO, MODES, VARIANTS } from "../file/tables.ts";
import type { Accessors } from "./accessors.ts";
import type { Buffers } from "./buffers.ts";
import type { DracoMesh } from "./draco.ts";
import type { Fields } from "../file/fields.ts";
import type { Source } from "./source.ts";
import { mergeInfluences, nameStreams, streamName } from "./streams.ts";
import { TOPOLOGIES, type Topology } from "./topology.ts";
import { dracoKeyOf } from "./draco_header.ts";

export const PRIMITIVE_EXTENSIONS = [DRACO, VARIANTS];

/** Reads primitives. Their joints and weights are still without a skin, which only a node can name. */
export class Primitives {
  readonly #counted = new Set<Attribute>();
  readonly #lists = new Map<Topology, Map<unknown, { indices: IndexArray; highest: number }>>();
  readonly #influences = new Map<string, ReturnType<typeof mergeInfluences>>();
  readonly #decoded = new Map<string, DracoMesh>();
  readonly #arrayNumbers = new Map<ArrayBufferView, number>();
  readonly #pools = new Set<string>();
  readonly #variants: number[];

  constructor(
    private readonly source: Source,
    private readonly buffers: Buffers,
    private readonly accessors: Accessors,
    private readonly materials: Material[],
  ) {
    this.#variants = [...source.root.extension(VARIANTS)?.list("variants").keys() ?? []];
  }

  async read(fields: Fields): Promise<Primitive | undefined> {
    const { source } = this;
    const semantics = fields.objectOrEmpty("attributes");
    if (!semantics.has("POSITION")) {
      source.warn("lost-primitive", "dropped # without positions", "primitive", fields.pointer);
      return undefined;
    }
    const compressed = fields.extension(DRACO);
    const draco = compressed && await this.#decode(compressed, semantics);
    const found = new Map(
      Object.keys(semantics.json).filter((key) => semantics.has(key))
        .map((key) => [key, draco?.attributes.get(key) ?? this.accessors.attribute(semantics, key)]),
    );
    const attributes = nameStreams(semantics, found) as Attributes;
    const count = vertexCount({ attributes });
    if (!this.#counted.has(attributes.position)) source.spend("vertices", count, fields);
    this.#counted.add(attributes.position);
    if (found.has("JOINTS_0")) {
      const key = draco ? fields.pointer : Object.entries(semantics.json).filter(([key]) => !streamName(key)).join();
      Object.assign(attributes, remembered(this.#influences, key, () => this.#merged(found, fields)));
    }

    // Draco yields a list of triangles, even for a strip.
    const topology = draco ? TOPOLOGIES.get(MODES.triangles)! : fields.choice("mode", TOPOLOGIES, MODES.triangles);
    const primitive: Primitive = {
      mode: topology.mode,
      attributes,
      indices: this.#indices(fields, topology, attributes, draco?.indices),
      targets: fields.objects("targets").map((target) => this.#target(target, attributes)),
      material: fields.reference("material", this.materials),
    };
    this.#spendOnSharing(primitive, fields);
    this.#mapVariants(primitive, fields.extension(VARIANTS));
    return primitive;
  }

  /** Primitives may draw from one pool of vertices for free, since each needs only those that its indices name. */
  #spendOnSharing({ attributes, targets, indices }: Primitive, fields: Fields): void {
    this.source.spendOnReuse(indices, fields);
    const arrays = [attributes, ...targets].flatMap((streams) => streamsOf(streams).map(([, { array }]) => array));
    if (new Set(arrays).size === arrays.length) return;
    const pool = arrays.map((array) => remembered(this.#arrayNumbers, array, () => this.#arrayNumbers.size)).join();
    if (this.#pools.has(pool)) return;
    this.#pools.add(pool);
    const used = new Set<ArrayBufferView>();
    for (const array of arrays) this.source.spendOnReuse(array, fields, used);
  }

  #merged(found: Map<string, Attribute>, fields: Fields): ReturnType<typeof mergeInfluences> {
    let bytes = 0;
    for (let set = 0; found.has(`JOINTS_${set}`); set++) {
      const { array } = found.get(`JOINTS_${set}`)!;
      const isShared = set === 0 && (array instanceof Uint8Array || array instanceof Uint16Array);
      if (!isShared) bytes += array.length * 8;
    }
    this.source.spend("decompressedBytes", bytes, fields);
    return mergeInfluences(found);
  }

  async #decode(extension: Fields, semantics: Fields): Promise<DracoMesh> {
    const bytes = this.buffers.bytesFor(extension);
    const key = dracoKeyOf(extension, semantics);
    if (!this.#decoded.has(key)) {
      const { decodeDraco } = await import("./draco.ts");
      const accessorOf = (semantic: string): Fields | undefined => semantics.reference(semantic, this.accessors.list);
      this.#decoded.set(key, await decodeDraco(this.source, extension, bytes, accessorOf));
    }
    return this.#decoded.get(key)!;
  }

  #indices(fields: Fields, topology: Topology, attributes: Attributes, decoded?: IndexArray): IndexArray {
    const count = vertexCount({ attributes });
    const stored = decoded ?? (fields.has("indices") ? this.#storedIndices(fields) : undefined);
    const { indices, highest } = remembered(remembered(this.#lists, topology, () => new Map()), stored ?? count, () => {
      if (!stored) this.source.spend("decompressedBytes", count * 4, fields);
      const given = stored ?? createPrimitive({ attributes }).indices;
      if (topology.toList) this.source.spend("decompressedBytes", given.byteLength * 3, fields);
      const list = topology.toList?.(given) ?? given;
      const spare = list.length % CORNERS[topology.mode];
      if (spare) this.source.warn("mended-values", "dropped an incomplete element of #", "primitive", fields.pointer);
      const indices = spare ? list.subarray(0, -spare) : list;
      return { indices, highest: largestOf(indices) };
    });
    return highest < count ? indices : fields.fail("indices", `vertex numbers below ${count}`, `${highest}`);
  }

  #storedIndices(fields: Fields): IndexArray {
    const { array, size } = this.accessors.attribute(fields, "indices");
    const isUnsigned = array instanceof Uint8Array || array instanceof Uint16Array || array instanceof Uint32Array;
    return isUnsigned && size === 1 ? array : fields.fail("indices", "an accessor of unsigned scalars", "another kind");
  }

  #target(fields: Fields, attributes: Attributes): MorphTarget {
    const target: MorphTarget = {};
    for (const semantic of Object.keys(fields.json)) {
      const delta = this.accessors.attribute(fields, semantic);
      const name = streamName(semantic);
      const base = name && attributes[name];
      if (!base || delta.size !== (name === "tangent" ? 3 : base.size)) {
        this.source.warn("lost-morph", "dropped # that fit no attribute", "morph stream", fields.at(semantic));
        continue;
      }
      const [count, given] = [vertexCount({ attributes }), delta.array.length / delta.size];
      if (given !== count) fields.fail(semantic, `an accessor of ${count} vertices`, `${given}`);
      target[name] = delta;
    }
    return target;
  }

  #mapVariants(primitive: Primitive, extension: Fields | undefined): void {
    // A variant may choose only one material.
    const taken = new Set<number>();
    if (extension) this.source.annotations.discard(extension);
    const mappings = extension?.objects("mappings").map((mapping) => ({
      ...this.source.annotations.labelsOf(mapping),
      material: mapping.requiredReference("material", this.materials),
      variants: mapping.references("variants", this.#variants).filter((variant) =>
        !taken.has(variant) && taken.add(variant)
      ),
    })).filter(({ variants }) => variants.length);
    if (mappings?.length) variantMappings.set(primitive, mappings);
  }
}
