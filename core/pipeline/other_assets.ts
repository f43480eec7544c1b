import type { OtherAsset } from "../plugin/pass.ts";
import type { InputFiles } from "./input_files.ts";
import type { Job } from "./job.ts";
import { readScene } from "./read.ts";

/** Reads the assets that a glob matches, but for the job's own. They count among its inputs, and their warnings do not. */
export async function* readAssets(
  job: Job,
  files: InputFiles,
  glob: string,
  ownFile: string | undefined,
): AsyncGenerator<OtherAsset> {
  const { fileSystem } = job;
  const { allowOutside, texturePaths, outDirsFrom } = files.reach;
  const own = ownFile === undefined ? undefined : await fileSystem.stat(ownFile).catch(() => undefined);
  for (const file of await files.matchesOf(glob)) {
    if (own && (await fileSystem.stat(file))?.realPath === own.realPath) continue;
    const quiet = job.withOwnLog();
    const { scene } = await readScene(quiet, file, { allowOutside, texturePaths, outDirsFrom });
    yield { file, scene, diagnostics: quiet.log.entries };
  }
}
