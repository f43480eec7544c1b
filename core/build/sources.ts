import { readOrNothing } from "../io/disk.ts";
import { moduleUrlOf } from "../io/module_url.ts";
import { folderOf, joinPath, toPath } from "../io/paths.ts";
import { relative } from "../io/system_paths.ts";
import { sha256 } from "./file_state.ts";
import { importsOf } from "./imports.ts";
import { forgetful, type Remember } from "./store.ts";

// Our own code is covered by our version.
const OWN_CODE = ["mod.ts", "core/", "plugins/", "testing/"].map((path) =>
  new URL(`../../${path}`, import.meta.url).href
);
// An installed npm package never changes, so its name and version stand for its code.
const INSTALLED_PACKAGE = /^file:.*\/(node_modules|npm\/[^/]+(?=\/(@[^/]+\/)?[^/]+\/\d+\.\d+\.\d+))\//;
// They decide which version a remote import or a bare name stands for.
export const PROJECT_FILES = ["deno.json", "deno.jsonc", "deno.lock", "package.json"];

/** Users' modules with all that they import. */
export class Sources {
  /** The local files, those that are missing too. */
  readonly paths: string[] = [];
  /** Those with an import that cannot be followed, so that nobody can tell whether their code has changed. */
  readonly opaque: string[] = [];
  readonly #seen = new Set<string>();
  readonly #contents: (string | Uint8Array)[] = [];

  /** Adds modules by URL. */
  async add(urls: readonly string[], remember: Remember = forgetful): Promise<void> {
    const pending = [...urls];
    for (const url of pending) {
      if (this.#seen.has(url) || OWN_CODE.some((own) => url.startsWith(own))) continue;
      this.#seen.add(url);
      if (!url.startsWith("file:") || INSTALLED_PACKAGE.test(url)) {
        this.#contents.push(url.replace(INSTALLED_PACKAGE, ""));
        continue;
      }
      const path = toPath(new URL(url));
      const bytes = readOrNothing(path);
      this.paths.push(path);
      this.#contents.push(bytes ?? "");
      if (!bytes || !/\.[cm]?[jt]sx?$/.test(path)) continue;
      const { urls, isWhole } = await importsOf(new TextDecoder().decode(bytes), url, remember);
      pending.push(...urls);
      if (!isWhole) this.opaque.push(path);
    }
  }

  /** Adds the files that govern `root`. Loading modules may write a lock file, so this comes after that. */
  addProjectFiles(root: string): void {
    for (let folder = root, found = false; !found; folder = folderOf(folder)) {
      for (const path of PROJECT_FILES.map((name) => joinPath(folder, name))) {
        const bytes = readOrNothing(path);
        if (!bytes) continue;
        this.paths.push(path);
        this.#contents.push(bytes);
        found = true;
      }
      if (folder === folderOf(folder)) return;
    }
  }

  /** It leaves out where the files are, so a project can move. With opaque code, it is never the same twice. */
  async hash(): Promise<string> {
    if (this.opaque.length) return crypto.randomUUID();
    return await sha256((await Promise.all(this.#contents.map(sha256))).join());
  }
}

/** The local files of plugin modules, relative to the working directory. */
export async function localSourcesOf(specifiers: readonly string[]): Promise<string[]> {
  const sources = new Sources();
  await sources.add(specifiers.map((specifier) => moduleUrlOf(specifier)));
  return sources.paths.filter(readOrNothing).map((path) => relative(".", path));
}
