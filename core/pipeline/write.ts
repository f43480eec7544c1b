import { quote } from "../diagnostics.ts";
import { MeshkilnError, messageOf } from "../errors.ts";
import { bytesEqual, concatBytes } from "../io/bytes.ts";
import type { FileToWrite } from "../io/file_system.ts";
import { fileNameOf, folderOf, joinPath, withoutExtension } from "../io/paths.ts";
import type { Chunks, WriteContext } from "../plugin/format.ts";
import type { Scene } from "../scene/model.ts";
import type { ChosenWriter } from "./choose.ts";
import type { Encoded } from "./encoded.ts";
import { attributed, type Job, pathOf } from "./job.ts";
import { SideFiles } from "./side_files.ts";
import type { Destination, Output } from "./types.ts";

/** Fits and writes `scene`, which it changes. `approve` sees the output, and may throw, before anything is stored. */
export async function writeScene(
  job: Job,
  scene: Scene,
  destination: Destination,
  { format, options, extension, profile, budget }: ChosenWriter,
  approve?: (encoded: Encoded) => Promise<void>,
): Promise<Output[]> {
  const file = pathOf(destination);
  const name = file === undefined ? `model.${extension}` : fileNameOf(file);
  const folder = file === undefined ? undefined : await job.fileSystem.stat(folderOf(file)).catch(() => undefined);
  const sideFiles = new SideFiles(name, folder?.realPath, job.inputs);
  // The first mention of a stream class loads its code, which a job on files can go without.
  const stream = file === undefined && destination instanceof WritableStream ? destination : undefined;
  const origin = { file, plugin: format.name };
  const base = { ...job.log.reporter(origin), limits: job.limits };
  // These go first, so that they get the names that were asked for.
  for (const [wanted, bytes] of job.attachments) {
    const path = sideFiles.add(wanted, bytes);
    if (path !== wanted) {
      base.warn("renamed", `a pass's file ${quote(wanted)} is ${quote(path)}, as its name is unsafe or taken`);
    }
  }
  if (profile?.overridden.length) {
    const wanted = `profile "${profile.name}" needs ${profile.overridden.join(", ")}`;
    base.warn("profile-overridden", `${wanted}, but the writer's options say otherwise, so the engine may not show it`);
  }
  const context: WriteContext<unknown> = {
    ...base,
    options,
    extension,
    stem: withoutExtension(name),
    canWriteBeside: !stream,
    writeBeside: (wanted, bytes) => sideFiles.add(wanted, bytes),
    placeImage: (image, { bareName = false } = {}) => sideFiles.placeImage(image, bareName),
  };
  const reportUnwritten = (): void => {
    if (!stream || sideFiles.files.size === 0) return;
    base.warn("lost-file", `nothing can lie beside a stream; left out ${[...sideFiles.files.keys()].join(", ")}`);
  };

  return await attributed(origin, async () => {
    const holds = profile?.holds ?? format.holds?.(options, extension) ?? {};
    const label = profile?.holds && `${profile.name}'s ${format.name}`;
    await job.host.fit(scene, { format: format.name, holds, label }, {
      ...base,
      cached: job.cached,
      progress: (done, total, what) => job.onWork?.({ file, what, done, total }),
    });
    const pieces = piecesOf(await format.write!(scene, context));
    if (stream && !job.strict && !approve && !budget) {
      const size = await pour(pieces, stream);
      reportUnwritten();
      return [{ path: name, size }];
    }
    const chunks = Array.isArray(pieces) ? pieces : await Array.fromAsync(pieces);
    const encoded = { name, chunks, sideFiles: sideFiles.files, neighbours: stream ? new Map() : sideFiles.referred };
    reportUnwritten();
    job.enforceStrict();
    const figures = budget &&
      await (await import("./encoded.ts")).measureOutput(job, encoded, { format, scene, budget, file });
    await approve?.(encoded);
    const outputs: Output[] = stream
      ? [{ path: name, size: await pour(chunks, stream) }]
      : await store(job, encoded, file);
    if (figures) outputs[0].figures = figures;
    return outputs;
  });
}

function piecesOf(chunks: Chunks): Exclude<Chunks, Uint8Array> {
  if (chunks instanceof Uint8Array) return [chunks];
  if (typeof chunks === "object" && chunks && (Symbol.iterator in chunks || Symbol.asyncIterator in chunks)) {
    return chunks;
  }
  throw new TypeError("write must return a Uint8Array or an iterable of them");
}

async function store(job: Job, { name, chunks, sideFiles }: Encoded, file: string | undefined): Promise<Output[]> {
  const folder = folderOf(file ?? name);
  const beside = Array.from(sideFiles, ([path, bytes]) => ({ path: joinPath(folder, path), chunks: [bytes] }));
  const main = { path: file ?? name, chunks };
  // The model goes last, so that it never names a file that is not there yet.
  if (file !== undefined) await job.fileSystem.writeFiles([...await clearOfInputs(job, beside), main]);
  return [main, ...beside].map(({ path, chunks }) => ({
    path,
    size: chunks.reduce((sum, chunk) => sum + chunk.length, 0),
    ...(file === undefined && { bytes: concatBytes(chunks) }),
  }));
}

/** A link can lead a side file to an input. That serves as it is if it has the same bytes, and is never replaced. */
async function clearOfInputs(job: Job, files: readonly FileToWrite[]): Promise<FileToWrite[]> {
  const clear: FileToWrite[] = [];
  for (const file of files) {
    const there = await job.fileSystem.stat(file.path).catch(() => undefined);
    const input = job.inputs.find(({ realPath }) => realPath === there?.realPath);
    if (!input) clear.push(file);
    else if (!input.bytes || !bytesEqual(input.bytes, concatBytes(file.chunks))) {
      throw (await import("../io/clashes.ts")).replacesInput(file.path, input.path);
    }
  }
  return clear;
}

async function pour(pieces: Exclude<Chunks, Uint8Array>, stream: WritableStream<Uint8Array>): Promise<number> {
  const writer = stream.getWriter();
  const refused = (cause: unknown): never => {
    throw new MeshkilnError("cannot-write", `cannot write to the stream: ${messageOf(cause)}`, { cause });
  };
  let size = 0;
  try {
    for await (const piece of pieces) {
      size += piece.length;
      if (piece.length) await writer.write(piece).catch(refused);
    }
    await writer.close().catch(refused);
    return size;
  } catch (error) {
    await writer.abort(error).catch(() => {});
    throw error;
  }
}
