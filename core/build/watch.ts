import { isTemporaryName } from "../io/disk.ts";
import { fileNameOf, folderOf, toPath } from "../io/paths.ts";
import type { WatchList } from "./build.ts";
import { CACHE_FOLDER } from "./cache.ts";
import { statOrNothing } from "./file_state.ts";

// Editors save in several steps, and a copy arrives in pieces.
const QUIET_MS = 80;

/** Calls `round` now and again after each change, for ever. `round` fills in what to watch, and must not throw. */
export async function watchForever(round: (watched: WatchList) => Promise<void>): Promise<never> {
  const watchers = new Map<string, Deno.FsWatcher>();
  let changed = Promise.withResolvers<void>();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const notice = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => changed.resolve(), QUIET_MS);
  };
  const listen = async (key: string, watcher: Deno.FsWatcher): Promise<void> => {
    for await (const { kind, paths } of watcher) if (kind !== "access" && !paths.map(toPath).every(isOwnFile)) notice();
    watchers.delete(key);
  };
  for (const watched: WatchList = new Map();;) {
    changed = Promise.withResolvers();
    await round(watched);
    const wanted = new Map(Array.from(watched, ([folder, deep]) => placeFor(folder, deep)));
    for (const [key, watcher] of watchers) if (!wanted.has(key)) watcher.close();
    for (const [key, { folder, recursive }] of wanted) {
      if (watchers.has(key)) continue;
      const watcher = Deno.watchFs(folder, { recursive });
      watchers.set(key, watcher);
      listen(key, watcher).catch(() => watchers.delete(key) && notice());
      // Nothing was watching this folder while the round ran, so it gets another.
      notice();
    }
    await changed.promise;
  }
}

/** A folder that does not exist is watched from the nearest above it. One that is replaced gets a new key. */
function placeFor(wanted: string, deep: boolean): [key: string, { folder: string; recursive: boolean }] {
  let folder = wanted;
  while (!statOrNothing(folder)?.isDirectory && folder !== folderOf(folder)) folder = folderOf(folder);
  const recursive = deep && folder === wanted;
  const { ino, birthtime } = statOrNothing(folder) ?? {};
  return [`${recursive} ${ino} ${birthtime?.getTime()} ${folder}`, { folder, recursive }];
}

function isOwnFile(path: string): boolean {
  return isTemporaryName(fileNameOf(path)) || `${path}/`.includes(`/${CACHE_FOLDER}/`) || path.includes("/.git/");
}
