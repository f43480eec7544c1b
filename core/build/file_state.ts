import { MeshkilnError } from "../errors.ts";
import { causeOf, readOrNothing } from "../io/disk.ts";
import { fileNameOf, folderOf, foldName, joinPath, toPath, under } from "../io/paths.ts";
import { system, type SystemFacts } from "../io/system.ts";
import { resolve } from "../io/system_paths.ts";

/** What a file held when a build saw it. */
export interface FileState {
  path: string;
  size: number;
  /** SHA-256, in hex. */
  hash: string;
  /** Its size, inode and times. While these stay, so do its contents, and it need not be read. Empty when in doubt. */
  stamp: string;
}

export async function sha256(data: Uint8Array | string): Promise<string> {
  const bytes = typeof data === "string" ? new TextEncoder().encode(data) : data;
  return new Uint8Array(await crypto.subtle.digest("SHA-256", bytes as BufferSource)).toHex();
}

/** The form in which two paths of a project are equal when their text names one file on some system. */
export function identityOf(root: string, path: string): string {
  // Most paths need no resolving, and a build with no change does little but compare them.
  return foldName(/^\/|^[a-z]:|(^|\/)\.{0,2}(\/|$)/i.test(path) ? resolve(root, path) : joinPath(root, path));
}

/** Where a path leads through any links, even if nothing is there yet. */
export function realPathOf(path: string): string {
  try {
    return toPath(system.realPath(path));
  } catch {
    return path === folderOf(path) ? path : joinPath(realPathOf(folderOf(path)), fileNameOf(path));
  }
}

/** The nearest folder that exists, from `wanted` upwards. */
export function nearestFolder(wanted: string): string {
  let folder = wanted;
  while (!isFolder(folder) && folder !== folderOf(folder)) folder = folderOf(folder);
  return folder;
}

export function statOrNothing(path: string): SystemFacts | undefined {
  try {
    return system.stat(path);
  } catch (cause) {
    if (cause instanceof Deno.errors.NotCapable) {
      throw new MeshkilnError("cannot-read", causeOf(cause), { file: path, cause });
    }
    return undefined;
  }
}

export const isFolder = (path: string): boolean => statOrNothing(path)?.kind === "folder";

/** Empty for a file that is missing or cannot be read. */
export const textOf = (path: string): string => new TextDecoder().decode(readOrNothing(path));

export function stampOf({ size, inode, modified, changed }: SystemFacts): string {
  return `${size} ${inode} ${modified} ${changed}`;
}

/** A file that has only just changed could change again within the same tick of the clock, and keep its stamp. */
export function settledStampOf(info: SystemFacts): string {
  const changed = info.changed ?? info.modified ?? Infinity;
  const tick = changed % 1000 === 0 ? 2000 : 20;
  return Date.now() - changed > tick ? stampOf(info) : "";
}

/** Whether a file still holds what `state` says. If only its stamp has changed, `state` takes the new one. */
export async function stillHolds(root: string, state: FileState): Promise<boolean> {
  const path = under(root, state.path);
  const info = statOrNothing(path);
  if (info?.kind !== "file" || info.size !== state.size) return false;
  if (stampOf(info) === state.stamp) return true;
  const stamp = settledStampOf(info);
  const bytes = readOrNothing(path);
  if (!bytes || await sha256(bytes) !== state.hash) return false;
  state.stamp = stamp;
  return true;
}
