// Calls are synchronous: a job has nothing else to do meanwhile, and each trip to the thread pool slows small ones.
import { MeshkilnError, messageOf } from "../errors.ts";
import { concatBytes } from "./bytes.ts";
import type { FileFacts, FileSystem, FileToWrite } from "./file_system.ts";
import { folderOf, joinPath, toPath } from "./paths.ts";

const SMALL_WRITE = 1 << 16;

/** The machine's own files, through Deno. */
export const diskFileSystem: FileSystem = {
  stat: (path) => Promise.try(statOf, path),
  readFile: (path) => Promise.try(() => Deno.readFileSync(path)),
  listFolder: (path) =>
    Promise.try(() => statOf(path)?.kind === "folder" ? Array.from(Deno.readDirSync(path), ({ name }) => name) : []),
  writeFiles: (files) => Promise.try(writeAllOrNothing, files),
};

/** Whether a name is that of a file which is still being written, or was when its writer was killed. */
export function isTemporaryName(name: string): boolean {
  return /^\.meshkiln-[0-9a-z]+\.tmp$/.test(name);
}

/** What the system said of a failed call, without the call's name and path. */
export function causeOf(error: unknown): string {
  return messageOf(error).replace(/ \(os error \d+\).*$/s, "");
}

function statOf(path: string): FileFacts | undefined {
  try {
    const { isFile, isDirectory, size } = Deno.statSync(path);
    if (!isFile && !isDirectory) return { realPath: path, kind: "other", size };
    return { realPath: toPath(Deno.realPathSync(path)), kind: isFile ? "file" : "folder", size };
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable || error instanceof Deno.errors.PermissionDenied) throw error;
    return undefined;
  }
}

/** Writes each file under a temporary name beside its place, and renames them only when all are complete. */
function writeAllOrNothing(files: readonly FileToWrite[]): void {
  const made: string[] = [];
  const renames: [string, string][] = [];
  let current = "";
  try {
    for (const { path, chunks } of files) {
      const old = statOf(current = path);
      if (old?.kind === "folder") throw new Error("it is a folder");
      if (old?.kind === "other") {
        writeChunks(Deno.openSync(path, { write: true }), chunks);
        continue;
      }
      const place = old?.realPath ?? path;
      makeFolders(folderOf(place), made);
      const temporary = joinPath(folderOf(place), `.meshkiln-${Math.random().toString(36).slice(2)}.tmp`);
      const file = Deno.openSync(temporary, { write: true, createNew: true });
      made.push(temporary);
      writeChunks(file, chunks);
      renames.push([temporary, place]);
    }
    for (const [temporary, place] of renames) Deno.renameSync(temporary, current = place);
  } catch (cause) {
    for (const path of made.reverse()) {
      try {
        Deno.removeSync(path);
      } catch { /* Renamed already, or a folder that another job has filled since. */ }
    }
    throw new MeshkilnError("cannot-write", `cannot write it: ${causeOf(cause)}`, { file: current, cause });
  }
}

function makeFolders(folder: string, made: string[]): void {
  const missing: string[] = [];
  for (let at = folder; !statOf(at) && at !== folderOf(at); at = folderOf(at)) missing.unshift(at);
  if (missing.length) Deno.mkdirSync(folder, { recursive: true });
  made.push(...missing);
}

function writeChunks(file: Deno.FsFile, chunks: readonly Uint8Array[]): void {
  const write = (bytes: Uint8Array): void => {
    for (let at = 0; at < bytes.length;) at += file.writeSync(bytes.subarray(at));
  };
  try {
    // Runs of small pieces are joined, so that a scene of many small meshes does not cost a system call for each.
    let run: Uint8Array[] = [];
    let runLength = 0;
    for (const chunk of chunks) {
      if (runLength + chunk.length > SMALL_WRITE) {
        write(concatBytes(run));
        [run, runLength] = [[], 0];
      }
      run.push(chunk);
      runLength += chunk.length;
    }
    write(concatBytes(run));
  } finally {
    file.close();
  }
}
