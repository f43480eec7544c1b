/**
 * For authors of formats: bounds-checked reading, writing, text decoding and zlib.
 *
 * @module
 */

export { type ArrayType, ByteReader } from "./byte_reader.ts";
export { ByteWriter } from "./byte_writer.ts";
export { bytesEqual, bytesOf, concatBytes, hasMagic } from "./bytes.ts";
export { inflate, inflateChunks } from "./compression.ts";
export { deflate } from "./deflate.ts";
export { decodeName, decodeText, peekText, toUtf8 } from "./text.ts";
