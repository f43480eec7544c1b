import { fitsFloat32, NODE_BYTES, spend } from "../../../../core/internal.ts";
import { ByteReader, toUtf8 } from "../../../../core/io/mod.ts";
import { counted, type ReadContext } from "../../../../core/mod.ts";
import { refuseCrowding } from "../../_shared/crowding.ts";
import { Growing } from "../../_shared/growing.ts";
import { WordScanner } from "../../_shared/words.ts";
import { COLOR_BIT, FACET_BYTES, HEADER_BYTES, isAsciiStl, isWholeBinaryStl, type Solid } from "./layout.ts";

const MATERIALISE_MARK = "COLOR=";

/** The stored normals are skipped: many are zero or stale, and the order of the corners says the same. */
export function parseStl(bytes: Uint8Array, context: ReadContext): Solid[] {
  return !isWholeBinaryStl(bytes) && isAsciiStl(bytes) ? parseAscii(bytes, context) : [parseBinary(bytes, context)];
}

function parseBinary(bytes: Uint8Array, context: ReadContext): Solid {
  const reader = new ByteReader(bytes);
  const header = reader.bytes(HEADER_BYTES, "the header of a binary STL file");
  const count = reader.u32();
  reader.need(count * FACET_BYTES, counted(count, "triangle"));
  spend(context.limits, "vertices", count * 3, "vertices", reader);
  const positions = new Float32Array(count * 9), words = new Uint16Array(count);
  for (let facet = 0, at = 0; facet < count; facet++) {
    reader.skip(12);
    for (const end = at + 9; at < end; at++) {
      if (!fitsFloat32(positions[at] = reader.f32())) {
        throw reader.error("malformed", "a position is not a finite number");
      }
    }
    words[facet] = reader.u16();
  }
  if (reader.remaining) {
    context.warn(
      "trailing-data",
      `ignored ${counted(reader.remaining, "byte")} after the last of its ${count} triangles`,
    );
  }
  return { name: "", positions, colors: facetColors(words, header) };
}

/** Materialise has red in the low bits, and the colour of other faces in its header. VisCAM has blue there. */
function facetColors(words: Uint16Array, header: Uint8Array): Float32Array | undefined {
  const mark = String.fromCharCode(...header.subarray(0, -4)).indexOf(MATERIALISE_MARK);
  const isMaterialise = mark >= 0;
  if (!isMaterialise && !words.some((word) => word & COLOR_BIT)) return undefined;
  const colors = new Float32Array(words.length * 3);
  for (let at = 0; at < colors.length; at++) {
    const k = at % 3, word = words[(at - k) / 3];
    // A word of 0 is one that nobody has set.
    const hasOwn = isMaterialise ? word !== 0 && !(word & COLOR_BIT) : word & COLOR_BIT;
    if (hasOwn) colors[at] = (word >> 5 * (isMaterialise ? k : 2 - k) & 31) / 31;
    else colors[at] = isMaterialise ? header[mark + MATERIALISE_MARK.length + k] / 255 : 1;
  }
  return colors;
}

function parseAscii(bytes: Uint8Array, context: ReadContext): Solid[] {
  const scanner = new WordScanner(toUtf8(bytes, context));
  const takes = (word: string): boolean => scanner.findWord() && scanner.takes(word);
  const demand = (...words: string[]): void => {
    for (const word of words) if (!takes(word)) throw scanner.unexpected(`"${word}"`);
  };
  const solids: Solid[] = [], positions = new Growing(Float64Array);
  while (scanner.findWord()) {
    demand("solid");
    const name = scanner.rest(), start = positions.length;
    while (takes("facet")) {
      if (takes("normal")) { for (let k = 0; k < 3; k++) scanner.word(); }
      demand("outer", "loop");
      for (let at = 0; at < 9; at++) {
        if (at % 3 === 0) demand("vertex");
        const value = scanner.number();
        if (!fitsFloat32(value)) throw scanner.error("malformed", "a position is not a finite number");
        positions.push(value);
      }
      demand("endloop", "endfacet");
    }
    spend(context.limits, "vertices", (positions.length - start) / 3, "vertices");
    if (scanner.findWord() || positions.length === start) demand("endsolid");
    else context.warn("maybe-truncated", 'the file ends without "endsolid", so triangles may be missing');
    scanner.skipLine();
    if (positions.length > start) solids.push({ name, positions: positions.values.subarray(start) });
    // Each becomes a node and a mesh of its own.
    refuseCrowding(context.limits, solids.length * 2 * NODE_BYTES, bytes, "solids");
  }
  return solids;
}
