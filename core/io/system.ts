// The runtime's own file calls. They are synchronous: a job has nothing else to do meanwhile, and each trip to the
// thread pool slows small ones. Deno has `node:fs` too, but loading it would delay every start.
import { MeshkilnError } from "../errors.ts";
import type { FileFacts } from "./file_system.ts";

export interface OpenFile {
  /** Returns how many bytes were taken. */
  writeSync(bytes: Uint8Array): number;
  close(): void;
}

export interface SystemFacts extends Pick<FileFacts, "kind" | "size"> {
  /** Its permission bits, where the system has any. */
  mode?: number;
}

/** Each call throws the system's error when it fails. */
export interface SystemCalls {
  stat(path: string): SystemFacts;
  realPath(path: string): string;
  readFile(path: string): Uint8Array;
  listFolder(path: string): string[];
  /** Reads from `position` on. It may give fewer bytes than fit, and gives 0 at the end. */
  readAt(path: string, into: Uint8Array, position: number): number;
  /** "new" fails when the file exists, and "existing" when it does not. */
  open(path: string, which: "new" | "existing"): OpenFile;
  makeFolders(path: string): void;
  rename(from: string, to: string): void;
  setMode(path: string, mode: number): void;
  /** Gives a file a second name. */
  link(from: string, to: string): void;
  /** Removes a file or an empty folder. */
  remove(path: string): void;
  /** Whether an error is a lack of permission, which must not pass for a missing file. */
  isRefusal(error: unknown): boolean;
}

const kindOf = (isFile: boolean, isFolder: boolean): FileFacts["kind"] =>
  isFile ? "file" : isFolder ? "folder" : "other";

const denoCalls: SystemCalls = {
  stat(path): SystemFacts {
    const { isFile, isDirectory, size, mode } = Deno.statSync(path);
    return { kind: kindOf(isFile, isDirectory), size, mode: mode ?? undefined };
  },
  realPath: (path) => Deno.realPathSync(path),
  readFile: (path) => Deno.readFileSync(path),
  listFolder: (path) => Array.from(Deno.readDirSync(path), ({ name }) => name),
  readAt(path, into, position): number {
    const file = Deno.openSync(path);
    try {
      file.seekSync(position, Deno.SeekMode.Start);
      return file.readSync(into) ?? 0;
    } finally {
      file.close();
    }
  },
  open: (path, which) => Deno.openSync(path, { write: true, createNew: which === "new" }),
  makeFolders: (path) => Deno.mkdirSync(path, { recursive: true }),
  rename: (from, to) => Deno.renameSync(from, to),
  setMode: (path, mode) => Deno.chmodSync(path, mode),
  link: (from, to) => Deno.linkSync(from, to),
  remove: (path) => Deno.removeSync(path),
  isRefusal: (error) => error instanceof Deno.errors.NotCapable || error instanceof Deno.errors.PermissionDenied,
};

function nodeFs(): typeof import("node:fs") {
  const fs = globalThis.process?.getBuiltinModule?.("node:fs");
  if (fs) return fs;
  throw new MeshkilnError("unsupported", "there is no disk here; pass bytes or a stream, or give a `fileSystem`");
}

const nodeCalls: SystemCalls = {
  stat(path): SystemFacts {
    const facts = nodeFs().statSync(path);
    return { kind: kindOf(facts.isFile(), facts.isDirectory()), size: facts.size, mode: facts.mode };
  },
  realPath: (path) => nodeFs().realpathSync.native(path),
  // A copy, since a small Buffer is an unaligned view of a shared pool.
  readFile: (path) => new Uint8Array(nodeFs().readFileSync(path)),
  listFolder: (path) => nodeFs().readdirSync(path),
  readAt(path, into, position): number {
    const fs = nodeFs(), descriptor = fs.openSync(path, "r");
    try {
      return fs.readSync(descriptor, into, 0, Math.min(into.length, 2 ** 30), position);
    } finally {
      fs.closeSync(descriptor);
    }
  },
  open(path, which): OpenFile {
    const fs = nodeFs();
    const descriptor = fs.openSync(path, which === "new" ? "wx" : fs.constants.O_WRONLY);
    return { writeSync: (bytes) => fs.writeSync(descriptor, bytes), close: () => fs.closeSync(descriptor) };
  },
  makeFolders: (path) => void nodeFs().mkdirSync(path, { recursive: true }),
  rename: (from, to) => nodeFs().renameSync(from, to),
  setMode: (path, mode) => nodeFs().chmodSync(path, mode),
  link: (from, to) => nodeFs().linkSync(from, to),
  remove: (path) => nodeFs().lstatSync(path).isDirectory() ? nodeFs().rmdirSync(path) : nodeFs().unlinkSync(path),
  isRefusal: (error) =>
    error instanceof MeshkilnError ||
    /^(EACCES|EPERM|ERR_ACCESS_DENIED)$/.test((error as { code?: string }).code ?? ""),
};

export const system: SystemCalls = "Deno" in globalThis ? denoCalls : nodeCalls;

/** Throws, naming `feature`, in any runtime but Deno. */
export function demandDeno(feature: string): void {
  if ("Deno" in globalThis) return;
  const others = "read, write, transform, convert, diff and validate run here";
  throw new MeshkilnError("unsupported", `${feature} needs Deno (try \`npx deno\`); ${others}`);
}
