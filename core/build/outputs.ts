import { quote } from "../diagnostics.ts";
import { MeshkilnError } from "../errors.ts";
import { sideFileClash } from "../io/clashes.ts";
import { isTemporaryName } from "../io/disk.ts";
import type { FileSystem } from "../io/file_system.ts";
import type { Entry, OutputState } from "./cache.ts";
import { stampOf, statOrNothing, stillHolds, under } from "./file_state.ts";
import type { Outcome } from "./project.ts";
import { identityOf } from "./tasks.ts";

/** The files that a build writes: who has claimed each, which are unchanged, and which are no longer wanted. */
export class Outputs {
  readonly #root: string;
  readonly #fileSystem: FileSystem;
  readonly #earlier = new Map<string, OutputState>();
  readonly #claims = new Map<string, { input: string; hash: string }>();
  readonly #inputs = new Set<string>();

  constructor(root: string, fileSystem: FileSystem, earlier: Iterable<Entry>) {
    [this.#root, this.#fileSystem] = [root, fileSystem];
    for (const { outputs } of earlier) for (const state of outputs) this.#earlier.set(this.#id(state.path), state);
  }

  wasWritten(path: string): boolean {
    return this.#earlier.has(this.#id(path));
  }

  /** Marks a source that no output may replace and no cleaning may delete. */
  protect(path: string): void {
    this.#inputs.add(this.#id(path));
  }

  claim(input: string, files: readonly { path: string; hash: string }[]): void {
    for (const { path, hash } of files) this.#claims.set(this.#id(path), { input, hash });
  }

  /** Writes those of an asset's files that differ from what is there. */
  async store(input: string, files: NonNullable<Outcome["files"]>): Promise<OutputState[]> {
    for (const { path, hash } of files) {
      const rival = this.#claims.get(this.#id(path));
      if (rival && rival.hash !== hash) throw sideFileClash(path, rival.input, input);
    }
    const claimed = new Set(files.filter(({ path }) => this.#claims.has(this.#id(path))));
    this.claim(input, files);
    const changed = new Set<typeof files[number]>();
    for (const file of files) {
      if (await stillHolds(this.#root, { ...file, size: file.bytes.length, stamp: "" })) continue;
      if (this.#inputs.has(this.#id(file.path))) {
        throw new MeshkilnError("output-is-input", `writing ${quote(file.path)} would replace an input`, {
          file: input,
        });
      }
      changed.add(file);
    }
    await this.#fileSystem.writeFiles(
      [...changed].map(({ path, bytes }) => ({ path: under(this.#root, path), chunks: [bytes] })),
    );
    return files.map((file): OutputState => {
      const { path, hash, bytes } = file;
      const before = this.#earlier.get(this.#id(path));
      const found = !changed.has(file) && (before ? before.found : !claimed.has(file));
      const state = {
        path,
        hash,
        size: bytes.length,
        stamp: stampOf(Deno.statSync(under(this.#root, path))),
        ...(found && { found }),
      };
      this.#earlier.set(this.#id(path), state);
      return state;
    });
  }

  /** Deletes the files that we wrote, that no entry lists any more, and that nobody has changed since. */
  async clean(current: Iterable<Entry>, dryRun: boolean): Promise<string[]> {
    const unwanted = new Map(this.#earlier);
    for (const { outputs } of current) for (const { path } of outputs) unwanted.delete(this.#id(path));
    const removed: string[] = [];
    for (const [id, state] of unwanted) {
      if (state.found || this.#inputs.has(id) || !await stillHolds(this.#root, state)) continue;
      if (!dryRun) Deno.removeSync(under(this.#root, state.path));
      removed.push(state.path);
    }
    return removed.sort();
  }

  /** Deletes the temporary files that a killed build left in and below `folders`. */
  sweep(folders: readonly string[]): void {
    const pending = [...new Set(folders)].map((folder) => under(this.#root, folder));
    for (const folder of pending) {
      for (const { name, isDirectory } of statOrNothing(folder)?.isDirectory ? [...Deno.readDirSync(folder)] : []) {
        if (isTemporaryName(name)) Deno.removeSync(`${folder}/${name}`);
        else if (isDirectory && !/^(\.|node_modules$)/.test(name)) pending.push(`${folder}/${name}`);
      }
    }
  }

  #id(path: string): string {
    return identityOf(this.#root, path);
  }
}
