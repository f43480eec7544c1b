import assert from "node:assert/strict";
import { FolderIndex, MOST_ENTRIES } from "../../../core/io/folder_index.ts";
import { DEFAULT_LIMITS } from "../../../core/limits.ts";
import { InputFiles } from "../../../core/pipeline/input_files.ts";
import { diskFileSystem } from "../../../core/io/disk.ts";
import { type FileSystem, memoryFileSystem } from "../../../mod.ts";
import { writeTree } from "../../support/cli.ts";
import { inTempFolder } from "../../support/jobs.ts";
import { quadrantsPng } from "../../support/scenes.ts";

const png = (mark: number) => Uint8Array.of(...quadrantsPng(), mark);

/** Looks for `reference` from /art among `paths`, which all hold different pictures. */
async function find(reference: string, paths: string[], texturePaths: string[] = [], fileSystem?: FileSystem) {
  const disk = new Map(["/art/model", ...paths].map((path, at) => [path, png(path.includes("copy") ? 99 : at)]));
  const settings = {
    inputs: [],
    lookups: [],
    fileSystem: fileSystem ?? memoryFileSystem(disk),
    limits: DEFAULT_LIMITS,
  };
  const said: string[] = [];
  const say = (code: string, message: string) => void said.push(`${code}: ${message}`);
  const image = await new InputFiles(settings, "/art", { texturePaths }).findImage(reference, [], {
    warn: say,
    note: say,
  });
  return {
    image,
    said: said.join("\n"),
    used: [...disk].find(([, bytes]) => bytes === image.bytes)?.[0],
    disk,
    ...settings,
  };
}

Deno.test("a texture is found in the best place that has it", async () => {
  const best = [
    "/art/maps/wood.pvr",
    "/art/wood.pvr",
    "/lib/a/maps/wood.pvr",
    "/lib/wood.pvr",
    "/lib/b/wood.pvr",
    "/art/Textures/wood.pvr",
    "/art/images/old/wood.pvr",
    "/art/maps/wood.png",
    "/art/WOOD.tga",
    "/lib/wood.png",
    "/art/model.fbm/wood.jpg",
  ];
  const never = ["/art/other/wood.pvr", "/lib/.git/wood.pvr", "/art/wood.txt", "/textures/wood.pvr"];
  for (let at = 0; at <= best.length; at++) {
    assert.equal((await find("maps\\wood.pvr", [...best.slice(at), ...never], ["/lib"])).used, best[at]);
  }
  assert.equal((await find("wall.001", ["/art/wall.png", "/art/wall.001.png"])).used, "/art/wall.001.png");
});

Deno.test("a guess is a warning, a find where the user pointed is a note, and a miss names the flag", async () => {
  const guessed = await find("a.pvr", ["/art/textures/a.png"]);
  assert.equal(guessed.said, 'moved-file: used "/art/textures/a.png" for "a.pvr"');
  assert.equal(guessed.image.path, "textures/a.png");
  assert.match((await find("a.png", ["/lib/x/a.png"], ["/lib"])).said, /^found-texture: used "\/lib\/x\/a.png"/);
  assert.match((await find("a.png", [])).said, /^missing-texture: .*--texture-path FOLDER/);
  assert.match((await find("a.png", [], ["/typo"])).said, /"\/typo" is no folder/);
});

Deno.test("equally good pictures are named and not used, unless they are copies", async () => {
  for (
    const paths of [["/lib/a/w.png", "/lib/b/c/w.png"], ["/art/w.jpg", "/art/w.tga"], ["/lib/w.png", "/more/w.png"]]
  ) {
    const { used, said } = await find("w.png", paths, ["/lib", "/more"]);
    assert.equal(used, undefined);
    assert.ok(said.includes(`"${paths[0]}" and "${paths[1]}" match equally well`), said);
  }
  assert.equal((await find("w.png", ["/lib/copy1/w.png", "/lib/copy2/w.png"], ["/lib"])).used, "/lib/copy1/w.png");
});

Deno.test("the recorded lookups change exactly when a file that matters appears", async () => {
  const { lookups, disk } = await find("w.pvr", ["/lib/a/w.png"], ["/lib"]);
  const changesWith = async (path: string) => {
    const index = new FolderIndex(memoryFileSystem(new Map([...disk, [path, png(0)]])));
    const now = await Promise.all(lookups.map((lookup) => index.answer(lookup)));
    return JSON.stringify(now) !== JSON.stringify(lookups.map(({ matches }) => matches));
  };
  for (const path of ["/art/w.pvr", "/art/w.tga", "/art/images/w.png", "/lib/new/deep/w.png"]) {
    assert.ok(await changesWith(path), path);
  }
  for (const path of ["/art/other.png", "/lib/new/other.png", "/art/sounds/w.png"]) assert.ok(!await changesWith(path));
});

Deno.test("a search of endless folders stops, and says so", async () => {
  let asked = 0;
  const endless: FileSystem = {
    ...memoryFileSystem(),
    listFolder: (path) => Promise.resolve(path.startsWith("/lib") ? [..."abcdefgh"] : []),
    stat: (realPath) => (asked++, Promise.resolve({ realPath, kind: "folder", size: 0 })),
  };
  assert.match((await find("w.png", [], ["/lib"], endless)).said, /the search of "\/lib" stopped after 20000 entries/);
  assert.ok(asked < MOST_ENTRIES + 10);
});

Deno.test("a search enters each folder once, whatever links lead to it", () =>
  inTempFolder(async (folder) => {
    await writeTree(folder, { "a/w.png": png(0) });
    await Deno.symlink(folder, `${folder}/a/up`);
    await Deno.symlink(`${folder}/loop`, `${folder}/loop`);
    const lookup = { folder, name: "W", search: "picturesBelow" } as const;
    const index = new FolderIndex(diskFileSystem);
    assert.deepEqual([await index.answer(lookup), await index.foldersOf(lookup)], [["a/w.png"], [
      folder,
      `${folder}/a`,
    ]]);
  }));
