import assert from "node:assert/strict";
import { writeOnce } from "../../../core/io/clashes.ts";
import { diskFileSystem } from "../../../core/io/disk.ts";
import { folderOf, joinPath } from "../../../core/io/paths.ts";
import { system } from "../../../core/io/system.ts";
import { convert, definePass, imagesOf, read, write } from "../../../mod.ts";
import { assertFails } from "../../support/assert.ts";
import { filesIn, ROOT, writeFlag, writeTree } from "../../support/cli.ts";
import { inTempFolder } from "../../support/jobs.ts";
import { bendingFlag, quadrantsPng } from "../../support/scenes.ts";
import { windowsCalls, withCalls } from "./windows.ts";

const file = (path: string, text: string) => ({ path, chunks: [new TextEncoder().encode(text)] });
const contentsOf = (folder: string) =>
  Object.fromEntries(filesIn(folder).map((path) => [path, Deno.readTextFileSync(`${folder}/${path}`)]));

/** Runs on this system, and at the root of a drive with Windows' rules. `top` is how the library sees `folder`. */
function diskTest(name: string, body: (top: string, folder: string) => unknown) {
  Deno.test(name, () => inTempFolder((folder) => body(`${folder}/`, folder)));
  Deno.test(
    `${name}, under Windows' rules`,
    { ignore: Deno.build.os === "windows" },
    () => inTempFolder((folder) => withCalls(windowsCalls(folder), () => body("D:/", folder))),
  );
}

Deno.test("a root is its own folder", () => {
  const paths = ["D:/a.glb", "D:/", "D:/x/a.glb", "/a", "/", "a", "//host/share/a"];
  assert.deepEqual(paths.map(folderOf), ["D:/", "D:/", "D:/x", "/", "/", ".", "//host/share"]);
  assert.equal(joinPath("D:/", "a"), "D:/a");
});

diskTest("a model finds the files beside it, and is written into new folders", async (top, folder) => {
  await writeFlag(`${top}hero.gltf`);
  await convert(`${top}hero.gltf`, `${top}a/b/hero.gltf`);
  assert.deepEqual(filesIn(`${folder}/a/b`), ["hero.bin", "hero.gltf", "hero_quadrants.png"]);
  assert.deepEqual(imagesOf(await read(`${top}a/b/hero.gltf`))[0].bytes, quadrantsPng());
  await assertFails(() => convert(`${top}hero.gltf`, `${top}a/../hero.gltf`), "output-is-input");
});

diskTest("side files get names that every system takes", async (top, folder) => {
  const scene = bendingFlag(1);
  imagesOf(scene)[0].path = "aux/what?.png";
  await write(scene, `${top}a.gltf`);
  assert.deepEqual(filesIn(folder), ["_aux/what_.png", "a.bin", "a.gltf"]);
});

diskTest("a rename that fails puts its neighbours back", async (top, folder) => {
  await writeTree(folder, { "a.bin": "old", "a.gltf": "old" });
  const { rename } = system;
  const refusing = (from: string, to: string) => to.endsWith(".gltf") ? assert.fail("in use") : rename(from, to);
  const files = ["a.bin", "new/b.png", "a.gltf"].map((name) => file(top + name, "new"));
  for (const links of [{}, { link: () => assert.fail("this disk has no links") }]) {
    await withCalls(
      { rename: refusing, ...links },
      () => assertFails(() => diskFileSystem.writeFiles(files), "cannot-write", /in use/),
    );
    assert.deepEqual([contentsOf(folder), [...Deno.readDirSync(folder)].length], [
      { "a.bin": "old", "a.gltf": "old" },
      2,
    ]);
  }
  await diskFileSystem.writeFiles(files);
  assert.deepEqual(contentsOf(folder), { "a.bin": "new", "a.gltf": "new", "new/b.png": "new" });
});

Deno.test("under Windows' rules, another case is the same file and a read-only one stops the whole write", {
  ignore: Deno.build.os === "windows",
}, () =>
  inTempFolder((folder) =>
    withCalls(windowsCalls(folder), async () => {
      await writeFlag("D:/hero.glb");
      await assertFails(() => convert("D:/hero.glb", "d:/HERO.glb"), "output-is-input");
      await writeTree(folder, { "out/a.bin": "old", "out/a.gltf": "old" });
      await Deno.chmod(`${folder}/out/a.gltf`, 0o444);
      await assertFails(() => convert("D:/hero.glb", "D:/OUT/a.gltf"), "cannot-write", /it is read-only/);
      assert.deepEqual(contentsOf(`${folder}/out`), { "a.bin": "old", "a.gltf": "old" });
    })
  ));

Deno.test(
  "a replaced file keeps its mode",
  { ignore: Deno.build.os === "windows" },
  () =>
    inTempFolder(async (folder) => {
      await writeTree(folder, { a: "", b: "" });
      await Deno.chmod(`${folder}/a`, 0o600);
      await Deno.chmod(`${folder}/b`, 0o777);
      await diskFileSystem.writeFiles([file(`${folder}/a`, "new"), file(`${folder}/b`, "new")]);
      assert.deepEqual(["a", "b"].map((name) => Deno.statSync(`${folder}/${name}`).mode! & 0o777), [0o600, 0o777]);
    }),
);

Deno.test("a link leads no side file over an input, and no job over another's", () =>
  inTempFolder(async (folder) => {
    await writeFlag(`${folder}/a.glb`);
    await writeTree(folder, { "b.pod": "kept", "out/keep": "" });
    await Deno.symlink("../a.glb", `${folder}/out/n.txt`);
    await Deno.symlink("../b.pod", `${folder}/out/b.glb`);
    const passes = [definePass({ name: "n", run: (_, context) => context.writeBeside("n.txt", Uint8Array.of(1)) })];
    await assertFails(() => convert(`${folder}/a.glb`, `${folder}/out/a.glb`, { passes }), "output-is-input");
    const fileSystem = writeOnce(diskFileSystem, [`${folder}/a.glb`, `${folder}/b.pod`]);
    await assertFails(() => convert(`${folder}/a.glb`, `${folder}/out/b.glb`, { fileSystem }), "output-is-input");
    assert.equal(Deno.readTextFileSync(`${folder}/b.pod`), "kept");
  }));

Deno.test("builds reach files through the system's calls alone, so that the tests under Windows' rules cover them", () => {
  const folder = `${ROOT}/core/build`;
  const direct = (name: string) =>
    /Deno\.(\w+Sync|open|stat|remove|rename|read\w+|write\w+)\(/.test(Deno.readTextFileSync(`${folder}/${name}`));
  assert.deepEqual(filesIn(folder).filter(direct), []);
});
