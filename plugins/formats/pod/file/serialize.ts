// A typed document to bytes.
import { ByteWriter } from "../../../../core/io/byte_writer.ts";
import { MeshkilnError } from "../../../../core/mod.ts";
import type { Numbers, PodFile } from "./document.ts";
import { FIXED_ONE } from "./enums.ts";
import { END_TAG, type Field, FILE, FIXED_POINT_FLAG, LARGE_BLOCK, type Layout } from "./layout.ts";

/** A number in 16.16 fixed point. */
export function toFixedPoint(value: number): number {
  const fixed = Math.round(value * FIXED_ONE);
  if (!(Math.abs(fixed) >= 2 ** 31)) return fixed | 0;
  const remedy = "shrink the model with the scale pass, or turn fixedPoint off";
  throw new MeshkilnError("unsupported", `fixed point holds magnitudes below 32768, not ${value}; ${remedy}`);
}

/** Refuses a number that would round to infinity. */
export function toFloat(value: number): number {
  if (!Number.isFinite(value) || Number.isFinite(Math.fround(value))) return value;
  throw new MeshkilnError("unsupported", `POD holds 32-bit floats, and ${value} is too large for one`);
}

export function serializePod(file: PodFile): Uint8Array[] {
  const fixedPoint = ((file.scene.flags ?? 0) & FIXED_POINT_FLAG) !== 0;
  const encoder = new TextEncoder();
  const pieces: Uint8Array[] = [];
  let writer = new ByteWriter();

  function writeRecord(layout: Layout, record: object): void {
    const fields = record as Record<string, unknown>;
    for (const name in layout) {
      const field = layout[name];
      if (field.is === "count") writeBlock(field, (fields[field.list] as object[]).length);
      else if (field.is === "list") (fields[name] as object[]).forEach((item) => writeBlock(field, item));
      else if (fields[name] !== undefined) writeBlock(field, fields[name]);
    }
  }

  function writeBlock(field: Field, value: unknown): void {
    writer.u32(field.id);
    if ("layout" in field) {
      writer.u32(0);
      writeRecord(field.layout, value as object);
    } else if (field.is === "bytes") writeBytes(value as Uint8Array);
    else if (field.is === "text") writeBytes(encoder.encode(`${(value as string).replaceAll("\0", "\ufffd")}\0`));
    else {
      const kind = "kind" in field ? field.kind : "u32";
      const values = typeof value === "number" ? [value] : value as Numbers;
      writer.u32(values.length * 4);
      for (let at = 0; at < values.length; at++) {
        if (kind === "u32" || kind === "i32") writer[kind](values[at]);
        else if (kind === "real" && fixedPoint) writer.i32(toFixedPoint(values[at]));
        else writer.f32(toFloat(values[at]));
      }
    }
    writer.u32(END_TAG + field.id).u32(0);
  }

  function writeBytes(bytes: Uint8Array): void {
    writer.u32(bytes.length);
    if (bytes.length < LARGE_BLOCK) return void writer.bytes(bytes);
    pieces.push(writer.finish(), bytes);
    writer = new ByteWriter();
  }

  writeRecord(FILE, file);
  return [...pieces, writer.finish()];
}
