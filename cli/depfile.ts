import { isFolder } from "../core/build/file_state.ts";
import { quote } from "../core/diagnostics.ts";
import { MeshkilnError } from "../core/errors.ts";
import { globRegExp } from "../core/io/glob_pattern.ts";
import { fileNameOf, folderOf, joinPath } from "../core/io/paths.ts";
import { system } from "../core/io/system.ts";

/** A file, and all that it is made from. */
export interface Rule {
  target: string;
  needs: readonly string[];
}

// Ninja 1.11 ends a name at these, and has no escape for them. It finds the pieces missing, and runs the edge each time.
const SPLIT_BY_NINJA = /["&'*<>?^`]/;
// Neither can take these. Make would start a recipe or a list of another kind.
const BEYOND_BOTH = /[\p{Cc};\\|]|:(?= |$)| $/u;
// Make takes these for a member of an archive, a home folder or a special target.
const BEYOND_MAKE = /\)$|^(\.\/)*(~[^./]*(?=\/|$)|\.[A-Z_]+$)/;
// A rule for such a name would be a pattern, an assignment or a group. Make's escapes would be a new name to Ninja.
const NO_TARGET = /[%=]|&$/;
// Both read this as nothing. After it, Make cannot take a line with "=" for an assignment.
const TWO_EMPTY_WORDS = "$^ $^ ";

const escaped = (path: string): string => path.replace(/[ #:]/g, "\\$&").replaceAll("$", "$$$$");

export const ninjaCanRead = (path: string): boolean => !SPLIT_BY_NINJA.test(path) && !BEYOND_BOTH.test(path);

/** A rule for Ninja alone. A name that it cannot read gives way to one that is never there, so the edge always runs. */
export function ninjaDepfileText({ target, needs }: Rule): string {
  const spelt = (path: string): string => ninjaCanRead(path) ? escaped(path) : ".meshkiln-unreadable-name";
  return `${spelt(target)}: ${[...new Set(needs.map(spelt))].join(" ")}\n`;
}

/** Rules in the syntax that Ninja and Make both read. It refuses a name that would run something or hide a change. */
export function depfileText(rules: readonly Rule[]): string {
  const lines = rules.map(({ target, needs }) => {
    const list = [...new Set(needs)].map((path) => spelling(path)).join(" ");
    return `${spelling(target, /=|&$/).replaceAll("%", "\\%")}: ${list.includes("=") ? TWO_EMPTY_WORDS : ""}${list}`;
  });
  // Make stops at a file that is gone, unless that has a rule.
  const emptyRules = [...new Set(rules.flatMap(({ needs }) => needs))].filter((path) => !NO_TARGET.test(path))
    .map((path) => `${spelling(path)}:`);
  return [...lines, ...emptyRules, ""].join("\n");
}

function spelling(given: string, ...alsoRefused: RegExp[]): string {
  const path = given.endsWith(")") && isFolder(given) ? `${given}/.` : given;
  const fault = [BEYOND_BOTH, BEYOND_MAKE, ...alsoRefused].map((pattern) => pattern.exec(path)?.[0]).find(Boolean);
  const rival = fault ? undefined : wildcardRivalOf(path);
  if (!fault && !rival) return escaped(path);
  const why = fault ? `Make or Ninja would misread ${quote(fault)}` : `Make would take it for ${quote(rival!)}`;
  throw new MeshkilnError("cannot-write", `a depfile cannot name it, since ${why}; rename it`, { file: given });
}

/** Make reads a name with wildcards as itself only while it matches no other. */
function wildcardRivalOf(path: string): string | undefined {
  for (let at = path; at !== folderOf(at); at = folderOf(at)) {
    const [folder, name] = [folderOf(at), fileNameOf(at)];
    if (!/[*?]|\[.+\]/.test(name) || !isFolder(folder)) continue;
    const pattern = globRegExp(name.replace(/[(){}]|^!/g, "\\$&"));
    const rival = system.listFolder(folder).find((other) => other.name !== name && pattern.test(other.name));
    if (rival) return joinPath(folder, rival.name);
  }
}

/** Makes an output newer than all that it needs, which may be its own folder. */
export function touch(path: string): void {
  const time = new Date(Math.max(Date.now(), Deno.statSync(folderOf(path)).mtime?.getTime() ?? 0) + 1);
  Deno.utimeSync(path, time, time);
}
