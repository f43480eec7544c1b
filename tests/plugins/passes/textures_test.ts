import assert from "node:assert/strict";
import { DiagnosticLog } from "../../../core/diagnostics.ts";
import { imageSizeOf, imageTypeOf } from "../../../core/image/mod.ts";
import { DEFAULT_LIMITS } from "../../../core/limits.ts";
import { createMaterial, createScene, createTexture, type Image, type Material } from "../../../core/mod.ts";
import { textures, type TexturesOptions } from "../../../plugins/passes/textures.ts";
import { BLACK, flat, grey, imageOf, png, RED, rowsOf, tga, WHITE } from "../../core/image/fixtures.ts";

async function run(image: Image, options: TexturesOptions, slot = "baseColor", fields: Partial<Material> = {}) {
  const materials = [createMaterial({ ...fields, textures: { [slot]: createTexture({ image }) } })];
  const log = new DiagnosticLog();
  await textures(options).run(createScene({ materials }), { ...log.reporter(), limits: DEFAULT_LIMITS });
  const bytes = image.bytes!;
  return { bytes, ...imageSizeOf(bytes), type: imageTypeOf(bytes)?.extension, said: log.entries };
}

Deno.test("textures shrinks in proportion, and rounds to the nearest power of two under the limit", async () => {
  const sizeAfter = async (options: TexturesOptions) => {
    const { width, height } = await run(await imageOf(flat(30, 9, RED)), options);
    return [width, height];
  };
  assert.deepEqual(await sizeAfter({ maxSize: 10 }), [10, 3]);
  assert.deepEqual(await sizeAfter({ powerOfTwo: true }), [32, 8]);
  assert.deepEqual(await sizeAfter({ powerOfTwo: true, maxSize: 30 }), [16, 8]);
  assert.deepEqual(await sizeAfter({ maxSize: 1 }), [1, 1]);
});

Deno.test("textures leaves the bytes of an image that needs nothing", async () => {
  const [photo, targa] = [await imageOf(flat(4, 4, RED), "a.jpg"), { name: "", bytes: tga(3, 1, 1, 8, 0, [9]) }];
  const before = [photo.bytes, targa.bytes];
  assert.equal((await run(photo, { maxSize: 4, powerOfTwo: true, format: "jpeg" })).bytes, before[0]);
  assert.equal((await run(targa, { maxSize: 4 })).bytes, before[1]);
  assert.equal((await run(photo, { maxSize: 2 })).type, "jpg");
});

Deno.test("textures resamples each image by what it is used for", async () => {
  const halved = async (row: number[][], slot: string, fields = {}) =>
    (await rowsOf((await run(await imageOf([row]), { maxSize: 1 }, slot, fields)).bytes))[0][0];
  assert.deepEqual(await halved([BLACK, WHITE], "baseColor"), grey(188));
  assert.deepEqual(await halved([BLACK, WHITE], "roughness"), grey(128));
  assert.deepEqual(await halved([[255, 128, 128, 255], [128, 128, 255, 255]], "normal"), [218, 128, 218, 255]);
  assert.deepEqual(await halved([RED, grey(255, 0)], "baseColor", { alphaMode: "mask" }), [255, 0, 0, 128]);
});

Deno.test("textures makes JPEG only where no alpha is needed, and says where not", async () => {
  const [opaque, blended] = [await imageOf([[grey(9, 99)]]), await imageOf([[grey(9, 99)]])];
  assert.deepEqual([(await run(opaque, { format: "jpeg" })).type, opaque.path], ["jpg", "map.jpg"]);
  const { type, said } = await run(blended, { format: "jpeg" }, "baseColor", { alphaMode: "blend" });
  assert.deepEqual([type, said.map(({ code }) => code)], ["png", ["kept-alpha"]]);
});

Deno.test("a quality recompresses a JPEG only when that makes it smaller", async () => {
  const rows = flat(16, 16, RED).map((row, y) => row.map((_, x) => grey(x * x * 31 + y * 77 & 255)));
  const image = await imageOf(rows, "noise.jpg");
  const { bytes } = image;
  assert.equal((await run(image, { quality: 100 })).bytes, bytes);
  assert.ok((await run(image, { quality: 10 })).bytes.length < bytes.length);
});

Deno.test("textures leaves a damaged image as it is, and names the cause", async () => {
  const bytes = png([4, 4, 8, 0], [0]);
  const result = await run({ name: "cut", bytes }, { maxSize: 2 });
  assert.equal(result.bytes, bytes);
  assert.deepEqual(result.said.map(({ code }) => code), ["unreadable-image"]);
  assert.match(result.said[0].message, /"cut" \(the PNG pixels need 20 bytes/);
});

Deno.test("alpha that holds gloss, a format's own data or the strength of a blending never becomes JPEG", async () => {
  const typeIn = async (slot: string, fields = {}) =>
    (await run(await imageOf([[grey(9, 99)]]), { format: "jpeg" }, slot, fields)).type;
  const phong = { ambient: [0, 0, 0], specular: [1, 1, 1], shininess: 9 };
  assert.equal(await typeIn("specular", { phong }), "png");
  assert.equal(await typeIn("baseColor", { blending: "add" }), "png");
  assert.equal(await typeIn("gltf:KHR_materials_sheen/sheenRoughnessTexture"), "png");
  assert.equal(await typeIn("opacity"), "png");
  assert.equal(await typeIn("specular"), "jpg");
  assert.equal(await typeIn("emissive"), "jpg");
});
