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

/** The error of `file`, whose output at `path` is some job's input, or leads to one through a link. */
export function replacesInput(path: string, file?: string): MeshkilnError {
  return new MeshkilnError("output-is-input", `writing ${quote(path)} would replace an input`, { file });
}

/**
 * For several jobs that share a folder: refuses to change any of `inputs`, a file that a job has read, or one that an
 * earlier job wrote.
 */
export function writeOnce(fileSystem: FileSystem, inputs: readonly string[]): FileSystem {
  const realPathOf = async (path: string): Promise<string | undefined> =>
    (await fileSystem.stat(path).catch(() => undefined))?.realPath;
  const writers = new Map<string | undefined, { path: string; model: string }>();
  const sources = new Set<string | undefined>();
  const unresolved = [...inputs];
  return {
    ...fileSystem,
    readFile(path): Promise<Uint8Array> {
      unresolved.push(path);
      return fileSystem.readFile(path);
    },
    async writeFiles(files): Promise<void> {
      for (const path of unresolved.splice(0)) sources.add(await realPathOf(path));
      const model = files[files.length - 1].path;
      for (const { path, chunks } of files) {
        const real = await realPathOf(path);
        const earlier = writers.get(foldName(path)) ?? (real ? writers.get(real) : undefined);
        if (!earlier && !(real && sources.has(real))) continue;
        if (bytesEqual(await fileSystem.readFile(earlier?.path ?? path), concatBytes(chunks))) continue;
        throw earlier ? sideFileClash(path, earlier.model, model) : replacesInput(path, model);
      }
      await fileSystem.writeFiles(files);
      for (const { path } of files) {
        for (const key of [foldName(path), await realPathOf(path)]) writers.set(key, { path, model });
      }
    },
  };
}
