// @ts-types="./picomatch.d.ts"
import picomatch from "picomatch/posix.js";
import { attempt } from "../io/disk.ts";
import { foldName, joinPath } from "../io/paths.ts";
import { statOrNothing, under } from "./file_state.ts";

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

/** The files that match. Hidden folders, `node_modules` and any folder that `skips` are not entered. */
export function expandGlobs(root: string, globs: readonly string[], skips: (folder: string) => boolean): Expansion {
  const exclusions = globs.filter((glob) => glob.startsWith("!")).map((glob) => matcherOf(tidy(glob.slice(1)), true));
  const isExcluded = ({ path, relative }: Match): boolean => {
    // No wildcard matches "..", so a file out there is also tried without that, and by its path below the fixed start.
    const spellings = /^(\.\.|[a-z]:|)\//i.test(path) ? [path, path.replace(/^(\.\.\/)+/, ""), relative] : [path];
    return exclusions.some((excludes) => spellings.some((spelling) => excludes(spelling)));
  };
  const found = new Map<string, Match>();
  const folders: string[] = [];
  for (const glob of globs.filter((glob) => !glob.startsWith("!"))) {
    const [, top = ".", rest] = /^(\/\/[^/]+\/[^/]+\/|(?:[a-z]:)?\/)?(.*)$/is.exec(tidy(glob))!;
    for (const [base, pattern] of startsOf(root, top, rest.split("/"))) {
      const matches = matcherOf(pattern);
      const depth = pattern.includes("**") ? Infinity : pattern.split("/").length;
      for (const relative of filesBelow(root, base, depth, skips, folders)) {
        const match = { path: joinPath(base, relative), relative };
        if (matches(relative) && !found.has(match.path) && !isExcluded(match)) found.set(match.path, match);
      }
    }
  }
  return { matches: [...found.values()].sort((a, b) => a.path < b.path ? -1 : 1), folders };
}

/** Matches in any letter case. In each step, parentheses and brackets may also stand for themselves. */
export function matcherOf(glob: string, dot: boolean = false): (path: string) => boolean {
  const readings = glob.split("/")
    .map((step) => [...new Set([step, step.replace(/(?<!\\)[()[\]]/g, "\\$&")])])
    .reduce((starts, steps) => starts.flatMap((start) => steps.map((step) => `${start}/${step}`)));
  const matchers = readings.filter(Boolean).map((reading) => picomatch(reading, { nocase: true, dot }));
  return (path) => matchers.some((matches) => matches(path));
}

/** The folders before a glob's first wildcard, each with the rest. A step that names a real folder is no wildcard. */
function startsOf(root: string, folder: string, steps: string[]): [folder: string, pattern: string][] {
  const [step, ...rest] = steps;
  if (rest.length === 0 || step.includes("*")) return [[folder, steps.join("/")]];
  if (step === "") return startsOf(root, folder, rest);
  const name = step.replace(/\\(.)/g, "$1");
  const real = foldersNamed(under(root, folder), name);
  if (real.length === 0 && /(?<!\\)[?[{(]/.test(step)) return [[folder, steps.join("/")]];
  return (real.length ? real : [name]).flatMap((name) => startsOf(root, joinPath(folder, name), rest));
}

/** The name itself if there is such a folder, or else all that differ from it only in case. */
function foldersNamed(parent: string, name: string): string[] {
  // A narrow --allow-read may cover a folder and not those above it.
  const isFolder = (name: string): boolean => Deno.statSync(joinPath(parent, name)).isDirectory;
  const names: string[] = [];
  if (attempt(() => isFolder(name) && names.push(name))) return names;
  attempt(() => {
    for (const entry of Deno.readDirSync(parent)) {
      if (foldName(entry.name) === foldName(name) && isFolder(entry.name)) names.push(entry.name);
    }
  });
  return names.sort();
}

function* filesBelow(
  root: string,
  base: string,
  depth: number,
  skips: (folder: string) => boolean,
  entered: string[],
): Generator<string> {
  entered.push(base);
  if (!statOrNothing(under(root, base))?.isDirectory) return;
  // Each folder knows the real paths above it, so that a link back up is not followed for ever.
  const folders = [{ relative: ".", above: [] as string[] }];
  for (const { relative: folder, above } of folders) {
    const real = Deno.realPathSync(under(root, joinPath(base, folder)));
    if (above.includes(real)) continue;
    for (const entry of Deno.readDirSync(real)) {
      const relative = joinPath(folder, entry.name);
      const kind = entry.isSymlink ? statOrNothing(`${real}/${entry.name}`) : entry;
      if (kind?.isFile) yield relative;
      const enters = kind?.isDirectory && above.length + 1 < depth && !/^(\.|node_modules$)/.test(entry.name);
      if (!enters || skips(joinPath(base, relative))) continue;
      folders.push({ relative, above: [...above, real] });
      entered.push(joinPath(base, relative));
    }
  }
}
