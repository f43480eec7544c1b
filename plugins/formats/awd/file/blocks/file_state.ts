import type { Json, Limits, Reporter } from "../../../../../core/mod.ts";
import type { AwdHeader, AwdPrecision } from "../container/types.ts";

/** A user attribute that is no text, as its file had it. */
export interface StoredAttribute {
  type: number;
  bytes: Uint8Array;
}

/** By the extras that a list of attributes became, and then by key. */
export type AttributeTypes = Map<Json, Map<string, StoredAttribute>>;

/** What decoding a block needs to know of its file. */
export interface FileState {
  header: AwdHeader;
  /** The names of the namespaces declared so far, by handle. */
  namespaces: Map<number, string>;
  attributeTypes: AttributeTypes;
  context: Reporter & { limits: Limits };
}

/** What encoding a block needs to know of its file. */
export interface FileWriter {
  readonly doubles: AwdPrecision;
  readonly context: Reporter;
  /** How the source stored this attribute. */
  sourceOf(extras: Json, key: string): StoredAttribute | undefined;
  /** The handle of a namespace, which is declared on first use. Undefined when all 255 are taken. */
  handleOf(namespace: string): number | undefined;
}
