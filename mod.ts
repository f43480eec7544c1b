/**
 * Reads 3D assets through format plugins, rewrites them with passes and writes them through other plugins. What comes
 * out looks and moves like what went in, and anything lost is named in a diagnostic.
 *
 * @module
 */

import { choosePasses, chooseWriter } from "./core/pipeline/choose.ts";
import { convertWith } from "./core/pipeline/convert.ts";
import type { InputFile } from "./core/pipeline/input_files.ts";
import { Job, pathOf } from "./core/pipeline/job.ts";
import { readScene } from "./core/pipeline/read.ts";
import { demandValid, runPasses } from "./core/pipeline/transform.ts";
import type {
  ConvertOptions,
  Destination,
  JobOptions,
  PassChoice,
  ReadOptions,
  Report,
  Source,
  WriteOptions,
} from "./core/pipeline/types.ts";
import { writeScene } from "./core/pipeline/write.ts";
import { cloneScene } from "./core/scene/clone.ts";
import type { Scene } from "./core/scene/model.ts";
import { host } from "./plugins/host.ts";

export type * from "./core/math/types.ts";
export type * from "./core/pipeline/types.ts";
export type * from "./core/scene/model.ts";
export type { Diagnostic, Severity } from "./core/diagnostics.ts";
export { MeshkilnError } from "./core/errors.ts";
export { type FileFacts, type FileSystem, type FileToWrite, memoryFileSystem } from "./core/io/file_system.ts";
export type { Limits } from "./core/limits.ts";
export { defineFormat, type Format } from "./core/plugin/format.ts";
export { definePass, type Pass, type PassStep } from "./core/plugin/pass.ts";
export type { Plugin } from "./core/plugin/registry.ts";
export { imagesOf, materialsOf, meshesOf, nodesOf, primitivesOf } from "./core/scene/walk.ts";

// The files that each scene was read from, so that a later `write` puts no side file over one of them.
const origins = new WeakMap<Scene, InputFile[]>();

/** Reads an asset, whose format is told from its content. Listen to `onDiagnostic` for its warnings. */
export async function read(source: Source, options: ReadOptions = {}): Promise<Scene> {
  const job = new Job(host, options);
  const { scene, file } = await readScene(job, source, options);
  job.enforceStrict(file);
  origins.set(scene, job.inputs);
  return scene;
}

/** Runs passes over `scene`, in order, and changes it. */
export async function transform(
  scene: Scene,
  passes: readonly PassChoice[],
  options: JobOptions = {},
): Promise<Report> {
  const job = new Job(host, options);
  const steps = await choosePasses(job.registry, passes);
  demandValid(job, scene, "the scene is not valid");
  await runPasses(job, scene, steps);
  job.enforceStrict();
  return job.report();
}

/** Writes `scene`, which is left as it was. A failure leaves no output and does not touch an old one. */
export async function write(scene: Scene, destination: Destination, options: WriteOptions = {}): Promise<Report> {
  const job = new Job(host, options);
  const writer = await chooseWriter(job.registry, pathOf(destination), options);
  demandValid(job, scene, "the scene is not valid");
  job.inputs.push(...origins.get(scene) ?? []);
  return job.report(await writeScene(job, cloneScene(scene), destination, writer));
}

/** Reads an asset, runs the passes and writes the result. A failure leaves no output and does not touch an old one. */
export function convert(source: Source, destination: Destination, options: ConvertOptions = {}): Promise<Report> {
  return convertWith(host, source, destination, options);
}
