import assert from "node:assert/strict";
import { sampleTrack } from "../../../../core/mod.ts";
import { assertClose } from "../../../support/assert.ts";
import { codesOf, readBytes } from "../../../support/jobs.ts";
import { quadrantsPng } from "../../../support/scenes.ts";
import { FURNISHED, linearTrack, readText, sceneFrom } from "./fixtures.ts";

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
  assert.deepEqual([type, color, intensity, range], ["spot", [1, 0.5, 0.25], 12, 20]);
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
