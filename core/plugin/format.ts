import type { Reporter } from "../diagnostics.ts";
import type { ErrorPlace } from "../errors.ts";
import type { Limits } from "../limits.ts";
import type { Image, Primitive, Scene } from "../scene/model.ts";
import type { Holds } from "./holds.ts";
import { CONTRACT_VERSION, demandPluginName, type PluginInfo } from "./identity.ts";
import type { NoOptions, OptionsSchema } from "./schema.ts";

/** What a reader is given besides the bytes. */
export interface ReadContext<Options = NoOptions> extends Reporter {
  /** Its checked options, with defaults filled in. */
  readonly options: Options;
  /** The ceilings in force. */
  readonly limits: Limits;
  /**
   * Finds a picture that the model names by path, whatever its slashes, letter case or drive. `alternatives` are
   * further names to try, in order. A file that is missing or is no image gives a warning and an Image without bytes.
   * The same file always gives the same Image.
   */
  findImage(reference: string, alternatives?: readonly string[]): Promise<Image>;
  /** Reads another file of the model, such as a buffer. Throws when it is missing, a URL or outside the input's folder. */
  readBeside(reference: string): Promise<Uint8Array>;
  /** Says where a node, mesh, primitive, skin, material, clip or track lies, for errors found once the scene is whole. */
  locate?(item: object, place: ErrorPlace | (() => ErrorPlace)): void;
}

/** What a writer is given besides the scene. */
export interface WriteContext<Options = NoOptions> extends Reporter {
  /** Its checked options, with defaults filled in. */
  readonly options: Options;
  /** The ceilings in force. */
  readonly limits: Limits;
  /** Which of the format's extensions is being written, in lower case and without the dot. */
  readonly extension: string;
  /** The output's file name without its extension. */
  readonly stem: string;
  /** False when the output is a stream, so that nothing can lie beside it and the writer should embed what it can. */
  readonly canWriteBeside: boolean;
  /** Adds a file beside the output. Returns its relative path, which differs from `name` where that is unsafe or taken. */
  writeBeside(name: string, bytes: Uint8Array): string;
  /**
   * Puts an image beside the output, once, and returns the relative path to refer to it by. An image without bytes
   * only gets its path. `bareName` is for formats that cannot store a folder.
   */
  placeImage(image: Image, options?: { bareName?: boolean }): string;
}

/** A file's contents, whole or in pieces. Pieces are written as they come and never joined without need. */
export type Chunks = Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** What the author of a format writes. It may read, write or both. */
export interface FormatDefinition<ReadOptions = NoOptions, WriteOptions = NoOptions> {
  /** A kebab-case name. */
  name: string;
  /** One line for help. */
  description?: string;
  /** File extensions, in lower case and without the dot. The first is the default. */
  extensions: readonly string[];
  /** Whether a file that starts with `head` (up to 64 KiB) is of this format. Failing that, the extension decides. */
  recognize?(head: Uint8Array): boolean;
  /** A Standard Schema of the reader's options. */
  readOptions?: OptionsSchema<unknown, ReadOptions>;
  /** Turns a file into a scene, which may hold views of `bytes`. Bad input throws a MeshkilnError. */
  read?(bytes: Uint8Array, context: ReadContext<ReadOptions>): Scene | Promise<Scene>;
  /** Used in place of `read` when the input is a stream, by a format that can work while bytes arrive. */
  readStream?(stream: ReadableStream<Uint8Array>, context: ReadContext<ReadOptions>): Promise<Scene>;
  /** For budgets: the draw calls that engines spend on a primitive that `read` gave. One by default. */
  drawCalls?(primitive: Primitive): number;
  /** A Standard Schema of the writer's options. */
  writeOptions?: OptionsSchema<unknown, WriteOptions>;
  /** What the writer stores with these options and this extension. Without it, bare triangles in world space. */
  holds?(options: WriteOptions, extension: string): Holds;
  /** Turns a scene that fits `holds` into a file. The scene is the writer's own copy, and it may change it. */
  write?(scene: Scene, context: WriteContext<WriteOptions>): Chunks | Promise<Chunks>;
}

/** A format plugin. */
export interface Format extends Omit<FormatDefinition<unknown, unknown>, "name" | "description">, PluginInfo {
  /** Tells it from a pass. */
  readonly kind: "format";
}

/**
 * Makes a format plugin.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineFormat, nodesOf } from "@meshkiln/meshkiln";
 *
 * const names = defineFormat({
 *   name: "names",
 *   extensions: ["txt"],
 *   holds: () => ({ nodes: {} }),
 *   write: (scene) => new TextEncoder().encode(nodesOf(scene).map((node) => node.name).join("\n")),
 * });
 * assert.equal(names.kind, "format");
 * ```
 */
export function defineFormat<ReadOptions = NoOptions, WriteOptions = NoOptions>(
  definition: FormatDefinition<ReadOptions, WriteOptions>,
): Format {
  demandPluginName(definition.name, "format");
  return { ...definition, description: definition.description ?? "", kind: "format", contract: CONTRACT_VERSION };
}
