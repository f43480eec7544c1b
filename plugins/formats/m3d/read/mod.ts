import { hasMagic, peekText } from "../../../../core/io/mod.ts";
import { MeshkilnError, type ReadContext, type Scene } from "../../../../core/mod.ts";
import { Budget } from "../file/budget.ts";
import type { M3dReadOptions } from "../options.ts";
import { toScene } from "./scene.ts";

export async function readM3d(bytes: Uint8Array, context: ReadContext<M3dReadOptions>): Promise<Scene> {
  const budget = new Budget(context.limits);
  if (hasMagic(bytes, "3DMO")) {
    return toScene(await (await import("../file/binary/read.ts")).readBinary(bytes, context, budget), context, budget);
  }
  const start = peekText(bytes.subarray(0, 256)).trimStart();
  if (start.startsWith("3dmodel")) {
    return toScene((await import("../file/ascii/read.ts")).readAscii(bytes, context, budget), context, budget);
  }
  const found = start.startsWith("***")
    ? "asterisks, like the unrelated text format of Frank Luna's DirectX books"
    : JSON.stringify(start.slice(0, 7));
  const cutOff = bytes.length < 7 && ("3DMO".startsWith(start) || "3dmodel".startsWith(start));
  const message = `not a Model 3D file: expected "3DMO" or "3dmodel" at byte 0, found ${found}`;
  throw new MeshkilnError(cutOff ? "truncated" : "unrecognized", message, { offset: 0 });
}
