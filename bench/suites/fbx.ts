import { existsSync } from "node:fs";
import { modelFile } from "../inputs.ts";
import { type Bench, isInstalled, measure, measureOnce, MESHKILN, printTable, ratio, shown } from "../measure.ts";

/** assimp also writes the inputs, since meshkiln only reads FBX. */
export async function fbx(bench: Bench): Promise<void> {
  if (!isInstalled("assimp")) return;
  const source = await modelFile(bench, "terrain");
  const rows: string[][] = [];
  for (const [spelling, id] of [["binary", "fbx"], ["ASCII", "fbxa"]]) {
    const input = `terrain-${spelling}.fbx`;
    if (!existsSync(`${bench.folder}/${input}`)) {
      await measureOnce(["assimp", "export", source, input, `-f${id}`], bench.folder);
    }
    const [ours, peer] = await measure(bench, [
      [...MESHKILN, "convert", input, "out.glb"],
      ["assimp", "export", input, "out.glb", "-fglb2"],
    ]);
    const shares = [ratio(peer.seconds, ours.seconds), ratio(ours.mebibytes, peer.mebibytes)];
    rows.push([`FBX → GLB, ${spelling}`, shown(ours), shown(peer), ...shares]);
  }
  printTable(["Work", "meshkiln", "assimp", "Times as fast", "Share of its memory"], rows);
}
