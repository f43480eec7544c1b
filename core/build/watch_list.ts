import type { Lookup } from "../io/folder_index.ts";
import { globRegExp } from "../io/glob_pattern.ts";
import { fileNameOf, folderOf, foldName, withoutExtension } from "../io/paths.ts";
import { isFolder, realPathOf } from "./file_state.ts";
import { PROJECT_FILES } from "./sources.ts";

/** What could alter a build: the folders to listen to, and the names in them that matter. Paths are the system's. */
export class WatchList {
  /** With links resolved. */
  readonly folders = new Set<string>();
  readonly #names = new Set(PROJECT_FILES);
  readonly #stems = new Set<string>();
  readonly #patterns = new Map<string, RegExp>();
  readonly #seen = new Set<string>();

  /** Links may have moved since the last build. */
  startRound(): void {
    this.#seen.clear();
  }

  addFolder(folder: string): void {
    if (this.#seen.has(folder)) return;
    this.#seen.add(folder);
    const real = realPathOf(folder);
    this.folders.add(real);
    if (real !== folder) this.#addLinksAbove(folder);
    for (const name of `${folder}/${real}`.split("/")) this.#names.add(foldName(name));
  }

  addFile(file: string): void {
    for (const path of [file, realPathOf(file)]) {
      this.addFolder(folderOf(path));
      this.#names.add(foldName(fileNameOf(path)));
    }
  }

  addLookup({ name, search }: Lookup): void {
    if (search === "glob") this.addGlob(name);
    else (search ? this.#stems : this.#names).add(foldName(name));
  }

  addGlob(glob: string): void {
    // Braces may span several steps, and then the last step alone says nothing.
    const pattern = /\{[^}]*\//.test(glob) ? "*" : fileNameOf(glob);
    this.#patterns.set(pattern, globRegExp(pattern));
  }

  matters(path: string): boolean {
    const name = foldName(fileNameOf(path));
    return this.#names.has(name) || this.#stems.has(withoutExtension(name)) ||
      this.#patterns.values().some((pattern) => pattern.test(name)) ||
      (!name.startsWith(".") && isFolder(path));
  }

  /** A link that is pointed elsewhere changes in the folder that holds it. */
  #addLinksAbove(path: string): void {
    for (let at = path; at !== folderOf(at); at = folderOf(at)) {
      const parent = realPathOf(folderOf(at));
      if (folderOf(realPathOf(at)) !== parent || fileNameOf(realPathOf(at)) !== fileNameOf(at)) {
        this.folders.add(parent);
      }
    }
  }
}
