import { quote, type Reporter } from "../diagnostics.ts";
import { MeshkilnError } from "../errors.ts";
import { outputClaims } from "../io/clashes.ts";
import { foldName, joinPath, withoutExtension } from "../io/paths.ts";
import { resolve } from "../io/system_paths.ts";
import { didYouMean } from "../suggest.ts";
import { expandGlobs, type Match } from "./glob.ts";
import type { Plan, Task } from "./project.ts";

/** The form in which two paths of a project are equal when they name one file on some system. */
export function identityOf(root: string, path: string): string {
  // Most paths need no resolving, and a build with no change does little but compare them.
  return foldName(
    /^\/|^[a-z]:|(^|\/)\.{0,2}(\/|$)/i.test(path) ? resolve(root, path).replaceAll("\\", "/") : `${root}/${path}`,
  );
}

/** Every output to make. It throws when two claim one path. `isOurs` tells earlier outputs, which are never inputs. */
export function tasksOf(
  root: string,
  { recipes }: Plan,
  wanted: readonly string[],
  isOurs: (path: string) => boolean,
  reporter: Reporter,
): Task[] {
  const names = [...new Set(recipes.filter(({ named }) => named).map(({ target }) => target))];
  const unknown = wanted.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const hint = names.length ? didYouMean(unknown, names) : "; no target has a name";
    throw new MeshkilnError("usage", `there is no target ${quote(unknown)}${hint}`);
  }
  const expanded = new Map<string, Match[]>();
  const claim = outputClaims((path) => identityOf(root, path));
  return recipes.flatMap(({ target, globs, outDir, ending }, recipe) => {
    if (wanted.length && !wanted.includes(target)) return [];
    const key = JSON.stringify([globs, outDir]);
    if (!expanded.has(key)) {
      expanded.set(
        key,
        expandGlobs(root, globs, (folder) => identityOf(root, folder) === identityOf(root, outDir)),
      );
    }
    const matches = expanded.get(key)!.filter(({ path }) =>
      !isOurs(path) || !path.startsWith(joinPath(tidy(outDir), ""))
    );
    if (matches.length === 0) {
      reporter.warn("no-inputs", `target ${quote(target)} matches no file with ${globs.map(quote).join(", ")}`);
    }
    return matches.map(({ path: input, relative }): Task => {
      const output = joinPath(tidy(outDir), withoutExtension(relative) + ending);
      claim(input, output);
      return { recipe, input, output };
    });
  });
}

const tidy = (folder: string): string => folder.replace(/^(\.\/)+|(?<=.)\/+$/g, "") || ".";
