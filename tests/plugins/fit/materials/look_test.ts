import assert from "node:assert/strict";
import { encodeImage } from "../../../../core/image/mod.ts";
import { linearColor, PHYSICAL_SLOTS, srgbColor } from "../../../../core/internal.ts";
import { DEFAULT_LIMITS, type Holds, imagesOf, type Material, sampleTrack, valuesOf } from "../../../../core/mod.ts";
import { firstPixelOf, mayHaveAlpha } from "../../../../plugins/fit/materials/glimpses.ts";
import { bmp, flat, grey, imageOf, pixelsOf, png, repeat, rowsOf } from "../../../core/image/fixtures.ts";
import { assertClose } from "../../../support/assert.ts";
import { floats, track } from "../../../support/scenes.ts";
import { fitted } from "../fitted.ts";
import { assertWarnings, fit, PACKED, simple, use, wearing } from "./setup.ts";

const pictureIn = ({ textures }: Material, slot = "baseColor") => rowsOf(textures[slot].image.bytes);
/** The sRGB colour that a blended surface shows over a grey background. */
const over = (background: number, color: readonly number[]) =>
  srgbColor(color).map((part) => part * color[3] + background * (1 - color[3]));

Deno.test("adding is exact over black, and multiplying over white", async () => {
  const baseColor = [...linearColor([0.5, 0.25, 0.125]), 0.5] as const;
  const [glow, shade] = [wearing({ baseColor, blending: "add" }), wearing({ baseColor, blending: "multiply" })];
  assertWarnings(await fit(glow.scene, PACKED), /cannot add colours; made 1 material \("paint"\) blend by brightness/);
  assertWarnings(await fit(shade.scene, PACKED), /cannot multiply colours; .* blend by darkness/);
  assertClose(over(0, glow.material.baseColor), [0.25, 0.125, 0.0625]);
  assertClose(over(1, shade.material.baseColor), [0.75, 0.625, 0.5625]);
  assert.deepEqual([glow.material.alphaMode, glow.material.blending], ["blend", undefined]);
  const kept = wearing({ baseColor, blending: "add" });
  assertWarnings(await fit(kept.scene, simple({ blendings: ["add"] })));
  assert.deepEqual([kept.material.blending, kept.material.baseColor], ["add", baseColor]);
});

Deno.test("pictures, vertex colours and glows give a lowered blend its opacity", async () => {
  const lowered = async (fields: Partial<Material>, colors?: number[]) => {
    const parts = wearing(fields);
    if (colors) parts.primitive.attributes.color0 = floats(3, colors);
    await fit(parts.scene, PACKED);
    return parts;
  };
  const map = async () => use(await imageOf([[grey(0), [100, 50, 0, 255], grey(255)]]));
  const added = await lowered({ blending: "add", textures: { baseColor: await map() } });
  assert.deepEqual(await pictureIn(added.material), [[grey(0, 0), [255, 128, 0, 100], grey(255)]]);
  const multiplied = await lowered({ blending: "multiply", textures: { baseColor: await map() } });
  assert.deepEqual(await pictureIn(multiplied.material), [[grey(0), [100, 50, 0, 255], grey(0, 0)]]);
  assert.deepEqual(multiplied.material.baseColor, [1, 1, 1, 1]);
  const blob = await lowered({ blending: "multiply" }, [0, 0, 0, ...Array(9).fill(1)]);
  assertClose(valuesOf(blob.primitive.attributes.color0!).filter((_, at) => at % 4 === 3), [1, 0, 0, 0]);
  const { material } = await lowered({
    blending: "add",
    baseColor: [0, 0, 0, 1],
    emissive: linearColor([0.5, 0.25, 0]),
  });
  assertClose(over(0, [...material.emissive, material.baseColor[3]]), [0.5, 0.25, 0]);
});

Deno.test("physical terms that the target lacks are named, and glass stays see-through", async () => {
  const terms = { transmission: 1, ior: 1.3, specularStrength: 1, sheen: { color: [1, 0, 0], roughness: 1 } } as const;
  const glass = wearing({ ...terms, baseColor: [1, 1, 1, 0.1] });
  assertWarnings(
    await fit(glass.scene, PACKED),
    /no transmission; opacity .*"paint"/,
    /no index of refraction/,
    /no sheen/,
  );
  const { alphaMode, baseColor, transmission, sheen } = glass.material;
  assert.deepEqual([alphaMode, baseColor[3], transmission, sheen], ["blend", 0.25, undefined, undefined]);
  const held = wearing(terms);
  assertWarnings(await fit(held.scene, simple({ physicalTerms: ["transmission", "ior", "sheen"] })));
  assert.deepEqual([held.material.alphaMode, held.material.transmission], ["opaque", 1]);

  const panes = use(await imageOf([[[0, 9, 9, 255], [255, 9, 9, 255]]]));
  const paint = use(await imageOf([[grey(200, 0), grey(200, 0)]]));
  const window = wearing({ transmission: 1, textures: { baseColor: paint, [PHYSICAL_SLOTS.transmission]: panes } });
  assertWarnings(await fit(window.scene, PACKED), /no transmission/);
  assert.deepEqual(await pictureIn(window.material), [[grey(200), grey(200, 64)]]);
});

