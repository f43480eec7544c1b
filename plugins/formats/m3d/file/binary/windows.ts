// A large uncompressed file is never held whole, since fresh memory costs more than decoding. Its tables of vertices,
// UVs and faces stay on disk, and pass through one small buffer.
import type { FileInParts } from "../../../../../core/internal.ts";
import { hasMagic } from "../../../../../core/io/bytes.ts";
import { viewOf } from "./columns.ts";

export const WINDOW_BYTES = 2 ** 18;
const TABLES = ["TMAP", "VRTS", "MESH"];

export interface Source {
  bytes: Uint8Array;
  /** The chunk bodies that `bytes` has only zeros for, by where they start. */
  onDisk?: { file: FileInParts; starts: Set<number> };
}

/** Whatever is not a sound list of chunks is read, and left for the parser to judge. */
export function readAroundTables(file: FileInParts): Source {
  const bytes = new Uint8Array(file.size), view = viewOf(bytes), starts = new Set<number>();
  let loaded = 0;
  const loadTo = (end: number): void => {
    if (end > loaded) loaded += file.read(bytes.subarray(loaded, end + WINDOW_BYTES), loaded).length;
  };
  loadTo(16);
  const isPlain = hasMagic(bytes, "3DMO") && hasMagic(bytes, "HEAD", 8);
  for (let at = 8, length; isPlain && at + 8 <= bytes.length; at += length) {
    loadTo(at + 8);
    length = view.getUint32(at + 4, true);
    if (length < 8) break;
    if (at + length <= loaded || !TABLES.some((magic) => hasMagic(bytes, magic, at))) continue;
    starts.add(at + 8);
    loaded = Math.min(at + length, bytes.length);
  }
  loadTo(bytes.length);
  return { bytes, onDisk: { file, starts } };
}
