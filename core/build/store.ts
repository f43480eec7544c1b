// Results that are costly to make, such as encoded textures, kept by a hash of all that they depend on.
import { concatBytes } from "../io/bytes.ts";
import { attempt } from "../io/disk.ts";
import { system, writeWhole } from "../io/system.ts";
import { VERSION } from "../version.ts";
import { isFolder, sha256, statOrNothing } from "./file_state.ts";

const STORE_VERSION = 1;
const RETRY_MS = 50;

/** Gives what `make` gives, which is JSON. `key` holds all that it depends on but our version. */
export type Remember = <Result>(key: string, make: () => Promise<Result>) => Promise<Result>;

export const forgetful: Remember = (_, make) => make();

/** One asset's use of the store, or the build's own. A result's file is also its lock, and its first line tells whether it is whole. */
export class Store {
  /** The names of the results that were asked for. */
  readonly used = new Set<string>();
  readonly #folder: string;
  readonly #held = new Set<Deno.FsFile>();

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** Whoever asks first makes the result, and the others wait for it. A store that cannot be written is done without. */
  async get(key: readonly (string | Uint8Array)[], make: () => Promise<Uint8Array>): Promise<Uint8Array> {
    const parts = await Promise.all(key.map(async (part) => `${typeof part} ${await sha256(part)}`));
    const name = await sha256(`${VERSION} ${parts}`);
    this.used.add(name);
    const file = await this.#acquire(name);
    if (!file) return await make();
    try {
      const kept = await resultIn(readAll(file), name);
      if (kept) return kept;
      const result = await make();
      const contents = concatBytes([new TextEncoder().encode(await headerFor(name, result)), result]);
      attempt(() => {
        file.truncateSync(0);
        file.seekSync(0, Deno.SeekMode.Start);
        writeWhole(file, contents);
      });
      return result;
    } finally {
      this.#release(file);
    }
  }

  readonly remember: Remember = async (key, make) => {
    const bytes = await this.get([key], async () => new TextEncoder().encode(JSON.stringify(await make())));
    return JSON.parse(new TextDecoder().decode(bytes));
  };

  /** Frees the locks of results that an asset has left unfinished. */
  close(): void {
    for (const file of this.#held) file.close();
    this.#held.clear();
  }

  /** Each try opens the file anew, since `abandonUnfinished` may have deleted the one that is locked. */
  async #acquire(name: string): Promise<Deno.FsFile | undefined> {
    for (;; await new Promise((resolve) => setTimeout(resolve, RETRY_MS))) {
      let file: Deno.FsFile | undefined;
      try {
        system.makeFolders(this.#folder);
        this.#held.add(file = system.openToLock(`${this.#folder}/${name}`));
        if (file.tryLockSync(true)) return file;
        this.#release(file);
      } catch {
        if (file) this.#release(file);
        return undefined;
      }
    }
  }

  #release(file: Deno.FsFile): void {
    if (this.#held.delete(file)) file.close();
  }
}

/** A worker in an endless loop keeps its locks. Deleting their files lets others go on, at worst with work done twice. */
export function abandonUnfinished(folder: string): void {
  removeResults(folder, (name) => statOrNothing(`${folder}/${name}`)?.size === 0);
}

/** Deletes the results that none of `users` has used. */
export function pruneStore(folder: string, users: Iterable<{ stored?: Iterable<string> }>): void {
  const used = new Set([...users].flatMap(({ stored = [] }) => [...stored]));
  removeResults(folder, (name) => !used.has(name));
}

function removeResults(folder: string, isDoomed: (name: string) => boolean): void {
  if (!isFolder(folder)) return;
  for (const { name } of system.listFolder(folder)) {
    if (isDoomed(name)) attempt(() => system.remove(`${folder}/${name}`));
  }
}

async function headerFor(name: string, result: Uint8Array): Promise<string> {
  return `meshkiln store ${STORE_VERSION} ${name} ${await sha256(result)}\n`;
}

async function resultIn(contents: Uint8Array, name: string): Promise<Uint8Array | undefined> {
  const start = contents.indexOf(0x0a) + 1;
  const result = contents.slice(start);
  return new TextDecoder().decode(contents.subarray(0, start)) === await headerFor(name, result) ? result : undefined;
}

function readAll(file: Deno.FsFile): Uint8Array {
  const contents = new Uint8Array(file.statSync().size);
  for (let at = 0; at < contents.length;) at += file.readSync(contents.subarray(at)) ?? Infinity;
  return contents;
}
