import assert from "node:assert/strict";
import { decodeImage, encodeImage } from "../../../../core/image/mod.ts";
import { DEFAULT_LIMITS, sampleTrack, srgbToLinear, type Texture } from "../../../../core/mod.ts";
import { assertClose } from "../../../support/assert.ts";
import { codesOf, readBytes, writeBytes } from "../../../support/jobs.ts";
import { quadrantsPng } from "../../../support/scenes.ts";
import { FURNISHED, linearTrack, readText, sceneFrom, textOf } from "./fixtures.ts";

const materialFrom = async (body: string, head = "") => (await sceneFrom(`${head} Material {${body}}`)).materials[0];
const param = (attrib: string, value: number) => `Param (attrib = "${attrib}") {float {${value}}}`;
const texture = (attrib: string, body = "") => `Texture (attrib = "${attrib}") {string {"a.png"} ${body}}`;

Deno.test("opengex: a material's colours, opacity and texture are read", async () => {
  const { scene, diagnostics } = await readBytes(FURNISHED, new Map([["paint.png", quadrantsPng()]]));
  const [paint] = scene.materials;
  assert.deepEqual(diagnostics, []);
  assert.deepEqual([paint.name, paint.baseColor, paint.alphaMode, paint.doubleSided], [
    "paint",
    [1, 0.5, 0, 0.25],
    "blend",
    true,
  ]);
  assert.deepEqual([paint.phong, paint.metalRough], [
    { ambient: [0, 0, 0], specular: [0.5, 0.5, 0.5], shininess: 40 },
    undefined,
  ]);
  assert.deepEqual(paint.textures.baseColor!.image.bytes, quadrantsPng());
});

Deno.test("opengex: metal-rough attribs are read under their several names", async () => {
  assert.deepEqual((await materialFrom(param("metalness", 0.5) + param("roughness", 0))).metalRough, {
    metallic: 0.5,
    roughness: 0,
  });
  const mapped = await materialFrom(
    param("roughness", 0) +
      ["metallic", "roughness", "ao", "emission", "dirt"].map((attrib) => texture(attrib)).join(""),
  );
  assert.deepEqual([mapped.metalRough, mapped.phong, mapped.emissive], [{ metallic: 1, roughness: 1 }, undefined, [
    1,
    1,
    1,
  ]]);
  assert.deepEqual(Object.keys(mapped.textures), ["metallic", "roughness", "occlusion", "emissive", "opengex:dirt"]);
});

Deno.test("opengex: colours in other primaries are converted", async () => {
  const head = 'Metric (key = "red") {float[2] {{0.68, 0.32}}} Metric (key = "green") {float[2] {{0.265, 0.69}}}';
  const { baseColor } = await materialFrom('Color (attrib = "diffuse") {float[3] {{0.5, 0.25, 0.25}}}', head);
  assertClose(baseColor, [0.5562, 0.2395, 0.2451, 1], 1e-3);
});

Deno.test("opengex: texture transforms and their tracks move to the top-left origin", async () => {
  const scene = await sceneFrom(FURNISHED);
  const { offset, rotation, scale } = scene.materials[0].textures.baseColor!.transform!;
  assertClose([...offset, rotation, ...scale], [0, -2.25, 0, 2, 3]);
  assert.deepEqual(scene.clips[0].tracks.map(({ property, values }) => [property, [...values]]), [["uvOffset", [
    0,
    -2,
    0,
    -3,
  ]]]);

  const spin = `Rotation %r (kind = "z") {float {0}} Animation {${linearTrack("r", "0, 1", "float {0, 10}")}}`;
  const { clips: [{ tracks }] } = await sceneFrom(`Material {${texture("diffuse", spin)}}`);
  assertClose(tracks.flatMap((track) => sampleTrack(track, 0.7)), [-Math.sin(7), 1 - Math.cos(7), 7], 2e-3);
  const sheared = await readText(`Material {${texture("diffuse", "Transform {float[4] {{1, 0, 1, 1}}}")}}`);
  assert.ok(codesOf(sheared).includes("lost-texture"));
});

