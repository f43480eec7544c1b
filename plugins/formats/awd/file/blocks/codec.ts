import type { Json } from "../../../../../core/mod.ts";
import type { FieldReader } from "./field_reader.ts";
import type { FieldWriter } from "./field_writer.ts";

/** One type of block: its number and its layout in both directions. */
export interface Codec<Block> {
  type: number;
  read(fields: FieldReader): Block;
  write(out: FieldWriter, block: Block): unknown;
}

/** What nearly every block has. */
export interface NamedBlock {
  name: string;
  extras?: Json;
}
