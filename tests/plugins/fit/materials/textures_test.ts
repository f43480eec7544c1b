import assert from "node:assert/strict";
import { imageSizeOf, imageTypeOf } from "../../../../core/image/mod.ts";
import { cloneScene, imagesOf, type Texture } from "../../../../core/mod.ts";
import { flat, grey, imageOf, png, pvr3, RED, rowsOf, tga } from "../../../core/image/fixtures.ts";
import { assertClose } from "../../../support/assert.ts";
import { clipOf, track } from "../../../support/scenes.ts";
import { fitted } from "../fitted.ts";
import { assertWarnings, fit, PACKED, simple, use, wearing } from "./setup.ts";

const pictureOf = (texture?: Texture) => rowsOf(texture!.image.bytes!);
const metalRough = { metallic: 1, roughness: 1 };
const targa = () => ({
  name: "wall",
  path: "maps/wall.TGA",
  bytes: tga(2, 3, 1, 24, 0, [0, 0, 255, 0, 0, 255, 0, 0, 255]),
});

Deno.test("a scene that fits is unchanged, and none of its images is decoded", async () => {
  const undecodable = { name: "orm", bytes: png([4, 4, 8, 2], []) };
  const channels = { occlusion: "r", roughness: "g", metallic: "b", "own:sheen": "a" } as const;
  const textures = Object.fromEntries(
    Object.entries(channels).map(([slot, channel]) => [slot, use(undecodable, { channel })]),
  );
  const { scene } = wearing({ metalRough, textures: { ...textures, baseColor: use(undecodable) } });
  scene.images.push(undecodable);
  const before = cloneScene(scene);
  assertWarnings(await fit(scene, PACKED));
  assert.deepEqual(scene, before);
});

Deno.test("slots that the target lacks go in one warning, with their tracks", async () => {
  const image = await imageOf([[RED]]);
  const textures = {
    baseColor: use(image),
    ambient: use(image),
    reflection: use(image),
    "other:x": use(image),
    "own:x": use(image),
  };
  const { scene, material } = wearing({ textures });
  const slide = (texture: Texture) => track(texture, "uvOffset", [0, 1], [0, 0, 1, 0]);
  scene.clips = [clipOf("slide", [slide(textures.reflection), slide(textures.baseColor)])];
  assertWarnings(
    await fit(scene, PACKED),
    /^lost-texture: .*2 textures \(reflection, other:x\)/,
    /^lost-animation: .*stand still on 1 material \("paint"\)/,
  );
  assert.deepEqual(Object.keys(material.textures), ["baseColor", "own:x"]);
  assert.deepEqual(scene.clips[0].tracks.map(({ target }) => target), [material.textures.baseColor]);
});

Deno.test("a normal map in the bump slot is kept as one", async () => {
  const normals = wearing({ textures: { height: use(await imageOf([[[128, 128, 255, 255]]])) } });
  assertWarnings(await fit(normals.scene, PACKED));
  assert.deepEqual(Object.keys(normals.material.textures), ["normal"]);
});

Deno.test("grey maps of different sizes are packed into one image that materials share", async () => {
  const [rough, metal] = [await imageOf([[grey(10), grey(20)]], "rough.png"), await imageOf([[grey(30)]])];
  const maps = () => ({ roughness: use(rough), metallic: use(metal) });
  const { scene, material } = wearing({ metalRough, textures: maps() });
  scene.materials.push({ ...material, textures: maps() });
  assertWarnings(await fit(scene, PACKED));
  assert.deepEqual(await pictureOf(material.textures.metallic), [[[255, 10, 30, 255], [255, 20, 30, 255]]]);
  assert.deepEqual([material.textures.roughness!.channel, material.textures.metallic!.channel], ["g", "b"]);
  assert.deepEqual(imagesOf(scene).map(({ path }) => path), ["rough_metal_rough.png"]);
});

Deno.test("packing a wide strip with a tall one does not multiply their sizes", async () => {
  const textures = { roughness: use(await imageOf(flat(64, 1, RED))), metallic: use(await imageOf(flat(1, 32, RED))) };
  await fit(wearing({ metalRough, textures }).scene, PACKED);
  assert.deepEqual(imageSizeOf(textures.metallic.image.bytes!), { width: 64, height: 1 });
});

Deno.test("a lone roughness map does not dim a metal that a clip raises from 0", async () => {
  const textures = { roughness: use(await imageOf([[grey(30)]])) };
  const { scene, material } = wearing({ metalRough: { metallic: 0, roughness: 1 }, textures });
  const raise = track(material, "metalRough.metallic", [0, 1], [0, 1]);
  scene.clips.push({ name: "gild", duration: 1, tracks: [], propertyTracks: [raise as never] });
  await fit(scene, PACKED);
  assert.deepEqual(await pictureOf(material.textures.roughness), [[[255, 30, 255, 255]]]);
});

Deno.test("a lone metallic map does not also act as roughness", async () => {
  const { scene, material } = wearing({ metalRough, textures: { metallic: use(await imageOf([[grey(30)]])) } });
  await fit(scene, PACKED);
  assert.deepEqual(await pictureOf(material.textures.metallic), [[[255, 255, 30, 255]]]);
});