Deno.test("glass shows no vertex alpha that it ignored, and a metal with a transmission map lets nothing through", async () => {
  const glass = wearing({ transmission: 1 });
  glass.primitive.attributes.color0 = floats(4, repeat(4, [1, 0, 0, 0]));
  await fit(glass.scene, PACKED);
  assert.deepEqual([...valuesOf(glass.primitive.attributes.color0)], repeat(4, [1, 0, 0, 1]));

  const textures = { [PHYSICAL_SLOTS.transmission]: use(await imageOf([[grey(255)]])) };
  const metal = wearing({ transmission: 1, metalRough: { metallic: 1, roughness: 0 }, textures });
  await fit(metal.scene, PACKED);
  assert.deepEqual(await pictureIn(metal.material), [[grey(255)]]);
});

Deno.test("alpha is suspected behind a long PNG chunk and in a 16-bit BMP, but not in a chunk's text", () => {
  const rgb = (chunks) => png([1, 1, 8, 2], [0, 1, 2, 3], chunks);
  const files = [
    rgb({ iCCP: repeat(9000, [0]), tRNS: [0, 1, 0, 2, 0, 3] }),
    bmp(1, 1, 16, 0, [0, 0, 0, 0]),
    rgb({ tEXt: [116, 82, 78, 83] }),
    rgb({}).subarray(0, 36),
  ];
  assert.deepEqual(files.map(mayHaveAlpha), [true, true, false, false]);
});

Deno.test("a physical map moves to the channel where the target reads it, and its twins go silently", async () => {
  const slot = PHYSICAL_SLOTS.specularStrength;
  const image = await imageOf([[grey(70)]]);
  const { scene, material } = wearing({ textures: { [slot]: use(image, { channel: "r" }), "pod:level": use(image) } });
  const holds = (channels?: "packed") => simple({ slots: [slot], physicalTerms: ["specularStrength"], channels });
  assertWarnings(await fit(scene, holds("packed")));
  assert.deepEqual([await pictureIn(material, slot), imagesOf(scene).length], [[[grey(255, 70)]], 1]);
  assertWarnings(await fit(scene, holds()));
  assert.deepEqual(await pictureIn(material, slot), [[grey(70)]]);
});

Deno.test("a track stays right when fit converts the term that it moves", async () => {
  const colorAt = async (
    fields: Partial<Material>,
    keys: (material: Material) => unknown[],
    holds: Holds,
    time: number,
  ) => {
    const { scene, material } = wearing(fields);
    scene.clips = [{ name: "", duration: 1, tracks: [], propertyTracks: keys(material) }];
    await fit(scene, { ...holds, animation: { properties: [], otherProperties: ["baseColor"], interpolations: [] } });
    assert.deepEqual(scene.clips[0].propertyTracks!.map(({ property }) => property), ["baseColor"]);
    return sampleTrack(scene.clips[0].propertyTracks![0], time);
  };
  const fade = (material: Material) => [track(material, "baseColor", [0, 1], [1, 1, 1, 1, 0, 0, 0, 1])];
  assertClose(over(0, await colorAt({ blending: "add" }, fade, PACKED, 0.5)), srgbColor([0.5, 0.5, 0.5]), 3e-3);
  const textures = { baseColor: use(await imageOf([[[255, 0, 255, 255]]])) };
  assertClose(await colorAt({ textures }, fade, simple({ slots: [] }), 0.5), [0.5, 0, 0.5, 1]);
  const clearing = (material: Material) => [track(material, "transmission", [0, 1], [0, 1], "step")];
  assertClose([(await colorAt({}, clearing, PACKED, 0.9))[3], (await colorAt({}, clearing, PACKED, 1))[3]], [1, 0.25]);
  const glowing = (
    material: Material,
  ) => [...fade(material), track(material, "emissive", [0, 1], [0, 0, 0, 0.5, 0, 0])];
  assertClose(await colorAt({ emissive: [0.1, 0, 0] }, glowing, simple(), 0.5), [0.75, 0.5, 0.5, 1], 2e-3);
});

