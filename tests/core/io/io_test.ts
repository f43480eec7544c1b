import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { DiagnosticLog } from "../../../core/diagnostics.ts";
import {
  ByteReader,
  ByteWriter,
  concatBytes,
  decodeName,
  decodeText,
  deflate,
  inflate,
  inflateChunks,
} from "../../../core/io/mod.ts";
import { DEFAULT_LIMITS } from "../../../core/limits.ts";
import { assertFails } from "../../support/assert.ts";

Deno.test("ByteWriter is little-endian and grows", () => {
  const writer = new ByteWriter(1).u8(1).u16(0x0203).i32(-2).f32(1);
  assert.equal(writer.finish().toHex(), "010302feffffff0000803f");
});

Deno.test("ByteReader reads unaligned arrays, and names the place where bytes run out", async () => {
  const reader = new ByteReader(Uint8Array.fromHex("ff0000803f0102"));
  assert.equal(reader.i8(), -1);
  assert.deepEqual(reader.array(Float32Array, 1), Float32Array.of(1));
  const error = await assertFails(
    () => reader.section(2, "block 7").u32(),
    "truncated",
    /^block 7 at byte 5 needs 4 bytes, 2 remain$/,
  );
  assert.equal(error.offset, 5);
  await assertFails(() => reader.array(Float64Array, 2 ** 40), "truncated");
  await assertFails(() => reader.skip(-1), "truncated");
});

Deno.test("inflating refuses a stream that is cut off anywhere, damaged or too large", async () => {
  const data = Uint8Array.from({ length: 5000 }, (_, at) => at * at % 251);
  const packed = await deflate(data);
  const streamed = async (bytes: Uint8Array, limits = DEFAULT_LIMITS) =>
    concatBytes(await Array.fromAsync(inflateChunks([bytes.subarray(0, 9), bytes.subarray(9)], limits)));
  for (const unpack of [(bytes: Uint8Array, limits = DEFAULT_LIMITS) => inflate(bytes, limits), streamed]) {
    assert.deepEqual(await unpack(packed), data);
    for (const length of [1, 40, packed.length - 1]) {
      await assertFails(() => unpack(packed.subarray(0, length)), "truncated");
    }
    await assertFails(() => unpack(packed.with(-1, packed.at(-1)! ^ 1)), "bad-compression");
    await assertFails(() => unpack(packed, { ...DEFAULT_LIMITS, decompressedBytes: 4999 }), "limit-exceeded");
  }
  assert.deepEqual(await inflate(gzipSync(data), DEFAULT_LIMITS, "gzip"), data);
});

Deno.test("text is the same however an editor saved it", () => {
  const text = "name é€\nnext\n";
  const wide = (source: string, unit: number, reversed: boolean) =>
    Uint8Array.from([...source].flatMap((character) => {
      const bytes = [...new Uint8Array(Uint32Array.of(character.codePointAt(0)!).buffer, 0, unit)];
      return reversed ? bytes.reverse() : bytes;
    }));
  const utf8 = [
    `\ufeff${text}`,
    `\ufeff\ufeff${text}`,
    text.replaceAll("\n", "\r\n"),
    text.replaceAll("\n", "\r"),
    `${text}\x1a`,
  ];
  const files = [
    ...utf8.map((variant) => new TextEncoder().encode(variant)),
    ...[2, 4].flatMap((unit) =>
      [false, true].flatMap((reversed) => [text, `\ufeff${text}`].map((source) => wide(source, unit, reversed)))
    ),
  ];
  const log = new DiagnosticLog();
  for (const file of files) assert.equal(decodeText(file, log.reporter()), text);
  assert.deepEqual(log.entries, []);
});

Deno.test("a stray Windows-1252 byte leaves the UTF-8 in the same file as it is", () => {
  const log = new DiagnosticLog();
  const bytes = Uint8Array.of(0xe9, 0x20, 0x62, 0xc3, 0xb6, 0x20, 0xf6, 0xdf, 0x20, 0xe6, 0x9c, 0xa8);
  assert.equal(decodeText(bytes, log.reporter()), "é bö öß 木");
  assert.deepEqual(log.entries.map(({ code }) => code), ["guessed-encoding"]);
});

Deno.test("what is not UTF-8 is read as Windows-1252, with a warning", () => {
  for (const decode of [decodeText, decodeName]) {
    const log = new DiagnosticLog();
    assert.equal(decode(Uint8Array.of(0x63, 0xe9, 0x80), log.reporter()), "cé€");
    assert.equal(log.entries[0].code, "guessed-encoding");
  }
});
