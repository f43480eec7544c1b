import assert from "node:assert/strict";
import { createMaterial, createScene, createTexture } from "../../../core/mod.ts";
import { convert, defineFormat, imagesOf, memoryFileSystem, read, write } from "../../../mod.ts";
import { assertFails } from "../../support/assert.ts";
import { filesIn, writeFlag, writeTree } from "../../support/cli.ts";
import { codesOf, inTempFolder, writeBytes } from "../../support/jobs.ts";
import { bendingFlag, quadrantsPng } from "../../support/scenes.ts";

const png = quadrantsPng();
const otherPng = Uint8Array.of(...png, 0);

/** A format that is a list of texture paths, or of data files after "@". */
const list = defineFormat({
  name: "list",
  extensions: ["list"],
  async read(bytes, context) {
    const scene = createScene();
    for (const line of new TextDecoder().decode(bytes).split("\n")) {
      if (line.startsWith("@")) await context.readBeside(line.slice(1));
      else {scene.materials.push(
          createMaterial({ textures: { baseColor: createTexture({ image: await context.findImage(line) }) } }),
        );}
    }
    return scene;
  },
});

async function toGltf(references: string, files: Record<string, Uint8Array>, output = "/out/hero.gltf") {
  const disk = new Map(Object.entries({ "/art/models/hero.list": new TextEncoder().encode(references), ...files }));
  const report = await convert("/art/models/hero.list", output, {
    plugins: [list],
    fileSystem: memoryFileSystem(disk),
  });
  const uris = JSON.parse(new TextDecoder().decode(disk.get(output))).images?.map(({ uri }: { uri: string }) => uri);
  return { uris, disk, ...report };
}

Deno.test("P1: backslashes are found, and written as slashes inside the output folder", async () => {
  const result = await toGltf("..\\textures\\wood.png", { "/art/textures/wood.png": png });
  assert.deepEqual([result.uris, codesOf(result)], [["textures/wood.png"], []]);
  assert.deepEqual(result.disk.get("/out/textures/wood.png"), png);
});

Deno.test("P2: an exact name wins, one near name is a warning, and several are an error", async () => {
  const exact = await toGltf("Wood.PNG", { "/art/models/Wood.PNG": png, "/art/models/wood.png": otherPng });
  assert.deepEqual([exact.inputs[1], codesOf(exact)], ["/art/models/Wood.PNG", []]);
  assert.deepEqual(codesOf(await toGltf("Wood.PNG", { "/art/models/wood.png": png })), ["name-case"]);
  await assertFails(
    () => toGltf("Wood.PNG", { "/art/models/wood.png": png, "/art/models/WOOD.png": png }),
    "ambiguous-file",
  );
});

Deno.test("P3: a percent sign is literal in a path and encoded once in a URI", async () => {
  const { uris, disk } = await toGltf("100%.png\nMap 1.png", {
    "/art/models/100%.png": png,
    "/art/models/Map 1.png": otherPng,
  });
  assert.deepEqual(uris, ["100%25.png", "Map%201.png"]);
  assert.deepEqual(
    imagesOf(await read("/out/hero.gltf", { fileSystem: memoryFileSystem(disk) })).map(({ bytes }) => bytes),
    [png, otherPng],
  );
});

Deno.test("P4: an absolute path falls back to the neighbour, or the warning lists the places tried", async () => {
  const found = await toGltf("C:\\art\\wood.png", { "/art/models/wood.png": png });
  assert.deepEqual([found.uris, codesOf(found)], [["wood.png"], ["moved-file"]]);
  const missing = await toGltf("C:\\art\\wood.png", {});
  assert.deepEqual(missing.uris, ["wood.png"]);
  assert.match(missing.diagnostics[0].message, /not at "\/art\/models\/art\/wood.png" or "\/art\/models\/wood.png"/);
});

Deno.test("N2: different images of one name both survive", async () => {
  const { uris, disk } = await toGltf("../color.png\nCOLOR.png", {
    "/art/color.png": png,
    "/art/models/COLOR.png": otherPng,
  });
  assert.deepEqual(uris.map((uri: string) => disk.get(`/out/${uri}`)), [png, otherPng]);
  assert.deepEqual(uris, ["color.png", "COLOR_2.png"]);
});

