// Paths as text, with forward slashes. `node:path` is not there in a browser, and a model's paths never depend on the
// system that reads them.
import { system } from "./system.ts";

/** A caller's path or file URL with forward slashes. */
export function toPath(location: string | URL): string {
  const { isWindows } = system;
  // "D:name" counts from that drive's working folder, which is "D:.".
  if (typeof location === "string") {
    return isWindows ? location.replaceAll("\\", "/").replace(/^[a-z]:(?!\/|\.\.?(\/|$))/i, "$&./") : location;
  }
  const path = decodeURIComponent(location.pathname);
  return isWindows ? (location.host ? `//${location.host}${path}` : path.replace(/^\/(?=[a-z]:)/i, "")) : path;
}

/** A root is its own folder, and keeps its slash: on Windows, "D:" is not the root of that drive. */
export function folderOf(path: string): string {
  const slash = path.lastIndexOf("/");
  return slash < 0 ? "." : path.slice(0, /^([a-z]:)?\/[^/]*$/i.test(path) ? slash + 1 : slash);
}

export function fileNameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** In lower case and without the dot; empty when there is none. */
export function extensionOf(path: string): string {
  return /[^/]\.([^./]+)$/.exec(path)?.[1].toLowerCase() ?? "";
}

export function withoutExtension(path: string): string {
  return path.replace(/(?<=[^/])\.[^./]+$/, "");
}

export function joinPath(folder: string, relative: string): string {
  return folder === "." ? relative : `${folder.replace(/\/$/, "")}/${relative}`;
}

/** A path that counts from `root`, as one that the system understands. */
export function under(root: string, path: string): string {
  return /^(\/|[a-z]:\/)/i.test(path) ? path : joinPath(root, path);
}

/** The names of folders that no search enters. */
export const NEVER_ENTERED = /^(\.|node_modules$)/;

/** Whether `path` lies below `folder`, going by their text. */
export function isBelow(path: string, folder: string): boolean {
  return path.startsWith(joinPath(folder, ""));
}

/** The steps of a path, with `.` dropped and `..` resolved as far as the text allows. */
export function stepsOf(path: string): string[] {
  const steps: string[] = [];
  for (const step of path.split(/[\\/]/)) {
    if (step === ".." && steps.length && steps.at(-1) !== "..") steps.pop();
    else if (step !== "" && step !== ".") steps.push(step);
  }
  return steps;
}

/** The form in which two names are equal when some file system would take them for one file. */
export function foldName(name: string): string {
  return (/^[ -~]*$/.test(name) ? name : name.normalize("NFC")).toLowerCase();
}
