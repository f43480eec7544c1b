import assert from "node:assert/strict";
import { diskFolders } from "../../../core/build/disk_folders.ts";
import { diskFileSystem } from "../../../core/io/disk.ts";
import { expandGlobs, foldersIn } from "../../../core/io/glob.ts";
import { writeTree } from "../../support/cli.ts";
import { inTempFolder } from "../../support/jobs.ts";

function globTest(name: string, files: string[], cases: [globs: string[], relatives: string[]][]) {
  Deno.test(name, () =>
    inTempFolder(async (folder) => {
      const root = `${folder}/my (game) [1]`;
      await writeTree(root, Object.fromEntries(["keep", ...files].map((path) => [path, ""])));
      for (const [globs, expected] of cases) {
        for (const reader of [diskFolders(root), foldersIn(diskFileSystem, root)]) {
          const { matches } = await expandGlobs(reader, globs.map((glob) => glob.replace("ROOT", root)), () => false);
          assert.deepEqual(matches.map(({ relative }) => relative), expected, globs.join(" "));
        }
      }
    }));
}

globTest("exclusions reach outside the config's folder", ["../art/a.pod", "../art/a.draft.pod", "../art/old/b.pod"], [
  [["../art/**/*.pod", "!**/*.draft.pod"], ["a.pod", "old/b.pod"]],
  [["../art/**/*.pod", "!../art/old/**"], ["a.draft.pod", "a.pod"]],
  [["../art/**/*.pod", "!**/OLD/**", "!*.draft.pod"], ["a.pod"]],
]);

globTest("parentheses and brackets may be part of real names", [
  "art/Props (old)/a.pod",
  "art/[wip]/b.pod",
  "art/w/c.pod",
  "art/w/c (1).pod",
], [
  [["art/Props (old)/*.pod"], ["a.pod"]],
  [["art/Props \\(old\\)/*.pod"], ["a.pod"]],
  [["art/[wip]/*.pod"], ["b.pod"]],
  [["ROOT/art/[wip]/*.pod"], ["b.pod"]],
  [["**/Props (old)/*.pod"], ["art/Props (old)/a.pod"]],
  [["art/w/c (1).pod"], ["c (1).pod"]],
  [["art/**/*.pod", "!art/Props (old)/**", "!**/*(1).pod"], ["[wip]/b.pod", "w/c.pod"]],
  [["art/[vw]/[a-c].pod"], ["w/c.pod"]],
  [["art/@(w|x)/c.pod"], ["w/c.pod"]],
  [["art/{w/c,x/y}.pod"], ["w/c.pod"]],
]);

globTest("every step of a glob matches in any letter case", ["assets/props/a.pod"], [
  [["Assets/PROPS/*.POD"], ["a.pod"]],
  [["./ASSETS/**/A.pod"], ["props/a.pod"]],
  [["missing/*.pod"], []],
]);
