import { existsSync, rmSync } from "node:fs";
import { write } from "../../mod.ts";
import { sampleScene } from "../../testing/mod.ts";
import { type Bench, measure, MESHKILN, printTable, ratio, shown } from "../measure.ts";

const ASSETS = 1000;
const EXTENSIONS = ["awd", "m3d", "pod", "ogex", "glb"];
const CONFIG = `export default {
  targets: [{
    input: "assets/**/*.{${EXTENSIONS}}", outDir: "dist", format: "glb",
    passes: ["normalize-weights:maxInfluences=4", "split:maxJoints=32", "downcast"],
  }],
};`;

export async function build(bench: Bench): Promise<void> {
  const folder = `${bench.folder}/project`;
  if (!existsSync(`${folder}/meshkiln.config.ts`)) {
    const fish = await sampleScene();
    for (let at = 0; at < ASSETS; at++) {
      fish.roots[1].name = `fish${at}`;
      await write(fish, `${folder}/assets/${at % 20}/fish${at}.${EXTENSIONS[at % EXTENSIONS.length]}`);
    }
    Deno.writeTextFileSync(`${folder}/meshkiln.config.ts`, CONFIG);
  }
  const commands = ["1", "2", "2"].map((jobs) => [...MESHKILN, "build", "--quiet", "--jobs", jobs]);
  const [one, two, again] = await measure({ ...bench, folder }, commands, (at) => {
    for (const name of at < 2 ? ["dist", ".meshkiln"] : []) {
      rmSync(`${folder}/${name}`, { recursive: true, force: true });
    }
  });
  printTable([`Build of ${ASSETS} assets`, "Cost", "Ratio"], [
    ["Cold, one job", shown(one), ""],
    ["Cold, two jobs", shown(two), `${ratio(one.seconds, two.seconds)} times as fast`],
    ["No change", shown(again), `${ratio(100 * again.seconds, two.seconds)}% of the cold build on two`],
  ]);
}
