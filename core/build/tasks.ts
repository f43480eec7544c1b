import { quote, type Reporter } from "../diagnostics.ts";
import { MeshkilnError } from "../errors.ts";
import { outputClaims } from "../io/clashes.ts";
import { compileGlob, expandGlobs, type Expansion } from "../io/glob.ts";
import { isBelow, joinPath, withoutExtension } from "../io/paths.ts";
import { remembered } from "../remembered.ts";
import { didYouMean } from "../suggest.ts";
import { diskFolders } from "./disk_folders.ts";
import { identityOf } from "./file_state.ts";
import type { OpenedProject } from "./open.ts";
import type { Recipe } from "./recipes.ts";
import type { Task } from "./run_task.ts";

export interface Work {
  /** Every output of the wanted targets. */
  tasks: Task[];
  /** The inputs of the other targets. */
  otherInputs: string[];
}

/**
 * What there is to make. It throws when two outputs claim one path. `isOurs` tells earlier outputs, which are never
 * inputs. `visit` hears of each folder in which a new file could be an input.
 */
export async function workOf(
  { root, remember, project: { plan: { recipes } } }: OpenedProject,
  wanted: readonly string[],
  isOurs: (path: string) => boolean,
  reporter: Reporter,
  visit?: (folder: string) => void,
): Promise<Work> {
  const names = [...new Set(recipes.filter(({ named }) => named).map(({ target }) => target))];
  const unknown = wanted.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const hint = names.length ? didYouMean(unknown, names) : "; no target has a name";
    throw new MeshkilnError("usage", `there is no target ${quote(unknown)}${hint}`);
  }
  const expanded = new Map<string, Promise<Expansion>>();
  const compile: typeof compileGlob = (glob, dot) => remember(`glob ${dot} ${glob}`, () => compileGlob(glob, dot));
  const claim = outputClaims((path) => identityOf(root, path));
  const outDirs = outDirsOf(recipes);
  const work: Work = { tasks: [], otherInputs: [] };
  for (const [recipe, { target, globs, outDir, ending }] of recipes.entries()) {
    const isOutDir = (folder: string): boolean => identityOf(root, folder) === identityOf(root, outDir);
    const { matches, folders } = await remembered(
      expanded,
      JSON.stringify([globs, outDir]),
      () => expandGlobs(diskFolders(root), globs, isOutDir, compile),
    );
    if (wanted.length && !wanted.includes(target)) {
      for (const { path } of matches) if (!isOurs(path)) work.otherInputs.push(path);
      continue;
    }
    for (const folder of folders) visit?.(folder);
    const inputs = matches.filter(({ path }) => !isBelow(path, tidy(outDir)) || !isOurs(path));
    if (inputs.length === 0) {
      reporter.warn("no-inputs", `target ${quote(target)} matches no file with ${globs.map(quote).join(", ")}`);
    }
    for (const { path: input, relative } of inputs) {
      const output = joinPath(tidy(outDir), withoutExtension(relative) + ending);
      claim(input, output);
      work.tasks.push({ recipe, input, output, outDirs });
    }
  }
  return work;
}

export const outDirsOf = (recipes: readonly Recipe[]): string[] => [...new Set(recipes.map(({ outDir }) => outDir))];

const tidy = (folder: string): string => folder.replace(/^(\.\/)+|(?<=[^:])\/+$/g, "") || ".";
