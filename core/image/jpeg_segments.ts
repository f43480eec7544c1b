import { ByteReader } from "../io/byte_reader.ts";
import { concatBytes, hasMagic } from "../io/bytes.ts";
import type { ImageSize } from "./pixels.ts";

export interface JpegFrame extends ImageSize {
  readonly marker: number;
  readonly precision: number;
}

const [FIRST_RESTART, START, END, SCAN, JFIF, ADOBE] = [0xd0, 0xd8, 0xd9, 0xda, 0xe0, 0xee];

const isFrame = (marker: number): boolean => marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);

/** Where the next marker starts that is neither padding, an escaped 0xff nor a restart. The length when none does. */
function nextMarker(bytes: Uint8Array, from: number): number {
  for (let at = bytes.indexOf(0xff, from); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    const marker = bytes[at + 1];
    if (marker > 1 && marker < 0xff && (marker < FIRST_RESTART || marker >= START)) return at;
  }
  return bytes.length;
}

/** Each segment from its marker on, and a scan with its pixels. What lies between them is skipped, as libjpeg does. */
function* segmentsOf(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = nextMarker(bytes, 0); at < bytes.length;) {
    const marker = bytes[at + 1];
    const end = at + 2 + (marker === START || marker === END ? 0 : Math.max(2, bytes[at + 2] << 8 | bytes[at + 3]));
    const next = marker === END ? bytes.length : nextMarker(bytes, end);
    yield bytes.subarray(at, marker === SCAN ? next : end);
    at = next;
  }
}

export function readJpegFrame(bytes: Uint8Array): JpegFrame {
  const found = segmentsOf(bytes).find(([, marker]) => isFrame(marker) || marker === SCAN || marker === END);
  const reader = new ByteReader(bytes, "the JPEG image");
  reader.skip(found ? found.byteOffset - bytes.byteOffset + 1 : bytes.length);
  const marker = reader.u8();
  if (!isFrame(marker)) throw reader.error("malformed", "no frame header came before the pixels");
  const bigU16 = (): number => reader.u8() << 8 | reader.u8();
  reader.skip(2);
  return { marker, precision: reader.u8(), height: bigU16(), width: bigU16() };
}

export function withoutStrayBytes(bytes: Uint8Array): Uint8Array {
  return concatBytes([...segmentsOf(bytes)]);
}

/** Whether three components are red, green and blue, not YCbCr. The rules are libjpeg's. */
export function holdsRgb(bytes: Uint8Array): boolean {
  const segments = [...segmentsOf(bytes)];
  const named = (marker: number, name: string): Uint8Array | undefined =>
    segments.find((segment) => segment[1] === marker && hasMagic(segment, name, 4));
  const frame = segments.find(([, marker]) => isFrame(marker));
  if (frame?.[9] !== 3 || named(JFIF, "JFIF\0")) return false;
  const adobe = named(ADOBE, "Adobe");
  return adobe ? adobe[15] === 0 : String.fromCharCode(frame[10], frame[13], frame[16]) === "RGB";
}
