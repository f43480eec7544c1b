import assert from "node:assert/strict";
import { decodeImage, encodeImage, imageSizeOf, imageTypeOf } from "../../../../core/image/mod.ts";
import { cloneScene, DEFAULT_LIMITS, imagesOf, materialsOf } from "../../../../core/mod.ts";
import { convert, diff, transform } from "../../../../mod.ts";
import { fitMaterials } from "../../../../plugins/fit/materials/mod.ts";
import { textures } from "../../../../plugins/passes/textures.ts";
import { grey, painted, photograph } from "../../../core/image/fixtures.ts";
import { assertValidGltf, readBytes, roundTrip, writeBytes } from "../../../support/jobs.ts";
import { assertWarnings, fit, PACKED, simple, use, wearing } from "./setup.ts";

const SIDE = 32;
const wave = (x, y) => 128 + 60 * Math.sin(x / 3) + 60 * Math.cos(y / 4);
const HILLS = painted(SIDE, SIDE, (x, y) => grey(wave(x, y)));
const NORMALS = painted(SIDE, SIDE, (x, y) => [128 + 50 * Math.sin(x / 3), 128 + 50 * Math.sin(y / 5), 235, 255]);
const phong = { ambient: [1, 1, 1], specular: [0.5, 0.5, 0.5], shininess: 60 };

const mapOf = async (pixels, name = "map") => use({ name, bytes: await encodeImage(pixels, "image/png") });
const typesOf = (scene) => imagesOf(scene).map(({ bytes }) => imageTypeOf(bytes).extension);
const pixelsIn = (scene, slot) => decodeImage(materialsOf(scene)[0].textures[slot].image.bytes, DEFAULT_LIMITS);
const largestGap = (a, b) => a.reduce((most, value, at) => Math.max(most, Math.abs(value - b[at])), 0);

async function painting(maps, fields = {}) {
  const entries = await Promise.all(Object.entries(maps).map(async ([slot, map]) => [slot, await mapOf(map, slot)]));
  return wearing({ phong, ...fields, textures: Object.fromEntries(entries) }).scene;
}

async function after(scene, ...passes) {
  const copy = cloneScene(scene);
  await transform(copy, passes);
  return copy;
}

/** Each needs a new picture for glTF, in the slot that it names. */
const REMADE = {
  "a height map": ["normal", { height: HILLS }],
  "heights in the normal slot": ["normal", { normal: HILLS }],
  "an opacity map": ["baseColor", { baseColor: photograph(SIDE), opacity: HILLS }, { alphaMode: "blend" }],
  "a gloss map": ["roughness", { shininess: HILLS }],
  "a lone roughness map": ["roughness", { roughness: HILLS }, { metalRough: { metallic: 1, roughness: 1 } }],
  "a lone metallic map": ["metallic", { metallic: HILLS }, { metalRough: { metallic: 1, roughness: 1 } }],
};

for (const [name, [slot, maps, fields]] of Object.entries(REMADE)) {
  Deno.test(`the picture that glTF needs for ${name} is made from the original, and encoded once`, async () => {
    const source = await painting(maps, fields);
    const lossy = "textures:format=webp,quality=40,keepSmaller=false";
    const { bytes } = await writeBytes(await after(source, lossy), "glb");
    await assertValidGltf(bytes);
    const { scene } = await readBytes(bytes);
    assert.deepEqual(typesOf(scene), ["webp"]);
    const madeFirst = await after((await roundTrip(source, "glb")).scene, lossy);
    assert.deepEqual(await pixelsIn(scene, slot), await pixelsIn(madeFirst, slot));
    const exact = await roundTrip(await after(source, "textures:format=webp,codec=lossless"), "glb");
    assert.deepEqual(await pixelsIn(exact.scene, slot), await pixelsIn((await roundTrip(source, "glb")).scene, slot));
  });

  Deno.test(`verify accepts the glTF of ${name}, with and without lossy pictures`, async () => {
    const { bytes } = await writeBytes(await painting(maps, fields), "m3d");
    for (const passes of [[], ["textures:format=webp,quality=75,maxSize=16,keepSmaller=false"]]) {
      const { diagnostics } = await convert(bytes, null, { to: "glb", passes, verify: true });
      assert.equal(diagnostics.at(-1).code, "verified");
    }
  });
}

