import { quote } from "../core/diagnostics.ts";
import { MeshkilnError } from "../core/errors.ts";
import { folderOf } from "../core/io/paths.ts";

/** A file, and all that it is made from. */
export interface Rule {
  target: string;
  needs: readonly string[];
}

// Ninja ends a name at these, and has no escape for them.
const BEYOND_NINJA = /[\p{Cc}"&'*;<>?\\^`|]|:(?= |$)| $/u;
// Make takes these for a pattern, an assignment, a wildcard, a member of an archive, a home folder or a special target.
// It has escapes for some, which Ninja would take as part of the name.
const BEYOND_MAKE = /[%=]|\[.*\]|\)$|^(\.\/)*(~|\.[A-Z_]+$)/;

export const ninjaCanRead = (path: string): boolean => !BEYOND_NINJA.test(path);

/** Rules in the Makefile syntax that Ninja and Make both read. A name that one of them would misread is refused. */
export function depfileText(rules: readonly Rule[], { ninjaOnly = false } = {}): string {
  const escaped = (path: string): string => {
    const [fault] = BEYOND_NINJA.exec(path) ?? (ninjaOnly ? null : BEYOND_MAKE.exec(path)) ?? [];
    if (fault === undefined) return path.replace(/[ #:]/g, "\\$&").replaceAll("$", "$$$$");
    const message = `a depfile cannot name it, since Make or Ninja would misread ${quote(fault)}; rename it`;
    throw new MeshkilnError("cannot-write", message, { file: path });
  };
  const lines = rules.map(({ target, needs }) => `${escaped(target)}: ${[...new Set(needs)].map(escaped).join(" ")}`);
  // Make stops at a file that is gone, unless that has a rule.
  const emptyRules = ninjaOnly
    ? []
    : [...new Set(rules.flatMap(({ needs }) => needs))].map((path) => `${escaped(path)}:`);
  return [...lines, ...emptyRules, ""].join("\n");
}

/** Makes an output newer than all that it needs, which may be its own folder. */
export function touch(path: string): void {
  const time = new Date(Math.max(Date.now(), Deno.statSync(folderOf(path)).mtime?.getTime() ?? 0) + 1);
  Deno.utimeSync(path, time, time);
}
