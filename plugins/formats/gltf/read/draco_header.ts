// The Draco decoder allocates whatever a header declares, so the counts are read here first.
import type { Fields } from "../file/fields.ts";

const HAS_METADATA = 0x80;
const EDGEBREAKER = 1;

/** The counts at the start of a mesh in bitstream 2, the one that glTF prescribes, or undefined if it is none. */
export function dracoCounts(bytes: Uint8Array): { vertices: number; triangles: number } | undefined {
  const [major, minor, _geometry, method, _lowFlags, highFlags] = bytes.subarray("DRACO".length);
  let at = "DRACO".length + 6;
  const varint = (): number => {
    let value = 0;
    for (let place = 1; place < 2 ** 64; place *= 128) {
      const byte = bytes[at++] ?? 0;
      value += (byte & 0x7f) * place;
      if (byte < 0x80) break;
    }
    return value;
  };
  const uint32 = (): number => [0, 8, 16, 24].reduce((sum, shift) => sum + (bytes[at++] ?? 0) * 2 ** shift, 0);
  const skip = (length: number): unknown => at += length;
  const skipName = (): unknown => skip(bytes[at++] ?? 0);
  const skipMetadata = (): void => {
    for (let block = 0, blocks = 1; block < blocks && at < bytes.length; block++) {
      if (block > 0) skipName();
      for (let entries = varint(); entries > 0 && at < bytes.length; entries--) {
        skipName();
        skip(varint());
      }
      blocks += varint();
    }
  };

  if (major !== 2) return undefined;
  if (highFlags & HAS_METADATA) {
    for (let attributes = varint(); attributes > 0 && at < bytes.length; attributes--) {
      varint();
      skipMetadata();
    }
    skipMetadata();
  }
  if (method !== EDGEBREAKER) {
    const count = minor < 2 ? uint32 : varint;
    return { triangles: count(), vertices: count() };
  }
  // The kind of traversal and, before 2.2, a count of added vertices.
  skip(1);
  if (minor < 2) varint();
  return { vertices: varint(), triangles: varint() };
}

/** A text that is equal for primitives which decode to the same streams. */
export function dracoKeyOf(extension: Fields, semantics: Fields): string {
  return `${extension.count("bufferView")} ${Object.keys(semantics.json).map((key) => [key, semantics.count(key, 0)])}`;
}
