import type { Diagnostic } from "../diagnostics.ts";
import type { FileSystem } from "../io/file_system.ts";
import type { Limits } from "../limits.ts";
import type { Format } from "../plugin/format.ts";
import type { Pass, PassStep } from "../plugin/pass.ts";
import type { Budget, Figures, Profile } from "../plugin/profile.ts";
import type { Plugin } from "../plugin/registry.ts";

/** A path, a file URL, a file's bytes or a stream of them. */
export type Source = string | URL | Uint8Array | ReadableStream<Uint8Array>;

/** A path, a file URL, a stream (closed at the end), or null to get the bytes in the report. */
export type Destination = string | URL | WritableStream<Uint8Array> | null;

/** A pass with options, a pass with its defaults, or text such as `"split:maxVertices=500"`. */
export type PassChoice = PassStep | Pass<never> | string;

/** What every job takes. */
export interface JobOptions {
  /** Further passes and formats to know by name, extension and content. */
  plugins?: readonly Plugin[];
  /** Further profiles to know by name. */
  profiles?: readonly Profile[];
  /** Ceilings to raise or lower. */
  limits?: Partial<Limits>;
  /** Stands in for the disk. */
  fileSystem?: FileSystem;
  /** Fails with the code `strict`, before anything is written, if there was any warning. */
  strict?: boolean;
  /** Hears each distinct diagnostic as it is raised, even if the job fails later. */
  onDiagnostic?(diagnostic: Diagnostic): void;
  /** Hears how far long work, such as encoding images, has come. */
  onWork?(work: { file?: string; what: string; done: number; total: number }): void;
}

/** How to run passes over a scene. */
export interface TransformOptions extends JobOptions {
  /** The path that passes take for the asset's. By default the one that `read` got the scene from. */
  inputPath?: string;
  /** Lets passes read beside the asset with paths that leave its folder. */
  allowOutside?: boolean;
}

/** How to read. */
export interface ReadOptions extends JobOptions {
  /** The input's format, or its name with any options as in `"awd:key=value"`. Recognised by content when absent. */
  from?: string | Format;
  /** Options for the format's reader. */
  readOptions?: Record<string, unknown>;
  /** For bytes or a stream, the path that they stand for: textures are looked for beside it. */
  inputPath?: string;
  /** Lets the model name data files, such as glTF buffers, outside its own folder. Images always may be. */
  allowOutside?: boolean;
  /** Folders to search, with all below them, for the textures that are not where the model says. */
  texturePaths?: readonly string[];
}

/** How to write. */
export interface WriteOptions extends JobOptions {
  /** The output's format, or its name or extension with any options. Told from the output's extension when absent. */
  to?: string | Format;
  /** Options for the format's writer. */
  writeOptions?: Record<string, unknown>;
  /** The engine that the output is for: a profile, or its name with any options, as in `"raylib:maxJoints=64"`. */
  profile?: string | Profile;
  /** Fails with `over-budget`, writing nothing, if the output costs more. Even `{}` puts `figures` in the report. */
  budget?: Budget;
}

/** How to convert. */
export interface ConvertOptions extends ReadOptions, WriteOptions {
  /** The passes to run, in order. */
  passes?: readonly PassChoice[];
  /** Reads the output back and fails with `verify-failed`, writing nothing, unless it draws like the input. */
  verify?: boolean | Pick<DiffOptions, "tolerance">;
}

/** How to compare. */
export interface DiffOptions extends ReadOptions {
  /** The surface deviation allowed, as a share of the diagonal. Other allowances grow with it. 0.001 by default. */
  tolerance?: number;
}

/** How to validate. */
export interface ValidateOptions extends ReadOptions, Pick<WriteOptions, "profile" | "budget"> {
  /** A format, spelt like `to`, whose losses and splits to report as well. By default a profile's first. */
  for?: string | Format;
}

/** What is wrong with an asset. */
export interface Validation {
  /** False when there is an error or, under `strict`, a warning. */
  valid: boolean;
  /** The name of the format that it was read as. */
  format?: string;
  /** Errors, warnings and notes. */
  diagnostics: Diagnostic[];
}

/** A file that a job made. */
export interface Output {
  /** Where it was written. Without a destination path, its name relative to the model. */
  path: string;
  /** Its length in bytes. */
  size: number;
  /** Its contents, when the destination was null. */
  bytes?: Uint8Array;
  /** What the model costs, as read back from what was written. Present when there was a budget. */
  figures?: Figures;
}

/** What a job did. */
export interface Report {
  /** Warnings and notes, in the order they were first raised. */
  diagnostics: Diagnostic[];
  /** The paths of all files read, the model first. */
  inputs: string[];
  /** The files made, the model first. */
  outputs: Output[];
}