Deno.test("opengex: attenuation gives a light its strength, range and cone", async () => {
  const { type, color, intensity, range, innerCone, outerCone } = (await sceneFrom(FURNISHED)).roots[2].light!;
  // All that it shines on lies within the inverse curve's scale, where that does not fade.
  assert.deepEqual([type, color, intensity, range], ["spot", [1, 0.5, 0.25], 3 * Math.PI, 20]);
  assertClose([innerCone, outerCone], [0, Math.PI / 3]);
  const area = await readText('LightNode {ObjectRef {ref {$a}}} LightObject $a (type = "area") {}');
  assert.deepEqual([area.scene.roots[0].light!.type, codesOf(area)], ["point", ["lost-light"]]);
});

Deno.test("opengex: a camera's horizontal angle becomes a vertical one", async () => {
  const cameraFrom = async (body: string, from?: string) =>
    (await readText(
      `Metric (key = "distance") {float {2}} CameraNode {ObjectRef {ref {$c}}} CameraObject $c {${body}}`,
      from,
    )).scene.roots[0].camera!;
  const wide = await cameraFrom(param("fov", Math.PI / 2) + param("near", 1) + param("far", 5));
  assertClose([wide.yfov, wide.aspect!, wide.near, wide.far!], [2 * Math.atan(9 / 16), 16 / 9, 2, 10]);
  assertClose((await cameraFrom(param("fovx", 1), "opengex:aspect=1")).yfov, 1);
  assertClose((await cameraFrom(param("fov", Math.PI / 2) + param("fovy", 2 * Math.atan(0.5)))).aspect!, 2);
  assert.equal((await cameraFrom(param("fovy", 0.5))).aspect, undefined);
});

const color = (attrib: string, rgb: string) => `Color (attrib = "${attrib}") {float[3] {{${rgb}}}}`;
const firstPixel = async (
  { image }: Texture,
) => [...(await decodeImage(image.bytes!, DEFAULT_LIMITS)).data.subarray(0, 4)];

async function withPixel(body: string, ...pixel: number[]) {
  const files = new Map([[
    "a.png",
    await encodeImage({ width: 1, height: 1, data: Uint8Array.from(pixel) }, "image/png"),
  ]]);
  const { scene, diagnostics } = await readBytes(`Material {${body}}`, files);
  const [again, gltf] = [await textOf(scene), await writeBytes(scene, "glb")];
  assert.deepEqual(
    [...diagnostics, ...again.diagnostics, ...gltf.diagnostics].filter(({ severity }) => severity !== "note"),
    [],
  );
  assert.ok(again.text.replace(/\s/g, "").endsWith(`{${body.replace(/\s/g, "")}}`), again.text);
  assert.deepEqual([...again.files].slice(1), [...files]);
  return scene;
}

Deno.test("opengex: a transparency texture becomes opacity, and is written back as it was", async () => {
  const cases = [["", [55, 55, 55, 255], 200], [color("transparency", "0.5, 0.5, 0.5"), [100, 100, 100, 255], 205], [
    "",
    [9, 9, 9, 60],
    60,
  ]] as const;
  for (const [tint, pixel, opacity] of cases) {
    const scene = await withPixel(tint + texture("transparency"), ...pixel);
    const [{ textures, alphaMode, baseColor }] = scene.materials;
    assert.deepEqual([(await firstPixel(textures.opacity!))[0], alphaMode, baseColor[3]], [opacity, "blend", 1]);
    assert.equal(textures["opengex:transparency"]!.image.name, "a");
    scene.materials[0].doubleSided = true;
    assert.deepEqual((await textOf(scene)).text.match(/(?<=Texture \(attrib = ")\w+/g), ["opacity"]);
  }
});

Deno.test("opengex: an emission colour adds to its texture", async () => {
  const [{ emissive, textures }] =
    (await withPixel(color("emission", "0.5, 0, 2") + texture("emission"), 0, 128, 255, 255)).materials;
  const pixel = await firstPixel(textures.emissive!);
  assertClose(emissive.map((factor, k) => factor * srgbToLinear(pixel[k] / 255)), [0.5, 0.216, 3], 0.005);
});
