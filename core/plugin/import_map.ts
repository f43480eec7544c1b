// A program that was installed globally runs with an import map of its own, so Deno never sees the project's.
import { folderOf, toPath } from "../io/paths.ts";
import { system } from "../io/system.ts";
import { pathToFileURL } from "../io/system_paths.ts";

export const PACKAGE_NAME = "@meshkiln/meshkiln";

/** The package's exports, as in deno.json. */
export const OWN_MODULES: Readonly<Record<string, string>> = {
  ".": "./mod.ts",
  "./passes": "./plugins/passes/mod.ts",
  "./cli": "./cli/main.ts",
  "./commands": "./cli/program.ts",
  "./testing": "./testing/mod.ts",
  "./openddl": "./plugins/formats/opengex/file/mod.ts",
  "./awd": "./plugins/formats/awd/api.ts",
  "./gltf": "./plugins/formats/gltf/api.ts",
  "./plugin": "./core/mod.ts",
  "./plugin/animation": "./core/animation/mod.ts",
  "./plugin/edit": "./plugins/edits/mod.ts",
  "./plugin/geometry": "./core/geometry/mod.ts",
  "./plugin/image": "./core/image/mod.ts",
  "./plugin/io": "./core/io/mod.ts",
};

/** What a bare name in the local module `referrer` stands for: this very package, or what its project maps it to. */
export function resolveBareName(name: string, referrer: string): string | undefined {
  const own = name.startsWith(PACKAGE_NAME) && OWN_MODULES[`.${name.slice(PACKAGE_NAME.length)}`];
  if (own) return new URL(`../../${own}`, import.meta.url).href;
  for (let folder = folderOf(toPath(new URL(referrer)));; folder = folderOf(folder)) {
    const mapped = importMapIn(folder).map((map) => lookUp(name, map)).find(Boolean);
    if (mapped || folder === folderOf(folder)) return mapped;
  }
}

interface ImportMap {
  imports: Record<string, string>;
  /** The URL that relative entries count from. */
  base: string;
}

function importMapIn(folder: string): ImportMap[] {
  return ["deno.json", "deno.jsonc"].flatMap((name) => {
    const path = `${folder}/${name}`;
    const { imports, importMap } = readJsonc(path);
    const base = pathToFileURL(path).href;
    if (typeof importMap !== "string") return imports ? { imports, base } : [];
    const apart = new URL(importMap, base);
    return { imports: apart.protocol === "file:" && readJsonc(toPath(apart)).imports || {}, base: apart.href };
  });
}

function readJsonc(path: string): { imports?: Record<string, string>; importMap?: unknown } {
  const outsideStrings = (text: string, pattern: RegExp): string =>
    text.replace(new RegExp(String.raw`("(?:[^"\\]|\\.)*")|${pattern.source}`, "g"), "$1");
  try {
    const text = new TextDecoder().decode(system.readFile(path));
    return JSON.parse(outsideStrings(outsideStrings(text, /\/\/.*|\/\*[^]*?\*\//), /,(?=\s*[\]}])/)) ?? {};
  } catch {
    return {};
  }
}

/** The longest entry wins. One for a package also covers the modules inside it. */
function lookUp(name: string, { imports, base }: ImportMap): string | undefined {
  const hasModules = (key: string): boolean => key.endsWith("/") || /^(npm|jsr):/.test(imports[key]);
  const covers = (key: string): boolean =>
    name === key || (hasModules(key) && name.startsWith(key.replace(/\/?$/, "/")));
  const [key] = Object.keys(imports).filter(covers).sort((a, b) => b.length - a.length);
  if (key === undefined) return undefined;
  const target = imports[key] + name.slice(key.length);
  return /^[a-z]+:/.test(target) ? target : new URL(target, base).href;
}
