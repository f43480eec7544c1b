import assert from "node:assert/strict";
import {
  compose,
  localMatrix,
  nodesOf,
  poseOf,
  primitivesOf,
  srgbToLinear,
  transformPoint,
} from "../../../../core/mod.ts";
import { assertClose, assertFails, drawnTriangles } from "../../../support/assert.ts";
import { codesOf, readBytes } from "../../../support/jobs.ts";
import { quadrantsPng } from "../../../support/scenes.ts";
import {
  at,
  attribute,
  block,
  type Bytes,
  camera,
  container,
  f32,
  f64,
  file,
  geometry,
  instance,
  join,
  light,
  material,
  NONE,
  picker,
  props,
  put,
  QUARTER_TURN,
  sized,
  str,
  stream,
  text,
  texture,
  TRIANGLE,
  u16,
  u32,
  UVS,
} from "./draft.ts";

const sceneFrom = async (...body: Bytes[]) => (await readBytes(file(body))).scene;
const partFrom = async (streams: Bytes, properties = NONE) =>
  primitivesOf(await sceneFrom(geometry(1, "face", [streams], properties), instance(2, 1)))[0];

Deno.test("z is negated and triangles are turned round, and missing normals are derived", async () => {
  const { attributes, indices } = await partFrom([UVS, TRIANGLE]);
  assertClose(attributes.position.array, [0, 0, -1, 0, 1, -1, 1, 0, -1], 0);
  assertClose(indices, [0, 2, 1], 0);
  assertClose(attributes.uv0!.array, [0, 1, 0, 0, 1, 1], 0);
  assertClose(attributes.normal!.array, [0, 0, 1, 0, 0, 1, 0, 0, 1]);
});

Deno.test("streams are typed by their kind, whatever their label or the sub-geometry's length says", async () => {
  const streams = join(
    stream(1, 4, f32(0, 0, 1, 0, 1, 1, 1, 0, 1)),
    stream(30, 1, [1, 2, 3]),
    stream(2, 6, u16(0, 1, 2)),
  );
  const streamsOnly = block(1, 1, [str("face"), u16(1), NONE, u32(streams.length), NONE, streams, NONE, NONE]);
  assert.deepEqual(drawnTriangles(await sceneFrom(streamsOnly, instance(2, 1))), [[0, 0, -1, 1, 0, -1, 0, 1, -1]]);
});

Deno.test("indices have 32 bits when labelled so over more than 65,535 vertices", async () => {
  const { indices } = await partFrom([stream(1, 7, new Uint8Array(12 * 65537)), stream(2, 6, u32(0, 65536, 1))]);
  assert.deepEqual([...indices], [0, 1, 65536]);
});

Deno.test("UV scale, a second UV set and tangents", async () => {
  const tangents = stream(5, 7, f32(1, 0, 0, 1, 0, 0, 0, 0, 1));
  const second = stream(8, 7, f32(1, 2, 3, 4, 5, 6));
  const { attributes } = await partFrom([second, TRIANGLE, UVS, tangents], props({ 1: f32(2), 2: f32(3) }));
  assertClose(attributes.uv0!.array, [0, 3, 0, 0, 2, 3]);
  assertClose(attributes.uv1!.array, [1, 2, 3, 4, 5, 6]);
  assertClose(attributes.tangent!.array, [1, 0, 0, 1, 1, 0, 0, 1, 0, 0, -1, 1]);
  const mirrored = await partFrom([TRIANGLE, stream(3, 7, f32(1, 1, 1, 0, 0, 1)), tangents]);
  assert.equal(mirrored.attributes.tangent!.array[3], -1);
});

Deno.test("bad geometry is refused with its place, and a stream of the wrong length is dropped", async () => {
  const error = await assertFails(
    () => partFrom([TRIANGLE[0], stream(2, 5, u16(0, 1, 3))]),
    "malformed",
    /uses vertex 3/,
  );
  assert.equal(error.offset, 23);
  await assertFails(() => partFrom([stream(1, 7, f32(0, NaN, 0))]), "malformed", /not a finite number/);
  await assertFails(() => sceneFrom(block(1, 1, [str(""), u16(60000), NONE])), "truncated", /needs 480000 bytes/);
  const result = await readBytes(file(geometry(1, "face", [[TRIANGLE, stream(3, 7, f32(0, 0))]])));
  assert.deepEqual([codesOf(result), result.scene.spareMeshes.length], [["lost-attribute"], 1]);
});

