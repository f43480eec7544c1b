import { existsSync } from "node:fs";
import { fbxFileOf, SPELLINGS } from "../fbx_file.ts";
import { type Bench, isInstalled, measure, MESHKILN, printTable, ratio, shown } from "../measure.ts";
import { terrain } from "../models.ts";

const SIDE = 707;

export async function fbx(bench: Bench): Promise<void> {
  if (!isInstalled("assimp")) return;
  const rows: string[][] = [];
  for (const [name, spelling] of Object.entries(SPELLINGS)) {
    const input = `terrain-${name}.fbx`, path = `${bench.folder}/${input}`;
    if (!existsSync(path)) Deno.writeFileSync(path, fbxFileOf(terrain(SIDE)).bytes(spelling));
    const [ours, peer] = await measure(bench, [
      [...MESHKILN, "convert", input, "out.glb"],
      ["assimp", "export", input, "out.glb", "-fglb2"],
    ]);
    const shares = [ratio(peer.seconds, ours.seconds), ratio(ours.mebibytes, peer.mebibytes)];
    rows.push([`FBX → GLB, ${name}`, shown(ours), shown(peer), ...shares]);
  }
  printTable(["Work", "meshkiln", "assimp", "Times as fast", "Share of its memory"], rows);
}
