import { diskFileSystem } from "../io/disk.ts";
import { FolderIndex, type Lookup } from "../io/folder_index.ts";
import { under } from "../io/paths.ts";
import type { Entry } from "./cache.ts";
import { nearestFolder, stillHolds } from "./file_state.ts";

/** The folders in which a change could change the answer to one of `lookups`. */
export async function foldersSearched(root: string, lookups: Iterable<Lookup>): Promise<string[]> {
  const index = new FolderIndex(diskFileSystem);
  const folders = new Set<string>();
  for (const lookup of lookups) {
    for (const folder of await index.foldersOf({ ...lookup, folder: under(root, lookup.folder) })) folders.add(folder);
  }
  return [...folders];
}

/**
 * For tools that compare times, which a missing file has none of: the folders that change when a file that was looked
 * for in vain appears.
 */
export async function foldersAwaiting(root: string, lookups: readonly Lookup[]): Promise<string[]> {
  const unmet = lookups.filter(({ name, search, matches }) => search || !matches.includes(name));
  return [...new Set((await foldersSearched(root, unmet)).map(nearestFolder))];
}

/** Returns a test of whether all that an entry read, looked for and wrote is as it was. */
export function freshnessTest(root: string): (entry: Entry) => Promise<boolean> {
  const folders = new FolderIndex(diskFileSystem);
  return async ({ inputs, outputs, lookups }) => {
    for (const state of [...inputs, ...outputs]) if (!await stillHolds(root, state)) return false;
    for (const lookup of lookups) {
      const matches = await folders.answer({ ...lookup, folder: under(root, lookup.folder) });
      if (matches.join("\0") !== lookup.matches.join("\0")) return false;
    }
    return true;
  };
}
