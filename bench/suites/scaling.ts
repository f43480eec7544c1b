// `--only=REGEX` picks rows by "AXIS KIND NAME". A row that reads needs the file of the one that writes.
import { PASSES } from "../../plugins/catalog.ts";
import { type Bench, DENO, measureOnce, median, printTable, ratio, ROOT } from "../measure.ts";
import { AXES } from "../scaling_case.ts";

const FORMATS = "glb gltf glb:meshopt glb:draco awd m3d a3d pod ogex obj ply ply:ascii stl stl:ascii fbx fbx:ascii";
const OPTIONS: Record<string, string> = {
  "split": "maxVertices=2000,maxJoints=16",
  "scale": "factor=2",
  "convert-axes": "from=z",
  "add-clips": "from=AXIS-FACTOR.glb",
  "clips": "rename=*_2",
  "materials": "doubleSided",
  "nodes": "rename=*_2",
  "textures": "maxSize=8",
};
// One run suffices where the ratio is far from the bar. Nearer, noise could decide, so the median of several counts.
const DOUBTFUL_RATIO = 9;

export async function scaling({ folder, runs }: Bench): Promise<void> {
  const operations = [
    ...FORMATS.split(" ").flatMap((name) => [[name.startsWith("fbx") ? "make" : "write", name], ["read", name]]),
    ...PASSES.map(({ name }) => ["pass", OPTIONS[name] ? `${name}:${OPTIONS[name]}` : name]),
    ["diff", ""],
  ];
  const only = new RegExp(Deno.args.find((arg) => arg.startsWith("--only="))?.slice("--only=".length) ?? "");
  const rows: string[][] = [];
  for (const axis of Object.keys(AXES)) {
    const found: { label: string; time: number; memory: number }[] = [];
    for (const [kind, name] of operations) {
      if (!only.test(`${axis} ${kind} ${name}`)) continue;
      const run = (factor: string) =>
        measureOnce([
          ...DENO,
          "-R",
          "-W",
          `${ROOT}bench/scaling_case.ts`,
          axis,
          factor,
          kind,
          name.replace("AXIS-FACTOR", `${axis}-${factor}`),
        ], folder);
      const pairs = [[await run("1"), await run("10")]];
      // The maker of FBX files is no part of the product.
      if (kind === "make") continue;
      const time = (): number => median(pairs.map(([small, large]) => Number(large.output) / Number(small.output)));
      while (pairs.length < runs && time() > DOUBTFUL_RATIO) pairs.push([await run("1"), await run("10")]);
      found.push({
        label: `${kind} ${kind === "pass" ? name.split(":")[0] : name}`.trim(),
        time: time(),
        memory: pairs[0][1].mebibytes / pairs[0][0].mebibytes,
      });
      console.error(axis, kind, name, pairs[0].map(({ output }) => Number(output).toFixed(3)).join(" s, "), "s");
    }
    const worst = (field: "time" | "memory"): string =>
      found.toSorted((a, b) => b[field] - a[field]).slice(0, 2).map((entry) =>
        `${ratio(entry[field], 1)} (${entry.label})`
      ).join(", ");
    if (found.length) rows.push([axis, worst("time"), worst("memory")]);
  }
  printTable(["Ten times the", "Largest growth in time", "Largest growth in memory"], rows);
}
