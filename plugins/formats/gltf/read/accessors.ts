import { bytesOf } from "../../../../core/io/bytes.ts";
import { type Attribute, float32Of, remembered } from "../../../../core/mod.ts";
import { aligned, COMPONENT_TYPES, type ComponentArray, type ComponentType, ELEMENT_SIZES } from "../file/tables.ts";
import type { Buffers } from "./buffers.ts";
import type { Fields } from "../file/fields.ts";
import type { Source } from "./source.ts";

const INDEX_TYPES = new Map([...COMPONENT_TYPES].filter(([id]) => [5121, 5123, 5125].includes(id)));

/** How the components of one element lie. Only small matrices have several runs: their columns are padded. */
interface Layout {
  type: ComponentType;
  size: number;
  runs: number;
}

/** Turns accessors into attributes, each once, so that what the file shares the scene shares too. */
export class Accessors {
  readonly list: Fields[];
  readonly #attributes = new Map<Fields, Attribute>();
  readonly #floats = new Map<Attribute, Float32Array>();

  constructor(private readonly source: Source, private readonly buffers: Buffers) {
    this.list = source.root.objects("accessors");
    for (const accessor of this.list) source.annotations.discard(accessor);
  }

  /** The accessor that a field of `owner` numbers. */
  attribute(owner: Fields, key: string): Attribute {
    return this.of(owner.requiredReference(key, this.list));
  }

  of(accessor: Fields): Attribute {
    return remembered(this.#attributes, accessor, () => this.#read(accessor));
  }

  /** The same, decoded, and demanded to be finite and to have `size` components if that is given. */
  floats(owner: Fields, key: string, size?: number): Float32Array {
    const attribute = this.attribute(owner, key);
    if (size && attribute.size !== size) owner.fail(key, `an accessor of ${size} components`, `${attribute.size}`);
    return remembered(this.#floats, attribute, () => {
      const { array } = attribute;
      if (!(array instanceof Float32Array)) this.source.spend("decompressedBytes", array.length * 4, owner);
      const values = float32Of(attribute);
      for (let at = 0; at < values.length; at++) {
        if (!Number.isFinite(values[at])) owner.fail(key, "an accessor of finite numbers", `${values[at]}`);
      }
      return values;
    });
  }

  #read(accessor: Fields): Attribute {
    const type = accessor.choice("componentType", COMPONENT_TYPES);
    const size = accessor.choice("type", ELEMENT_SIZES);
    const count = accessor.count("count");
    const padsColumns = accessor.string("type")!.startsWith("MAT") && Math.sqrt(size) * type.BYTES_PER_ELEMENT % 4;
    const layout = { type, size, runs: padsColumns ? Math.sqrt(size) : 1 };
    const stride = accessor.reference("bufferView", this.buffers.views)?.count("byteStride", 0);
    let array: ComponentArray;
    if (stride === undefined) {
      this.source.spend("decompressedBytes", count * size * type.BYTES_PER_ELEMENT, accessor);
      array = new type(count * size);
    } else array = this.#elements(accessor, layout, count, stride);
    const sparse = accessor.object("sparse");
    if (sparse) array = this.#patched(stride === undefined ? array : array.slice(), sparse, layout);
    return accessor.boolean("normalized") && type !== Float32Array
      ? { array, size, normalized: true }
      : { array, size };
  }

  /** A view of the file where the elements are tightly packed and aligned, and a copy otherwise. */
  #elements(owner: Fields, { type, size, runs }: Layout, count: number, givenStride: number = 0): ComponentArray {
    const bytes = this.buffers.bytesFor(owner);
    const width = type.BYTES_PER_ELEMENT;
    const runBytes = size / runs * width;
    const runStride = runs > 1 ? aligned(runBytes) : runBytes;
    const stride = givenStride || runs * runStride;
    if (stride < runs * runStride) {
      owner.fail("bufferView", `a byteStride of ${runs * runStride} or more`, `${stride}`);
    }
    const start = owner.count("byteOffset", 0);
    const end = count ? start + (count - 1) * stride + (runs - 1) * runStride + runBytes : start;
    if (end > bytes.length) {
      owner.fail("bufferView", `a view of ${end} bytes for ${count} elements`, `one of ${bytes.length}`);
    }
    this.source.spend("decompressedBytes", count * size * width, owner);
    const isAligned = (bytes.byteOffset + start) % width === 0 && stride % width === 0;
    if (isAligned && stride === size * width) return new type(bytes.buffer, bytes.byteOffset + start, count * size);

    // Whole components move at once where they are aligned, and bytes otherwise.
    const array = new type(count * size);
    const unit = isAligned ? width : 1;
    const from = isAligned
      ? new type(bytes.buffer, bytes.byteOffset + start, (end - start) / unit)
      : bytes.subarray(start);
    const to = isAligned ? array : bytesOf(array);
    const [perRun, perElement, step] = [runBytes / unit, size * width / unit, stride / unit];
    for (let k = 0; k < perElement; k++) {
      let source = Math.floor(k / perRun) * runStride / unit + k % perRun;
      for (let target = k; target < to.length; target += perElement, source += step) to[target] = from[source];
    }
    return array;
  }

  #patched(array: ComponentArray, sparse: Fields, layout: Layout): ComponentArray {
    const { size } = layout;
    const count = sparse.count("count");
    const indices = sparse.requiredObject("indices");
    const places = this.#elements(
      indices,
      { type: indices.choice("componentType", INDEX_TYPES), size: 1, runs: 1 },
      count,
    );
    const values = this.#elements(sparse.requiredObject("values"), layout, count);
    for (const part of [sparse, indices, sparse.requiredObject("values")]) this.source.annotations.discard(part);
    for (let at = 0; at < count; at++) {
      const place = places[at] * size;
      if (place >= array.length) sparse.fail("indices", `indices below ${array.length / size}`, `${places[at]}`);
      for (let k = 0; k < size; k++) array[place + k] = values[at * size + k];
    }
    return array;
  }
}
