import { convert } from "../../mod.ts";
import { FORMATS } from "../../plugins/catalog.ts";
import { type Bench, GLTFPACK, measureOnce, printTable, ratio } from "../measure.ts";

const EXTENSIONS = FORMATS.flatMap(({ extensions }) => extensions);

function modelsBelow(folder: string): string[] {
  return [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) =>
    isDirectory
      ? modelsBelow(`${folder}/${name}`)
      : EXTENSIONS.includes(name.split(".").at(-1)!.toLowerCase())
      ? [`${folder}/${name}`]
      : []
  );
}

/** Output sizes for real models, a row for each subfolder. Both tools get the same plain GLB of each. */
export async function sizes({ folder, models }: Bench): Promise<void> {
  if (!models) return console.log("sizes needs --models=FOLDER; skipping it\n");
  const groups = Map.groupBy(modelsBelow(models).sort(), (path) => path.slice(models.length + 1).split("/")[0]);
  const totals = new Map<string, number[]>();
  for (const [group, paths] of groups) {
    for (const path of paths) {
      const plain = await convert(path, `${folder}/plain.glb`).catch(() => undefined);
      if (!plain) continue;
      const ours = await convert(`${folder}/plain.glb`, `${folder}/ours.glb`, {
        passes: ["optimize"],
        to: "glb:meshopt",
      });
      await measureOnce([...GLTFPACK, "-c", "-i", "plain.glb", "-o", "pack.glb"], folder);
      const found = [1, plain.outputs[0].size, Deno.statSync(`${folder}/pack.glb`).size, ours.outputs[0].size];
      for (const key of [group, "Total"]) {
        totals.set(
          key,
          found.map((value, at) => value + (totals.get(key)?.[at] ?? 0)),
        );
      }
    }
  }
  const rows = [...groups.keys(), "Total"].filter((group) => totals.has(group)).map((group) => {
    const row = totals.get(group)!;
    return [group, ...row.map((value) => value.toLocaleString("en")), ratio(row[3], row[2])];
  });
  printTable(["Source", "Files", "Plain GLB", "`gltfpack -c`", "meshkiln", "Ratio"], rows);
}
