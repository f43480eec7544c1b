import { attempt } from "../io/disk.ts";
import type { FolderReader } from "../io/glob.ts";
import { under } from "../io/paths.ts";
import { statOrNothing } from "./file_state.ts";

/** A project's folders. The system tells each entry's kind with its name, which spares a large tree a call for each. */
export function diskFolders(root: string): FolderReader {
  return {
    // A narrow --allow-read may cover a folder and not those above it.
    isFolder(path): boolean {
      let isFolder = false;
      attempt(() => isFolder = Deno.statSync(under(root, path)).isDirectory);
      return isFolder;
    },
    open(folder): ReturnType<FolderReader["open"]> {
      if (!statOrNothing(under(root, folder))?.isDirectory) return undefined;
      const realPath = Deno.realPathSync(under(root, folder));
      const entries = Array.from(Deno.readDirSync(realPath), (entry) => {
        const { isFile = false, isDirectory = false } =
          (entry.isSymlink ? statOrNothing(`${realPath}/${entry.name}`) : entry) ?? {};
        return { name: entry.name, isFile, isFolder: isDirectory };
      });
      return { realPath, entries };
    },
  };
}
