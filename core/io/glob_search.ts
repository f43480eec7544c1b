// @ts-types="../build/picomatch.d.ts"
import picomatch from "picomatch/posix.js";
import type { FileSystem } from "./file_system.ts";
import { joinPath } from "./paths.ts";

/** The folder before a glob's first wildcard, and the rest. A folder that exists counts as it is spelt. */
export async function globStart(fileSystem: FileSystem, glob: string): Promise<[folder: string, pattern: string]> {
  const steps = glob.split("/");
  const folderUpTo = (count: number): string => count ? steps.slice(0, count).join("/") || "/" : ".";
  let fixed = 0;
  for (; fixed < steps.length - 1; fixed++) {
    if (/[*?[{(]/.test(steps[fixed]) && !await fileSystem.stat(folderUpTo(fixed + 1)).catch(() => undefined)) break;
  }
  return [folderUpTo(fixed), steps.slice(fixed).join("/")];
}

/** The files below `root` that match in any letter case, as sorted paths from there, and the folders that were listed. */
export async function searchGlob(
  fileSystem: FileSystem,
  root: string,
  pattern: string,
): Promise<{ matches: string[]; folders: string[] }> {
  const isMatch = picomatch(pattern, { nocase: true, dot: false });
  const depth = pattern.includes("**") ? Infinity : pattern.split("/").length;
  const [matches, pending, entered] = [[] as string[], ["."], new Set<string>()];
  for (const folder of pending) {
    for (const name of await fileSystem.listFolder(joinPath(root, folder)).catch(() => [])) {
      const path = joinPath(folder, name), isWanted = path === pattern || isMatch(path);
      const mayEnter = path.split("/").length < depth && !/^(\.|node_modules$)/.test(name);
      const facts = isWanted || mayEnter
        ? await fileSystem.stat(joinPath(root, path)).catch(() => undefined)
        : undefined;
      if (facts?.kind === "file" && isWanted) matches.push(path);
      if (facts?.kind !== "folder" || !mayEnter || entered.has(facts.realPath)) continue;
      entered.add(facts.realPath);
      pending.push(path);
    }
  }
  return { matches: matches.sort(), folders: pending.map((folder) => folder === "." ? root : joinPath(root, folder)) };
}
