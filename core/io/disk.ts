import { MeshkilnError, messageOf } from "../errors.ts";
import { concatBytes, type FileInParts } from "./bytes.ts";
import type { FileFacts, FileSystem, FileToWrite } from "./file_system.ts";
import { folderOf, joinPath, toPath } from "./paths.ts";
import { type OpenFile, relayFor, system, writeWhole } from "./system.ts";

const SMALL_WRITE = 1 << 16;
const LARGE_READ = 1 << 20;

/** The machine's own files, under Deno, Node or Bun. */
export const diskFileSystem: FileSystem = {
  stat: (path) => Promise.try(statOf, path),
  readFile: (path) => Promise.try(readFile, path),
  listFolder: (path) =>
    Promise.try(() => statOf(path)?.kind === "folder" ? system.listFolder(path).map(({ name }) => name) : []),
  writeFiles: (files) => Promise.try(writeAllOrNothing, files),
};

/** The runtime's own call holds a file twice, and fresh memory is the larger part of the cost. */
function readFile(path: string): Uint8Array {
  const { size } = system.stat(path);
  return size < LARGE_READ ? system.readFile(path) : inParts(path, size).read(new Uint8Array(size), 0);
}

/** A file on disk, to be read a part at a time. Each read opens it anew, so that nothing is left to close. */
export function inParts(path: string, size: number): FileInParts {
  const read = (into: Uint8Array, position: number): Uint8Array => {
    const relay = relayFor(into);
    try {
      for (let at = 0, count = 0; at < into.length; at += count) {
        count = system.readAt(path, relay?.subarray(0, into.length - at) ?? into.subarray(at), position + at);
        if (count === 0) throw new Error("it has become shorter while it was read");
        if (relay) into.set(relay.subarray(0, count), at);
      }
      return into;
    } catch (cause) {
      throw new MeshkilnError("cannot-read", `cannot read it: ${causeOf(cause)}`, { file: path, cause });
    }
  };
  return { size, read };
}

/** Whether a name is that of a file which is still being written, or was when its writer was killed. */
export function isTemporaryName(name: string): boolean {
  return /^\.meshkiln-[0-9a-z]+\.tmp$/.test(name);
}

/** What the system said of a failed call, without the call's name and path. */
export function causeOf(error: unknown): string {
  return messageOf(error).replace(/ \(os error \d+\).*$/s, "").replace(/^E[A-Z]+: (.*?), \w+( '.*)?$/s, "$1");
}

function statOf(path: string): FileFacts | undefined {
  try {
    const { kind, size } = system.stat(path);
    return { realPath: kind === "other" ? path : toPath(system.realPath(path)), kind, size };
  } catch (error) {
    if (system.isRefusal(error)) throw error;
    return undefined;
  }
}

/** Writes each file under a temporary name beside its place, and renames them only when all are complete. */
function writeAllOrNothing(files: readonly FileToWrite[]): void {
  const made: string[] = [];
  const moves: { temporary: string; place: string; spare?: string }[] = [];
  let moved = 0;
  let current = "";
  try {
    for (const [at, { path, chunks }] of files.entries()) {
      const old = statOf(current = path);
      if (old?.kind === "folder") throw new Error("it is a folder");
      if (old?.kind === "other") {
        writeChunks(system.open(path, "existing"), chunks);
        continue;
      }
      const place = old?.realPath ?? path;
      makeFolders(folderOf(place), made);
      const temporary = writeTemporary(place, chunks, old !== undefined, made);
      // Once the last file is in place, nothing is left to fail.
      moves.push({ temporary, place, spare: old && at < files.length - 1 ? keepSpare(place, made) : undefined });
    }
    for (; moved < moves.length; moved++) system.rename(moves[moved].temporary, current = moves[moved].place);
  } catch (cause) {
    for (const { place, spare } of moves.slice(0, moved).reverse()) {
      attempt(() => spare ? system.rename(spare, place) : system.remove(place));
    }
    // Some are renamed already, or are folders that another job has filled since.
    for (const path of made.reverse()) attempt(() => system.remove(path));
    throw new MeshkilnError("cannot-write", `cannot write it: ${causeOf(cause)}`, { file: current, cause });
  }
  for (const { spare } of moves) if (spare) attempt(() => system.remove(spare));
}

/** Whether a call that is allowed to fail succeeded. */
export function attempt(call: () => void): boolean {
  try {
    call();
    return true;
  } catch {
    return false;
  }
}

/** Undefined for a file that is missing or cannot be read. */
export function readOrNothing(path: string): Uint8Array | undefined {
  try {
    return readFile(path);
  } catch {
    return undefined;
  }
}

function temporaryBeside(place: string): string {
  return joinPath(folderOf(place), `.meshkiln-${Math.random().toString(36).slice(2)}.tmp`);
}

function writeTemporary(place: string, chunks: readonly Uint8Array[], replaces: boolean, made: string[]): string {
  const temporary = temporaryBeside(place);
  const mode = replaces ? system.stat(place).mode : undefined;
  // There, it could not be replaced, and a copy with its mode could not be removed.
  if (system.isWindows && mode !== undefined && !(mode & 0o200)) throw new Error("it is read-only");
  const file = system.open(temporary, "new");
  made.push(temporary);
  // Before any byte is in it, since the mode may be what keeps it private. Some disks have no modes.
  if (mode !== undefined) attempt(() => system.setMode(temporary, mode & 0o777));
  writeChunks(file, chunks);
  return temporary;
}

/** Keeps a file under a second name, to be put back. It never leaves its place, where a kill would leave a gap. */
function keepSpare(place: string, made: string[]): string {
  const spare = temporaryBeside(place);
  if (!attempt(() => system.link(place, spare))) return writeTemporary(place, [system.readFile(place)], true, made);
  made.push(spare);
  return spare;
}

function makeFolders(folder: string, made: string[]): void {
  const missing: string[] = [];
  for (let at = folder; !statOf(at) && at !== folderOf(at); at = folderOf(at)) missing.unshift(at);
  if (missing.length) system.makeFolders(folder);
  made.push(...missing);
}

export function writeChunks(file: OpenFile, chunks: readonly Uint8Array[]): void {
  try {
    // Runs of small pieces are joined, so that a scene of many small meshes does not cost a system call for each.
    let run: Uint8Array[] = [];
    let runLength = 0;
    for (const chunk of chunks) {
      if (runLength + chunk.length > SMALL_WRITE) {
        writeWhole(file, concatBytes(run));
        [run, runLength] = [[], 0];
      }
      run.push(chunk);
      runLength += chunk.length;
    }
    writeWhole(file, concatBytes(run));
  } finally {
    file.close();
  }
}
