import { globStart, searchGlob } from "../io/glob_search.ts";
import { joinPath, toPath } from "../io/paths.ts";
import type { OtherAsset } from "../plugin/pass.ts";
import type { Job } from "./job.ts";
import { readScene } from "./read.ts";

/** Reads the assets that a glob matches, but for the job's own. They count among its inputs, and their warnings do not. */
export async function* readAssets(job: Job, glob: string, ownFile: string | undefined): AsyncGenerator<OtherAsset> {
  const { fileSystem } = job;
  const [folder, name] = await globStart(fileSystem, toPath(glob));
  const { matches } = await searchGlob(fileSystem, folder, name);
  job.lookups.push({ folder, name, search: "glob", matches });
  const own = ownFile === undefined ? undefined : await fileSystem.stat(ownFile).catch(() => undefined);
  for (const file of matches.map((path) => joinPath(folder, path))) {
    if ((await fileSystem.stat(file))?.realPath === own?.realPath) continue;
    const quiet = job.withOwnLog();
    const { scene } = await readScene(quiet, file, {});
    yield { file, scene, diagnostics: quiet.log.entries };
  }
}