Deno.test("a texture that already lies beside the output is used, and never replaced", async () => {
  const files = { "/art/color.png": png, "/art/models/color.png": otherPng };
  const { uris, disk, outputs } = await toGltf("../color.png\ncolor.png", files, "/art/models/hero.gltf");
  assert.deepEqual(uris, ["hero_color.png", "color.png"]);
  assert.equal(disk.get("/art/models/color.png"), otherPng);
  assert.equal(outputs.length, 2);
});

Deno.test("a converted texture does not replace the artist's original beside the model", async () => {
  const tga = Uint8Array.of(0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 1, 0, 24, 0, 9, 9, 9);
  const files = { "/art/models/wood.tga": tga, "/art/models/wood.png": otherPng };
  const { uris, disk } = await toGltf("wood.tga", files, "/art/models/hero.gltf");
  assert.deepEqual([uris, disk.get("/art/models/wood.png")], [["hero_wood.png"], otherPng]);
  assert.deepEqual((await toGltf("wood.tga", files)).uris, ["wood.png"]);
});

Deno.test("a model cannot embed what is no image, reach a URL, or read data outside its folder", async () => {
  const secret = new TextEncoder().encode("not a picture, and long enough to be one");
  const result = await toGltf("../notes.png\nhttps://example.invalid/a.png", { "/art/notes.png": secret });
  assert.deepEqual(codesOf(result), ["not-an-image", "missing-texture", "missing-texture"]);
  assert.deepEqual(result.outputs.map(({ path }) => path), ["/out/hero.gltf"]);
  await assertFails(() => toGltf("@https://example.invalid/a.bin", {}), "remote-reference");
  for (const path of ["../data.bin", "/art/data.bin"]) {
    await assertFails(() => toGltf(`@${path}`, { "/art/data.bin": secret }), "outside-folder");
  }
});

Deno.test("a link out of the folder needs allowOutside too", () =>
  inTempFolder(async (folder) => {
    await writeTree(folder, { "in/a.list": "@data.bin", "data.bin": "x" });
    await Deno.symlink(`${folder}/data.bin`, `${folder}/in/data.bin`);
    await assertFails(() => read(`${folder}/in/a.list`, { plugins: [list] }), "outside-folder");
    await read(`${folder}/in/a.list`, { plugins: [list], allowOutside: true });
  }));

Deno.test("names from a model cannot lead a side file out of the output folder", async () => {
  const hostile = [{ name: "../../up" }, { name: "", path: "/abs/../../x.png" }, { name: "", path: ".git/nul.png" }, {
    name: "",
    path: "a.sh",
  }];
  const images = hostile.map((image, at) => ({ ...image, bytes: Uint8Array.of(...png, at) }));
  const { files } = await writeBytes(createScene({ images }), "gltf");
  assert.deepEqual([...files.keys()], ["model.gltf", "model_.._.._up.png", "x.png", "_git/_nul.png", "a.png"]);
});

Deno.test("B1: a failure leaves the old output whole, and nothing new", () =>
  inTempFolder(async (folder) => {
    await writeTree(folder, { "hero.gltf": "old", "hero.bin": "old", "hero_quadrants.png/in-the-way": "" });
    await assertFails(() => write(bendingFlag(), `${folder}/hero.gltf`), "cannot-write", /it is a folder/);
    assert.deepEqual(filesIn(folder), ["hero.bin", "hero.gltf", "hero_quadrants.png/in-the-way"]);
    for (const name of ["hero.gltf", "hero.bin"]) assert.equal(await Deno.readTextFile(`${folder}/${name}`), "old");
  }));

Deno.test("B1: side files are stored before the model", async () => {
  const order: string[] = [];
  const writeFiles = (files: readonly { path: string }[]) =>
    Promise.resolve(void order.push(...files.map(({ path }) => path)));
  await write(bendingFlag(), "hero.gltf", { fileSystem: { ...memoryFileSystem(), writeFiles } });
  assert.deepEqual([order.length, order.at(-1)], [3, "hero.gltf"]);
});

Deno.test("convert refuses to write over its input, by any path", () =>
  inTempFolder(async (folder) => {
    await writeFlag(`${folder}/a.glb`);
    await Deno.symlink(folder, `${folder}/link`);
    const before = await Deno.readFile(`${folder}/a.glb`);
    for (const output of ["a.glb", "link/a.glb"]) {
      await assertFails(
        () => convert(`${folder}/a.glb`, `${folder}/${output}`, { passes: ["downcast"] }),
        "output-is-input",
      );
    }
    assert.deepEqual(await Deno.readFile(`${folder}/a.glb`), before);
  }));
