// What both variants count against the limit on memory: dearly enough that a refusal also comes soon.
import { RECORD_BYTES } from "../../../../core/internal.ts";

/** A chunk or block, or a group of faces. */
export const CHUNK_BYTES = 16 * RECORD_BYTES;
/** A bone, label, shape command or the like. */
export const ROW_BYTES = 8 * RECORD_BYTES;
