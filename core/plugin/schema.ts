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
