import type { Reporter } from "../diagnostics.ts";
import type { Limits } from "../limits.ts";
import type { Scene } from "../scene/model.ts";
import { CONTRACT_VERSION, demandPluginName, type PluginInfo } from "./identity.ts";
import { parseOptions } from "./options.ts";
import type { NoOptions, OptionsSchema } from "./schema.ts";

/** What a running pass is given besides the scene. */
export interface PassContext<Options = NoOptions> extends Reporter {
  /** Its checked options, with defaults filled in. */
  readonly options: Options;
  /** The ceilings in force. */
  readonly limits: Limits;
}

/** What the author of a pass writes. */
export interface PassDefinition<Input, Options> {
  /** A kebab-case name. */
  name: string;
  /** One line for help. */
  description?: string;
  /** A Standard Schema of an object. Types, defaults, checks and help all come from it. */
  options?: OptionsSchema<Input, Options>;
  /** Changes the scene's objects. It replaces arrays of numbers, and never writes into them. */
  run(scene: Scene, context: PassContext<Options>): void | Promise<void>;
}

/** A pass together with its options, ready to run. */
export interface PassStep {
  /** The pass's name. */
  readonly name: string;
  /** Its checked options. */
  readonly options: unknown;
  /** Runs it. One pass can run another by handing on its own context. */
  run(scene: Scene, context: Omit<PassContext, "options">): void | Promise<void>;
}

/** A pass plugin. Call it to give it options. */
export interface Pass<Input = NoOptions> extends PluginInfo {
  /** Checks `options` and returns the step. An option given as undefined takes its default. */
  (options?: Input): PassStep;
  /** Tells it from a format. */
  readonly kind: "pass";
  /** The schema of its options. */
  readonly options?: OptionsSchema;
}

/**
 * Makes a pass plugin.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { definePass, nodesOf } from "@meshkiln/meshkiln";
 *
 * const shout = definePass({
 *   name: "shout",
 *   run(scene) {
 *     for (const node of nodesOf(scene)) node.name = node.name.toUpperCase();
 *   },
 * });
 * assert.equal(shout().name, "shout");
 * ```
 */
export function definePass<Input = NoOptions, Options = NoOptions>(
  definition: PassDefinition<Input, Options>,
): Pass<Input> {
  const { name, description = "", options: schema } = definition;
  demandPluginName(name, "pass");
  const configure = (input?: Input): PassStep => {
    const options = parseOptions(schema, input, `pass "${name}"`);
    return { name, options, run: (scene, context) => definition.run(scene, { ...context, options }) };
  };
  Object.defineProperty(configure, "name", { value: name });
  return Object.assign(configure, { kind: "pass" as const, contract: CONTRACT_VERSION, description, options: schema });
}