/** A peak in the middle. */
const hill = () => imageOf(flat(5, 5, grey(0)).map((row, y) => row.map((_, x) => grey(x === 2 && y === 2 ? 255 : 0))));

Deno.test("a height map, in either slot, becomes a normal map whose green points up", async () => {
  for (const slot of ["height", "normal"]) {
    const { scene, material } = wearing({ textures: { [slot]: use(await hill()) } });
    assertWarnings(await fit(scene, PACKED));
    const rows = await pictureIn(material, "normal");
    assert.deepEqual([rows[0][0], rows[1][2], rows[3][2], rows[2][3]], [
      [128, 128, 255, 255],
      [128, 218, 218, 255],
      [128, 37, 218, 255],
      [218, 128, 218, 255],
    ]);
    assert.equal(imagesOf(scene).length, 1);
  }
  const image = await hill();
  const { scene, material } = wearing({ textures: { normal: use(image) } });
  assertWarnings(await fit(scene, simple({ slots: ["normal", "height"] })));
  assert.deepEqual(material.textures, { height: use(image) });
});

Deno.test("a true normal map keeps its bytes, even with a grey corner", async () => {
  for (const corner of [grey(0), [128, 128, 255, 255]]) {
    const image = await imageOf([[corner, [128, 128, 255, 255]]]);
    const { scene, material } = wearing({ textures: { normal: use(image) } });
    await fit(scene, PACKED);
    assert.equal(material.textures.normal!.image, image);
  }
});

Deno.test("the first pixel of a PNG or a JPEG is read from its first bytes alone", async () => {
  const rows = Array.from(
    { length: 96 },
    (_, y) =>
      Array.from(
        { length: 96 },
        (_, x) => y < 16 ? [128, 120, 250, 255] : [x * y % 251, x * x % 241, y * y * x % 239, 255],
      ),
  );
  for (const type of ["image/png", "image/jpeg"] as const) {
    const bytes = await encodeImage(pixelsOf(rows), type);
    const first = await firstPixelOf(bytes.subarray(0, 3000), DEFAULT_LIMITS);
    assertClose(Array.from(first!).slice(0, 3), [128, 120, 250], 3);
    assert.equal(await firstPixelOf(bytes.subarray(0, 30), DEFAULT_LIMITS), undefined);
  }
});

Deno.test("notes point to the materials pass for smeared tiles and opaque cut-outs, and only then", async () => {
  const notesOn = async (fields: Partial<Material>, uvs: number[]) => {
    const { scene, primitive } = wearing(fields);
    primitive.attributes.uv0 = floats(2, uvs);
    return Object.entries((await fitted(scene, PACKED)).said).map(([code, message]) => `${code}: ${message}`).join();
  };
  const square = (side: number) => [0, 0, side, 0, 0, side, side, side];
  const clamped = { baseColor: use(await imageOf([[grey(9)]]), { sampler: { wrapU: "clamp", wrapV: "clamp" } }) };
  assert.match(await notesOn({ textures: clamped }, square(4)), /^clamped-texture: .*"paint".*wrap=repeat$/);
  assert.equal(await notesOn({ textures: clamped }, square(1.1)), "");
  const textures = { baseColor: use(await imageOf([[grey(200), grey(0, 0)]])) };
  assert.match(await notesOn({ textures }, square(1)), /^unused-alpha: .*"paint".*alpha=mask$/);
  assert.equal(await notesOn({ textures }, square(0.5)), "", "the clear part of an atlas");
  assert.equal(await notesOn({ textures, alphaMode: "mask" }, square(1)), "");
  const gloss = { baseColor: use(await imageOf([[grey(9), grey(9, 0), grey(9, 90), grey(9, 140)]])) };
  assert.equal(await notesOn({ textures: gloss }, square(1)), "", "alpha that holds data");
});

Deno.test("a target that moves textures but has no transforms keeps them only on materials that move", async () => {
  const transform = { offset: [0.5, 0], rotation: 0, scale: [1, 1] } as const;
  for (const moves of [true, false]) {
    const texture = use(await imageOf([[grey(9)]]), { transform });
    const { scene } = wearing({ textures: { baseColor: texture } });
    scene.clips = moves ? [{ name: "", duration: 1, tracks: [track(texture, "uvOffset", [0, 1], [0, 0, 1, 0])] }] : [];
    assertWarnings(await fit(scene, simple({}, { animation: { properties: ["uvOffset"], interpolations: [] } })));
    assert.deepEqual([texture.transform, scene.clips.length], moves ? [transform, 1] : [undefined, 0]);
  }
});
