import { ByteWriter } from "../../../../../core/io/byte_writer.ts";
import { concatBytes } from "../../../../../core/io/bytes.ts";
import { deflateParts } from "../../../../../core/io/deflate.ts";
import { MeshkilnError } from "../../../../../core/mod.ts";
import { BLOCK_FLAGS, encodeHeader } from "./header.ts";
import type { AwdCompression, AwdHeader, PiecedBlock } from "./types.ts";

type Blocks = Iterable<PiecedBlock> | AsyncIterable<PiecedBlock>;

// Blocks below this size are not worth compressing.
const SMALL_BYTES = 512;
// Smaller pieces are joined into runs of this size, since each piece costs a system call.
const RUN_BYTES = 2 ** 16;

/** A file's bytes. Unless streaming, its header holds the body's length, so none comes before the last block. */
export async function* encodeFile(header: AwdHeader, blocks: Blocks): AsyncGenerator<Uint8Array> {
  if (header.streaming) {
    yield encodeHeader({ ...header, compression: "none" }, 0);
    for await (const block of blocks) {
      const output = new Output();
      await addCompressed(output, block, header.compression);
      yield* output.finish();
    }
    return;
  }
  const output = new Output();
  for await (const block of blocks) output.add(block);
  let body = output.finish();
  const compression = body.length ? header.compression : "none";
  if (compression !== "none") body = await compress(body, compression);
  yield encodeHeader({ ...header, compression }, lengthOf(body));
  yield* body;
}

const piecesOf = ({ data }: PiecedBlock): readonly Uint8Array[] => data instanceof Uint8Array ? [data] : data;
const lengthOf = (pieces: readonly Uint8Array[]): number => pieces.reduce((sum, piece) => sum + piece.length, 0);

async function compress(pieces: readonly Uint8Array[], compression: "zlib" | "lzma"): Promise<Uint8Array[]> {
  if (compression === "zlib") return await deflateParts(pieces);
  return [await (await import("./lzma.ts")).encodeLzma(concatBytes(pieces))];
}

async function addCompressed(output: Output, block: PiecedBlock, compression: AwdCompression): Promise<void> {
  const length = lengthOf(piecesOf(block));
  if (compression === "none" || length < SMALL_BYTES) return output.add(block);
  const data = await compress(piecesOf(block), compression);
  if (lengthOf(data) >= length) return output.add(block);
  output.add({ ...block, data }, BLOCK_FLAGS.compressed | (compression === "lzma" ? BLOCK_FLAGS.lzma : 0));
}

/** Frames blocks. Large pieces pass through as they are. */
class Output {
  readonly #pieces: Uint8Array[] = [];
  #run = new ByteWriter();

  add(block: PiecedBlock, flags = 0): void {
    const { id, namespace, type } = block;
    const pieces = piecesOf(block);
    const length = lengthOf(pieces);
    if (id !== id >>> 0 || length !== length >>> 0 || namespace !== (namespace & 0xff) || type !== (type & 0xff)) {
      const found = `block ${id} has namespace ${namespace}, type ${type} and ${length} bytes`;
      throw new MeshkilnError("unsupported", `${found}; ids and lengths have 32 bits, namespaces and types 8`);
    }
    this.#run.u32(id).u8(namespace).u8(type).u8(flags).u32(length);
    for (const piece of pieces) {
      const isLarge = piece.length >= RUN_BYTES;
      if (!isLarge) this.#run.bytes(piece);
      if (isLarge || this.#run.length >= RUN_BYTES) this.#endRun();
      if (isLarge) this.#pieces.push(piece);
    }
  }

  finish(): Uint8Array[] {
    this.#endRun();
    return this.#pieces;
  }

  #endRun(): void {
    if (this.#run.length) this.#pieces.push(this.#run.finish());
    this.#run = new ByteWriter();
  }
}
