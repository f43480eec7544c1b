import assert from "node:assert/strict";
import { posix, win32 } from "node:path";
import * as fc from "fast-check";
import { toPath } from "../../../core/io/paths.ts";
import { pathToFileURL, relative, resolve } from "../../../core/io/system_paths.ts";
import { withCalls } from "./windows.ts";

const SYSTEMS = [
  { rules: posix, cwd: "/work/a", roots: ["", "/", "//"], steps: ["c:", "x\\y"] },
  { rules: win32, cwd: "D:\\work\\a", roots: ["", "\\", "d:/", "E:\\", "\\\\host\\share\\"], steps: ["x\\y"] },
];

for (const { rules, cwd, roots, steps } of SYSTEMS) {
  const isWindows = rules === win32;
  Deno.test(`paths resolve and relate as in node:path, ${isWindows ? "under Windows' rules" : "on POSIX"}`, () =>
    withCalls({ isWindows, workingFolder: () => cwd }, () => {
      const step = fc.constantFrom("a", "A", "work", "..", ".", "a/", "%41 #?", ...steps);
      const path = fc.tuple(fc.constantFrom(...roots), fc.array(step, { maxLength: 4 }))
        .map(([root, parts]) => root + parts.join("/"));
      fc.assert(
        fc.property(path, path, (a, b) => {
          const [from, to] = [rules.resolve(cwd, a), rules.resolve(cwd, b)];
          assert.equal(resolve(a, b), toPath(rules.resolve(from, b)));
          assert.equal(toPath(pathToFileURL(b)), toPath(to));
          assert.equal(rules.relative(rules.resolve(from, relative(a, b)), to), "");
          if (!from.startsWith("\\\\")) assert.equal(relative(a, b), toPath(rules.relative(from, to)) || ".");
        }),
        { seed: 1, numRuns: 300 },
      );
    }));
}
