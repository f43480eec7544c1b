import { modelFile, terrainText } from "../inputs.ts";
import { type Bench, measure, MESHKILN, printTable, ratio, shown } from "../measure.ts";

/** `--readers` has a program named `ogex`, `m3d` or `pod` for each reference reader, which loads a file and exits. */
export async function validate(bench: Bench): Promise<void> {
  const inputs = {
    ogex: terrainText(bench, "decimal"),
    m3d: await modelFile(bench, "terrain", "m3d:compression=none"),
    pod: await modelFile(bench, "terrain", "pod"),
  };
  const rows: string[][] = [];
  for (const [format, input] of Object.entries(inputs)) {
    const reader = bench.readers ? [[`${bench.readers}/${format}`, input]] : [];
    const [ours, theirs] = await measure(bench, [[...MESHKILN, "validate", input], ...reader]);
    rows.push([format, shown(ours), ...theirs ? [shown(theirs), ratio(ours.seconds, theirs.seconds)] : ["", ""]]);
  }
  printTable(["Format", "`validate`", "Reference reader", "Times as long"], rows);
}
