import assert from "node:assert/strict";
import type { PhongTerms } from "../../../../core/mod.ts";
import { BLACK, grey, imageOf, RED, rowsOf, WHITE } from "../../../core/image/fixtures.ts";
import { assertClose } from "../../../support/assert.ts";
import { assertWarnings, fit, PACKED, simple, use, wearing } from "./setup.ts";

const phong = (specular: number, shininess: number): PhongTerms => ({
  ambient: [0, 0, 0],
  specular: [specular, specular, specular],
  shininess,
});

Deno.test("Phong becomes a dielectric that is rougher the wider or fainter its highlight", async () => {
  for (
    const [terms, roughness] of [[phong(1, 30), 0.5], [phong(0, 500), 1], [phong(0.04, 500), 0.7], [
      undefined,
      1,
    ]] as const
  ) {
    const { scene, material } = wearing({ phong: terms });
    assertWarnings(await fit(scene, PACKED));
    assertClose([material.metalRough!.metallic, material.metalRough!.roughness], [0, roughness], 1e-3);
    assert.equal(material.phong, undefined);
  }
});

Deno.test("a dielectric's roughness survives a trip through Phong", async () => {
  for (const roughness of [0.25, 0.5, 0.8, 1]) {
    const { scene, material } = wearing({ metalRough: { metallic: 0, roughness } });
    assertWarnings(await fit(scene, simple()));
    if (roughness === 0.5) assertClose([material.phong!.shininess, material.phong!.specular[0]], [30, 0.04 / 0.29]);
    await fit(scene, PACKED);
    assertClose(material.metalRough!.roughness, roughness);
  }
});

Deno.test("a metal keeps its colour in Phong, tints its highlight and is reported", async () => {
  const { scene, material } = wearing({ baseColor: [1, 0.25, 0, 1], metalRough: { metallic: 1, roughness: 0.5 } });
  assertWarnings(await fit(scene, simple()), /^lost-material: own has no metals; 1 material \("paint"\)/);
  assertClose(material.phong!.specular, [0.8, 0.5, 0]);
  assert.deepEqual(material.baseColor, [1, 0.25, 0, 1]);
});

Deno.test("a target with both kinds of terms gets Phong ones added only if it asks", async () => {
  const metalRough = { metallic: 1, roughness: 0.5 };
  for (const alwaysFirstTerms of [false, true]) {
    const { scene, material } = wearing({ metalRough });
    assertWarnings(await fit(scene, simple({ terms: ["phong", "metalRough"], alwaysFirstTerms })));
    assert.deepEqual([material.metalRough, material.phong?.shininess], [metalRough, alwaysFirstTerms ? 30 : undefined]);
  }
});

Deno.test("a metallic factor of 1 under a black map is no metal", async () => {
  const textures = { metallic: use(await imageOf([[[255, 255, 0, 255]]]), { channel: "b" }) };
  const { scene, material } = wearing({ metalRough: { metallic: 1, roughness: 0.5 }, textures });
  assertWarnings(await fit(scene, simple()), /^lost-texture: .*dropped 1 texture \(metallic\)/);
  assertClose(material.phong!.specular[0], 0.04 / 0.29);
});

Deno.test("shininess and roughness maps turn into one another", async () => {
  const { scene, material } = wearing({
    phong: phong(1, 30),
    textures: { shininess: use(await imageOf([[BLACK, WHITE]])) },
  });
  assertWarnings(await fit(scene, PACKED));
  assert.deepEqual(material.metalRough, { metallic: 0, roughness: 1 });
  assert.deepEqual(await rowsOf(material.textures.roughness!.image.bytes!), [[WHITE, grey(128)]]);
  assertWarnings(await fit(scene, simple({ slots: ["shininess"] })));
  assert.equal(material.phong!.shininess, 128);
  assert.deepEqual(await rowsOf(material.textures.shininess!.image.bytes!), [[grey(2), grey(59)]]);
});

Deno.test("switches that the target lacks are cleared, with one warning each", async () => {
  const { scene, material } = wearing({ unlit: true, doubleSided: true, alphaMode: "mask" });
  scene.materials.push({ ...material });
  assertWarnings(
    await fit(scene, simple()),
    /unlit.* 2 materials/,
    /double-sided.* 2 materials/,
    /masks.* 2 materials/,
  );
  assert.deepEqual([material.unlit, material.doubleSided, material.alphaMode], [false, false, "blend"]);
});

Deno.test("a mask that must blend keeps its outline", async () => {
  const textures = { baseColor: use(await imageOf([[grey(9, 127), grey(9, 128)]])) };
  const { scene, material } = wearing({ alphaMode: "mask", alphaCutoff: 0.25, baseColor: [1, 1, 1, 0.5], textures });
  await fit(scene, simple());
  assert.deepEqual(await rowsOf(textures.baseColor.image.bytes!), [[grey(9, 0), grey(9)]]);
  assert.equal(material.baseColor[3], 1);
});

Deno.test("a black surface that only glowed keeps its picture as paint", async () => {
  const glow = use(await imageOf([[RED]]));
  const { scene, material } = wearing({ baseColor: [0, 0, 0, 1], emissive: [2, 0.5, 0], textures: { emissive: glow } });
  assertWarnings(await fit(scene, simple()), /^lost-material: own has no emissive colour/);
  assert.deepEqual([material.baseColor, material.emissive, material.textures], [[1, 0.5, 0, 1], [0, 0, 0], {
    baseColor: glow,
  }]);
});

Deno.test("a dropped emissive map leaves its mean, not a white glow", async () => {
  const { scene, material } = wearing({
    emissive: [1, 1, 1],
    textures: { emissive: use(await imageOf([[RED, BLACK]])) },
  });
  assertWarnings(await fit(scene, simple({ emissive: true })), /^lost-texture: .*\(emissive\)/);
  assertClose(material.emissive, [0.5, 0, 0], 0.01);
});

Deno.test("a target that holds nothing loses materials, UVs and images", async () => {
  const { scene, primitive } = wearing({ textures: { baseColor: use(await imageOf([[RED]])) } });
  assertWarnings(await fit(scene, {}), /^lost-material/, /^lost-uv/, /^lost-texture/);
  assert.deepEqual([primitive.material, primitive.attributes.uv0, scene.images], [undefined, undefined, []]);
});
