import { write } from "../../mod.ts";
import { character } from "../character.ts";
import { type Bench, measure, MESHKILN, printTable, ratio, shown } from "../measure.ts";

const CASES = {
  "GLB": ["--to", "glb"],
  "GLB, by `optimize` with meshopt": ["--pass", "optimize", "--to", "glb:meshopt"],
  "M3D": ["--to", "m3d"],
  "POD": ["--to", "pod"],
};

export async function verify(bench: Bench): Promise<void> {
  await write(character(40_000, 90), `${bench.folder}/character.glb`);
  const rows: string[][] = [];
  for (const [name, flags] of Object.entries(CASES)) {
    const plain = [...MESHKILN, "convert", "character.glb", "out.bin", ...flags];
    const [without, verified] = await measure(bench, [plain, [...plain, "--verify"]]);
    rows.push([name, shown(without), shown(verified), ratio(verified.seconds, without.seconds)]);
  }
  printTable(["The character to", "Converted", "With `--verify`", "Times as long"], rows);
}
