import type { Limits, Reporter } from "../../../../../core/mod.ts";
import type { AwdHeader, AwdPrecision } from "../container/types.ts";

/** What decoding a block needs to know of its file. */
export interface FileState {
  header: AwdHeader;
  /** The names of the namespaces declared so far, by handle. */
  namespaces: Map<number, string>;
  context: Reporter & { limits: Limits };
}

/** What encoding a block needs to know of its file. */
export interface FileWriter {
  readonly doubles: AwdPrecision;
  readonly context: Reporter;
  /** The handle of a namespace, which is declared on first use. Undefined when all 255 are taken. */
  handleOf(namespace: string): number | undefined;
}
