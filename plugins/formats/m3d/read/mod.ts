import type { ReadContext, Scene } from "../../../../core/mod.ts";
import { Budget } from "../file/budget.ts";
import type { M3dReadOptions } from "../options.ts";
import { readDocument } from "./document.ts";
import { toScene } from "./scene.ts";

export async function readM3d(bytes: Uint8Array, context: ReadContext<M3dReadOptions>): Promise<Scene> {
  const budget = new Budget(context.limits);
  return toScene(await readDocument(bytes, context, budget), context, budget);
}