Deno.test("the maps that POD splits and cuts out are PVR files of the size that was asked for", async () => {
  const { scene, material } = wearing({ alphaMode: "mask", metalRough: { metallic: 1, roughness: 1 } });
  const packed = await mapOf(photograph(SIDE));
  material.textures = {
    baseColor: await mapOf(painted(SIDE, SIDE, (x, y) => [200, 9 * x, 0, wave(x, y)])),
    metallic: { ...packed, channel: "b" },
    roughness: { ...packed, channel: "g" },
  };
  const back = (await roundTrip(await after(scene, "textures:format=pvr,codec=plain,maxSize=16"), "pod")).scene;
  assert.deepEqual(typesOf(back), ["pvr", "pvr", "pvr"]);
  for (const { bytes } of imagesOf(back)) assert.deepEqual(imageSizeOf(bytes), { width: 16, height: 16 });
});

Deno.test("a new picture of one colour stays a texture, and the cache is asked for it", async () => {
  const scene = await painting({ height: painted(SIDE, SIDE, () => grey(90)) });
  await transform(scene, ["textures:format=webp,keepSmaller=false"]);
  const [keys, codes] = [[], []];
  await fitMaterials(scene, { format: "own", own: "own", holds: { ...PACKED, images: {} } }, {
    limits: DEFAULT_LIMITS,
    note: (code) => codes.push(code),
    warn: assert.fail,
    cached: (key, make) => (keys.push(key), make()),
  });
  assert.deepEqual([...(await pixelsIn(scene, "normal")).data.subarray(0, 3)], [128, 128, 255]);
  assert.equal(keys.length, 1);
  assert.ok(codes.includes("encoded-image") && !codes.includes("solid-image"), codes.join());
});

Deno.test("encoding one copy of a scene leaves the new pictures of another as PNG", async () => {
  const source = await painting({ height: HILLS });
  await after(source, "textures:format=webp,keepSmaller=true,codec=lossless");
  assert.deepEqual(typesOf((await roundTrip(source, "glb")).scene), ["png"]);
});

Deno.test("a PNG that takes the place of a compressed picture is named, with the pass that cures it", async () => {
  const stored = async (scene) => {
    await transform(scene, ["textures:format=pvr,codec=plain"]);
    for (const image of imagesOf(scene)) delete image.native;
    return scene;
  };
  const notesOf = async (scene, options) =>
    (await writeBytes(await stored(scene), "pod", options)).diagnostics
      .filter(({ code }) => code === "converted-image").map(({ message }) => message);
  assertWarnings(await notesOf(await painting({ height: HILLS })), /"height_normal".* textures:format=pvr would/);
  const odd = await painting({ baseColor: photograph(12) });
  assertWarnings(await notesOf(odd, { profile: "cocos3d" }), /"baseColor"\) resized.* PNG.* textures:powerOfTwo/);
});

Deno.test("textures goes by the picture, where heights and normals are in each other's slots", async () => {
  for (const options of [{ maxSize: 8 }, { maxSize: 8, format: "webp", codec: "lossless" }]) {
    for (const [picture, right, wrong] of [[HILLS, "height", "normal"], [NORMALS, "normal", "height"]]) {
      const [expected, found] = await Promise.all(
        [right, wrong].map(async (slot) =>
          pixelsIn(await after(await painting({ [slot]: picture }), textures(options)), slot)
        ),
      );
      assert.deepEqual(found, expected);
    }
  }
  const shrunk = await pixelsIn(await after(await painting({ normal: HILLS }), "textures:maxSize=1"), "normal");
  const mean = HILLS.data.reduce((sum, level, at) => at % 4 ? sum : sum + level, 0) / SIDE ** 2;
  assert.ok(Math.abs(shrunk.data[0] - mean) <= 1);
});

