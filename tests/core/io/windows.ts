import { win32 } from "node:path";
import { system, type SystemCalls } from "../../../core/io/system.ts";

export async function withCalls(calls: Partial<SystemCalls>, body: () => unknown) {
  const real = { ...system };
  Object.assign(system, calls);
  try {
    await body();
  } finally {
    Object.assign(system, real);
  }
}

/**
 * Shows `folder` as drive D: with Windows' rules. "D:" is the working folder D:\work, real paths have backslashes,
 * letter case is kept but does not count, some names are barred, and a read-only file cannot be replaced or removed.
 * A test still reaches the folder by its true path, which the code under test does not know.
 */
export function windowsCalls(folder: string): SystemCalls {
  const real = { ...system };
  const orNothing = <Result>(call: () => Result) => {
    try {
      return call();
    } catch {
      return undefined;
    }
  };
  const locate = (path: string) => {
    if (path.startsWith(folder)) return path;
    const [drive, ...steps] = win32.resolve("D:\\work", path).split("\\").filter(Boolean);
    if (drive.toUpperCase() !== "D:") throw new Deno.errors.NotFound(`there is no drive ${drive}`);
    return steps.reduce((above, step) => {
      if (/[<>:"|?*]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(step)) {
        throw new Error(`${step} is not a legal name`);
      }
      const kept = orNothing(() => real.listFolder(above))?.find(({ name }) =>
        name.toLowerCase() === step.toLowerCase()
      );
      return `${above}/${kept?.name ?? step}`;
    }, folder);
  };
  const writable = (path: string) => {
    if ((orNothing(() => real.stat(locate(path)).mode) ?? 0o200) & 0o200) return locate(path);
    throw new Deno.errors.PermissionDenied("Access is denied. (os error 5)");
  };
  return {
    isWindows: true,
    workingFolder: () => "D:\\work",
    stat: (path) => real.stat(locate(path)),
    realPath: (path) => win32.normalize(`D:/${real.realPath(locate(path)).slice(folder.length)}`),
    readFile: (path) => real.readFile(locate(path)),
    readAt: (path, into, position) => real.readAt(locate(path), into, position),
    listFolder: (path) => real.listFolder(locate(path)),
    open: (path, which) => real.open(writable(path), which),
    openToLock: (path) => real.openToLock(writable(path)),
    makeFolders: (path) => real.makeFolders(locate(path)),
    setMode: (path, mode) => real.setMode(locate(path), mode),
    link: (from, to) => real.link(locate(from), locate(to)),
    remove: (path) => real.remove(writable(path)),
    rename(from, to) {
      const old = writable(to);
      real.rename(locate(from), old);
      real.rename(old, old.replace(/[^/]*$/, win32.basename(to)));
    },
    isRefusal: real.isRefusal,
  };
}