Deno.test("matrices are mirrored, and a pivot moves the node", async () => {
  const turned = f32(...QUARTER_TURN, 1, 2, 3);
  const [plain, pivoted, nan] = (await sceneFrom(
    container(1, "plain", 0, turned),
    container(2, "pivoted", 0, turned, props({ 1: f32(10) })),
    container(3, "nan", 0, f32(NaN, ...new Array(11).fill(5))),
  )).roots;
  assertClose(transformPoint(localMatrix(plain), [1, 0, 0]), [1, 2, -2]);
  assertClose(transformPoint(localMatrix(pivoted), [10, 0, 0]), [11, 2, -3]);
  assertClose(localMatrix(nan), compose({}));
  const old = await readBytes(file(container(1, "pivoted", 0, turned, props({ 1: f32(10) })), { minor: 0 }));
  assertClose(old.scene.roots[0].translation, [1, 2, -3]);
});

Deno.test("instances share a mesh where their materials agree, and the last material repeats", async () => {
  const { roots: [a, b, c], materials } = await sceneFrom(
    geometry(1, "faces", [TRIANGLE, TRIANGLE, TRIANGLE]),
    [material(2, 1), material(3, 1)],
    [instance(4, 1, { materials: [2, 3] }), instance(5, 4, { materials: [2, 3] }), instance(6, 1, { materials: [0] })],
  );
  assert.equal(a.mesh, b.mesh);
  assert.deepEqual(a.mesh!.primitives.map(({ material }) => materials.indexOf(material!)), [0, 1, 1]);
  assert.equal(c.mesh!.primitives[0].material, undefined);
  assert.equal(c.mesh!.primitives[0].indices, a.mesh!.primitives[0].indices);
});

Deno.test("references: a camera takes no children, a wrong one warns, a forward one or a cycle fails", async () => {
  const result = await readBytes(
    file([camera(1, 5001, {}), container(2, "a", 1), material(3, 1), container(4, "b", 3)]),
  );
  assert.deepEqual([result.scene.roots.length, codesOf(result)], [3, ["bad-reference"]]);
  await assertFails(() => sceneFrom(container(1, "self", 1)), "malformed", /earlier block/);
  await assertFails(() => sceneFrom(light(1, 1), container(2, "a", 1), put(3, 1, 2)), "malformed", /cycle/);
  const chain = Array.from({ length: 1001 }, (_, k) => container(k + 1, "", k));
  await assertFails(() => sceneFrom(chain), "limit-exceeded", /depth/);
});

Deno.test("lenses", async () => {
  const [wide, flat, offCenter] = (await sceneFrom(
    camera(1, 5001, { 101: f32(90) }),
    camera(2, 5002, { 101: f32(8) }, { 101: f32(1), 102: f32(9) }),
    camera(3, 5003, { 101: f32(0), 102: f32(8), 103: f32(-1), 104: f32(3) }),
  )).roots;
  assertClose([wide.camera!.yfov, wide.camera!.near, wide.camera!.far!], [Math.PI / 2, 20, 3000]);
  assertClose(localMatrix(wide), compose({ translation: [0, 0, 5] }));
  assertClose([flat.camera!.height, flat.camera!.near, flat.camera!.far!], [8, 1, 9]);
  assertClose([offCenter.camera!.height, offCenter.camera!.aspect!, ...offCenter.translation], [4, 2, 4, 1, 5]);
});

Deno.test("a directional light follows its direction, and a command puts a light under its parent", async () => {
  const scene = await sceneFrom(
    light(1, 2, { 21: f32(0), 22: f32(-3), 23: f32(4) }, f32(...QUARTER_TURN, 7, 7, 7)),
    light(2, 1, { 2: f32(30), 3: u32(0xff0080), 5: f32(2) }, at(9, 9, 9)),
    container(3, "holder", 0, at(1, 0, 0)),
    put(4, 2, 3, at(0, 0, 2)),
  );
  const [sun, holder, bulb] = nodesOf(scene);
  assertClose(transformPoint(localMatrix(sun), [0, 0, -5]), [0, -3, -4]);
  assert.deepEqual([nodesOf(scene).length, holder.children], [3, [bulb]]);
  assertClose(poseOf(scene).world.get(bulb)!.slice(12, 15), [1, 0, -2]);
  assertClose([...bulb.light!.color, bulb.light!.intensity, bulb.light!.range!], [
    1,
    0,
    srgbToLinear(128 / 255),
    2 * Math.PI,
    30,
  ]);
});

