import { modelFile } from "../inputs.ts";
import { type Bench, DENO, measure, MESHKILN, printTable, ratio, shown } from "../measure.ts";

export async function start(bench: Bench): Promise<void> {
  Deno.writeTextFileSync(`${bench.folder}/empty.ts`, "");
  const inputs = await Promise.all(["glb", "m3d", "awd", "pod", "ogex"].map((to) => modelFile(bench, "cube", to)));
  const commands = [
    [...DENO, "--no-config", "empty.ts"],
    ...inputs.map((input) => [...MESHKILN, "convert", input, "out.glb"]),
  ];
  const all = await measure({ ...bench, runs: bench.runs * 4 }, commands);
  const labels = ["An empty `deno run`", ...inputs.map((input) => `${input} → GLB`)];
  printTable(
    ["Work", "Cost", "Times the empty run"],
    all.map((found, at) => [labels[at], shown(found), ratio(found.seconds, all[0].seconds)]),
  );
}
