import assert from "node:assert/strict";
import * as fc from "fast-check";
import { decode, encode } from "fast-png";
import { triangulatePolygons } from "../../../../core/geometry/mod.ts";
import {
  createMaterial,
  createNode,
  createPrimitive,
  createTexture,
  IDENTITY,
  poseOf,
  primitivesOf,
  type Scene,
} from "../../../../core/mod.ts";
import { assertClose, assertDrawsSame, assertFails } from "../../../support/assert.ts";
import { codesOf, readBytes, roundTrip, writeBytes } from "../../../support/jobs.ts";
import { bendingFlag, clipOf, floats, grid, meshNode, quadrantsPng, sceneOf, track } from "../../../support/scenes.ts";
import { binary, bodyOf, bytesOf, chunk, chunksOf, f32, head, sceneFrom, streamOf, u16, u32 } from "./fixtures.ts";

const triangle = (fields = {}) =>
  createPrimitive({ attributes: { position: floats(3, [0, 0, 0, 2, 0, 0, 0, 1, 0]) }, ...fields });

Deno.test("m3d writes known bytes: floats, a colour on every vertex, unit normals and Kd", async () => {
  const primitive = triangle({ material: createMaterial({ name: "red", baseColor: [1, 0, 0, 0.5] }) });
  primitive.attributes.uv0 = floats(2, [0, 1, 3, 1, 0, 1]);
  primitive.material!.metalRough = { metallic: 0, roughness: 0.5 };
  const { bytes } = await writeBytes(sceneOf(meshNode("t", [primitive])), "m3d:compression=none");
  const expected = binary(
    head({ ci: 0, ti: 0 }, "t\0\0\0\0red\0"),
    chunk("CMAP", u32(0xff0000ff, 0xffffffff)),
    chunk("TMAP", f32(0, 0, 3, 0)),
    chunk("VRTS", f32(0, 0, 0, 1), 1, f32(2, 0, 0, 1), 1, f32(0, 1, 0, 1), 1, f32(0, 0, 1, 1), 1),
    chunk("MTRL", 5, 0, 0, 64, f32(0.5), 65, f32(0)),
    chunk("MESH", 0, 5, 0x33, [0, 0, 3], [1, 1, 3], [2, 0, 3]),
  );
  assert.deepEqual(bytes, expected);
});

Deno.test("m3d writes known bones, weights that sum to 255 and frames up to the duration", async () => {
  const scene = bendingFlag(2);
  scene.clips[0].duration = 1.5;
  const { bytes } = await writeBytes(scene, "m3d");
  assert.deepEqual(
    bodyOf(bytes, "BONE"),
    bytesOf(2, 3, [255, 8, 10, 11], [0, 13, 12, 11], [255, 0, 0], [128, 127, 0, 1], [255, 0, 1]),
  );
  assert.deepEqual(
    bodyOf(bytes, "ACTN").subarray(1),
    bytesOf(u16(3), u32(1500), u32(0), 1, [1, 12, 11], u32(1000), 1, [1, 12, 13], u32(1500), 0),
  );
  assert.deepEqual(bodyOf(bytes, "ASET").subarray(1), quadrantsPng());
});

Deno.test("m3d draws the same in every coordinate type", async () => {
  const tolerances = { int8: 0.02, int16: 0.002, float: 0.002, double: 0.002 };
  for (const [code, [type, tolerance]] of Object.entries(tolerances).entries()) {
    const { scene, bytes } = await roundTrip(bendingFlag(), `m3d:coordinates=${type}`);
    assert.equal(bodyOf(bytes, "HEAD")[4] & 3, code);
    assertDrawsSame(scene, bendingFlag(), tolerance);
  }
});

