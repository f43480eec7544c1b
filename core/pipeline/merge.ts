import type { Reporter } from "../diagnostics.ts";
import { DistinctNames } from "../scene/distinct_names.ts";
import { MeshkilnError } from "../errors.ts";
import { fileNameOf, withoutExtension } from "../io/paths.ts";
import { cloneScene } from "../scene/clone.ts";
import { mergeScenes, type Part } from "../scene/merge.ts";
import type { Scene } from "../scene/model.ts";
import { choosePasses } from "./choose.ts";
import { InputFiles } from "./input_files.ts";
import type { Job } from "./job.ts";
import { readScene } from "./read.ts";
import { type Asset, demandValid, runPasses } from "./transform.ts";
import type { ReadOptions, Source } from "./types.ts";

/**
 * Reads several assets as one, in which identical meshes, materials and images are shared. `reconcile` first mends the
 * native data that counts within one file.
 */
export async function readMerged(
  job: Job,
  sources: readonly (Source | Scene)[],
  options: ReadOptions,
  reconcile?: (parts: readonly Part[], reporter: Reporter) => void,
): Promise<Asset> {
  if (!Array.isArray(sources) || sources.length === 0) {
    throw new MeshkilnError("usage", "merge takes a list of one or more assets");
  }
  const parts: Part[] = [];
  const names = new DistinctNames();
  for (const source of sources) {
    const isScene = typeof source === "object" && source !== null && "roots" in source;
    if (isScene) demandValid(job, source, "the scene is not valid");
    const { scene, file } = isScene
      ? { scene: cloneScene(source), file: undefined }
      : await readScene(job, source, options);
    const wanted = file ? withoutExtension(fileNameOf(file)) : scene.name || `asset_${parts.length + 1}`;
    parts.push({ name: names.take(wanted), scene });
  }
  reconcile?.(parts, job.log.reporter());
  const asset = { scene: mergeScenes(parts, job.log.reporter()), files: new InputFiles(job, undefined, options) };
  await runPasses(job, asset, await choosePasses(job.registry, ["dedupe"]));
  return asset;
}
