// Paths by the system's rules, with forward slashes, for builds and plugin modules. Loading `node:path` would cost a
// build with no change a sixth of its time.
import { foldName, toPath } from "./paths.ts";
import { system } from "./system.ts";

/** The root that a path starts at, if any, and the rest. On Windows, "/" and "D:" each lack a part of one. */
function splitRoot(path: string): [root: string, rest: string] {
  const [root] = (system.isWindows ? /^(\/\/[^/]+\/[^/]+\/?|([a-z]:)?\/?)/i : /^\/?/).exec(path)!;
  return [root.startsWith("//") ? root.replace(/\/?$/, "/") : root, path.slice(root.length)];
}

function absolute(paths: readonly string[]): [root: string, steps: string[]] {
  if (paths.length === 0) return absolute([system.workingFolder()]);
  const [given, rest] = splitRoot(toPath(paths.at(-1)!));
  const above = paths.slice(0, -1);
  const [root, steps]: [string, string[]] = given === ""
    ? absolute(above)
    : given.endsWith(":")
    ? absolute([system.realPath(`${given}.`)])
    : [given === "/" && system.isWindows ? absolute(above)[0] : given, []];
  for (const step of rest.split("/")) {
    if (step === "..") steps.pop();
    else if (step !== "" && step !== ".") steps.push(step);
  }
  return [root, steps];
}

/** The absolute form of the last path. Each counts from the one before, and the first from the working folder. */
export function resolve(...paths: string[]): string {
  const [root, steps] = absolute(paths);
  return root + steps.join("/");
}

/** The way from a folder to a path: "." for itself, and absolute where it lies on another drive. */
export function relative(folder: string, path: string): string {
  const [[fromRoot, from], [toRoot, to]] = [absolute([folder]), absolute([path])];
  const same = (a: string, b: string = ""): boolean => system.isWindows ? foldName(a) === foldName(b) : a === b;
  if (!same(fromRoot, toRoot)) return toRoot + to.join("/");
  let shared = 0;
  while (shared < from.length && same(from[shared], to[shared])) shared++;
  return [...from.slice(shared).fill(".."), ...to.slice(shared)].join("/") || ".";
}

export function pathToFileURL(path: string): URL {
  const escaped = resolve(path).replace(/[%?#\\\s]/g, encodeURIComponent);
  return new URL(escaped.startsWith("//") ? `file:${escaped}` : `file:///${escaped.replace(/^\//, "")}`);
}
