import type { Limits } from "../limits.ts";
import type { PassChoice } from "../pipeline/types.ts";
import type { Format } from "../plugin/format.ts";
import type { Budget, Profile } from "../plugin/profile.ts";
import type { Plugin } from "../plugin/registry.ts";

/** One file to make from each input of a target. */
export interface TargetOutput {
  /** A format, or its name or extension with any options, such as `"glb"` or `"awd:compression=lzma"`. */
  format: string | Format;
  /** Options for the format's writer. */
  writeOptions?: Record<string, unknown>;
  /** Passes for this output alone, after the target's. */
  passes?: readonly PassChoice[];
  /** Replaces the target's `profile`. */
  profile?: string | Profile;
  /** Replaces the target's `budget`, figure by figure. */
  budget?: Budget;
  /** Added to the file's name before its extension. */
  suffix?: string;
  /** Replaces the target's `outDir`. */
  outDir?: string;
}

/** A set of inputs and what to make of them. Paths count from the config's folder. */
export interface Target {
  /** What `meshkiln build NAME` picks it by. */
  name?: string;
  /** Globs, matched in any letter case. One that starts with `!` excludes. */
  input: string | readonly string[];
  /** Outputs go here, under the path that each input has below the fixed start of its glob. */
  outDir: string;
  /** The format of the one output. Give this or `outputs`, unless the first format of `profile` will do. */
  format?: string | Format;
  /** Options for that format's writer. */
  writeOptions?: Record<string, unknown>;
  /** Several outputs for each input. */
  outputs?: readonly TargetOutput[];
  /** The passes to run, in order. */
  passes?: readonly PassChoice[];
  /** The engine that the outputs are for: a profile, or its name with any options. */
  profile?: string | Profile;
  /** Fails an asset whose output costs more. */
  budget?: Budget;
  /** The inputs' format. Recognised by content when absent. */
  from?: string | Format;
  /** Options for that format's reader. */
  readOptions?: Record<string, unknown>;
  /** Fails an asset unless its output, read back, draws like its input. */
  verify?: boolean | { tolerance?: number };
  /** Folders to search for textures that are not where a model says, before the config's. */
  texturePaths?: readonly string[];
  /** Replaces the config's `timeout`. */
  timeout?: number;
}

/** What `meshkiln.config.ts` exports by default. */
export interface Config {
  /** What to build. */
  targets: readonly Target[];
  /** Further passes and formats, or the specifiers of modules that export them or profiles. */
  plugins?: readonly (Plugin | string)[];
  /** Further profiles to know by name. */
  profiles?: readonly Profile[];
  /** Where to write a JSON list of the outputs with their hashes. */
  manifest?: string;
  /** Ceilings to raise or lower. */
  limits?: Partial<Limits>;
  /** Fails an asset on any warning. */
  strict?: boolean;
  /** Lets models name data files outside their own folders. */
  allowOutside?: boolean;
  /** Folders to search, with all below them, for textures that are not where a model says. */
  texturePaths?: readonly string[];
  /** The seconds after which an asset fails. No limit by default, or with 0. */
  timeout?: number;
}

/**
 * Gives a config its type.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineConfig } from "@meshkiln/meshkiln";
 *
 * const config = defineConfig({ targets: [{ input: "assets/*.pod", outDir: "dist", format: "glb" }] });
 * assert.equal(config.targets.length, 1);
 * ```
 */
export function defineConfig(config: Config): Config {
  return config;
}