Deno.test("maps that cannot share an image keep roughness, and metallic becomes its mean", async () => {
  const image = await imageOf([[grey(51)]]);
  const tiled = use(image, { transform: { offset: [0, 0], rotation: 0, scale: [2, 2] } });
  const apart = wearing({ metalRough, textures: { roughness: use(image), metallic: tiled } });
  assertWarnings(await fit(apart.scene, PACKED), /placed differently; dropped 1 texture \(metallic\)/);
  assertClose(apart.material.metalRough!.metallic, 0.2);
  assert.deepEqual(await pictureOf(apart.material.textures.roughness), [[[255, 51, 255, 255]]]);

  const missing = wearing({
    metalRough,
    textures: { roughness: use({ name: "r", path: "r.png" }), metallic: use({ name: "m", path: "m.png" }) },
  });
  assertWarnings(await fit(missing.scene, PACKED), /cannot be read.*dropped 1 texture \(metallic\)/);
  assert.deepEqual([missing.material.metalRough!.metallic, missing.material.textures.roughness!.image.path], [
    0,
    "r.png",
  ]);
});

Deno.test("a packed image is split into grey ones", async () => {
  const image = await imageOf([[[10, 20, 30, 255]]], "orm.png");
  const textures = {
    occlusion: use(image, { channel: "r" }),
    roughness: use(image, { channel: "g" }),
    metallic: use(image, { channel: "b" }),
  };
  const { scene } = wearing({ metalRough, textures });
  assertWarnings(await fit(scene, simple({ terms: ["metalRough"], slots: ["occlusion", "roughness", "metallic"] })));
  assert.deepEqual(await Promise.all(Object.values(textures).map(pictureOf)), [[[grey(10)]], [[grey(20)]], [[
    grey(30),
  ]]]);
  assert.deepEqual(imagesOf(scene).map(({ name }) => name), ["orm_occlusion", "orm_roughness", "orm_metallic"]);
  assert.ok(Object.values(textures).every(({ channel }) => !channel));
});

Deno.test("an opacity map joins the base colour's alpha, once", async () => {
  const [mask, cutout] = [await imageOf([[grey(0), grey(102)]]), await imageOf([[[255, 0, 0, 128]]])];
  const cases = [
    [{ baseColor: use(cutout), opacity: use(mask) }, [[255, 0, 0, 0], [255, 0, 0, 51]]],
    [{ opacity: use(mask) }, [grey(255, 0), grey(255, 102)]],
    [{ baseColor: use(cutout), opacity: use(cutout) }, [[255, 0, 0, 128]]],
  ] as const;
  for (const [textures, row] of cases) {
    const { scene, material } = wearing({ alphaMode: "blend", textures });
    assertWarnings(await fit(scene, PACKED));
    assert.deepEqual(Object.keys(material.textures), ["baseColor"]);
    assert.deepEqual(await pictureOf(material.textures.baseColor), [row]);
  }
});

Deno.test("an image of another type becomes PNG, and its path follows", async () => {
  const image = targa();
  assertWarnings(await fit(wearing({ textures: { baseColor: use(image) } }).scene, PACKED));
  assert.deepEqual([image.path, imageTypeOf(image.bytes)?.extension], ["maps/wall.png", "png"]);
  assert.deepEqual(await rowsOf(image.bytes), flat(3, 1, RED));
});

Deno.test("sides grow to powers of two and shrink to the limit, and JPEG stays JPEG", async () => {
  const [small, large] = [
    await imageOf(flat(5, 3, RED), "small.jpeg.jpg"),
    await imageOf(flat(40, 10, [128, 128, 255, 255])),
  ];
  const [own, unused] = [targa(), targa()];
  const { scene } = wearing({ textures: { baseColor: use(small), normal: use(large), "own:x": use(own) } });
  scene.images.push(unused);
  const holds = simple({ slots: ["baseColor", "normal"] }, { images: { powerOfTwo: true, maxSize: 16 } });
  assertWarnings(await fit(scene, holds), /^lost-precision: .*16 pixels; shrank 1 image/);
  assert.deepEqual([imageSizeOf(small.bytes), imageTypeOf(small.bytes)?.extension], [{ width: 8, height: 4 }, "jpg"]);
  assert.deepEqual(imageSizeOf(large.bytes), { width: 16, height: 4 });
  assert.deepEqual([own, unused], [targa(), targa()]);
});

Deno.test("an image that cannot be decoded is a warning that names the cause", async () => {
  const pvrtc2 = () => ({ name: "skin", path: "skin.pvr", bytes: pvr3(5, 6, 6, []) });
  const { scene, material } = wearing({ textures: { baseColor: use(pvrtc2()) } });
  assertWarnings(await fit(scene, PACKED), /^lost-texture: .*"skin.pvr" \(the PVR pixel format PVRTC2 4 bpp is not/);
  assert.deepEqual([material.textures, imagesOf(scene)], [{}, []]);
  const kept = wearing({ textures: { baseColor: use(pvrtc2()) } }).scene;
  assertWarnings(await fit(kept, simple({}, { images: { powerOfTwo: true } })), /^unreadable-image: .*PVRTC2/);
  assert.deepEqual(imagesOf(kept), [pvrtc2()]);
});

Deno.test("a note names the pictures whose compression the target lacks", async () => {
  const skin = { name: "skin", bytes: pvr3(["rgba", 8, 8, 8, 8], 1, 1, RED) };
  const { scene } = wearing({ textures: { baseColor: use(skin), emissive: use(targa()) }, emissive: [1, 1, 1] });
  const { said } = await fitted(scene, PACKED);
  assert.equal(said["converted-image"], 'toy lacks the compression of 1 image ("skin"); decoded and stored as PNG');
});