Deno.test("m3d scales integers by the farthest translation, and keeps floats for UVs that tile", async () => {
  const node = meshNode("t", [triangle()]);
  const scene = { ...sceneOf(node), clips: [clipOf("go", [track(node, "translation", [0, 1], [0, 0, 0, -8, 0, 0])])] };
  const { bytes } = await writeBytes(scene, "m3d:coordinates=int8");
  assert.deepEqual(bodyOf(bytes, "HEAD").slice(0, 4), f32(8));
  assert.deepEqual(bodyOf(bytes, "VRTS").slice(6, 10), bytesOf(32, 0, 0, 127));
  primitivesOf(scene)[0].attributes.uv0 = floats(2, [0, 0, 2, 0, 0, 1]);
  const tiled = await roundTrip(scene, "m3d:coordinates=int8");
  assert.ok(codesOf(tiled).includes("kept-precision"));
  assertClose(streamOf(tiled.scene, "uv0"), [0, 0, 2, 0, 0, 1], 0);
});

Deno.test("m3d widens an index before it reaches the two reserved values", async () => {
  for (const [count, code] of [[253, 0], [254, 1], [65533, 1], [65534, 2]]) {
    const array = Float32Array.from({ length: count * 3 }, (_, at) => at);
    const points = createPrimitive({ mode: "points", attributes: { position: { array, size: 3 } } });
    const { bytes, scene } = await roundTrip(sceneOf(meshNode("", [points])), "m3d:polygons=true,compression=none");
    assert.equal(bytes[20] >> 2 & 3, code);
    assert.equal(streamOf(scene, "position")[count * 3 - 1], count * 3 - 1);
  }
});

Deno.test("m3d writes one run for each material, opaque ones first", async () => {
  const glass = createMaterial({ name: "glass", alphaMode: "blend", baseColor: [1, 1, 1, 0.2] });
  const [wood, twin] = [createMaterial({ name: "wood" }), createMaterial({ name: "wood" })];
  const primitives = [glass, wood, twin, undefined, wood].map((material) => triangle({ material }));
  const { scene, bytes } = await roundTrip(sceneOf(meshNode("", primitives)), "m3d");
  assert.deepEqual(primitivesOf(scene).map(({ material }) => material?.name), [undefined, "wood", "wood_2", "glass"]);
  assert.equal(bodyOf(bytes, "MESH").length, 5 * 7 + 3 * 2);
});

Deno.test("m3d bakes a plain material into vertex colours, which it would hide", async () => {
  const primitive = triangle({ material: createMaterial({ baseColor: [0.5, 1, 1, 1] }) });
  primitive.attributes.color0 = floats(3, [1, 0, 0, 0, 1, 0, 0, 0, 0]);
  const baked = await roundTrip(sceneOf(meshNode("", [primitive])), "m3d");
  assertClose(streamOf(baked.scene, "color0"), [128, 0, 0, 255, 0, 255, 0, 255, 0, 0, 0, 255], 0);
  assert.ok(codesOf(baked).includes("lost-material"));
  primitive.material!.emissive = [1, 0, 0];
  assert.ok(codesOf(await writeBytes(sceneOf(meshNode("", [primitive])), "m3d")).includes("lost-color"));
});

Deno.test("m3d puts maps where raylib or the specification looks, and reads both back", async () => {
  const slots = ["normal", "roughness", "metallic", "height"] as const;
  const picture = (value: number) =>
    encode({ width: 1, height: 1, channels: 3, data: Uint8Array.of(value, value, value || 255) });
  const textures = Object.fromEntries(
    slots.map((name, at) => [name, createTexture({ image: { name, bytes: picture(at) } })]),
  );
  const material = createMaterial({ textures, metalRough: { metallic: 1, roughness: 1 } });
  for (const [maps, ids] of [["raylib", [134, 136, 192, 193, 254, 255]], ["spec", [136, 192, 193, 134]]] as const) {
    const { bytes, scene } = await roundTrip(sceneOf(meshNode("", [{ ...grid(), material }])), `m3d:maps=${maps}`);
    assert.deepEqual([...bodyOf(bytes, "MTRL").subarray(13).filter((_, at) => at % 2 === 0)], ids);
    assert.deepEqual(slots.map((slot) => scene.materials[0].textures[slot]?.image.name), slots);
  }
});

