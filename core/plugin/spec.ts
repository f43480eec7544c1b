import { MeshkilnError } from "../errors.ts";
import { describeOptions } from "./describe_options.ts";
import type { OptionsSchema } from "./schema.ts";

/** Splits `NAME[:key=value,...]` into the name and the text of its options. */
export function splitSpec(spec: string): [name: string, options: string] {
  const colon = spec.indexOf(":");
  return colon < 0 ? [spec, ""] : [spec.slice(0, colon), spec.slice(colon + 1)];
}

/** Reads `key=value,...` by the types in `schema`. A bare key is true, and a list is written `key=[a,b]`. */
export function parseOptionText(text: string, schema: OptionsSchema | undefined): Record<string, unknown> {
  const known = describeOptions(schema) ?? [];
  const fields = text.match(/(?:\[[^\]]*\]|"[^"]*"|[^,])+/g) ?? [];
  const entries = fields.map((field): [string, unknown] => {
    const [, key, value] = /^\s*([^=]*?)\s*(?:=(.*))?$/s.exec(field)!;
    const option = known.find(({ name }) => name === key);
    if (value === undefined) return [key, true];
    if (option?.isText) return [key, unquote(value)];
    if (option?.type !== "list" && !value.startsWith("[")) return [key, parseValue(value)];
    return [key, value.replace(/^\[|\]$/g, "").split(",").filter(Boolean).map(parseValue)];
  });
  const repeated = entries.find(([key], at) => entries.findIndex(([other]) => other === key) < at);
  if (repeated) {
    throw new MeshkilnError("bad-option", `option ${JSON.stringify(repeated[0])} is given twice in "${text}"`);
  }
  return Object.fromEntries(entries);
}

const unquote = (text: string): string => text.replace(/^"(.*)"$/s, "$1");

function parseValue(spaced: string): unknown {
  const text = spaced.trim();
  if (text === "true" || text === "false") return text === "true";
  return text !== "" && !Number.isNaN(Number(text)) ? Number(text) : unquote(text);
}
