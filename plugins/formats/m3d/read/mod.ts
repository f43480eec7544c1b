import type { FileInParts } from "../../../../core/internal.ts";
import type { ReadContext, Scene } from "../../../../core/mod.ts";
import type { M3dReadOptions } from "../options.ts";
import { readDocument } from "./document.ts";
import { toScene } from "./scene.ts";

export async function readM3d(file: Uint8Array | FileInParts, context: ReadContext<M3dReadOptions>): Promise<Scene> {
  return toScene(await readDocument(file, context), context);
}
