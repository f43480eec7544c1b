// Sends a config that is an object to a worker. Functions cannot cross, but a worker has the built-in passes too.
import type { Host } from "../pipeline/job.ts";
import { type Pass, stepOrigins } from "../plugin/pass.ts";

const BUILT_IN_PASS = "meshkiln built-in pass";
// As in targets[0].outputs[0].passes[0].
const PASS_DEPTH = 6;
// An object may hold itself.
const MOST_DEPTH = 32;

/** The name and options of a pass or step, if it is one of ours. A user's pass may have the same name. */
export async function asBuiltIn(
  { registry }: Host,
  choice: object,
): Promise<[name: string, input: object] | undefined> {
  const { pass, input } = stepOrigins.get(choice) ?? { pass: choice, input: {} };
  const entry = registry.passes.find(({ name }) => typeof pass === "function" && name === pass.name);
  return entry && await entry.load() === pass ? [entry.name, input] : undefined;
}

/** Whether it has no functions in it, and no objects whose class a copy would lose. */
export function isPlainData(value: unknown, depth: number = 0): boolean {
  if (Object(value) !== value) return typeof value !== "symbol";
  if (value instanceof RegExp || ArrayBuffer.isView(value)) return true;
  const parts = value instanceof Map || value instanceof Set ? [...value] : isContainer(value) && Object.values(value);
  return depth < MOST_DEPTH && parts && parts.every((part) => isPlainData(part, depth + 1));
}

/** Undefined for a config with code of the user's in it. */
export async function packConfig(host: Host, config: object): Promise<object | undefined> {
  const packed = await replaced(config, async (part) => {
    const builtIn = await asBuiltIn(host, part);
    return builtIn && { [BUILT_IN_PASS]: builtIn, isStep: typeof part !== "function" };
  });
  return isPlainData(packed) ? packed as object : undefined;
}

export function unpackConfig({ registry }: Host, packed: object): Promise<unknown> {
  return replaced(packed, async (part) => {
    if (!(BUILT_IN_PASS in part && "isStep" in part)) return undefined;
    const [name, input] = part[BUILT_IN_PASS] as [string, object];
    const pass = await registry.pass(name) as Pass<object>;
    return part.isStep ? pass(input) : pass;
  });
}

function isContainer(value: unknown): value is object {
  return Object(value) === value && [Array.prototype, Object.prototype, null].includes(Object.getPrototypeOf(value));
}

/** A copy in which the parts that `replace` knows are replaced. */
async function replaced(
  value: unknown,
  replace: (part: object) => Promise<unknown>,
  depth: number = 0,
): Promise<unknown> {
  const replacement = Object(value) === value ? await replace(value as object) : undefined;
  if (replacement || !isContainer(value) || depth === PASS_DEPTH) return replacement ?? value;
  const parts = await Promise.all(Object.values(value).map((part) => replaced(part, replace, depth + 1)));
  return Array.isArray(value) ? parts : Object.fromEntries(Object.keys(value).map((key, at) => [key, parts[at]]));
}
