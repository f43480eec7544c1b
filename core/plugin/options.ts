import { MeshkilnError } from "../errors.ts";
import { didYouMean } from "../suggest.ts";
import { describeOptions } from "./describe_options.ts";
import type { OptionsSchema } from "./schema.ts";

/** Checks a plugin's options and fills in defaults. `owner` names the plugin in errors. */
export function parseOptions<Output>(
  schema: OptionsSchema<unknown, Output> | undefined,
  input: unknown,
  owner: string,
): Output {
  const given = Object.fromEntries(Object.entries(input ?? {}).filter(([, value]) => value !== undefined));
  const known = describeOptions(schema)?.map(({ name }) => name);
  const stray = known && Object.keys(given).find((key) => !known.includes(key));
  if (known && stray !== undefined) {
    const hint = known.length ? didYouMean(stray, known) : "; it takes none";
    throw new MeshkilnError("bad-option", `${owner} has no option ${JSON.stringify(stray)}${hint}`);
  }
  if (!schema) return given as Output;
  const result = schema["~standard"].validate(given);
  if (result instanceof Promise) throw new MeshkilnError("bad-plugin", `${owner} has an asynchronous options schema`);
  if (!result.issues) return result.value;
  const [{ message, path = [] }] = result.issues;
  const key = path.map((step) => String(typeof step === "object" ? step.key : step)).join(".");
  throw new MeshkilnError("bad-option", `${owner}${key && `, option ${key}`}: ${message}`);
}
