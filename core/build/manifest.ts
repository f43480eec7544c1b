import { bytesEqual } from "../io/bytes.ts";
import { replacesInput } from "../io/clashes.ts";
import type { FileSystem } from "../io/file_system.ts";
import type { Entry } from "./cache.ts";
import type { Written } from "./ledger.ts";

const MANIFEST_VERSION = 1;

/** What a manifest lists. Nothing for one that is missing, damaged or of another version. */
export async function readManifest(fileSystem: FileSystem, path: string): Promise<Written[]> {
  try {
    const { version, outputs } = JSON.parse(new TextDecoder().decode(await fileSystem.readFile(path)));
    if (version !== MANIFEST_VERSION) return [];
    return outputs.map(({ sha256: hash, ...rest }: { sha256: string }) => ({ ...rest, hash }));
  } catch {
    return [];
  }
}

/** Lists every output with its size, hash, origin and any figures. One that would not change is not rewritten. */
export async function writeManifest(
  fileSystem: FileSystem,
  path: string,
  entries: Iterable<Pick<Entry, "target" | "input" | "outputs">>,
  isSource: (path: string) => boolean,
): Promise<void> {
  const all = [...entries].flatMap(({ target, input, outputs }) =>
    outputs.map(({ path, size, hash, figures }) => ({ path, size, sha256: hash, input, target, figures }))
  );
  all.sort((a, b) => a.path < b.path || (a.path === b.path && a.input < b.input) ? -1 : 1);
  const outputs = all.filter((output, at) => output.path !== all[at - 1]?.path);
  const bytes = new TextEncoder().encode(`${JSON.stringify({ version: MANIFEST_VERSION, outputs }, null, 2)}\n`);
  const old = await fileSystem.readFile(path).catch(() => undefined);
  if (old && bytesEqual(old, bytes)) return;
  // A pass may read the last manifest, which makes that no source.
  if (old && isSource(path) && (await readManifest(fileSystem, path)).length === 0) throw replacesInput(path);
  await fileSystem.writeFiles([{ path, chunks: [bytes] }]);
}
