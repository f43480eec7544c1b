// Several jobs that write into one folder must not replace each other's files.
import { quote } from "../diagnostics.ts";
import { MeshkilnError } from "../errors.ts";
import { bytesEqual, concatBytes } from "./bytes.ts";
import type { FileSystem } from "./file_system.ts";
import { foldName } from "./paths.ts";

/** Returns a function that claims an output for an input, and throws when another has it. `identityOf` spells paths alike. */
export function outputClaims(identityOf: (path: string) => string = foldName): (input: string, output: string) => void {
  const owners = new Map<string, string>();
  return (input, output) => {
    const rival = owners.get(identityOf(output));
    if (rival) {
      throw new MeshkilnError("output-clash", `both ${rival} and ${input} would be written here`, { file: output });
    }
    owners.set(identityOf(output), input);
  };
}

/** The error of `file`, which needs other contents at `path` than `rival` does. */
export function sideFileClash(path: string, rival: string, file: string): MeshkilnError {
  return new MeshkilnError("output-clash", `it needs its own ${quote(path)}, but ${rival} has another of that name`, {
    file,
  });
}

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
        throw sideFileClash(path, earlier.model, model);
      }
      await fileSystem.writeFiles(files);
      for (const { path } of files) writers.set(foldName(path), { path, model });
    },
  };
}
