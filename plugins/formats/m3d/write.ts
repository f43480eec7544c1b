import type { Chunks, Scene, WriteContext } from "../../../core/mod.ts";
import { fromScene } from "./from_scene/mod.ts";
import type { WriteOptions } from "./options.ts";

export async function writeM3d(scene: Scene, context: WriteContext<WriteOptions>): Promise<Chunks> {
  const ascii = context.extension === "a3d";
  const document = await fromScene(scene, context, ascii);
  if (ascii) return (await import("./ascii/write.ts")).writeAscii(document);
  return await (await import("./binary/write.ts")).writeBinary(document, context.options.compression === "zlib");
}