Deno.test("m3d removes alpha that an opaque material ignores, and can leave textures beside", async () => {
  const scene = bendingFlag(1);
  const { image } = primitivesOf(scene)[0].material!.textures.baseColor!;
  image.bytes = encode({ width: 1, height: 1, data: Uint8Array.of(1, 2, 3, 0) });
  const { bytes, files, scene: back } = await roundTrip(scene, "m3d:embed=false");
  assert.ok(!chunksOf(bytes).some(([magic]) => magic === "ASET"));
  assert.deepEqual([...decode(files.get("model_quadrants.png")!).data.subarray(0, 3)], [1, 2, 3]);
  assert.deepEqual([back.materials[0].alphaMode, back.images[0].path], ["opaque", "model_quadrants.png"]);
});

Deno.test("m3d writes polygons, lines and points only when asked", async () => {
  const scene = await sceneFrom("Vertex|0 0 0 1|1 0 0 1|1 1 0 1|0 1 0 1", "Mesh|0 1 2 3|0 1|2");
  const plain = await writeBytes(scene, "m3d");
  assert.deepEqual(bodyOf(plain.bytes, "MESH"), bytesOf(0x32, 0, 4, 1, 4, 2, 4, 0x32, 0, 4, 2, 4, 3, 4));
  assert.deepEqual(codesOf(plain), ["lost-primitive"]);
  const { bytes } = await writeBytes(scene, "m3d:polygons=true");
  assert.deepEqual(bodyOf(bytes, "MESH"), bytesOf(0x42, 0, 4, 1, 4, 2, 4, 3, 4, 0x20, 0, 1, 0x10, 2));
});

function skinnedTo(count: number, weights: number[]): Scene {
  const joints = Array.from({ length: count }, () => createNode());
  const primitive = triangle({ skin: { name: "", joints, inverseBinds: joints.map(() => IDENTITY) } });
  const size = weights.length;
  primitive.attributes.joints = { array: Uint16Array.from({ length: 3 * size }, (_, at) => at % size), size };
  primitive.attributes.weights = floats(size, [...weights, ...weights, ...weights]);
  primitive.attributes.normal = floats(3, [0, 0, 1, 0, 0, 1, 0, 0, 1]);
  return sceneOf(...joints, meshNode("", [primitive]));
}

Deno.test("m3d keeps eight influences, largest first, and says what raylib makes of that", async () => {
  const scene = skinnedTo(5, [15, 60, 30, 105, 45].map((weight) => weight / 255));
  const all = await writeBytes(scene, "m3d");
  assert.deepEqual(bodyOf(all.bytes, "BONE").slice(22, 35), bytesOf([105, 60, 45, 30, 15, 0, 0, 0], 3, 1, 4, 2, 0));
  assert.match(all.diagnostics.find(({ code }) => code === "raylib-limit")!.message, /up to 6% of the weight on 3/);
  assert.deepEqual(codesOf(await writeBytes(scene, "m3d:influences=4")), ["lost-influences"]);
  const crowd = await roundTrip(skinnedTo(256, [1]), "m3d");
  assert.deepEqual(crowd.diagnostics.map(({ severity, code }) => [severity, code]), [["warning", "raylib-limit"]]);
  assert.equal(crowd.scene.roots[255].name, "b0FF");
});

/** The bone's x over time, after a round trip of a track that moves it through `xs`. */
async function motionOf(times: number[], xs: number[], interpolation: string) {
  const source = skinnedTo(1, [1]);
  const values = xs.flatMap((x) => [x, 0, 0]);
  source.clips = [clipOf("", [track(source.roots[0], "translation", times, values, interpolation)])];
  const { scene } = await roundTrip(source, "m3d:compression=none");
  return { scene, xAt: (time: number) => poseOf(scene, scene.clips[0], time).world.get(scene.roots[0])![12] };
}

Deno.test("A3: m3d keeps a step sharp, as a ramp of one millisecond that ends on the key", async () => {
  const { xAt } = await motionOf([0, 1.01, 2.0007], [0, 10, 20], "step");
  assertClose([0.5, 1.009, 1.01, 1.999, 2.0007].map(xAt), [0, 0, 10, 10, 20], 1e-3);
  const squeezed = await motionOf([0, 1.0001, 1.0002, 2], [0, 0, 10, 10], "linear");
  assertClose([0.999, 1.0002, 1.5].map(squeezed.xAt), [0, 10, 10], 1e-3);
});

