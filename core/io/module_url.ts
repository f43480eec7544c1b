import { pathToFileURL, resolve } from "./system_paths.ts";

/** What to import for a path, which counts from `folder`, or for a URL, `npm:` or `jsr:` specifier. */
export function moduleUrlOf(specifier: string, folder: string = "."): string {
  return /^[a-z][a-z0-9+.-]+:/i.test(specifier) ? specifier : pathToFileURL(resolve(folder, specifier)).href;
}