Deno.test("a normal map in the height slot stays that normal map in every format", async () => {
  const source = await painting({ height: NORMALS });
  for (const format of ["glb", "awd", "pod", "m3d"]) {
    const { scene } = await roundTrip(source, format);
    assert.equal(largestGap((await pixelsIn(scene, "normal")).data, NORMALS.data), 0, format);
    assert.ok((await diff(source, scene)).same, format);
  }
});

Deno.test("diff still tells other bumps and another roughness from those that fit makes", async () => {
  const turned = painted(SIDE, SIDE, (x, y) => [...NORMALS.data.subarray(4 * (x * SIDE + y)).subarray(0, 4)]);
  const rough = (roughness) => painting({ roughness }, { phong: undefined, metalRough: { metallic: 0, roughness: 1 } });
  const gloss = await painting({ shininess: HILLS });
  assert.ok((await diff(gloss, await rough(painted(SIDE, SIDE, (x, y) => grey(255 - wave(x, y)))))).same);
  for (const wrong of [HILLS, painted(1, 1, () => grey(99)), painted(SIDE, SIDE, (x, y) => grey(wave(y, x)))]) {
    assert.ok(!(await diff(gloss, await rough(wrong))).same);
  }
  assert.ok(!(await diff(await painting({ height: NORMALS }), await painting({ normal: turned }))).same);
  for (const normal of [NORMALS, painted(1, 1, () => [128, 128, 255, 255])]) {
    assert.ok(!(await diff(await painting({ height: HILLS }), await painting({ normal }))).same);
  }
});

Deno.test("a nameless image that cannot be read is named by its material and slot", async () => {
  const bytes = (await encodeImage(HILLS, "image/png")).subarray(0, 60);
  const { scene } = wearing({ textures: { baseColor: use({ name: "", bytes }) } });
  assertWarnings(await fit(scene, simple({}, { images: { types: ["image/jpeg"] } })), /read: "paint baseColor" \(/);
});

Deno.test("a colour picture that serves as heights is still heights after M3D", async () => {
  const tinted = painted(2, 1, (x) => [30 + 90 * x, 60 + 90 * x, 0, 255]);
  const scene = await painting({ baseColor: tinted });
  const { textures } = materialsOf(scene)[0];
  textures.height = use(textures.baseColor.image);
  const back = (await roundTrip(scene, "m3d")).scene;
  assert.deepEqual([...(await pixelsIn(back, "height")).data], [...grey(30), ...grey(90)]);
  assert.deepEqual((await pixelsIn(back, "baseColor")).data, tinted.data);
  assert.ok((await diff(scene, back)).same);
});

Deno.test("AWD, which masks by red, gets the alpha that an opacity map means", async () => {
  const leaf = painted(2, 1, (x) => [0, 200, 0, 55 + 200 * x]);
  const apart = (await roundTrip(await painting({ opacity: leaf }, { alphaMode: "blend" }), "awd")).scene;
  assert.deepEqual([...(await pixelsIn(apart, "opacity")).data], [...grey(55), ...grey(255)]);
  assert.equal(imagesOf(apart).length, 1);
  const scene = await painting({ baseColor: leaf }, { alphaMode: "blend" });
  const { textures } = materialsOf(scene)[0];
  textures.opacity = use(textures.baseColor.image);
  const [material] = materialsOf((await roundTrip(scene, "awd")).scene);
  assert.deepEqual([Object.keys(material.textures), material.alphaMode], [["baseColor"], "blend"]);
});

Deno.test("diff multiplies an opacity map by the base colour's alpha", async () => {
  const veil = (alpha) => painted(2, 2, () => grey(200, alpha));
  const both = await painting({ baseColor: veil(128), opacity: painted(1, 1, () => grey(128)) }, {
    alphaMode: "blend",
  });
  const sameAs = async (alpha) =>
    (await diff(both, await painting({ baseColor: veil(alpha) }, { alphaMode: "blend" }))).same;
  assert.deepEqual([await sameAs(64), await sameAs(128)], [true, false]);
});
