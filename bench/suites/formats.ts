import { modelFile } from "../inputs.ts";
import { type Bench, measure, MESHKILN, printTable, ratio, shown } from "../measure.ts";

const UNCOMPRESSED = ["awd:compression=none", "pod", "m3d:compression=none", "ogex"];

export async function formats(bench: Bench): Promise<void> {
  const rows: string[][] = [];
  for (const model of ["terrain", "cloth", "crowd"] as const) {
    const glb = await modelFile(bench, model);
    const commands = [[...MESHKILN, "convert", glb, "out.glb"]];
    for (const to of UNCOMPRESSED) {
      commands.push([...MESHKILN, "convert", await modelFile(bench, model, to), "out.glb"], [
        ...MESHKILN,
        "convert",
        glb,
        "out.bin",
        "--to",
        to,
      ]);
    }
    const [base, ...others] = await measure(bench, commands);
    const ratios = others.map(({ seconds }) => ratio(seconds, base.seconds));
    rows.push([model, shown(base), ...UNCOMPRESSED.map((_, at) => `${ratios[at * 2]} / ${ratios[at * 2 + 1]}`)]);
  }
  const glb = await modelFile(bench, "terrain");
  const [plain, packed] = await measure(
    bench,
    ["glb", "m3d"].map((to) => [...MESHKILN, "convert", glb, "out.bin", "--to", to]),
  );
  printTable(["Work", "Cost", "Times GLB → GLB"], [
    ["terrain, GLB → GLB", shown(plain), ""],
    ["terrain, GLB → compressed M3D", shown(packed), ratio(packed.seconds, plain.seconds)],
  ]);
  printTable(["Model", "GLB → GLB", ...UNCOMPRESSED.map((to) => `${to.split(":")[0]} read / write`)], rows);
}
