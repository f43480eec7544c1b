// Globs on names. A name is no path: slashes, dots and spaces in it are letters like any other.
import * as v from "valibot";
import { nearestNames } from "../../core/internal.ts";
import { quote, type Reporter } from "../../core/mod.ts";

/** An option that takes a glob on names. */
export function glob(description: string): v.OptionalSchema<v.GenericSchema<string>, undefined> {
  return v.optional(v.pipe(v.string(), v.description(`${description} A glob, such as \`leaf*\`.`)));
}

/** The name that `pattern` gives, in which `*` stands for the old one. */
export function renamed(name: string, pattern: string): string {
  return pattern.split("*").join(name);
}

/**
 * A test of whole names. `*` is any text, `?` one character, `[a-c]` one of a set, `a|b` either, a leading `!` all
 * others, and `\` makes the next character plain. Case does not matter, and a name always matches itself.
 */
export function nameMatcher(glob: string): (name: string) => boolean {
  const negated = glob.startsWith("!");
  const choices: (RegExp | "*")[][] = [[]];
  for (const token of glob.slice(Number(negated)).match(/\\.|\[[^\]]+\]|./gsu) ?? []) {
    if (token === "|") choices.push([]);
    else choices.at(-1)!.push(token === "*" ? token : patternFor(token));
  }
  return (name) => name === glob || choices.some((tokens) => matches(tokens, [...name])) !== negated;
}

function patternFor(token: string): RegExp {
  const plain = (text: string): string =>
    text.replace(/./gsu, (letter) => `\\u{${letter.codePointAt(0)!.toString(16)}}`);
  if (token === "?") return /./su;
  if (!/^\[.+\]$/s.test(token)) return new RegExp(plain(token.replace(/^\\(?=.)/s, "")), "iu");
  const [, negation, members] = /^\[([!^](?=.+\]))?(.+)\]$/s.exec(token)!;
  const ranges = members.replace(
    /(.)-(.)|./gsu,
    (whole, from, to) => from <= to ? `${plain(from)}-${plain(to)}` : plain(whole),
  );
  return new RegExp(`[${negation ? "^" : ""}${ranges}]`, "iu");
}

/** Goes back to the last star only, where one regular expression could take exponential time. */
function matches(tokens: readonly (RegExp | "*")[], letters: readonly string[]): boolean {
  let [at, afterStar, resumeAt] = [0, -1, 0];
  for (let letter = 0; letter < letters.length;) {
    const token = tokens[at];
    if (token === "*") [afterStar, resumeAt] = [++at, letter];
    else if (token?.test(letters[letter])) [at, letter] = [at + 1, letter + 1];
    else if (afterStar < 0) return false;
    else [at, letter] = [afterStar, ++resumeAt];
  }
  return tokens.slice(at).every((token) => token === "*");
}

/** The items whose names match, or all without a glob. Where a glob finds none, it warns with the nearest names. */
export function matchNames<Named extends { name: string }>(
  items: readonly Named[],
  glob: string | undefined,
  kind: string,
  report: Reporter,
): Named[] {
  if (glob === undefined) return [...items];
  const matches = nameMatcher(glob);
  const found = items.filter(({ name }) => matches(name));
  if (found.length) return found;
  const names = [...new Set(items.map(({ name }) => name))].filter(Boolean);
  const nearest = nearestNames(glob.replace(/[*?!]/g, ""), names, 3).map(quote).join(", ");
  const hint = nearest ? `the nearest names are ${nearest}` : items.length ? "none has a name" : "the scene has none";
  report.warn("no-match", `no ${kind} matches ${quote(glob)}; ${hint}`);
  return [];
}
