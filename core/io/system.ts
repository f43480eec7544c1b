// The runtime's own file calls. They are synchronous: a job has nothing else to do meanwhile, and each trip to the
// thread pool slows small ones. Deno has `node:fs` too, but loading it would delay every start.
import { MeshkilnError } from "../errors.ts";

export interface OpenFile {
  /** Returns how many bytes were taken. */
  writeSync(bytes: Uint8Array): number;
  close(): void;
}

type Kind = "file" | "folder" | "other";

/** Times are in milliseconds. Systems and disks differ in what they tell. */
export interface SystemFacts {
  kind: Kind;
  size: number;
  /** Its permission bits. */
  mode?: number;
  inode?: number;
  created?: number;
  modified?: number;
  /** When anything about it last changed. Unlike `modified`, no program can set it. */
  changed?: number;
}

/** All that meshkiln asks of a disk. Each call throws the system's error when it fails. */
export interface SystemCalls {
  isWindows: boolean;
  workingFolder(): string;
  stat(path: string): SystemFacts;
  realPath(path: string): string;
  readFile(path: string): Uint8Array;
  /** Reads from `position` on. It may give fewer bytes than fit, and gives 0 at the end. */
  readAt(path: string, into: Uint8Array, position: number): number;
  /** A link is of the kind "other". */
  listFolder(path: string): { name: string; kind: Kind }[];
  /** "new" fails when the file exists, and "existing" when it does not. */
  open(path: string, which: "new" | "existing" | "append"): OpenFile;
  /** Opens or makes a file, for builds. */
  openToLock(path: string): Deno.FsFile;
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

const kindOf = (isFile: boolean, isFolder: boolean): Kind => isFile ? "file" : isFolder ? "folder" : "other";

const denoCalls: SystemCalls = {
  isWindows: globalThis.Deno?.build.os === "windows",
  workingFolder: () => Deno.cwd(),
  stat(path): SystemFacts {
    const { isFile, isDirectory, size, mode, ino, birthtime, mtime, ctime } = Deno.statSync(path);
    const [created, modified, changed] = [birthtime, mtime, ctime].map((time) => time?.getTime());
    const kind = kindOf(isFile, isDirectory);
    return { kind, size, mode: mode ?? undefined, inode: ino ?? undefined, created, modified, changed };
  },
  realPath: (path) => Deno.realPathSync(path),
  readFile: (path) => Deno.readFileSync(path),
  listFolder: (path) =>
    Array.from(
      Deno.readDirSync(path),
      ({ name, isFile, isDirectory }) => ({ name, kind: kindOf(isFile, isDirectory) }),
    ),
  readAt(path, into, position): number {
    const file = Deno.openSync(path);
    try {
      file.seekSync(position, Deno.SeekMode.Start);
      return file.readSync(into) ?? 0;
    } finally {
      file.close();
    }
  },
  open: (path, which) => Deno.openSync(path, { write: true, createNew: which === "new", append: which === "append" }),
  openToLock: (path) => Deno.openSync(path, { read: true, write: true, create: true }),
  makeFolders: (path) => Deno.mkdirSync(path, { recursive: true }),
  rename: (from, to) => Deno.renameSync(from, to),
  setMode: (path, mode) => Deno.chmodSync(path, mode),
  link: (from, to) => Deno.linkSync(from, to),
  remove: (path) => Deno.removeSync(path),
  isRefusal: (error) => error instanceof Deno.errors.NotCapable || error instanceof Deno.errors.PermissionDenied,
};

let relay: Uint8Array | undefined;

/**
 * A small buffer through which a large array goes to or from the system. Where a virtual machine keeps the kernel's
 * page tables apart, each page that both sides touch faults twice, which costs far more than this copy.
 */
export function relayFor({ length }: Uint8Array): Uint8Array | undefined {
  return length > 2 ** 20 ? relay ??= new Uint8Array(2 ** 18) : undefined;
}

export function writeWhole(file: OpenFile, bytes: Uint8Array): void {
  const relay = relayFor(bytes);
  for (let at = 0; at < bytes.length;) {
    const piece = bytes.subarray(at, relay && at + relay.length);
    relay?.set(piece);
    at += file.writeSync(relay?.subarray(0, piece.length) ?? piece);
  }
}

function nodeFs(): typeof import("node:fs") {
  const fs = globalThis.process?.getBuiltinModule?.("node:fs");
  if (fs) return fs;
  throw new MeshkilnError("unsupported", "there is no disk here; pass bytes or a stream, or give a `fileSystem`");
}

const nodeCalls: SystemCalls = {
  get isWindows(): boolean {
    return globalThis.process?.platform === "win32";
  },
  workingFolder: () => globalThis.process.cwd(),
  stat(path): SystemFacts {
    const facts = nodeFs().statSync(path);
    return { kind: kindOf(facts.isFile(), facts.isDirectory()), size: facts.size, mode: facts.mode };
  },
  realPath: (path) => nodeFs().realpathSync.native(path),
  // A copy, since a small Buffer is an unaligned view of a shared pool.
  readFile: (path) => new Uint8Array(nodeFs().readFileSync(path)),
  listFolder: (path) =>
    nodeFs().readdirSync(path, { withFileTypes: true })
      .map((entry) => ({ name: entry.name, kind: kindOf(entry.isFile(), entry.isDirectory()) })),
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
    const descriptor = fs.openSync(path, { new: "wx", existing: fs.constants.O_WRONLY, append: "a" }[which]);
    return { writeSync: (bytes) => fs.writeSync(descriptor, bytes), close: () => fs.closeSync(descriptor) };
  },
  openToLock: () => refuseRuntime("build"),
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
  if (!("Deno" in globalThis)) refuseRuntime(feature);
}

function refuseRuntime(feature: string): never {
  const others = "read, write, transform, convert, diff and validate run here";
  throw new MeshkilnError("unsupported", `${feature} needs Deno (try \`npx deno\`); ${others}`);
}
