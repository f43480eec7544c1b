// Lights, blending, normal maps, and the methods that the scene has terms for.
import assert from "node:assert/strict";
import { decodeImage, encodeImage } from "../../../../core/image/mod.ts";
import {
  createLight,
  createNode,
  createTexture,
  DEFAULT_LIMITS,
  type Image,
  type Material,
  nodesOf,
  srgbToLinear,
} from "../../../../core/mod.ts";
import { transform } from "../../../../mod.ts";
import { methods, skyboxes } from "../../../../plugins/formats/awd/api.ts";
import { assertClose } from "../../../support/assert.ts";
import { assertValidGltf, codesOf, readBytes, roundTrip, writeBytes } from "../../../support/jobs.ts";
import { bendingFlag, floats } from "../../../support/scenes.ts";
import {
  block,
  blocksOf,
  type Bytes,
  contains,
  f32,
  file,
  geometry,
  hasProperty,
  instance,
  light,
  material,
  method,
  NONE,
  sized,
  str,
  text,
  texture,
  TRIANGLE,
  u16,
  u32,
  UVS,
} from "./draft.ts";

const png = (size: number, pixelAt: (x: number, y: number) => number[]) => {
  const data = Uint8Array.from(
    Array.from({ length: size * size }, (_, at) => [...pixelAt(at % size, Math.floor(at / size)), 255]).flat(),
  );
  return encodeImage({ width: size, height: size, data }, "image/png");
};
/** The normals of a round hill. A `green` of 1 points up the picture. */
const hill = (green: number) =>
  png(32, (x, y) => {
    const [u, v] = [(x - 15.5) / 8, (15.5 - y) / 8];
    const slope = Math.exp(-u * u - v * v) * 2;
    return [u * slope, v * slope * green, 1].map((part) =>
      Math.round(127.5 + 127 * part / Math.hypot(u * slope, v * slope, 1))
    );
  });
const [UP, DOWN, GREY] = [await hill(1), await hill(-1), await png(32, (x, y) => new Array(3).fill(x * 4 + y * 4))];
const upperSlope = async ({ bytes }: Partial<Image>) =>
  (await decodeImage(bytes!, DEFAULT_LIMITS)).data[(10 * 32 + 16) * 4 + 1];

const picture = (id: number, bytes: Uint8Array) => block(id, 82, [str(`picture${id}`), 1, sized(bytes), NONE, NONE]);
const effect = (id: number, type: number, values: Record<number, Bytes>) =>
  block(id, 91, [str(`effect${id}`), method(type, values), NONE]);
const link = (id: number) => method(999, { 1: u32(id) });
/** A file whose triangle wears material 9. */
const wearing = (...body: Bytes[]) =>
  file([body, geometry(10, "face", [[TRIANGLE, UVS]]), instance(11, 10, { materials: [9] })]);
const rewritten = async (bytes: Uint8Array) => await writeBytes((await readBytes(bytes)).scene, "awd");
/** A scene as another format would give it. */
async function foreign(change: (material: Material) => void) {
  const { scene } = await roundTrip((await readBytes(wearing(texture(1), material(9, 2, { 2: u32(1) })))).scene, "glb");
  change(scene.materials[0]);
  return scene;
}
const firstPicture = (bytes: Uint8Array, at = 0) => {
  const { data } = blocksOf(bytes, 82).at(at)!;
  const start = 2 + data[0] + 1;
  return { bytes: data.slice(start + 4, start + 4 + new DataView(data.buffer).getUint32(start, true)) };
};

Deno.test("a light's level is a share of pi lux, it fades between its radii, and AWD keeps its numbers", async () => {
  const source = file([light(1, 1, { 1: f32(20), 2: f32(50), 4: f32(0.3), 5: f32(0.7) }), light(2, 1), light(3, 2)]);
  const [ramp, endless, sun] = nodesOf((await readBytes(source)).scene).map((node) => node.light!);
  assertClose([ramp.intensity, ramp.range!, sun.intensity], [0.447988 * Math.PI, 50, Math.PI]);
  assert.deepEqual(ramp.falloff, { constant: 1, linear: 0, quadratic: 0, fadeStart: 20 });
  assert.deepEqual([endless.range, endless.falloff], [undefined, { constant: 1, linear: 0, quadratic: 0 }]);
  const { bytes, diagnostics } = await rewritten(source);
  for (const [key, value] of [[1, 20], [2, 50], [4, 0.3], [5, 0.7]]) {
    assert.ok(hasProperty(blocksOf(bytes, 41)[0].data, key, f32(value)), `property ${key}`);
  }
  assert.deepEqual(diagnostics, []);
});

Deno.test("a lamp in candela gets the level that lights its surroundings alike", async () => {
  const scene = await foreign(() => {});
  const lamp = createLight({ intensity: 54351 });
  scene.roots.push(createNode({ light: lamp, translation: [0, 0, Math.sqrt(54351 / Math.PI)] }));
  const result = await roundTrip(scene, "awd");
  assertClose([nodesOf(result.scene).find(({ light }) => light)!.light!.intensity / Math.PI], [1], 0.03);
  assert.ok(codesOf(result).includes("lost-light"));
});

