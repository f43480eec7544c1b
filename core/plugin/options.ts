import { MeshkilnError } from "../errors.ts";
import { didYouMean } from "../suggest.ts";
import { describeOptions } from "./describe_options.ts";

/** The options of a plugin that has none. */
export type NoOptions = Record<never, never>;

/** What a Standard Schema says of a value. */
export type SchemaResult<Output> =
  | { readonly value: Output; readonly issues?: undefined }
  | {
    readonly issues: readonly {
      readonly message: string;
      readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[];
    }[];
  };

/** A Standard Schema (standardschema.dev) of an object, such as valibot's `object`. It must not be asynchronous. */
export interface OptionsSchema<Input = unknown, Output = unknown> {
  /** The part that all schema libraries share. */
  readonly "~standard": {
    readonly validate: (value: unknown) => SchemaResult<Output> | Promise<SchemaResult<Output>>;
    readonly types?: { readonly input: Input; readonly output: Output };
  };
}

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
