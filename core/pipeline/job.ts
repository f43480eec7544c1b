import { counted, DiagnosticLog } from "../diagnostics.ts";
import { MeshkilnError, messageOf } from "../errors.ts";
import { diskFileSystem } from "../io/disk.ts";
import type { FileSystem } from "../io/file_system.ts";
import { toPath } from "../io/paths.ts";
import { DEFAULT_LIMITS, type Limits } from "../limits.ts";
import type { Holds } from "../plugin/holds.ts";
import type { PassContext } from "../plugin/pass.ts";
import type { Registry } from "../plugin/registry.ts";
import type { Scene } from "../scene/model.ts";
import { didYouMean } from "../suggest.ts";
import type { InputFile, Lookup } from "./input_files.ts";
import type { JobOptions, Output, Report } from "./types.ts";

/** The codes of errors that are the caller's fault and not the asset's. */
export const WRONG_CALLS: readonly string[] = [
  "usage",
  "bad-option",
  "unknown-pass",
  "unknown-format",
  "unknown-profile",
];

/** The writer that a scene is being fitted to. */
export interface FitTarget {
  /** The format's name, as native data and texture slots spell it. */
  format: string;
  holds: Holds;
  /** What messages call the target when a profile has narrowed `holds`, which the format's name would misstate. */
  label?: string;
}

/** What the core is handed from outside, since it knows no format and no pass itself. */
export interface Host {
  registry: Registry;
  fit(scene: Scene, target: FitTarget, context: Omit<PassContext, "options">): Promise<void>;
}

/** The state that the stages of one call share. */
export class Job {
  readonly host: Host;
  readonly registry: Registry;
  readonly limits: Limits;
  readonly fileSystem: FileSystem;
  readonly log: DiagnosticLog;
  readonly strict: boolean;
  readonly inputs: InputFile[] = [];
  readonly lookups: Lookup[] = [];
  /** The files that passes want beside the output, by name. */
  readonly attachments = new Map<string, Uint8Array>();
  readonly onWork: JobOptions["onWork"];
  /** A build sets this to its store. */
  cached: PassContext["cached"];
  /** Runs a pass. A build sets this to what breaks it off when the time runs out. */
  interruptible = <Result>(code: () => Result): Result => code();

  constructor(host: Host, options: JobOptions) {
    this.host = host;
    this.registry = host.registry.with([...options.plugins ?? [], ...options.profiles ?? []]);
    this.limits = resolveLimits(options.limits ?? {});
    this.fileSystem = options.fileSystem ?? diskFileSystem;
    this.log = new DiagnosticLog(options.onDiagnostic);
    this.onWork = options.onWork;
    this.strict = options.strict ?? false;
  }

  /** The same job, with its files and limits, but with diagnostics that nobody hears. */
  withOwnLog(): Job {
    return Object.assign(Object.create(Job.prototype), this, { log: new DiagnosticLog() });
  }

  enforceStrict(file?: string): void {
    const warnings = this.log.entries.filter(({ severity }) => severity === "warning");
    if (!this.strict || warnings.length === 0) return;
    const codes = [...new Set(warnings.map(({ code }) => code))].join(", ");
    throw new MeshkilnError(
      "strict",
      `strict mode allows no warning, but got ${counted(warnings.length, "warning")} (${codes})`,
      {
        file,
      },
    );
  }

  report(outputs: Output[] = []): Report {
    return { diagnostics: this.log.entries, inputs: this.inputs.map(({ path }) => path), outputs };
  }
}

function resolveLimits(given: Partial<Limits>): Limits {
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [name, value] of entries) {
    if (!Object.hasOwn(DEFAULT_LIMITS, name)) {
      throw new MeshkilnError(
        "bad-option",
        `there is no limit "${name}"${didYouMean(name, Object.keys(DEFAULT_LIMITS))}`,
      );
    }
    if (typeof value !== "number" || !(value >= 0)) {
      throw new MeshkilnError("bad-option", `the limit "${name}" must be a number of 0 or more, but got ${value}`);
    }
  }
  return { ...DEFAULT_LIMITS, ...Object.fromEntries(entries) };
}

/** The path of a source or destination that has one. */
export function pathOf(location: unknown): string | undefined {
  if (typeof location !== "string" && !(location instanceof URL)) return undefined;
  const url = typeof location === "string" && /^[a-z][a-z0-9+.-]+:\/\//i.test(location)
    ? URL.parse(location)
    : location;
  if (!(url instanceof URL)) return toPath(location);
  if (url.protocol === "file:") return toPath(url);
  throw new MeshkilnError("remote-reference", "meshkiln does not use the network; pass a path, bytes or a stream", {
    file: url.href,
  });
}

async function whereThrown(cause: unknown): Promise<string> {
  return (await import("../plugin/blame.ts")).placeInCode(cause);
}

/** Runs a plugin's code, so that whatever it throws is a MeshkilnError that names the file and the plugin. */
export async function attributed<Result>(
  origin: { file?: string; plugin?: string },
  action: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await action();
  } catch (cause) {
    const culprit = origin.plugin ? `plugin "${origin.plugin}"` : "the job";
    const error = cause instanceof MeshkilnError
      ? cause
      : new MeshkilnError("plugin-failed", `${culprit} failed: ${messageOf(cause)}${await whereThrown(cause)}`, {
        cause,
      });
    error.file ??= origin.file;
    error.plugin ??= origin.plugin;
    throw error;
  }
}