Deno.test("blend modes become blending, come from it, and keep their numbers", async () => {
  for (
    const [mode, blending, alphaMode] of [
      [1, "add", "blend"],
      [10, "multiply", "opaque"],
      [13, "add", "blend"],
      [8, undefined, "blend"],
      [2, undefined, "blend"],
      [4, undefined, "opaque"],
    ] as const
  ) {
    const source = wearing(material(9, 1, { 1: u32(0x123456), 9: mode }));
    const [read] = (await readBytes(source)).scene.materials;
    assert.deepEqual([read.blending, read.alphaMode, read.baseColor[3]], [blending, alphaMode, mode === 2 ? 0 : 1]);
    const [{ data }] = blocksOf((await rewritten(source)).bytes, 81);
    assert.ok(hasProperty(data, 9, mode) && hasProperty(data, 11, 0) && hasProperty(data, 1, u32(0x123456)));
  }
  const { bytes } = await writeBytes(await foreign((material) => material.blending = "multiply"), "awd");
  assert.ok(hasProperty(blocksOf(bytes, 81)[0].data, 9, 10));
});

Deno.test("a normal map's direction is told from the picture or by the option, and AWD keeps its bytes", async () => {
  for (
    const [bytes, from, isUp, notes] of [[DOWN, "awd", true, 1], [UP, "awd", true, 1], [
      DOWN,
      "awd:normalGreen=up",
      false,
      0,
    ], [UP, "awd:normalGreen=down", false, 0]] as const
  ) {
    const { scene, diagnostics } = await readBytes(
      wearing(picture(1, bytes), material(9, 1, { 3: u32(1) })),
      undefined,
      { from },
    );
    assert.equal(await upperSlope(scene.materials[0].textures.normal!.image) > 128, isUp);
    assert.deepEqual(codesOf({ diagnostics }), new Array(notes).fill("normal-direction"));
    const again = await roundTrip(scene, "awd");
    assert.deepEqual([blocksOf(again.bytes, 82).length, firstPicture(again.bytes).bytes], [1, bytes]);
    assert.equal(await upperSlope(again.scene.materials[0].textures.normal!.image) > 128, isUp);
  }
});

Deno.test("a picture that is also a colour stays as it is there, and a grey one is not turned", async () => {
  const source = wearing(picture(1, DOWN), material(9, 2, { 2: u32(1), 3: u32(1) }));
  const { textures } = (await readBytes(source)).scene.materials[0];
  assert.deepEqual([textures.baseColor!.image.bytes, await upperSlope(textures.normal!.image) > 128], [DOWN, true]);
  assert.equal(blocksOf((await rewritten(source)).bytes, 82).length, 1);
  assert.deepEqual(
    (await readBytes(wearing(picture(1, GREY), material(9, 1, { 3: u32(1) })))).scene.images[0].bytes,
    GREY,
  );
});

Deno.test("another format's normal map is written green down, at its strength, and reads back whatever it shows", async () => {
  const written = async (bytes: Uint8Array, strength?: number) =>
    await roundTrip(
      await foreign(({ textures }) => textures.normal = createTexture({ image: { name: "n", bytes }, strength })),
      "awd",
    );
  const full = await upperSlope(firstPicture((await written(UP)).bytes, -1));
  const half = await upperSlope(firstPicture((await written(UP, 0.5)).bytes, -1));
  assert.ok(full === 255 - await upperSlope({ bytes: UP }) && half > full + 10 && half < 118, `${full}, ${half}`);
  const { image } = (await written(DOWN)).scene.materials[0].textures.normal!;
  assert.deepEqual([await upperSlope(image), image.extras], [await upperSlope({ bytes: DOWN }), undefined]);
});

const CUBE = block(2, 83, [1, str("sky"), [UP, UP, UP, UP, DOWN, GREY].map((face) => sized(face)), NONE, NONE]);
const MAPPED = wearing(
  [
    picture(1, GREY),
    CUBE,
    effect(3, 407, { 1: u32(1) }),
    effect(4, 404, { 1: u32(1) }),
    effect(5, 404, { 1: u32(1), 401: 1 }),
  ],
  [effect(6, 403, { 1: u32(2), 101: f32(0.75) }), effect(7, 402, { 101: f32(0.5), 102: f32(0.5) })],
  block(8, 31, [str("panorama"), u32(2), NONE, NONE]),
  material(9, 1, { 1: u32(0xffffff), 3: u32(1) }, [method(151, { 101: f32(10) }), ...[3, 4, 5, 6, 7].map(link)]),
);

