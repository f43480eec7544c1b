import type { FileSystem } from "./file_system.ts";
import { foldName } from "./paths.ts";

/** Finds names through folder listings, so that letter case has the same effect on every system. */
export class FolderIndex {
  readonly #fileSystem: FileSystem;
  readonly #folders = new Map<string, Map<string, string[]>>();

  constructor(fileSystem: FileSystem) {
    this.#fileSystem = fileSystem;
  }

  /** The name itself if the folder has it, or else all that differ from it only in case. */
  async find(folder: string, name: string): Promise<string[]> {
    if (!this.#folders.has(folder)) {
      const names = await this.#fileSystem.listFolder(folder).catch(() => []);
      this.#folders.set(folder, Map.groupBy(names.sort(), foldName));
    }
    const near = this.#folders.get(folder)!.get(foldName(name)) ?? [];
    return near.includes(name) ? [name] : near;
  }
}
