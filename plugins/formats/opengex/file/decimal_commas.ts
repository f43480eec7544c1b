import type { MeshkilnError } from "../../../../core/mod.ts";
import type { Scanner } from "./scanner.ts";

const SAMPLE_BYTES = 400;

/**
 * The error for a list of floats that was written with decimal commas, if the one at `offset` looks so. Such a list is
 * legal in itself, so ask only when it is in doubt. `wanted` is the number of values that it should have, if known.
 */
export function decimalCommaIn(scanner: Scanner, offset: number, wanted?: number): MeshkilnError | undefined {
  const list = /\{([^{}]*)(?:\}|$)/.exec(scanner.text(offset, offset + SAMPLE_BYTES))?.[1].trim() ?? "";
  const example = /-?\d+,\d+/.exec(list)?.[0];
  if (!example || /[.x]/i.test(list)) return undefined;
  const spaced = list.split(/,\s+/);
  const hasTwoKindsOfComma = spaced.length > 1 && spaced.every((number) => /^[^,]*(,\d[^,]*)?,?$/.test(number));
  const isDoubled = wanted !== undefined && list.split(",").length === 2 * wanted;
  return hasTwoKindsOfComma || isDoubled || /,0\d/.test(list) ? decimalComma(scanner, example, offset) : undefined;
}

export function decimalComma(scanner: Scanner, example: string, offset: number): MeshkilnError {
  const remedy = "export the file again with a decimal point, under an English or C locale";
  return scanner.error("decimal-comma", `numbers such as ${example} have a decimal comma; ${remedy}`, offset);
}
