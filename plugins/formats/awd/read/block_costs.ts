// What a block will become is counted from its first bytes, so that a crowded file is refused before it is made.
import { OBJECT_BYTES } from "../../../../core/internal.ts";
import { ByteReader } from "../../../../core/io/byte_reader.ts";
import { ByteWriter } from "../../../../core/io/byte_writer.ts";
import type { Limits } from "../../../../core/mod.ts";
import { spendBytes } from "../../_shared/costs.ts";
import { poseBlock, skeletonBlock } from "../file/blocks/animation.ts";
import { geometryBlock } from "../file/blocks/geometry.ts";
import type { PlacedBlock } from "../file/container/types.ts";

/** Even an empty block becomes a few objects. */
const BLOCK_BYTES = 4 * OBJECT_BYTES;
/** Blocks that cost this much are made in a tenth of a second. */
const CROWDED_BYTES = 2 ** 24;

/** For blocks that open with a name and a count, what their entries cost. A count is true only if it fits the size. */
const ENTRY_COSTS = new Map<number, (count: number, size: number) => number>([
  [geometryBlock.type, (parts, size) => Math.min(parts, size / 8) * 16 * OBJECT_BYTES],
  [skeletonBlock.type, (joints, size) => Math.min(joints, size / 58) * 4 * OBJECT_BYTES],
  // A joint without a matrix takes one byte in the file.
  [poseBlock.type, (joints, size) => Math.max(0, Math.min(joints, size) - size / 48) * OBJECT_BYTES],
]);

function costOf({ namespace, type, data }: PlacedBlock): number {
  const entries = namespace === 0 ? ENTRY_COSTS.get(type) : undefined;
  const nameEnd = 2 + (data[0] | data[1] << 8);
  return BLOCK_BYTES + (entries?.(data[nameEnd] | data[nameEnd + 1] << 8, data.length) ?? 0);
}

/** Hands on each block as it arrives until the file proves crowded, and the rest once all are counted. */
export async function* countedBlocks(blocks: AsyncIterable<PlacedBlock>, limits: Limits): AsyncGenerator<PlacedBlock> {
  // Half a million blocks may wait, which as objects would keep the collector busy for a second.
  const buffers: ArrayBufferLike[] = [], places = new ByteWriter();
  let total = 0;
  for await (const block of blocks) {
    const cost = costOf(block);
    spendBytes(limits, cost, { offset: block.offset });
    if ((total += cost) <= CROWDED_BYTES) yield block;
    else {
      const { id, namespace, type, offset, data } = block;
      buffers.push(data.buffer);
      places.u32(id).u8(namespace).u8(type).f64(offset).f64(data.byteOffset).u32(data.length);
    }
  }
  const place = new ByteReader(places.finish());
  for (const buffer of buffers) {
    const id = place.u32(), namespace = place.u8(), type = place.u8(), offset = place.f64();
    yield { id, namespace, type, offset, data: new Uint8Array(buffer, place.f64(), place.u32()) };
  }
}
