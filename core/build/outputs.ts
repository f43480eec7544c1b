import { replacesInput, sideFileClash } from "../io/clashes.ts";
import { diskFileSystem } from "../io/disk.ts";
import { extensionOf, folderOf, foldName, isBelow, under } from "../io/paths.ts";
import { system } from "../io/system.ts";
import { remembered } from "../remembered.ts";
import type { OutputState } from "./cache.ts";
import { realPathOf, stampOf, statOrNothing, stillHolds } from "./file_state.ts";
import type { Ledger } from "./ledger.ts";
import type { Recipe } from "./recipes.ts";
import type { MadeFile } from "./run_task.ts";

interface Claim {
  path: string;
  hash: string;
  input: string;
}

/** Puts a build's files in place, never over a source or over each other, wherever links may lead. */
export class Outputs {
  readonly #root: string;
  readonly #ledger: Ledger;
  readonly #realPaths = new Map<string, string>();
  readonly #sources = new Set<string>();
  readonly #claims = new Map<string, Claim>();
  // Links are followed only when something is to be written or deleted, which spares a build with no change.
  readonly #unresolvedSources: string[] = [];
  readonly #unresolvedClaims: Claim[] = [];

  constructor(root: string, ledger: Ledger) {
    [this.#root, this.#ledger] = [root, ledger];
  }

  /** Marks a source that no output may replace and no cleaning may delete. */
  protect(path: string): void {
    this.#unresolvedSources.push(path);
  }

  isSource(path: string): boolean {
    for (const source of this.#unresolvedSources.splice(0)) this.#sources.add(this.#real(source));
    return this.#sources.has(this.#real(path));
  }

  claim(input: string, files: readonly { path: string; hash: string }[]): void {
    for (const { path, hash } of files) this.#unresolvedClaims.push({ path, hash, input });
  }

  /** Writes those of an asset's files that differ from what is there. The model is the last. */
  async store(recipe: Recipe, input: string, files: readonly MadeFile[]): Promise<OutputState[]> {
    this.refuseClash(input, files);
    const model = files.at(-1)!;
    const changed: MadeFile[] = [];
    for (const file of files) {
      if (await stillHolds(this.#root, { ...file, size: file.bytes.length, stamp: "" })) continue;
      // Every model that is a source is known by now. Other sources are not, until some asset reads them.
      const mayBeUnread = file !== model || extensionOf(this.#real(file.path)) !== extensionOf(file.path);
      if (this.isSource(file.path) || (mayBeUnread && await this.#leadsAmongSources(file.path, recipe, input))) {
        throw replacesInput(file.path, input);
      }
      changed.push(file);
    }
    // A file that is there already may be somebody's own, unless the model is too: then a build that we have no
    // record of made them all.
    const isOurs = (file: MadeFile): boolean =>
      changed.includes(file) ||
      (!this.isSource(file.path) && (this.#ledger.about(file.path).length > 0 || isRecovered));
    const isRecovered = !changed.includes(model) && this.#ledger.about(model.path).length === 0;
    const ours = files.filter(isOurs);
    const { target } = recipe;
    await this.#ledger.enter(ours.map(({ path, hash, bytes }) => ({ path, size: bytes.length, hash, input, target })));
    await diskFileSystem.writeFiles(
      changed.map(({ path, bytes }) => ({ path: under(this.#root, path), chunks: [bytes] })),
    );
    this.claim(input, files);
    return files.map((file): OutputState => {
      const { path, hash, bytes, figures } = file;
      for (const old of this.#ledger.about(path)) if (old.path === path && old.hash !== hash) this.#ledger.forget(old);
      const stamp = stampOf(system.stat(under(this.#root, path)));
      return { path, hash, size: bytes.length, stamp, figures, ...(!ours.includes(file) && { found: true }) };
    });
  }

  /** Throws when another input has claimed one of these paths for other contents. */
  refuseClash(input: string, files: readonly { path: string; hash: string }[]): void {
    for (const claim of this.#unresolvedClaims.splice(0)) this.#claims.set(this.#real(claim.path), claim);
    for (const { path, hash } of files) {
      const rival = this.#claims.get(this.#real(path));
      if (rival && rival.hash !== hash) throw sideFileClash(path, rival.input, input);
    }
  }

  /** Whether a link leads out of `outDir`, to a file that lies among the sources and that we did not write. */
  async #leadsAmongSources(path: string, { outDir, texturePaths }: Recipe, input: string): Promise<boolean> {
    const real = this.#real(path);
    if (isBelow(real, this.#real(outDir)) || !statOrNothing(under(this.#root, path))) return false;
    for (const record of this.#ledger.about(path)) {
      if (await stillHolds(this.#root, { ...record, stamp: "" })) return false;
    }
    const folders = [
      ...[folderOf(input), ...texturePaths].map((folder) => this.#real(folder)),
      ...[...this.#sources].map(folderOf),
    ];
    return folders.some((folder) => isBelow(real, folder));
  }

  #real(path: string): string {
    return remembered(this.#realPaths, path, () => foldName(realPathOf(under(this.#root, path))));
  }
}
