import { moduleUrlOf } from "../io/module_url.ts";
import { folderOf, toPath } from "../io/paths.ts";
import { dirname, relative } from "../io/system_paths.ts";
import { sha256 } from "./file_state.ts";

// Our own code is covered by our version.
const OWN_CODE = ["mod.ts", "core/", "plugins/", "testing/"].map((path) =>
  new URL(`../../${path}`, import.meta.url).href
);
// An installed npm package never changes, so its name and version stand for its code.
const INSTALLED_PACKAGE = /^file:.*\/(node_modules|npm\/[^/]+(?=\/(@[^/]+\/)?[^/]+\/\d+\.\d+\.\d+))\//;
// They decide which version a remote import or a bare name stands for.
const PROJECT_FILES = ["deno.json", "deno.jsonc", "deno.lock", "package.json"];

/** Users' modules with all that they import. An import whose specifier is computed cannot be followed. */
export class Sources {
  /** The local files, those that are missing too. */
  readonly paths: string[] = [];
  readonly #seen = new Set<string>();
  readonly #contents: (string | Uint8Array)[] = [];

  /** Adds modules by URL, and the project files that govern `root`. */
  async add(urls: readonly string[], root?: string): Promise<void> {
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
      if (bytes && /\.[cm]?[jt]sx?$/.test(path)) pending.push(...await importsOf(new TextDecoder().decode(bytes), url));
    }
    if (root !== undefined && !this.#seen.has(root)) this.#addProjectFiles(root);
  }

  /** It leaves out where the files are, so a project can move. */
  async hash(): Promise<string> {
    return await sha256((await Promise.all(this.#contents.map(sha256))).join());
  }

  #addProjectFiles(root: string): void {
    this.#seen.add(root);
    for (let folder = root;; folder = folderOf(folder)) {
      const found = PROJECT_FILES.flatMap((name) => readOrNothing(`${folder}/${name}`) ?? []);
      this.#contents.push(...found);
      if (found.length || dirname(folder) === folder) return;
    }
  }
}

/** The local files of plugin modules, relative to the working directory. */
export async function localSourcesOf(specifiers: readonly string[]): Promise<string[]> {
  const sources = new Sources();
  await sources.add(specifiers.map((specifier) => moduleUrlOf(specifier)));
  return sources.paths.filter(readOrNothing).map((path) => toPath(relative(".", path)));
}

function readOrNothing(path: string): Uint8Array | undefined {
  try {
    return Deno.readFileSync(path);
  } catch {
    return undefined;
  }
}

async function importsOf(code: string, url: string): Promise<string[]> {
  const { init, parse } = await import("es-module-lexer");
  await init();
  let specifiers: string[];
  try {
    specifiers = parse(code)[0].flatMap((found) =>
      found.specifier && !("typeOnly" in found && found.typeOnly) ? found.specifier : []
    );
  } catch {
    return []; // Importing the module will report its syntax error.
  }
  return specifiers.map((specifier) => {
    if (/^\.{0,2}\//.test(specifier)) return new URL(specifier, url).href;
    try {
      return /^[a-z]+:/.test(specifier) ? specifier : import.meta.resolve(specifier);
    } catch {
      return specifier;
    }
  });
}
