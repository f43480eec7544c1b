import type { Json, Limits } from "../../../core/mod.ts";

export const isRecord = (extras?: Json): extras is Record<string, Json> =>
  typeof extras === "object" && extras !== null && !Array.isArray(extras);

/** Removes and returns an entry of ours. The object stays the same one, since attribute types are kept by it. */
export function takeExtra(owner: { extras?: Json }, key: string): Json | undefined {
  const { extras } = owner;
  if (!isRecord(extras) || !(key in extras)) return undefined;
  const value = extras[key];
  delete extras[key];
  if (Object.keys(extras).length === 0) owner.extras = undefined;
  return value;
}

/** Adds an entry of ours, unless the extras are of a kind that has no entries. */
export function putExtra(owner: { extras?: Json }, key: string, value: Json): void {
  if (isRecord(owner.extras ??= {})) owner.extras[key] = value;
}

/** The value that `text` spells, unless it is not JSON or is nested beyond the limit. */
export function parseJson(text: string, limits: Limits): Json | undefined {
  let value: Json;
  try {
    value = JSON.parse(text);
  } catch {
    return undefined;
  }
  let level = [value];
  for (let depth = 0; level.length; depth++) {
    if (depth > limits.nesting) return undefined;
    level = level.flatMap((item) => typeof item === "object" && item ? Object.values(item) : []);
  }
  return value;
}
