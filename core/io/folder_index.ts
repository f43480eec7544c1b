import { remembered } from "../remembered.ts";
import type { FileSystem } from "./file_system.ts";
import type { Expansion } from "./glob.ts";
import { foldName, joinPath, NEVER_ENTERED, under, withoutExtension } from "./paths.ts";

/** A name that a job looked for in a folder, and the names that answered to it. A build's cache depends on these. */
export interface Lookup {
  folder: string;
  name: string;
  /**
   * Makes `name` the stem of a picture of any type: in the folder itself, in the usual folders for textures that it
   * has, or anywhere below it. With "glob", `name` is a glob. The matches are then paths from the folder.
   */
  search?: "pictures" | "picturesNear" | "picturesBelow" | "glob";
  /** The folders that the search leaves out, as paths from `folder`. */
  skips?: string[];
  matches: string[];
}

type Question = Omit<Lookup, "matches">;

type Search = Exclude<Lookup["search"], "glob" | undefined>;

/** What one search has seen. */
interface Survey {
  /** Paths from where it began, by folded stem. */
  pictures: Map<string, string[]>;
  folders: string[];
  /** False when it stopped at `MOST_ENTRIES`. */
  isWhole: boolean;
}

const PICTURE = /\.(png|jpe?g|tga|bmp|dds|pvr|webp|avif|ktx2?|gif|tiff?)$/i;
const TEXTURE_FOLDER = /^(tex|img|(texture|image|map|material|picture|bitmap)s?)$|[._ -](fbm|textures)$/i;

/** A search asks about this many entries that are no pictures, nearest first, and then stops. */
export const MOST_ENTRIES = 20_000;

/** Finds names through folder listings, so that letter case has the same effect on every system. */
export class FolderIndex {
  readonly #fileSystem: FileSystem;
  readonly #folders = new Map<string, Promise<Map<string, string[]>>>();
  readonly #globs = new Map<string, Promise<Expansion>>();
  readonly #surveys = new Map<string, Promise<Survey>>();

  constructor(fileSystem: FileSystem) {
    this.#fileSystem = fileSystem;
  }

  /** The name itself if the folder has it, or else all that differ from it only in case. */
  async find(folder: string, name: string): Promise<string[]> {
    const near = (await this.#list(folder)).get(foldName(name)) ?? [];
    return near.includes(name) ? [name] : near;
  }

  /** The matches that a lookup has now. */
  async answer({ folder, name, search, skips }: Question): Promise<string[]> {
    if (!search) return await this.find(folder, name);
    if (search === "glob") return (await this.#glob(folder, name, skips)).matches.map(({ path }) => path);
    return (await this.#survey(folder, search, skips)).pictures.get(foldName(name)) ?? [];
  }

  /** The folders in which a change can change a lookup's answer. */
  async foldersOf({ folder, name, search, skips }: Question): Promise<string[]> {
    if (search === "glob") return (await this.#glob(folder, name, skips)).folders.map((path) => under(folder, path));
    return search ? (await this.#survey(folder, search, skips)).folders : [folder];
  }

  /** Whether a search below `folder` saw all that is there. */
  async seesAllBelow(folder: string, skips?: string[]): Promise<boolean> {
    return (await this.#survey(folder, "picturesBelow", skips)).isWhole;
  }

  #glob(root: string, glob: string, skips: string[] = []): Promise<Expansion> {
    return remembered(this.#globs, JSON.stringify([root, glob, skips]), async () => {
      const { expandGlobs, foldersIn } = await import("./glob.ts");
      return await expandGlobs(foldersIn(this.#fileSystem, root), [glob], (folder) => skips.includes(folder));
    });
  }

  #list(folder: string): Promise<Map<string, string[]>> {
    return remembered(this.#folders, folder, async () => {
      const names = await this.#fileSystem.listFolder(folder).catch(() => []);
      return Map.groupBy(names.sort(), foldName);
    });
  }

  #survey(root: string, search: Search, skips: string[] = []): Promise<Survey> {
    return remembered(this.#surveys, JSON.stringify([root, search, skips]), async () => {
      const survey: Survey = { pictures: new Map(), folders: [], isWhole: true };
      const stat = (path: string) => this.#fileSystem.stat(path).catch(() => undefined);
      // Each real folder is entered once, however many links lead to it.
      const entered = new Set([(await stat(root))?.realPath]);
      const pending = ["."];
      let asked = 0;
      for (const relative of pending) {
        const atRoot = relative === ".";
        const folder = atRoot ? root : joinPath(root, relative);
        survey.folders.push(folder);
        for (const name of [...(await this.#list(folder)).values()].flat()) {
          const path = joinPath(relative, name);
          if (PICTURE.test(name)) {
            if (atRoot && search === "picturesNear") continue;
            remembered(survey.pictures, foldName(withoutExtension(name)), () => []).push(path);
            continue;
          }
          if (search === "pictures" || NEVER_ENTERED.test(name) || skips.includes(path)) continue;
          if (atRoot && search === "picturesNear" && !TEXTURE_FOLDER.test(name)) continue;
          survey.isWhole &&= ++asked <= MOST_ENTRIES;
          const facts = survey.isWhole ? await stat(joinPath(root, path)) : undefined;
          if (facts?.kind !== "folder" || entered.has(facts.realPath)) continue;
          entered.add(facts.realPath);
          pending.push(path);
        }
      }
      return survey;
    });
  }
}
