import { diskFileSystem } from "../core/io/disk.ts";
import type { FileSystem } from "../mod.ts";

const INTERRUPTED = 130;

/** The disk, with Ctrl-C held back while files are being put in place, so that no temporary file is left behind. */
export const uninterruptedDisk: FileSystem = {
  ...diskFileSystem,
  async writeFiles(files): Promise<void> {
    const stop = (): never => Deno.exit(INTERRUPTED);
    Deno.addSignalListener("SIGINT", stop);
    try {
      await diskFileSystem.writeFiles(files);
    } finally {
      // One turn of the event loop delivers a signal that came meanwhile. A timer would load 12 ms of runtime code.
      await Deno.stat(files[0].path).catch(() => {});
      Deno.removeSignalListener("SIGINT", stop);
    }
  },
};

export function writeTextFile(path: string, text: string, fileSystem: FileSystem = uninterruptedDisk): Promise<void> {
  return fileSystem.writeFiles([{ path, chunks: [new TextEncoder().encode(text)] }]);
}
