import { quote } from "../diagnostics.ts";
import { MeshkilnError } from "../errors.ts";
import { bytesEqual, concatBytes } from "./bytes.ts";
import type { FileSystem } from "./file_system.ts";
import { foldName } from "./paths.ts";

/** For several jobs that share a folder: refuses a side file that an earlier job wrote with other contents. */
export function writeOnce(fileSystem: FileSystem): FileSystem {
  const writers = new Map<string, { path: string; model: string }>();
  return {
    ...fileSystem,
    async writeFiles(files): Promise<void> {
      const model = files[files.length - 1].path;
      for (const { path, chunks } of files) {
        const earlier = writers.get(foldName(path));
        if (!earlier || bytesEqual(await fileSystem.readFile(earlier.path), concatBytes(chunks))) continue;
        const message = `it needs its own ${quote(path)}, but ${earlier.model} has another of that name`;
        throw new MeshkilnError("output-clash", message, { file: model });
      }
      await fileSystem.writeFiles(files);
      for (const { path } of files) writers.set(foldName(path), { path, model });
    },
  };
}
