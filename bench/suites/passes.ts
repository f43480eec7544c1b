import { modelFile } from "../inputs.ts";
import { type Bench, measure, MESHKILN, printTable, ratio, shown } from "../measure.ts";

const CASES = [["terrain", "split:maxVertices=65535"], ["cloth", "split:maxJoints=16"], [
  "cloth",
  "normalize-weights:maxInfluences=2",
]] as const;

export async function passes(bench: Bench): Promise<void> {
  const rows: string[][] = [];
  for (const [model, pass] of CASES) {
    const plain = [...MESHKILN, "convert", await modelFile(bench, model), "out.glb"];
    const [without, withPass] = await measure(bench, [plain, [...plain, "-p", pass]]);
    rows.push([
      `\`${pass}\``,
      model,
      shown(without),
      shown(withPass),
      ratio(withPass.seconds - without.seconds, without.seconds),
    ]);
  }
  printTable(["Pass", "Model", "GLB → GLB", "With the pass", "Times added"], rows);
}
