import { isTemporaryName } from "../io/disk.ts";
import { fileNameOf, folderOf, toPath } from "../io/paths.ts";
import { CACHE_FOLDER } from "./cache.ts";
import { nearestFolder, statOrNothing } from "./file_state.ts";
import { WatchList } from "./watch_list.ts";

// Editors save in several steps, and a copy arrives in pieces.
const QUIET_MS = 80;
// A file that never rests must not hold back the others.
const LONGEST_WAIT_MS = 1000;
const POLL_MS = 500;

/** Calls `round` now and again after each change, until `signal`. `round` fills in what to watch, and must not throw. */
export async function watchAndRepeat(
  round: (watched: WatchList) => Promise<void>,
  signal?: AbortSignal,
): Promise<void> {
  const watched = new WatchList();
  const watchers = new Map<string, Deno.FsWatcher>();
  /** What changed while a round ran. Only its end tells which of that matters. */
  let meanwhile: Set<string> | undefined;
  let changed = Promise.withResolvers<void>();
  let timer: ReturnType<typeof setTimeout> | undefined;
  let deadline = Infinity;
  const notice = (): void => {
    deadline = Math.min(deadline, performance.now() + LONGEST_WAIT_MS);
    clearTimeout(timer);
    timer = setTimeout(() => changed.resolve(), Math.max(0, Math.min(QUIET_MS, deadline - performance.now())));
  };
  const hear = (path: string): void => {
    if (meanwhile) meanwhile.add(path);
    else if (!isOwnFile(path) && watched.matters(path)) notice();
  };
  const listen = async (key: string, watcher: Deno.FsWatcher): Promise<void> => {
    for await (const { kind, paths, flag } of watcher) {
      if (flag === "rescan") notice();
      else if (kind !== "access") paths.map(toPath).forEach(hear);
    }
    watchers.delete(key);
  };
  signal?.addEventListener("abort", () => changed.resolve());
  while (!signal?.aborted) {
    const heard = meanwhile = new Set<string>();
    [changed, deadline] = [Promise.withResolvers(), Infinity];
    watched.startRound();
    await round(watched);
    meanwhile = undefined;
    heard.forEach(hear);
    const places = new Map(Array.from(watched.folders, (folder) => [folder, placeFor(folder)]));
    const wanted = new Map(places.values());
    for (const [key, watcher] of watchers) if (!wanted.has(key)) watcher.close();
    for (const [key, folder] of wanted) {
      if (watchers.has(key)) continue;
      // Nothing was watching this folder while the round ran, so it gets another.
      notice();
      try {
        watchers.set(key, Deno.watchFs(folder, { recursive: false }));
      } catch (error) {
        if (error instanceof Deno.errors.NotFound) continue;
        throw error;
      }
      listen(key, watchers.get(key)!).catch(() => watchers.delete(key) && notice());
    }
    // No event tells of a rename above the watched folders, so the topmost are looked at now and then.
    const tops = [...places].filter(([folder]) => folder === folderOf(folder) || !places.has(folderOf(folder)));
    const poll = setInterval(() => tops.some(([folder, [key]]) => placeFor(folder)[0] !== key) && notice(), POLL_MS);
    await changed.promise;
    clearInterval(poll);
  }
  clearTimeout(timer);
  for (const watcher of watchers.values()) watcher.close();
}

/** A folder that does not exist is watched from the nearest above it. One that is replaced gets a new key. */
function placeFor(wanted: string): [key: string, folder: string] {
  const folder = nearestFolder(wanted);
  const { inode, created } = statOrNothing(folder) ?? {};
  return [`${inode} ${created} ${folder}`, folder];
}

function isOwnFile(path: string): boolean {
  return isTemporaryName(fileNameOf(path)) || `${path}/`.includes(`/${CACHE_FOLDER}/`) || path.includes("/.git/");
}
