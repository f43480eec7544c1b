import { MeshkilnError, quote, type Reporter } from "@meshkiln/meshkiln/plugin";
import { decodeText } from "@meshkiln/meshkiln/plugin/io";

/** One line of an OBJ or MTL file. */
export interface Statement {
  keyword: string;
  words: string[];
  /** All that follows the keyword, for names with spaces. */
  rest: string;
  line: number;
}

export function* statementsOf(bytes: Uint8Array, reporter: Reporter): Generator<Statement> {
  const lines = decodeText(bytes, reporter).split("\n");
  for (let at = 0; at < lines.length; at++) {
    const line = at + 1;
    let text = lines[at].trimEnd();
    while (text.endsWith("\\")) text = `${text.slice(0, -1)} ${lines[++at]?.trimEnd() ?? ""}`;
    text = text.replace(/(^|\s)#.*/, "").trim();
    const [keyword, ...words] = text.split(/\s+/);
    if (keyword) yield { keyword, words, rest: text.slice(keyword.length).trim(), line };
  }
}

export function refuse({ keyword, line }: Statement, problem: string): never {
  throw new MeshkilnError("malformed", `line ${line}: ${quote(keyword)} ${problem}`, { line });
}

export function numbersOf(statement: Statement, least: number): number[] {
  if (statement.words.length < least) refuse(statement, `needs ${least} numbers, but has ${statement.words.length}`);
  return statement.words.map((word) =>
    Number.isFinite(Number(word)) ? Number(word) : refuse(statement, `needs a number, but has ${quote(word)}`)
  );
}

/** A name that stays on its line and starts no comment. */
export const oneLine = (name: string): string => name.replace(/[\p{Cc}#]|\\$/gu, "_").trim() || "unnamed";
