import { attempt, isTemporaryName } from "../io/disk.ts";
import { fileNameOf, folderOf, foldName, isBelow, joinPath, NEVER_ENTERED, under } from "../io/paths.ts";
import { system } from "../io/system.ts";
import { identityOf, isFolder, realPathOf, stillHolds } from "./file_state.ts";
import type { Ledger, Written } from "./ledger.ts";

export interface Cleaning {
  root: string;
  ledger: Ledger;
  /** The paths of the current outputs. */
  wanted: ReadonlySet<string>;
  /** Whether this build can tell that nothing needs a file. */
  canJudge(file: Written): boolean;
  isSource(path: string): boolean;
  outDirs: readonly string[];
  dryRun: boolean;
}

/** Deletes the files that we wrote, that are no longer wanted, and that nobody has changed since. */
export async function clean(cleaning: Cleaning): Promise<string[]> {
  const { root, ledger, wanted, dryRun } = cleaning;
  const unwanted = ledger.all.filter((file) => !wanted.has(file.path) && cleaning.canJudge(file));
  if (unwanted.length === 0) return [];
  const real = (path: string): string => realPathOf(under(root, path));
  const wantedAt = new Map(Array.from(wanted, (path) => [real(path), path]));
  const removed = new Set<string>();
  for (const file of unwanted) {
    const path = under(root, file.path);
    const alias = wantedAt.get(real(file.path));
    if (alias !== undefined) {
      if (!dryRun && foldName(alias) === foldName(file.path)) respell(path, under(root, alias));
    } else if (!cleaning.isSource(file.path) && await stillHolds(root, { ...file, stamp: "" })) {
      // One that is held open stays on record for the next build.
      if (!dryRun && !attempt(() => system.remove(path))) continue;
      removed.add(file.path);
    }
    ledger.forget(file);
    if (!dryRun) removeEmptyFolders(cleaning, folderOf(path));
  }
  return [...removed].sort();
}

/** A disk that ignores case keeps the old spelling of a file, and of the folders above it. */
function respell(old: string, wanted: string): void {
  for (; old !== wanted; [old, wanted] = [folderOf(old), folderOf(wanted)]) {
    if (fileNameOf(old) !== fileNameOf(wanted)) {
      attempt(() => system.rename(old, joinPath(folderOf(old), fileNameOf(wanted))));
    }
  }
}

/** Goes upwards, but never out of the project and its output folders. Those stay. */
function removeEmptyFolders({ root, outDirs }: Cleaning, start: string): void {
  const tops = [".", ...outDirs].map((folder) => identityOf(root, folder));
  for (let folder = start;; folder = folderOf(folder)) {
    const identity = identityOf(root, folder);
    if (tops.includes(identity) || !tops.some((top) => isBelow(identity, top))) return;
    const isLink =
      foldName(realPathOf(folder)) !== foldName(joinPath(realPathOf(folderOf(folder)), fileNameOf(folder)));
    if (isLink || !isFolder(folder) || !attempt(() => system.remove(folder))) return;
  }
}

/** Deletes the temporary files that a killed build left in and below `folders`. */
export function sweep(root: string, folders: readonly string[]): void {
  const pending = folders.map((folder) => under(root, folder));
  for (const folder of pending) {
    for (const { name, kind } of isFolder(folder) ? system.listFolder(folder) : []) {
      if (isTemporaryName(name)) attempt(() => system.remove(joinPath(folder, name)));
      else if (kind === "folder" && !NEVER_ENTERED.test(name)) pending.push(joinPath(folder, name));
    }
  }
}
