import { write } from "../../mod.ts";
import { type Bench, isInstalled, measure, MESHKILN, printTable, ratio } from "../measure.ts";
import { terrain } from "../models.ts";

const AWD_HEADER = 12;

/** Our share is the time that compression adds to a conversion, so that both sides are timed on LZMA alone. */
export async function lzma(bench: Bench): Promise<void> {
  if (!isInstalled("xz")) return;
  const { folder } = bench;
  await write(terrain(250), `${folder}/hills.glb`);
  const toAwd = (
    compression: string,
  ): string[] => [...MESHKILN, "convert", "hills.glb", `${compression}.awd`, "--to", `awd:compression=${compression}`];
  const [plainWrite, packedWrite] = await measure(bench, [toAwd("none"), toAwd("lzma")]);
  const body = Deno.readFileSync(`${folder}/none.awd`).subarray(AWD_HEADER);
  Deno.writeFileSync(`${folder}/body`, body);
  const [xzWrite, xzRead, plainRead, packedRead] = await measure(bench, [
    ["xz", "--format=lzma", "--keep", "--force", "body"],
    ["xz", "--format=lzma", "--test", "body.lzma"],
    ...["none", "lzma"].map((compression) => [...MESHKILN, "convert", `${compression}.awd`, "out.glb"]),
  ]);
  const row = (
    label: string,
    ours: number,
    peer: number,
    digits = 2,
  ): string[] => [label, ours.toFixed(digits), peer.toFixed(digits), ratio(ours, peer)];
  printTable([`LZMA, ${(body.length / 2 ** 20).toFixed(1)} MiB`, "meshkiln", "xz", "Ratio"], [
    row("Seconds to compress", packedWrite.seconds - plainWrite.seconds, xzWrite.seconds),
    row("Seconds to decompress", packedRead.seconds - plainRead.seconds, xzRead.seconds),
    row("Bytes", Deno.statSync(`${folder}/lzma.awd`).size - AWD_HEADER, Deno.statSync(`${folder}/body.lzma`).size, 0),
  ]);
}
