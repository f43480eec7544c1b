import type { Chunks, Scene, WriteContext } from "../../../../core/mod.ts";
import { fromScene } from "./scene.ts";
import type { M3dWriteOptions } from "../options.ts";

export async function writeM3d(scene: Scene, context: WriteContext<M3dWriteOptions>): Promise<Chunks> {
  const ascii = context.extension === "a3d";
  const document = await fromScene(scene, context, ascii);
  if (ascii) return (await import("../file/ascii/write.ts")).writeAscii(document);
  return await (await import("../file/binary/write.ts")).writeBinary(document, context.options.compression === "zlib");
}
