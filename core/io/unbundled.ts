import { MeshkilnError } from "../errors.ts";

/**
 * Imports a module of an npm package that bundlers must not follow, because it needs Node's modules or files of its
 * own. `range` is the one in deno.json: publishing rewrites literal specifiers only. For packing and publishing to
 * learn of the package, the caller also needs a literal import in dead code, which bundlers skip.
 */
export async function importUnbundled<Module>(name: string, range: string, path: string = ""): Promise<Module> {
  const specifier = import.meta.url.startsWith("file:") ? name + path : `npm:${name}@${range}${path}`;
  try {
    return await import(specifier);
  } catch (cause) {
    throw new MeshkilnError("unsupported", `this needs the package ${name}, which a bundle does not include`, {
      cause,
    });
  }
}
