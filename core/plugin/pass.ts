import type { Diagnostic, Reporter } from "../diagnostics.ts";
import { MeshkilnError } from "../errors.ts";
import type { Limits } from "../limits.ts";
import type { Scene } from "../scene/model.ts";
import { CONTRACT_VERSION, demandPluginName, type PluginInfo } from "./identity.ts";
import { parseOptions } from "./options.ts";
import type { NoOptions, OptionsSchema } from "./schema.ts";

/** An asset that a pass has read besides the one that it runs on. */
export interface OtherAsset {
  /** Its path. */
  file: string;
  /** The pass may take its objects over. */
  scene: Scene;
  /** What its reader said. The pass reports those that matter to it. */
  diagnostics: Diagnostic[];
}

/** How a pass reaches files. Builds, the watcher and depfiles know of whatever is read through it. */
export interface PassFiles {
  /** The asset's path. Undefined for bytes, a stream or a scene made in a script. */
  readonly file: string | undefined;
  /** The output's file name without its extension, or the asset's while no output is known. */
  readonly stem: string;
  /** Reads a file by its path from the asset's folder. Throws `not-found` when it is missing. */
  readBeside(reference: string): Promise<Uint8Array>;
  /** Reads a file by its path from the working folder, or in a build the config's. Throws `not-found` likewise. */
  readFile(path: string): Promise<Uint8Array>;
  /** Reads the other assets that a glob from that same folder matches, in any format and in the order of their paths. */
  readAssets(glob: string): AsyncIterable<OtherAsset>;
  /** Adds a file beside the output. It is written with the output, or not at all. */
  writeBeside(name: string, bytes: Uint8Array): void;
}

/** What a running pass is given besides the scene. Inside `definePass`, all of `PassFiles` is there. */
export interface PassContext<Options = NoOptions> extends Reporter, Partial<PassFiles> {
  /** Its checked options, with defaults filled in. */
  readonly options: Options;
  /** The ceilings in force. */
  readonly limits: Limits;
  /**
   * Gives what `make` gives. A build keeps that under `key`, which must hold all that the result depends on, so that
   * other assets and later builds need not make it again.
   */
  cached?(key: readonly (string | Uint8Array)[], make: () => Promise<Uint8Array>): Promise<Uint8Array>;
  /** Tells whoever is waiting how far long work has come. */
  progress?(done: number, total: number, what: string): void;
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

/** How each step was made, so that a build can make it again in a worker. */
export const stepOrigins: WeakMap<object, { pass: object; input: object }> = new WeakMap();

function refuseFiles(): never {
  throw new MeshkilnError("bad-plugin", "a pass needs files, but was run by hand with a context that has none");
}

const NO_FILES: PassFiles = {
  file: undefined,
  stem: "model",
  readBeside: refuseFiles,
  readFile: refuseFiles,
  readAssets: refuseFiles,
  writeBeside: refuseFiles,
};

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
  definition: Omit<PassDefinition<Input, Options>, "run"> & {
    run(scene: Scene, context: PassContext<Options> & PassFiles): void | Promise<void>;
  },
): Pass<Input> {
  const { name, description = "", options: schema } = definition;
  demandPluginName(name, "pass");
  const configure = (input?: Input): PassStep => {
    const options = parseOptions(schema, input, `pass "${name}"`);
    const run: PassStep["run"] = (scene, context) => definition.run(scene, { ...NO_FILES, ...context, options });
    const step = { name, options, run };
    stepOrigins.set(step, { pass: configure, input: { ...input } });
    return step;
  };
  Object.defineProperty(configure, "name", { value: name });
  return Object.assign(configure, { kind: "pass" as const, contract: CONTRACT_VERSION, description, options: schema });
}
