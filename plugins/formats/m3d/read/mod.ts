import type { ReadContext, Scene } from "../../../../core/mod.ts";
import type { M3dReadOptions } from "../options.ts";
import { readDocument } from "./document.ts";
import { toScene } from "./scene.ts";

export async function readM3d(bytes: Uint8Array, context: ReadContext<M3dReadOptions>): Promise<Scene> {
  return toScene(await readDocument(bytes, context), context);
}
