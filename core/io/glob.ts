import type { FileFacts, FileSystem } from "./file_system.ts";
import { foldName, joinPath, NEVER_ENTERED, under } from "./paths.ts";

interface OpenFolder {
  realPath: string;
  entries: { name: string; kind?: FileFacts["kind"] }[];
}

/** How a glob sees folders, with links followed. */
export interface FolderReader {
  isFolder(path: string): boolean | Promise<boolean>;
  /** Undefined when there is no such folder. */
  open(folder: string): OpenFolder | undefined | Promise<OpenFolder | undefined>;
}

export function foldersIn(fileSystem: FileSystem, root: string): FolderReader {
  const stat = (path: string) => fileSystem.stat(under(root, path)).catch(() => undefined);
  return {
    isFolder: async (path) => (await stat(path))?.kind === "folder",
    async open(folder): Promise<OpenFolder | undefined> {
      const facts = await stat(folder);
      if (facts?.kind !== "folder") return undefined;
      const entries = [];
      for (const name of await fileSystem.listFolder(under(root, folder)).catch(() => [])) {
        entries.push({ name, kind: (await stat(joinPath(folder, name)))?.kind });
      }
      return { realPath: facts.realPath, entries };
    },
  };
}

export interface Match {
  path: string;
  /** Its path below the fixed start of the glob that found it. */
  relative: string;
}

export interface Expansion {
  /** Sorted by path. */
  matches: Match[];
  /** The folders that were looked into, and the fixed starts that are missing. */
  folders: string[];
}

const tidy = (glob: string): string => glob.replace(/^(\.\/)+/, "");

export async function compileGlob(glob: string, dot: boolean): Promise<string> {
  return (await import("./glob_pattern.ts")).patternOf(glob, dot);
}

/** The files that match. Hidden folders, `node_modules` and any folder that `skips` are not entered. */
export async function expandGlobs(
  reader: FolderReader,
  globs: readonly string[],
  skips: (folder: string) => boolean,
  compile: typeof compileGlob = compileGlob,
): Promise<Expansion> {
  const regExpOf = async (glob: string, dot: boolean): Promise<RegExp> => new RegExp(await compile(glob, dot), "i");
  const exclusions = await Promise.all(
    globs.filter((glob) => glob.startsWith("!")).map((glob) => regExpOf(tidy(glob.slice(1)), true)),
  );
  const isExcluded = ({ path, relative }: Match): boolean => {
    // No wildcard matches "..", so a file out there is also tried without that, and by its path below the fixed start.
    const spellings = /^(\.\.|[a-z]:|)\//i.test(path) ? [path, path.replace(/^(\.\.\/)+/, ""), relative] : [path];
    return exclusions.some((excluded) => spellings.some((spelling) => excluded.test(spelling)));
  };
  const found = new Map<string, Match>();
  const folders: string[] = [];
  for (const glob of globs.filter((glob) => !glob.startsWith("!"))) {
    const [, top = ".", rest] = /^(\/\/[^/]+\/[^/]+\/|(?:[a-z]:)?\/)?(.*)$/is.exec(tidy(glob))!;
    for (const [base, pattern] of await startsOf(reader, top, rest.split("/"))) {
      const wanted = await regExpOf(pattern, false);
      const depth = pattern.includes("**") ? Infinity : pattern.split("/").length;
      for (const relative of await filesBelow(reader, base, depth, skips, folders)) {
        const match = { path: joinPath(base, relative), relative };
        if (wanted.test(relative) && !found.has(match.path) && !isExcluded(match)) found.set(match.path, match);
      }
    }
  }
  return { matches: [...found.values()].sort((a, b) => a.path < b.path ? -1 : 1), folders };
}

/** The folders before a glob's first wildcard, each with the rest. A step that names a real folder is no wildcard. */
async function startsOf(
  reader: FolderReader,
  folder: string,
  steps: string[],
): Promise<[folder: string, pattern: string][]> {
  const [step, ...rest] = steps;
  if (rest.length === 0 || step.includes("*")) return [[folder, steps.join("/")]];
  if (step === "") return await startsOf(reader, folder, rest);
  const name = step.replace(/\\(.)/g, "$1");
  const real = await foldersNamed(reader, folder, name);
  if (real.length === 0 && /(?<!\\)[?[{(]/.test(step)) return [[folder, steps.join("/")]];
  const starts = (real.length ? real : [name]).map((name) => startsOf(reader, joinPath(folder, name), rest));
  return (await Promise.all(starts)).flat();
}

/** The name itself if there is such a folder, or else all that differ from it only in case. */
async function foldersNamed(reader: FolderReader, parent: string, name: string): Promise<string[]> {
  if (await reader.isFolder(joinPath(parent, name))) return [name];
  const { entries = [] } = await Promise.try(() => reader.open(parent)).catch(() => undefined) ?? {};
  return entries.filter((entry) => entry.kind === "folder" && foldName(entry.name) === foldName(name))
    .map((entry) => entry.name).sort();
}

async function filesBelow(
  reader: FolderReader,
  base: string,
  depth: number,
  skips: (folder: string) => boolean,
  entered: string[],
): Promise<string[]> {
  entered.push(base);
  const files: string[] = [];
  // Each folder knows the real paths above it, so that a link back up is not followed for ever.
  const folders = [{ relative: ".", above: [] as string[] }];
  for (const { relative: folder, above } of folders) {
    const opened = await reader.open(folder === "." ? base : joinPath(base, folder));
    if (!opened || above.includes(opened.realPath)) continue;
    for (const { name, kind } of opened.entries) {
      const relative = joinPath(folder, name);
      if (kind === "file") files.push(relative);
      const enters = kind === "folder" && above.length + 1 < depth && !NEVER_ENTERED.test(name);
      if (!enters || skips(joinPath(base, relative))) continue;
      folders.push({ relative, above: [...above, opened.realPath] });
      entered.push(joinPath(base, relative));
    }
  }
  return files;
}