Deno.test("m3d reaches every key's value within half a millisecond, and lasts at least 17", async () => {
  const keys = fc.array(fc.tuple(fc.double({ min: 0.002, max: 0.3, noNaN: true }), fc.nat(9)), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(keys, async (steps) => {
      let clock = 0;
      const times = steps.map(([gap]) => Math.fround(clock += gap)), xs = steps.map(([, x]) => x);
      const { scene, xAt } = await motionOf(times, xs, "linear");
      assertClose(times.map((time) => xAt(Math.round(time * 1000) / 1000)), xs, 0.01);
      assertClose(scene.clips[0].duration, Math.max(0.017, clock), 0.00051);
    }),
    { seed: 1, numRuns: 20 },
  );
});

Deno.test("m3d warns of a texture that is too deep for raylib", async () => {
  const scene = bendingFlag(1);
  const { image } = primitivesOf(scene)[0].material!.textures.baseColor!;
  image.bytes = encode({ width: 1, height: 1, channels: 3, depth: 16, data: Uint16Array.of(1, 2, 3) });
  assert.ok(codesOf(await writeBytes(scene, "m3d")).includes("raylib-limit"));
});

Deno.test("m3d cuts a face of over 15 sides, and keeps its neighbour whole", async () => {
  const ring = Array.from({ length: 16 }, (_, at) => [Math.cos(at / 2.6), Math.sin(at / 2.6), 0]).flat();
  const corners = Uint8Array.of(...Array(16).keys(), 0, 4, 8, 12);
  const polygons = await triangulatePolygons(ring, Uint8Array.of(16, 4), corners);
  const primitive = createPrimitive({
    attributes: { position: floats(3, ring) },
    indices: polygons.triangles,
    polygons,
  });
  const source = sceneOf(meshNode("", [primitive]));
  const { scene } = await roundTrip(source, "m3d:polygons=true");
  assert.deepEqual([...primitivesOf(scene)[0].polygons!.sizes], [...Array(14).fill(3), 4]);
  assertDrawsSame(scene, source);
});

Deno.test("m3d thins a clip of more frames than it can count, and keeps its end", async () => {
  const times = Array.from({ length: 70_001 }, (_, key) => key / 100);
  const { scene, xAt } = await motionOf(times, times, "linear");
  assert.equal(scene.clips[0].tracks[0].times.length, 65535);
  assertClose([123.456, 700].map(xAt), [123.456, 700], 1e-3);
});

Deno.test("m3d adds a frame at each of raylib's poses on request, and says when that is needed", async () => {
  const scene = skinnedTo(8, [1]), quarter = [0, 0, 0, 1, 0, 0, Math.SQRT1_2, Math.SQRT1_2];
  scene.clips = [clipOf("turn", scene.roots.slice(0, 8).map((joint) => track(joint, "rotation", [0, 0.06], quarter)))];
  const sparse = (await writeBytes(scene, "m3d")).diagnostics.find(({ code }) => code === "raylib-limit")!;
  assert.match(sparse.message, /"turn".*frameStep=17/);
  const dense = await roundTrip(scene, "m3d:frameStep=17");
  assertClose(dense.scene.clips[0].tracks[0].times, [0, 0.017, 0.034, 0.051, 0.06]);
  assertClose(dense.scene.clips[0].tracks[0].values[6], Math.sin(Math.PI / 4 * 17 / 60));
  assert.ok(!codesOf(dense).includes("raylib-limit"));
});

Deno.test("a picture beyond the limit on pixels is not taken for an opaque one", async () => {
  const bytes = encode({ width: 2, height: 1, data: Uint8Array.of(9, 9, 9, 0, 9, 9, 9, 255) });
  const material = createMaterial({ textures: { baseColor: createTexture({ image: { name: "holes", bytes } }) } });
  const scene = () => sceneOf(meshNode("", [{ ...grid(), material }])), limits = { pixels: 1 };
  await assertFails(() => writeBytes(scene(), "m3d", { limits }), "limit-exceeded");
  material.alphaMode = "blend";
  const back = await readBytes((await writeBytes(scene(), "m3d")).bytes, undefined, { limits });
  assert.equal(back.scene.materials[0].alphaMode, "blend");
});
