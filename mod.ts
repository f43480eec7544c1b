/**
 * Reads 3D assets through format plugins, rewrites them with passes and writes them through other plugins. What comes
 * out looks and moves like what went in, and anything lost is named in a diagnostic.
 *
 * @module
 */

import type { Config } from "./core/build/config.ts";
import type { BuildOptions, BuildReport } from "./core/build/types.ts";
import { DEFAULT_TOLERANCE, type Difference } from "./core/diff/types.ts";
import { folderOf } from "./core/io/paths.ts";
import { demandDeno } from "./core/io/system.ts";
import { choosePasses, chooseWriter } from "./core/pipeline/choose.ts";
import { runConversion } from "./core/pipeline/convert.ts";
import { type InputFile, InputFiles } from "./core/pipeline/input_files.ts";
import { Job, pathOf } from "./core/pipeline/job.ts";
import { readScene } from "./core/pipeline/read.ts";
import { demandValid, runPasses } from "./core/pipeline/transform.ts";
import type {
  ConvertOptions,
  Destination,
  DiffOptions,
  PassChoice,
  ReadOptions,
  Report,
  Source,
  TransformOptions,
  ValidateOptions,
  Validation,
  WriteOptions,
} from "./core/pipeline/types.ts";
import { writeScene } from "./core/pipeline/write.ts";
import { cloneScene } from "./core/scene/clone.ts";
import type { Scene } from "./core/scene/model.ts";
import { host } from "./plugins/host.ts";

export { type Config, defineConfig, type Target, type TargetOutput } from "./core/build/config.ts";
export type * from "./core/build/types.ts";
export type * from "./core/math/types.ts";
export type * from "./core/pipeline/types.ts";
export type * from "./core/scene/model.ts";
export type { Diagnostic, Severity } from "./core/diagnostics.ts";
export type { Deviation, Difference, Measure } from "./core/diff/types.ts";
export { MeshkilnError } from "./core/errors.ts";
export { type FileFacts, type FileSystem, type FileToWrite, memoryFileSystem } from "./core/io/file_system.ts";
export type { Limits } from "./core/limits.ts";
export { defineFormat, type Format } from "./core/plugin/format.ts";
export { definePass, type Pass, type PassStep } from "./core/plugin/pass.ts";
export { type Budget, defineProfile, type Figures, type Profile } from "./core/plugin/profile.ts";
export type { Plugin } from "./core/plugin/registry.ts";
export { imagesOf, materialsOf, meshesOf, nodesOf, primitivesOf } from "./core/scene/walk.ts";

/** What `read` and `transform` leave for a later call on the same scene. */
interface History {
  file?: string;
  /** No side file may replace one of these. */
  inputs: InputFile[];
  attachments: Map<string, Uint8Array>;
}

const histories = new WeakMap<Scene, History>();

/** Reads an asset, whose format is told from its content. Listen to `onDiagnostic` for its warnings. */
export async function read(source: Source, options: ReadOptions = {}): Promise<Scene> {
  const job = new Job(host, options);
  const { scene, file } = await readScene(job, source, options);
  job.enforceStrict(file);
  histories.set(scene, { file, inputs: job.inputs, attachments: job.attachments });
  return scene;
}

/** Runs passes over `scene`, in order, and changes it. Files that they add are reported, and go with a later `write`. */
export async function transform(
  scene: Scene,
  passes: readonly PassChoice[],
  options: TransformOptions = {},
): Promise<Report> {
  const job = new Job(host, options);
  const steps = await choosePasses(job.registry, passes);
  demandValid(job, scene, "the scene is not valid");
  const history = histories.get(scene) ?? { inputs: [], attachments: new Map() } as History;
  const file = pathOf(options.inputPath) ?? history.file;
  await runPasses(job, { scene, file, files: new InputFiles(job, file && folderOf(file), options) }, steps);
  job.enforceStrict();
  histories.set(scene, {
    file,
    inputs: [...history.inputs, ...job.inputs],
    attachments: new Map([...history.attachments, ...job.attachments]),
  });
  return job.report(Array.from(job.attachments, ([path, bytes]) => ({ path, size: bytes.length, bytes })));
}

/** Writes `scene`, which is left as it was. A failure leaves no output and does not touch an old one. */
export async function write(scene: Scene, destination: Destination, options: WriteOptions = {}): Promise<Report> {
  const job = new Job(host, options);
  const writer = await chooseWriter(job.registry, pathOf(destination), options);
  demandValid(job, scene, "the scene is not valid");
  const { file, inputs = [], attachments = [] } = histories.get(scene) ?? {};
  job.inputs.push(...inputs);
  for (const [name, bytes] of attachments) job.attachments.set(name, bytes);
  const asset = { scene: cloneScene(scene), file, files: new InputFiles(job, file && folderOf(file), {}) };
  await runPasses(job, asset, writer.profile?.passes ?? [], pathOf(destination));
  return job.report(await writeScene(job, asset.scene, destination, writer));
}

/** Reads an asset, runs the passes and writes the result. A failure leaves no output and does not touch an old one. */
export async function convert(source: Source, destination: Destination, options: ConvertOptions = {}): Promise<Report> {
  return await runConversion(new Job(host, options), source, destination, options);
}

/**
 * Like `convert`, from several assets. Each goes under a node named after its file, and identical meshes, materials and
 * images are shared. Scenes among the sources are left as they were.
 */
export async function merge(
  sources: readonly (Source | Scene)[],
  destination: Destination,
  options: ConvertOptions = {},
): Promise<Report> {
  const job = new Job(host, options);
  const [{ readMerged }, { reconcileExtensions }] = await Promise.all([
    import("./core/pipeline/merge.ts"),
    import("./plugins/formats/gltf/shared/merge.ts"),
  ]);
  return await runConversion(job, () => readMerged(job, sources, options, reconcileExtensions), destination, options);
}

/**
 * Compares two assets, in any formats or already read, by what they draw at rest and through every clip. Vertex
 * order, splitting and hierarchy do not matter.
 */
export async function diff(a: Source | Scene, b: Source | Scene, options: DiffOptions = {}): Promise<Difference> {
  const sceneOf = (asset: Source | Scene): Scene | Promise<Scene> =>
    typeof asset === "object" && "roots" in asset ? asset : read(asset, options);
  const { diffScenes } = await import("./core/diff/mod.ts");
  const { limits } = new Job(host, options);
  return diffScenes(await sceneOf(a), await sceneOf(b), options.tolerance ?? DEFAULT_TOLERANCE, limits);
}

/** Reports what is wrong with an asset and, with `for` or `profile`, what writing it would lose or split. It writes nothing. */
export async function validate(source: Source, options: ValidateOptions = {}): Promise<Validation> {
  return (await import("./core/pipeline/validate.ts")).validateWith(host, source, options);
}

/**
 * Builds a config's targets, converting only what has changed. `config` is a Config or the path of a module that
 * exports one, `meshkiln.config.ts` by default. A faulty config throws; a faulty asset fails alone, in the report.
 */
export async function build(config?: Config | string | URL, options: BuildOptions = {}): Promise<BuildReport> {
  demandDeno("build");
  const [{ runBuild }, { buildHost }] = await Promise.all([
    import("./core/build/build.ts"),
    import("./plugins/build_host.ts"),
  ]);
  return runBuild(buildHost, config, options);
}
