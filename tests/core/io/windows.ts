import { existsSync } from "node:fs";
import { win32 } from "node:path";
import { system, type SystemCalls } from "../../../core/io/system.ts";

/**
 * Shows `folder` as drive D: with Windows' rules. "D:" is the working folder D:/work, letter case does not count, some
 * names are barred, and a read-only file cannot be replaced.
 */
export function windowsCalls(folder: string): SystemCalls {
  const real = { ...system };
  const locate = (path: string) => {
    const [drive, ...steps] = win32.resolve("D:\\work", path).split("\\").filter(Boolean);
    if (drive.toUpperCase() !== "D:") throw new Deno.errors.NotFound(`there is no drive ${drive}`);
    return steps.reduce((above, step) => {
      if (/[<>:"|?*]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(step)) {
        throw new Error(`${step} is not a legal name`);
      }
      const names = existsSync(above) ? real.listFolder(above) : [];
      return `${above}/${names.find((name) => name.toLowerCase() === step.toLowerCase()) ?? step}`;
    }, folder);
  };
  return {
    ...real,
    stat: (path) => real.stat(locate(path)),
    realPath: (path) => `D:${real.realPath(locate(path)).slice(folder.length) || "/"}`,
    readFile: (path) => real.readFile(locate(path)),
    readAt: (path, into, position) => real.readAt(locate(path), into, position),
    listFolder: (path) => real.listFolder(locate(path)),
    open: (path, which) => real.open(locate(path), which),
    makeFolders: (path) => real.makeFolders(locate(path)),
    setMode: (path, mode) => real.setMode(locate(path), mode),
    link: (from, to) => real.link(locate(from), locate(to)),
    remove: (path) => real.remove(locate(path)),
    rename(from, to) {
      const isReadOnly = existsSync(locate(to)) && !(real.stat(locate(to)).mode! & 0o200);
      if (isReadOnly) throw new Deno.errors.PermissionDenied("Access is denied. (os error 5)");
      real.rename(locate(from), locate(to));
    },
  };
}