Deno.test("materials take Away3D's defaults and colours in B, G, R order", async () => {
  const { materials: [bare, red, cutOut] } = await sceneFrom(
    texture(1),
    material(2, 1),
    material(3, 1, { 1: [0, 0, 255, 0], 7: 1, 10: f32(0.5), 18: f32(0), 19: f32(8) }),
    material(4, 2, { 1: u32(0xff), 2: u32(1), 3: u32(1), 5: 0, 12: f32(0.25) }),
  );
  assertClose(bare.baseColor, [...new Array(3).fill(srgbToLinear(0.8)), 1]);
  assert.deepEqual([red.baseColor, red.alphaMode, red.doubleSided], [[1, 0, 0, 0.5], "blend", true]);
  assert.deepEqual(red.phong, { ambient: [1, 1, 1], specular: [0, 0, 0], shininess: 8 });
  assert.deepEqual([cutOut.baseColor, cutOut.alphaMode, cutOut.alphaCutoff], [[1, 1, 1, 1], "mask", 0.25]);
  const { image, sampler } = cutOut.textures.baseColor!;
  assert.deepEqual([image.bytes, sampler.wrapU, sampler.magFilter], [quadrantsPng(), "clamp", "nearest"]);
  assert.equal(cutOut.textures.normal!.image, image);
});

Deno.test("a malformed property list keeps what came before the fault", async () => {
  const list = sized(u16(1), sized(u32(0xff0000)), u16(11), u32(0), 1, u16(13), sized(1));
  const { materials } = await sceneFrom(block(1, 81, [str("odd"), 1, 0, list, NONE]));
  assert.deepEqual(materials[0].baseColor, [1, 0, 0, 1]);
});

Deno.test("a material without a light picker is unlit only in a file that has pickers", async () => {
  const unlit = async (body: Bytes, from = "awd") =>
    (await readBytes(file(body), undefined, { from })).scene.materials.map((material) => material.unlit);
  const mixed = [light(1, 1), picker(2, 1), material(3, 1, { 22: u32(2) }), material(4, 1)];
  assert.deepEqual(await unlit(mixed), [false, true]);
  assert.deepEqual(await unlit(mixed, "awd:unlit=never"), [false, false]);
  assert.deepEqual(await unlit(material(1, 1)), [false]);
  assert.deepEqual(await unlit(material(1, 1), "awd:unlit=always"), [true]);
});

Deno.test("an external texture is found beside the file, percent-encoded or not", async () => {
  const bytes = file(block(1, 82, [str("wood"), 0, sized(text("maps/a%20b.png")), NONE, NONE]));
  const { scene } = await readBytes(bytes, new Map([["maps/a b.png", quadrantsPng()]]));
  assert.deepEqual([scene.images[0].name, scene.images[0].bytes], ["wood", quadrantsPng()]);
  assert.deepEqual(codesOf(await readBytes(bytes)), ["missing-texture"]);
});

Deno.test("user attributes become extras", async () => {
  const attributes = sized(
    attribute("__proto__", 31, text("é")),
    attribute("count", 2, u16(-2)),
    attribute("old", 11, f32(0.5)),
    attribute("list", 6, u32(1, 2, 3)),
    attribute("on", 21, 1),
    attribute("place", 42, f64(1, 2, 3)),
    attribute("raw", 32, [7]),
    attribute("hp", 4, 9, 5),
  );
  const { roots } = await sceneFrom(block(1, 254, [5, str("urn:game")]), container(2, "a", 0, at(), NONE, attributes));
  const expected =
    `{"__proto__":"é","count":-2,"old":0.5,"list":[1,2,3],"on":true,"place":[1,2,3],"raw":[7],"{urn:game}hp":9}`;
  assert.equal(JSON.stringify(roots[0].extras), expected);
});

Deno.test("metadata may be empty or have uncounted lengths, and a name may be Windows-1252", async () => {
  const prefab = block(0, 255, [u32(14), u16(4), u32(8), str("Prefab3D"), NONE]);
  assert.equal((await sceneFrom(block(0, 255, []), prefab)).metadata.generator, "Prefab3D");
  const result = await readBytes(file(block(1, 22, [NONE, at(), u16(1), 0xe9, NONE, NONE])));
  assert.deepEqual([result.scene.roots[0].name, codesOf(result)], ["é", ["guessed-encoding"]]);
});
