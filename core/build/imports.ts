// Finds what a module imports or requires, without running it.
import { toPath } from "../io/paths.ts";
import { pathToFileURL } from "../io/system_paths.ts";
import { resolveBareName } from "../plugin/import_map.ts";
import type { Remember } from "./store.ts";

// In each, the group is the specifier, and is absent when that is computed.
const CALL = String.raw`\(\s*(?:["'\x60]([^"'\x60$\n]+)["'\x60]\s*[,)])?`;
const REQUIRE = new RegExp(String.raw`(?<![\w$.]|function\s+)require\s*${CALL}|\bcreateRequire\([^()]*\)${CALL}`, "g");
const IMPORT = new RegExp(String.raw`(?<![\w$.])import\s*${CALL}|\b(?:import|from)\s*["']([^"'\n]+)["']`, "g");
const JSX_SOURCE = /@jsxImportSource\s+([^\s*]+)/g;
const COMMENT_LINE = /^\s*(\/\/.*|\/\*[^]*?\*\/)/gm;
// Deno answers with the first before it has loaded a package, and with the second after.
const JSR_PACKAGE = /^jsr:|^https?:\/\/[^/]+\/@[^/]+\/[^/]+\/\d+\.\d+\.\d+/;

/** The URLs of local modules and the names of others. `isWhole` is false when some specifier is computed. */
export async function importsOf(
  code: string,
  url: string,
  remember: Remember,
): Promise<{ urls: string[]; isWhole: boolean }> {
  const search = (pattern: RegExp): (string | undefined)[] =>
    Array.from(code.replace(COMMENT_LINE, "").matchAll(pattern), ([, first, second]) => first ?? second);
  // The lexer knows no JSX. A search may find too much, which only costs a rebuild.
  const imported = !/x$/.test(url) && await remember(`imports ${code}`, () => lexedImports(code)) || [
    ...search(IMPORT),
    ...Array.from(code.matchAll(JSX_SOURCE), ([, source]) => `${source}/jsx-runtime`),
  ];
  const urls = [
    ...imported.map((specifier) => specifier ? resolveImport(specifier, url) : undefined),
    ...search(REQUIRE).map((specifier) => specifier && resolveRequire(specifier, url)),
  ];
  return { urls: urls.filter((url) => url !== undefined), isWhole: !urls.includes(undefined) };
}

async function lexedImports(code: string): Promise<(string | null)[] | null> {
  const { init, parse } = await import("es-module-lexer");
  await init();
  try {
    return parse(code)[0]
      .filter((found) => found.type !== "import-meta" && !("typeOnly" in found && found.typeOnly))
      .map((found) => "glob" in found && found.glob ? null : found.specifier ?? null);
  } catch {
    return null;
  }
}

function resolveImport(specifier: string, referrer: string): string {
  if (/^\.{0,2}\//.test(specifier)) return new URL(specifier, referrer).href;
  if (/^[a-z]+:/.test(specifier)) return specifier;
  try {
    return stableName(specifier, import.meta.resolve(specifier));
  } catch {
    return stableName(specifier, resolveBareName(specifier, referrer) ?? specifier);
  }
}

/** A package from JSR goes by its bare name. The project's files say which version that stands for. */
export function stableName(specifier: string, resolved: string): string {
  return JSR_PACKAGE.test(resolved) ? specifier : resolved;
}

function resolveRequire(specifier: string, referrer: string): string {
  try {
    const path = globalThis.process.getBuiltinModule("node:module").createRequire(referrer).resolve(specifier);
    return /^(\/|[a-z]:\/)/i.test(toPath(path)) ? pathToFileURL(path).href : specifier;
  } catch {
    return resolveImport(specifier, referrer);
  }
}
