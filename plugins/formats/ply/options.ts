import * as v from "valibot";
import { flag } from "../../schemas.ts";

export const writeOptions = v.object({ ascii: flag(false, "Write text in place of little-endian binary.") });

export type PlyWriteOptions = v.InferOutput<typeof writeOptions>;
