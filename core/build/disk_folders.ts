import { attempt } from "../io/disk.ts";
import type { FolderReader } from "../io/glob.ts";
import { joinPath, toPath, under } from "../io/paths.ts";
import { system } from "../io/system.ts";
import { isFolder, statOrNothing } from "./file_state.ts";

/** A project's folders. The system tells each entry's kind with its name, which spares a large tree a call for each. */
export function diskFolders(root: string): FolderReader {
  return {
    // A narrow --allow-read may cover a folder and not those above it.
    isFolder(path): boolean {
      let found = false;
      attempt(() => found = isFolder(under(root, path)));
      return found;
    },
    open(folder): ReturnType<FolderReader["open"]> {
      if (!isFolder(under(root, folder))) return undefined;
      const realPath = toPath(system.realPath(under(root, folder)));
      const entries = system.listFolder(realPath).map(({ name, kind }) => (
        { name, kind: kind === "other" ? statOrNothing(joinPath(realPath, name))?.kind : kind }
      ));
      return { realPath, entries };
    },
  };
}
