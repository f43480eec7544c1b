import type { Diagnostic } from "./diagnostics.ts";

/** Where in its input an error lies, and what led to it. */
export interface ErrorPlace {
  /** The file. The pipeline fills this in. */
  file?: string;
  /** The byte, counted in the decompressed data where there is compression. */
  offset?: number;
  /** The line of a text file, from 1. */
  line?: number;
  /** The column of that line, from 1. */
  column?: number;
  /** The error underneath. */
  cause?: unknown;
}

/** Every failure that meshkiln reports. The message says what was found and what was expected. */
export class MeshkilnError extends Error {
  /** Always "MeshkilnError". */
  override name: string = "MeshkilnError";
  /** A stable kebab-case name, such as `truncated`, `malformed`, `unsupported` or `limit-exceeded`. */
  readonly code: string;
  /** The file being read or written. */
  file?: string;
  /** The plugin that was running. */
  plugin?: string;
  /** The byte at fault. */
  readonly offset?: number;
  /** The line at fault, from 1. */
  readonly line?: number;
  /** The column at fault, from 1. */
  readonly column?: number;

  /** Also true for an error from another copy of this package, such as one that a plugin brought along. */
  static override [Symbol.hasInstance](value: unknown): value is MeshkilnError {
    return value instanceof Error && value.name === "MeshkilnError";
  }

  /** Makes an error. The message should itself mention the byte or line. */
  constructor(code: string, message: string, place: ErrorPlace = {}) {
    super(message, place.cause === undefined ? undefined : { cause: place.cause });
    this.code = code;
    this.file = place.file;
    this.offset = place.offset;
    this.line = place.line;
    this.column = place.column;
  }
}

/** The message of anything thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** Anything thrown, as a diagnostic. `fallbackFile` serves when the error names none. */
export function failureOf(error: unknown, fallbackFile?: string): Diagnostic {
  const { code = "internal", file = fallbackFile, plugin = undefined } = error instanceof MeshkilnError ? error : {};
  return { severity: "error", code, message: messageOf(error), file, plugin, count: 1 };
}

/** The stack traces of an error and of its causes. */
export function stackOf(error: unknown): string {
  const stacks: string[] = [];
  for (let cause = error; cause instanceof Error && stacks.length < 10; cause = cause.cause) {
    stacks.push(cause.stack ?? "");
  }
  return stacks.join("\n");
}
