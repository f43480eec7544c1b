// @ts-types="./picomatch.d.ts"
import picomatch from "picomatch/posix.js";
import { joinPath } from "../io/paths.ts";
import { statOrNothing, under } from "./file_state.ts";

export interface Match {
  path: string;
  /** Its path below the fixed start of the glob that found it. */
  relative: string;
}

const tidy = (glob: string): string => glob.replace(/^(\.\/)+/, "");

/** The folder before a glob's first wildcard, and the rest. */
export function splitGlob(glob: string): [folder: string, pattern: string] {
  const { base, glob: pattern } = picomatch.scan(tidy(glob), { unescape: true });
  if (pattern) return [base || ".", pattern];
  const slash = base.lastIndexOf("/");
  return [slash < 0 ? "." : base.slice(0, slash) || "/", base.slice(slash + 1)];
}

/** The files that match, sorted. Hidden folders, `node_modules` and any folder that `skips` are not entered. */
export function expandGlobs(root: string, globs: readonly string[], skips: (folder: string) => boolean): Match[] {
  const excludes = globs.filter((glob) => glob.startsWith("!")).map((glob) =>
    picomatch(tidy(glob.slice(1)), { nocase: true })
  );
  const found = new Map<string, Match>();
  for (const glob of globs.filter((glob) => !glob.startsWith("!"))) {
    const [base, pattern] = splitGlob(glob);
    const matches = picomatch(pattern, { nocase: true });
    for (
      const relative of filesBelow(root, base, pattern.includes("**") ? Infinity : pattern.split("/").length, skips)
    ) {
      const path = joinPath(base, relative);
      if (matches(relative) && !found.has(path) && !excludes.some((excluded) => excluded(path))) {
        found.set(path, { path, relative });
      }
    }
  }
  return [...found.values()].sort((a, b) => a.path < b.path ? -1 : 1);
}

function* filesBelow(root: string, base: string, depth: number, skips: (folder: string) => boolean): Generator<string> {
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
      if (enters && !skips(joinPath(base, relative))) folders.push({ relative, above: [...above, real] });
    }
  }
}
