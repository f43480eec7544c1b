import type { FileInParts } from "../../../../core/internal.ts";
import { hasMagic } from "../../../../core/io/bytes.ts";
import { peekText } from "../../../../core/io/text.ts";
import { MeshkilnError, type ReadContext } from "../../../../core/mod.ts";
import type { Asset, M3dDocument } from "../file/document.ts";
import { SRGB_CHUNK } from "../file/tables.ts";
import type { M3dReadOptions } from "../options.ts";

/** Reads a model or a material library, in either variant. */
export async function readDocument(
  file: Uint8Array | FileInParts,
  context: ReadContext<M3dReadOptions>,
): Promise<M3dDocument> {
  const document = await parse(file, context), { colors } = context.options;
  const isMark = ({ name, bytes }: Asset): boolean =>
    name === SRGB_CHUNK.name && bytes.length === 1 && bytes[0] === SRGB_CHUNK.bytes[0];
  return {
    ...document,
    srgb: colors === "auto" ? document.privateChunks.some(isMark) : colors === "srgb",
    privateChunks: document.privateChunks.filter((chunk) => !isMark(chunk)),
  };
}

async function parse(file: Uint8Array | FileInParts, context: ReadContext<M3dReadOptions>): Promise<M3dDocument> {
  const source = "read" in file ? (await import("../file/binary/windows.ts")).readAroundTables(file) : { bytes: file };
  const { bytes } = source;
  if (hasMagic(bytes, "3DMO")) return await (await import("../file/binary/read.ts")).readBinary(source, context);
  const start = peekText(bytes.subarray(0, 256)).trimStart();
  if (start.startsWith("3dmodel")) {
    return (await import("../file/ascii/read.ts")).readAscii(bytes, context, context.limits);
  }
  const found = start.startsWith("***")
    ? "asterisks, like the unrelated text format of Frank Luna's DirectX books"
    : JSON.stringify(start.slice(0, 7));
  const cutOff = bytes.length < 7 && ("3DMO".startsWith(start) || "3dmodel".startsWith(start));
  const message = `not a Model 3D file: expected "3DMO" or "3dmodel" at byte 0, found ${found}`;
  throw new MeshkilnError(cutOff ? "truncated" : "unrecognized", message, { offset: 0 });
}
