import { concatBytes } from "./bytes.ts";
import { stepsOf } from "./paths.ts";

/** A file to be written. */
export interface FileToWrite {
  /** Where, with forward slashes. */
  path: string;
  /** Its contents, in pieces. */
  chunks: readonly Uint8Array[];
}

/** What is known of a file without reading it. */
export interface FileFacts {
  /** The same for all paths that lead to this file: absolute, with links resolved. */
  realPath: string;
  /** "other" is a pipe or a device. */
  kind: "file" | "folder" | "other";
  /** Its length in bytes. */
  size: number;
}

/** The only way in which the library touches files. Paths have forward slashes. */
export interface FileSystem {
  /** Undefined when nothing is there. */
  stat(path: string): Promise<FileFacts | undefined>;
  /** A file's contents. */
  readFile(path: string): Promise<Uint8Array>;
  /** The names in a folder; none when it does not exist. */
  listFolder(path: string): Promise<string[]>;
  /** Writes all the files, making folders as needed and replacing old files in order, or else changes nothing. */
  writeFiles(files: readonly FileToWrite[]): Promise<void>;
}

/** A file system held in a map from path to contents, for browsers, workers and tests. Writing adds to the map. */
export function memoryFileSystem(files: Map<string, Uint8Array> = new Map()): FileSystem {
  const absolute = (path: string): string => `/${stepsOf(path).join("/")}`;
  const keyOf = (path: string): string | undefined =>
    files.has(path) ? path : [...files.keys()].find((key) => absolute(key) === absolute(path));
  const namesIn = (folder: string): string[] => {
    const prefix = absolute(folder).replace(/\/?$/, "/");
    const inside = [...files.keys()].map(absolute).filter((path) => path.startsWith(prefix));
    return [...new Set(inside.map((path) => path.slice(prefix.length).split("/")[0]))];
  };
  return {
    stat(path): Promise<FileFacts | undefined> {
      const [key, realPath] = [keyOf(path), absolute(path)];
      if (key !== undefined) return Promise.resolve({ realPath, kind: "file", size: files.get(key)!.length });
      return Promise.resolve(
        realPath === "/" || namesIn(path).length ? { realPath, kind: "folder", size: 0 } : undefined,
      );
    },
    readFile(path): Promise<Uint8Array> {
      const key = keyOf(path);
      return key === undefined ? Promise.reject(new Error("no such file")) : Promise.resolve(files.get(key)!);
    },
    listFolder: (path) => Promise.resolve(namesIn(path)),
    writeFiles(written): Promise<void> {
      for (const { path, chunks } of written) files.set(keyOf(path) ?? path, concatBytes(chunks));
      return Promise.resolve();
    },
  };
}
