import { rmSync } from "node:fs";
import { type Bench, DENO, measure, measureOnce, MESHKILN, printTable, ratio, shown } from "../measure.ts";
import { fishProject, gameProject } from "../projects.ts";

const SMALL_ASSETS = 100;
const GAME_SETS = 14;

const building = (...flags: string[]): string[] => [...MESHKILN, "build", "--quiet", ...flags];

export async function build(bench: Bench): Promise<void> {
  const often = { ...bench, runs: bench.runs * 4 };
  const fish = await fishProject(`${bench.folder}/fish`, SMALL_ASSETS);
  Deno.writeTextFileSync(`${fish}/empty.ts`, "");
  const [empty, small] = await measure({ ...often, folder: fish }, [[...DENO, "--no-config", "empty.ts"], building()]);

  // Each cold build is long enough to be measured once.
  const game = await gameProject(`${bench.folder}/game`, GAME_SETS, bench.models);
  const cold = (jobs: string): ReturnType<typeof measureOnce> => {
    for (const name of ["dist", ".meshkiln"]) rmSync(`${game}/${name}`, { recursive: true, force: true });
    return measureOnce(building("--jobs", jobs), game);
  };
  const [one, two] = [await cold("1"), await cold("2")];
  const [again] = await measure({ ...often, folder: game }, [building()]);
  printTable(["Build", "Cost", "Ratio"], [
    ["A game's assets, cold, one job", shown(one), ""],
    ["The same, two jobs", shown(two), `${ratio(one.seconds, two.seconds)} times as fast`],
    ["The same, no change", shown(again), `${ratio(100 * again.seconds, two.seconds)}% of the cold build on two`],
    ["An empty `deno run`", shown(empty), ""],
    [`${SMALL_ASSETS} small assets, no change`, shown(small), `${ratio(small.seconds, empty.seconds)} times that`],
  ]);
}
