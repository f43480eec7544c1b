/**
 * What is particular to AWD: code for user blocks, the typed data on a scene, and files as streams of blocks.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { readBlocks, writeBlocks } from "@meshkiln/meshkiln/awd";
 *
 * const doubles = { matrices: false, geometry: false, properties: false };
 * const block = { id: 1, namespace: 0, type: 200, data: Uint8Array.of(1, 2, 3) };
 * const file = writeBlocks({ minorVersion: 1, streaming: true, compression: "none", doubles }, [block]);
 * const { blocks } = await readBlocks(file);
 * assert.deepEqual(await Array.fromAsync(blocks), [block]);
 * ```
 *
 * @module
 */

import { DEFAULT_LIMITS, type Limits } from "../../../core/mod.ts";
import { openFile } from "./file/container/read_blocks.ts";
import type { AwdBlock, AwdHeader } from "./file/container/types.ts";
import { encodeFile } from "./file/container/write_blocks.ts";

export type { AwdBlock, AwdCompression, AwdHeader, AwdPrecision } from "./file/container/types.ts";
export type * from "./shared/extension.ts";
export { extendAwd } from "./mod.ts";
export * from "./native.ts";

/** Reads the header, and then gives each block, decompressed, as it arrives. `source` may be a ReadableStream. */
export async function readBlocks(
  source: Uint8Array | AsyncIterable<Uint8Array>,
  limits: Partial<Limits> = {},
): Promise<{ header: AwdHeader; blocks: AsyncIterable<AwdBlock> }> {
  const { header, blocks } = await openFile(source, { limits: { ...DEFAULT_LIMITS, ...limits } });
  async function* plainBlocks(): AsyncGenerator<AwdBlock> {
    for await (const { id, namespace, type, data } of blocks) yield { id, namespace, type, data };
  }
  return { header, blocks: plainBlocks() };
}

/** The bytes of a file of these blocks, in pieces. `ReadableStream.from` makes a stream of them. */
export function writeBlocks(
  header: AwdHeader,
  blocks: Iterable<AwdBlock> | AsyncIterable<AwdBlock>,
): AsyncIterable<Uint8Array> {
  return encodeFile(header, blocks);
}
