/** How much a diagnostic matters. `strict` turns any warning into a failure; notes never fail. */
export type Severity = "error" | "warning" | "note";

/** Something that a user should know about a job. */
export interface Diagnostic {
  /** How much it matters. */
  severity: Severity;
  /** A stable kebab-case name. That of every loss starts with `lost-`. */
  code: string;
  /** One line of explanation. */
  message: string;
  /** The file being read or written. */
  file?: string;
  /** The plugin that raised it. */
  plugin?: string;
  /** How often it was raised, word for word. */
  count: number;
  /** For an asset that failed in a build, the error's stack trace. */
  stack?: string;
}

/** Where plugins say what they lost, guessed or changed. The host adds the file's and the plugin's names. */
export interface Reporter {
  /** Reports a loss or a doubt. */
  warn(code: string, message: string): void;
  /** Reports a harmless change or a measurement. */
  note(code: string, message: string): void;
}

/** Collects diagnostics and counts repeats. */
export class DiagnosticLog {
  readonly #entries = new Map<string, Diagnostic>();
  readonly #listener?: (diagnostic: Diagnostic) => void;

  /** `listener` hears each distinct diagnostic once. */
  constructor(listener?: (diagnostic: Diagnostic) => void) {
    this.#listener = listener;
  }

  get entries(): Diagnostic[] {
    return [...this.#entries.values()];
  }

  reporter(origin: { file?: string; plugin?: string } = {}): Reporter {
    const raise = (severity: Severity) => (code: string, message: string): void => {
      const key = [severity, code, origin.file, message].join("\0");
      const known = this.#entries.get(key);
      if (known) return void known.count++;
      const diagnostic = { severity, code, message, ...origin, count: 1 };
      this.#entries.set(key, diagnostic);
      this.#listener?.(diagnostic);
    };
    return { warn: raise("warning"), note: raise("note") };
  }
}

/** A name from a model as a message shows it: quoted, escaped and cut to a readable length. */
export function quote(name: string): string {
  return JSON.stringify(name.length > 200 ? `${name.slice(0, 200)}…` : name);
}

/** A count with its noun: `counted(2, "mesh", "meshes")` is "2 meshes". */
export function counted(count: number, singular: string, plural: string = `${singular}s`): string {
  return `${count} ${count === 1 ? singular : plural}`;
}

/** A count with the first few names, for a message: `5 meshes ("hat", "cape", "boot" and others)`. */
export function countedNames(items: Iterable<{ name: string }>, singular: string, plural?: string): string {
  const all = [...items];
  const shown = new Set<string>();
  for (const { name } of all) if (name && shown.size < 3) shown.add(name);
  const count = counted(all.length, singular, plural);
  const others = all.some(({ name }) => !shown.has(name)) ? " and others" : "";
  return shown.size ? `${count} (${Array.from(shown, quote).join(", ")}${others})` : count;
}

/** Where in a file something lies, to follow a noun: " on line 3", " at byte 12" or nothing. */
export function placeInWords({ line, offset }: { line?: number; offset?: number } = {}): string {
  return line !== undefined ? ` on line ${line}` : offset !== undefined ? ` at byte ${offset}` : "";
}
