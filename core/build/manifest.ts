import { bytesEqual } from "../io/bytes.ts";
import type { FileSystem } from "../io/file_system.ts";
import type { Entry } from "./cache.ts";

const MANIFEST_VERSION = 1;

/** Lists every output with its size, hash and origin. A manifest that would not change is not rewritten. */
export async function writeManifest(fileSystem: FileSystem, path: string, entries: Iterable<Entry>): Promise<void> {
  const all = [...entries].flatMap(({ target, input, outputs }) =>
    outputs.map(({ path, size, hash }) => ({ path, size, sha256: hash, input, target }))
  );
  all.sort((a, b) => a.path < b.path || (a.path === b.path && a.input < b.input) ? -1 : 1);
  const outputs = all.filter((output, at) => output.path !== all[at - 1]?.path);
  const bytes = new TextEncoder().encode(`${JSON.stringify({ version: MANIFEST_VERSION, outputs }, null, 2)}\n`);
  const old = await fileSystem.readFile(path).catch(() => undefined);
  if (!old || !bytesEqual(old, bytes)) await fileSystem.writeFiles([{ path, chunks: [bytes] }]);
}
