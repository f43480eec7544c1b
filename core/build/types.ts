import type { Diagnostic } from "../diagnostics.ts";
import type { JobOptions } from "../pipeline/types.ts";

/** How to run a build. */
export interface BuildOptions {
  /** The names of the targets to build. All by default. */
  targets?: readonly string[];
  /** How many assets to convert at once. One for each core by default. */
  jobs?: number;
  /** Converts everything, whatever the cache says. */
  force?: boolean;
  /** Only tells what would be built and removed. */
  dryRun?: boolean;
  /** Fails an asset on any warning. */
  strict?: boolean;
  /** Replaces the config's `manifest`. */
  manifest?: string;
  /** The specifiers of further plugin modules. */
  plugins?: readonly string[];
  /** Folders to search for textures, before the config's. They count from the config's folder. */
  texturePaths?: readonly string[];
  /** Replaces the `timeout` of the config and its targets. */
  timeout?: number;
  /** For a config given as an object, the folder that its paths count from. The working directory by default. */
  root?: string;
  /** Hears of each asset that needed converting, as it ends. */
  onProgress?(asset: BuiltAsset, done: number, total: number): void;
  /** Hears how far long work inside an asset, such as encoding images, has come. */
  onWork?: JobOptions["onWork"];
}

/** One output of one input. Paths count from the config's folder. */
export interface BuiltAsset {
  /** The target's name, or else its `outDir`. */
  target: string;
  /** The model that is read. */
  input: string;
  /** The model that is written. */
  output: string;
  /** "pending" is for a dry run: it would be built. */
  status: "built" | "cached" | "failed" | "pending";
  /** The bytes of the input and the files that it names. */
  inputSize: number;
  /** The bytes of the output and the files beside it. */
  outputSize: number;
  /** How long it took to convert in this build. */
  milliseconds: number;
  /** Its warnings and notes, replayed when it is cached. For a failure, the error comes last. */
  diagnostics: Diagnostic[];
}

/** What a build did. */
export interface BuildReport {
  /** Whether no asset failed. */
  ok: boolean;
  /** Every asset, in the order of targets and then of paths. */
  assets: BuiltAsset[];
  /** Outputs of earlier builds that were, or in a dry run would be, deleted. */
  removed: string[];
  /** Warnings and notes that belong to no asset. */
  diagnostics: Diagnostic[];
  /** How long the whole build took. */
  milliseconds: number;
}
