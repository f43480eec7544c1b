import { attempt, isTemporaryName } from "../io/disk.ts";
import { folderOf, foldName, isBelow, NEVER_ENTERED, under } from "../io/paths.ts";
import { identityOf, realPathOf, statOrNothing, stillHolds } from "./file_state.ts";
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
      // A disk that ignores case has kept the old spelling.
      if (!dryRun && foldName(alias) === foldName(file.path)) attempt(() => Deno.renameSync(path, under(root, alias)));
    } else if (!cleaning.isSource(file.path) && await stillHolds(root, { ...file, stamp: "" })) {
      // One that is held open stays on record for the next build.
      if (!dryRun && !attempt(() => Deno.removeSync(path))) continue;
      removed.add(file.path);
    }
    ledger.forget(file);
    if (!dryRun) removeEmptyFolders(cleaning, folderOf(path));
  }
  return [...removed].sort();
}

/** Goes upwards, but never out of the project and its output folders. Those stay. */
function removeEmptyFolders({ root, outDirs }: Cleaning, start: string): void {
  const tops = [".", ...outDirs].map((folder) => identityOf(root, folder));
  for (let folder = start;; folder = folderOf(folder)) {
    const identity = identityOf(root, folder);
    if (tops.includes(identity) || !tops.some((top) => isBelow(identity, top))) return;
    let isFolder = false;
    attempt(() => isFolder = Deno.lstatSync(folder).isDirectory);
    if (!isFolder || !attempt(() => Deno.removeSync(folder))) return;
  }
}

/** Deletes the temporary files that a killed build left in and below `folders`. */
export function sweep(root: string, folders: readonly string[]): void {
  const pending = [...new Set(folders)].map((folder) => under(root, folder));
  for (const folder of pending) {
    for (const { name, isDirectory } of statOrNothing(folder)?.isDirectory ? [...Deno.readDirSync(folder)] : []) {
      if (isTemporaryName(name)) Deno.removeSync(`${folder}/${name}`);
      else if (isDirectory && !NEVER_ENTERED.test(name)) pending.push(`${folder}/${name}`);
    }
  }
}
