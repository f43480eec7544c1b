import type { MeshoptDecoder } from "meshoptimizer/decoder";
import { MeshkilnError, type ReadContext, remembered } from "../../../../core/mod.ts";
import { MESHOPT_EXTENSIONS } from "../file/tables.ts";
import { decodeDataUri, decodePath, isDataUri } from "../file/uri.ts";
import type { Fields } from "../file/fields.ts";
import type { Source } from "./source.ts";

const MESHOPT = Object.values(MESHOPT_EXTENSIONS);
export const meshoptOf = (fields: Fields): Fields | undefined =>
  fields.extension(MESHOPT[0]) ?? fields.extension(MESHOPT[1]);

const anyVertex = (stride: number): boolean => stride > 0 && stride <= 256 && stride % 4 === 0;
const oneOf = (...strides: number[]) => (stride: number): boolean => strides.includes(stride);

/** The strides that each mode and filter can decode. */
const MODE_STRIDES = new Map([["ATTRIBUTES", anyVertex], ["TRIANGLES", oneOf(2, 4)], ["INDICES", oneOf(2, 4)]]);
const FILTER_STRIDES = new Map([
  ["NONE", (): boolean => true],
  ["OCTAHEDRAL", oneOf(4, 8)],
  ["QUATERNION", oneOf(8)],
  ["EXPONENTIAL", anyVertex],
  ["COLOR", oneOf(4, 8)],
]);

/** The best that the codec can do is two bits for one byte of 256 vertices. */
const MESHOPT_BEST_RATIO = 1024;

/** The bytes of buffer views, decompressed on first use. */
export class Buffers {
  readonly views: Fields[];
  readonly #contents: (Uint8Array | undefined)[] = [];
  readonly #decoded = new Map<Fields, Uint8Array>();
  #decoder?: typeof MeshoptDecoder;

  private constructor(private readonly source: Source) {
    this.views = source.root.objects("bufferViews");
  }

  /** `chunk` is a GLB's binary chunk. */
  static async load(source: Source, chunk?: Uint8Array): Promise<Buffers> {
    const buffers = new Buffers(source);
    for (const [index, buffer] of source.root.objects("buffers").entries()) {
      source.annotations.discard(buffer, MESHOPT);
      const isFallback = meshoptOf(buffer)?.boolean("fallback");
      const bytes = isFallback ? undefined : await contentOf(buffer, source.context) ?? (index ? undefined : chunk);
      const declared = buffer.count("byteLength");
      if (bytes && bytes.length < declared) {
        const message = `${buffer.pointer} needs ${declared} bytes, but its data ends at byte ${bytes.length}`;
        throw new MeshkilnError("truncated", message, { offset: bytes.length });
      }
      buffers.#contents.push(bytes);
    }
    for (const view of buffers.views) source.annotations.discard(view, MESHOPT);
    if (buffers.views.some(meshoptOf)) {
      buffers.#decoder = (await import("meshoptimizer/decoder")).MeshoptDecoder;
      await buffers.#decoder.ready;
    }
    return buffers;
  }

  /** The bytes of the view that `owner` refers to. */
  bytesFor(owner: Fields): Uint8Array {
    return this.bytesOf(owner.requiredReference("bufferView", this.views));
  }

  bytesOf(view: Fields): Uint8Array {
    const compressed = meshoptOf(view);
    return compressed ? remembered(this.#decoded, view, () => this.#decode(compressed)) : this.#slice(view);
  }

  #slice(range: Fields): Uint8Array {
    const buffer = range.requiredReference("buffer", this.#contents) ??
      range.fail("buffer", "a buffer with a URI or a binary chunk", "one without data");
    const [start, length] = [range.count("byteOffset", 0), range.count("byteLength")];
    if (start + length <= buffer.length) return buffer.subarray(start, start + length);
    return range.fail(
      "byteLength",
      `a range within the buffer's ${buffer.length} bytes`,
      `${start} to ${start + length}`,
    );
  }

  #decode(compressed: Fields): Uint8Array {
    const [count, stride] = [compressed.count("count"), compressed.count("byteStride")];
    const suits = [compressed.choice("mode", MODE_STRIDES), compressed.choice("filter", FILTER_STRIDES, "NONE")];
    const [mode, filter] = [compressed.string("mode")!, compressed.string("filter") ?? "NONE"];
    if (!suits.every((allows) => allows(stride))) compressed.fail("byteStride", "a stride that suits mode and filter");
    if (mode === "TRIANGLES" && count % 3) compressed.fail("count", "a multiple of 3");
    if (mode !== "ATTRIBUTES" && filter !== "NONE") compressed.fail("filter", "no filter on indices");
    const packed = this.#slice(compressed);
    this.source.spend("decompressedBytes", count * stride, compressed);
    if (count * stride > packed.length * MESHOPT_BEST_RATIO) {
      compressed.fail("count", `no more elements than ${packed.length} bytes can hold`);
    }
    const bytes = new Uint8Array(count * stride);
    try {
      this.#decoder!.decodeGltfBuffer(bytes, count, stride, packed, mode, filter);
    } catch (cause) {
      throw new MeshkilnError("malformed", `the meshopt data of ${compressed.pointer} is damaged`, { cause });
    }
    return bytes;
  }
}

/** The bytes of a `uri` field that holds a data URI. */
export function embeddedBytes(owner: Fields): Uint8Array {
  return decodeDataUri(owner.string("uri")!) ?? owner.fail("uri", "a data URI in base64", "a damaged one");
}

async function contentOf(buffer: Fields, context: ReadContext): Promise<Uint8Array | undefined> {
  const uri = buffer.string("uri");
  if (uri === undefined) return undefined;
  if (isDataUri(uri)) return embeddedBytes(buffer);
  const path = decodePath(uri);
  try {
    return await context.readBeside(path);
  } catch (error) {
    // Some exporters write a name with "%" in it as it is.
    if (path === uri || !(error instanceof MeshkilnError) || error.code !== "not-found") throw error;
    return await context.readBeside(uri).catch(() => Promise.reject(error));
  }
}
