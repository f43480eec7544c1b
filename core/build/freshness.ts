import { diskFileSystem } from "../io/disk.ts";
import { FolderIndex } from "../io/folder_index.ts";
import type { Entry } from "./cache.ts";
import { stillHolds, under } from "./file_state.ts";

/** Returns a test of whether all that an entry read, looked for and wrote is as it was. */
export function freshnessTest(root: string): (entry: Entry) => Promise<boolean> {
  const folders = new FolderIndex(diskFileSystem);
  return async ({ inputs, outputs, lookups }) => {
    for (const state of [...inputs, ...outputs]) if (!await stillHolds(root, state)) return false;
    for (const { folder, name, matches } of lookups) {
      if ((await folders.find(under(root, folder), name)).join("/") !== matches.join("/")) return false;
    }
    return true;
  };
}
