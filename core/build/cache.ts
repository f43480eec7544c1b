import type { Diagnostic } from "../diagnostics.ts";
import { MeshkilnError } from "../errors.ts";
import { causeOf, diskFileSystem } from "../io/disk.ts";
import type { Lookup } from "../io/folder_index.ts";
import { joinPath } from "../io/paths.ts";
import { system } from "../io/system.ts";
import type { Figures } from "../plugin/profile.ts";
import { type FileState, sha256, textOf } from "./file_state.ts";

export const CACHE_FOLDER = ".meshkiln";
const CACHE_VERSION = 1;

export interface OutputState extends FileState {
  /** It was already there with these very bytes, so it is not ours to delete. */
  found?: boolean;
  /** Of a model that was measured. */
  figures?: Figures;
}

/** What is known of one output of one input. */
export interface Entry {
  target: string;
  input: string;
  /** A hash of the options, our version and the users' code. Empty after a failure. */
  key: string;
  inputs: FileState[];
  lookups: Lookup[];
  /** The model last. */
  outputs: OutputState[];
  diagnostics: Diagnostic[];
  /** The names of the results in the store that it used. */
  stored?: string[];
}

/** Where one of the things that are kept for a config lies. `name` tells it from other configs in its folder. */
export function keptAt({ root, name }: { root: string; name: string }, kind: string): string {
  return joinPath(root, `${CACHE_FOLDER}/${name}.${kind}`);
}

/** The record of earlier builds of one config. A damaged one, or one of another version, counts as empty. */
export class Cache {
  /** By the path of the output. */
  readonly entries = new Map<string, Entry>();
  /** Whether the last build was killed, and may have left temporary files. */
  interrupted = false;
  readonly #folder: string;
  readonly #path: string;
  #lock?: Deno.FsFile;
  #saved = "[]";

  constructor(root: string, name: string) {
    this.#folder = joinPath(root, CACHE_FOLDER);
    this.#path = keptAt({ root, name }, "cache");
  }

  /** Waits for any other build in this folder to end. The system frees the lock of one that is killed. */
  async lock(): Promise<void> {
    try {
      system.makeFolders(this.#folder);
      this.#lock = system.openToLock(`${this.#folder}/lock`);
    } catch (cause) {
      throw new MeshkilnError("cannot-write", `cannot keep the build's cache: ${causeOf(cause)}`, {
        file: this.#folder,
        cause,
      });
    }
    await this.#lock.lock(true);
    this.interrupted = this.#lock.statSync().size > 0;
    this.#lock.truncateSync(1);
  }

  unlock(): void {
    this.#lock?.truncateSync(0);
    this.#lock?.close();
  }

  async load(): Promise<void> {
    const text = textOf(this.#path);
    const body = text.slice(text.indexOf("\n") + 1);
    if (!text.startsWith(await headerFor(body))) return;
    for (const [output, entry] of JSON.parse(this.#saved = body)) this.entries.set(output, entry);
  }

  async save(): Promise<void> {
    const body = JSON.stringify([...this.entries]);
    if (body === this.#saved) return;
    this.#saved = body;
    const bytes = new TextEncoder().encode(await headerFor(body) + body);
    await diskFileSystem.writeFiles([{ path: this.#path, chunks: [bytes] }]);
  }
}

async function headerFor(body: string): Promise<string> {
  return `meshkiln cache ${CACHE_VERSION} ${await sha256(body)}\n`;
}
