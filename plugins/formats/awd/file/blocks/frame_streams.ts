// One sub-geometry's share of a vertex frame. The draft gives each stream a length, which real files leave out.
import { copyAs, type FieldReader, type Floats } from "./field_reader.ts";

const [POSITIONS, DOUBLE_POSITIONS, INDICES] = [1, 2, 3];

/** Positions are empty where they cannot be told from the other streams. */
export function frameStreamsIn(
  bytes: Uint8Array,
  types: readonly number[],
  fields: FieldReader,
): { positions: Floats; indices?: Uint32Array } {
  const hasIndices = types[0] === INDICES;
  const type = types[Number(hasIndices)];
  const isDouble = type === DOUBLE_POSITIONS || fields.file.header.doubles.geometry;
  const cut = bytes.length / (isDouble ? 28 : 16) * 4;
  const unsized = !hasIndices ? [bytes] : types.length === 2 ? [bytes.subarray(0, cut), bytes.subarray(cut)] : [];
  const streams = sizedStreams(bytes, types.length) ?? unsized;
  const stored = streams[Number(hasIndices)];
  if (!stored || (type !== POSITIONS && type !== DOUBLE_POSITIONS)) return { positions: new Float32Array() };
  const positions = isDouble ? copyAs(Float64Array, stored) : copyAs(Float32Array, stored);
  return { positions, indices: hasIndices ? copyAs(Uint32Array, streams[0]) : undefined };
}

/** The streams, if each opens with its length and together they fill `bytes`. */
function sizedStreams(bytes: Uint8Array, count: number): Uint8Array[] | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const streams: Uint8Array[] = [];
  let at = 0;
  while (streams.length < count && at + 4 <= bytes.length) {
    streams.push(bytes.subarray(at + 4, at += 4 + view.getUint32(at, true)));
  }
  return streams.length === count && at === bytes.length ? streams : undefined;
}