Deno.test("methods that are maps fill slots, stay in the list, and go back as they were", async () => {
  const { scene, scene: { materials: [read] } } = await readBytes(MAPPED);
  assert.deepEqual(Object.keys(read.textures), ["height", "opacity", "occlusion", "emissive", "reflection"]);
  assert.deepEqual([read.textures.height!.strength, read.textures.reflection!.strength, read.alphaMode], [
    2,
    0.75,
    "blend",
  ]);
  assertClose([...read.baseColor, ...read.emissive], [srgbToLinear(0.5), 1, 1, 0.5, 1, 1, 1]);
  assert.equal(methods.get(read)!.length, 6);
  const again = await roundTrip(scene, "awd");
  assert.deepEqual([again.diagnostics, blocksOf(again.bytes, 82).length, again.scene.materials[0].baseColor], [
    [],
    1,
    read.baseColor,
  ]);
  assert.deepEqual(
    methods.get(again.scene.materials[0])!.map(({ type, name }) => [type, name]),
    methods.get(read)!.map(({ type, name }) => [type, name]),
  );
  const [{ data }] = blocksOf(again.bytes, 81);
  assert.ok(hasProperty(data, 3, u32(blocksOf(again.bytes, 82)[0].id)) && hasProperty(data, 10, f32(1)));
});

Deno.test("a script may change the method or the term, and the file follows", async () => {
  const typesAfter = async (change: (material: Material) => unknown) => {
    const { scene } = await readBytes(MAPPED);
    change(scene.materials[0]);
    const [result] = (await roundTrip(scene, "awd")).scene.materials;
    return { result, types: methods.get(result)!.map(({ type }) => type).join() };
  };
  const unmasked = (material: Material) =>
    methods.set(material, methods.get(material)!.filter(({ type }) => type !== "alphaMask"));
  for (const change of [unmasked, ({ textures }: Material) => delete textures.opacity]) {
    assert.equal((await typesAfter(change)).types, "heightMapNormal,lightMap,lightMap,envMap,colorTransform");
  }
  assertClose((await typesAfter((material) => methods.get(material)![5].properties.red = 0)).result.baseColor, [
    0,
    1,
    1,
    0.5,
  ]);
  assertClose((await typesAfter((material) => material.baseColor = [1, 0, 1, 1])).result.baseColor, [1, 0, 1, 1]);
});

Deno.test("another format's maps and glow become methods, and its heights a normal map", async () => {
  const map = () => createTexture({ image: { name: "grey", bytes: GREY } });
  const result = await roundTrip(
    await foreign((material) => {
      Object.assign(material, { alphaMode: "blend", emissive: [1, 0, 0] });
      Object.assign(material.textures, { opacity: map(), occlusion: map(), height: map(), reflection: map() });
    }),
    "awd",
  );
  const effects = blocksOf(result.bytes, 91).map(({ data }) => data);
  for (const [name, type] of [["baseColor", 402], ["reflection", 403], ["occlusion", 404], ["opacity", 407]] as const) {
    assert.ok(effects.some((data) => contains(data, str(name), u16(type))), name);
  }
  assert.ok(hasProperty(effects[0], 601, u32(0xff0000)));
  const [{ emissive, textures }] = result.scene.materials;
  // The heights rise down the picture, so the surface leans up it.
  assert.deepEqual([emissive, textures.height, await upperSlope(textures.normal!.image) > 128], [
    [1, 0, 0],
    undefined,
    true,
  ]);
});

Deno.test("cube textures reach glTF as six named pictures, also after tidying, and come back", async () => {
  const { scene } = await readBytes(MAPPED);
  await transform(scene, ["dedupe", "prune"]);
  const glb = await roundTrip(scene, "glb");
  await assertValidGltf(glb.bytes);
  assert.ok(contains(glb.bytes, text(`"faces":["sky_px","sky_nx","sky_py","sky_ny","sky_pz","sky_nz"]`)));
  assert.deepEqual(glb.scene.images.find(({ name }) => name === "sky_pz")!.bytes, DOWN);
  const back = await roundTrip(glb.scene, "awd");
  const [{ name, cubeTexture }] = skyboxes.get(back.scene)!;
  assert.deepEqual([name, cubeTexture!.faces.map(({ bytes }) => bytes)], ["panorama", [UP, UP, UP, UP, DOWN, GREY]]);
  assert.equal(back.scene.materials[0].textures.reflection!.strength, 0.75);
  assert.ok(!contains(back.bytes, text("awdCubeTextures")));
  const throughPod = await roundTrip((await roundTrip(scene, "pod")).scene, "awd");
  assert.equal(skyboxes.get(throughPod.scene)![0].cubeTexture!.faces.length, 6);
});

Deno.test("a tangent whose sign the UVs do not give is named", async () => {
  for (const sign of [1, -1]) {
    const scene = bendingFlag(), [{ attributes, material }] = scene.roots[1].mesh!.primitives;
    attributes.tangent = floats(4, Array(25).fill([1, 0, 0, sign]).flat());
    material!.textures.normal = { ...material!.textures.baseColor! };
    assert.equal(codesOf(await writeBytes(scene, "awd")).includes("lost-attribute"), sign < 0);
  }
});
