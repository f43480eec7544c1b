import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";
import { bytesOf as rawBytes, ByteWriter } from "../../../../core/io/mod.ts";
import { primitivesOf } from "../../../../core/mod.ts";
import { read } from "../../../../mod.ts";
import { assertClose, assertFails, drawnTriangles } from "../../../support/assert.ts";
import { codesOf, readBytes, writeBytes } from "../../../support/jobs.ts";
import { quadrantsPng } from "../../../support/scenes.ts";
import {
  binary,
  bytesOf,
  chunk,
  f32,
  f64,
  head,
  measure,
  MESH_SAMPLE,
  payload,
  streamOf,
  TRIANGLE,
  u16,
  u32,
} from "./fixtures.ts";

const sceneOf = async (...chunks: Uint8Array[]) => (await readBytes(binary(...chunks))).scene;

Deno.test("m3d decodes all four coordinate types, with the scale on positions only and V turned over", async () => {
  const cases: [Uint8Array, Uint8Array, number, number][] = [
    [bytesOf(0, 0, 0, 0, 127, 0, 0, 0, 0, 0x80, 0, 0, 0, 0, 0x81, 0), bytesOf(255, 51), -128 / 127, 0.8],
    [u16(0, 0, 0, 0, 32767, 0, 0, 0, 0, 0x8001, 0, 0, 0, 0, -9000, 0), u16(65535, 13107), -1, 0.8],
    [f32(0, 0, 0, 1, 1, 0, 0, 1, 0, -1.5, 0, 1, 0, 0, -0.01, 1), f32(1, 3), -1.5, -2],
    [f64(0, 0, 0, 1, 1, 0, 0, 1, 0, -0.1, 0, 1, 0, 0, -1, 1), f64(1, 0.25), -0.1, 0.75],
  ];
  for (const [vc, [vertices, uvs, y, v]] of cases.entries()) {
    const faces = chunk("MESH", 0x33, 0, 0, 3, 1, 0, 3, 2, 0, 3);
    const scene = await sceneOf(head({ vc, ti: 0 }, undefined, 2), chunk("TMAP", uvs), chunk("VRTS", vertices), faces);
    assertClose(streamOf(scene, "position"), [0, 0, 0, 2, 0, 0, 0, 2 * y, 0], vc === 3 ? 0 : 1e-6);
    assertClose(streamOf(scene, "uv0"), [1, v, 1, v, 1, v]);
    assertClose(streamOf(scene, "normal"), [0, 0, -1, 0, 0, -1, 0, 0, -1]);
  }
});

Deno.test("m3d reads metadata, and a zlib stream after a preview", async () => {
  const packed = deflateSync(payload(head({}, "Café\0MIT\0nobody\0two\nlines\0", -1), ...TRIANGLE));
  const { scene } = await readBytes(chunk("3DMO", chunk("PRVW", quadrantsPng()), packed));
  assert.equal(scene.name, "Café");
  assert.deepEqual(scene.metadata, { author: "nobody", license: "MIT", description: "two\nlines" });
  assert.deepEqual(drawnTriangles(scene), [[0, 0, 0, 1, 0, 0, 0, 1, 0]]);
});

Deno.test("m3d gives a field of undefined type no bytes, and ignores skins without bones", async () => {
  const vertices = chunk("VRTS", f32(0, 0, 0, 1), 0, f32(1, 0, 0, 1), 0, f32(0, 1, 0, 1), 0);
  const scene = await sceneOf(head({ sk: 0 }), vertices, chunk("BONE", 1), chunk("MESH", 0x31, 0, 1, 2));
  assert.deepEqual(Object.keys(primitivesOf(scene)[0].attributes), ["position", "normal"]);
  assert.equal(measure(scene).area, 0.5);
});

Deno.test("m3d divides weights by their sum, and leaves a vertex with no skin still", async () => {
  const vertices = chunk("VRTS", f32(0, 0, 0, 1), 0, f32(1, 0, 0, 1), 0, f32(0, 1, 0, 1), 255);
  const bones = chunk("BONE", 2, 1, [255, 0, 0, 0], [0, 0, 0, 0], [10, 0, 30, 0], 0, 1);
  const action = chunk("ACTN", 0, u16(1), u32(100), u32(100), 1, [1, 1, 0]);
  const scene = await sceneOf(head({ bi: 0, sk: 0, nb: 2, fc: 0 }), vertices, bones, TRIANGLE[1], action);
  assertClose(drawnTriangles(scene, 0, 0.1)[0], [0.75, 0, 0, 1.75, 0, 0, 0, 1, 0]);
  assertClose(drawnTriangles(scene, 0, 0.05)[0], [0.375, 0, 0, 1.375, 0, 0, 0, 1, 0]);
});

Deno.test("m3d meshes run-length voxels, culling only within a block", async () => {
  const types = chunk("VOXT", u32(0xff0080ff), 0, 0, 0, 0);
  const bar = chunk("VOXD", 0, [0xfe, 0, 0], [2, 1, 2], 0, 0, [0x81, 0], [0x01, 0xff, 0xfe]);
  const cube = chunk("VOXD", 0, [0, 0, 0], [1, 1, 4], 0, 0, [0x00, 0]);
  const scene = await sceneOf(head({ ci: 2, vd: 0, vp: 0 }, undefined, 8), types, bar, cube);
  assertClose(Object.values(measure(scene)), [(10 + 6) * 4, 3 * 8]);
  assert.deepEqual(Array.from(streamOf(scene, "color0")).slice(0, 4), [65535, 14146, 0, 65535]);
});

Deno.test("m3d decodes a name that is not UTF-8, and stops at a property of unknown size", async () => {
  const header = chunk("HEAD", head().subarray(8), 0x63, 0xe9, 0);
  const result = await readBytes(binary(header, chunk("MTRL", 4, 64, f32(0.25), 99, 1, 2, 3)));
  assert.deepEqual(result.scene.materials.map(({ name, metalRough }) => [name, metalRough?.roughness]), [["cé", 0.25]]);
  assert.deepEqual(codesOf(result), ["guessed-encoding", "lost-material"]);
});

Deno.test("m3d refuses a binary file cut at any length, compressed or not", async () => {
  const { scene } = await readBytes(MESH_SAMPLE);
  for (const compress of [true, false]) {
    const { bytes } = await writeBytes(scene, `m3d:compression=${compress ? "zlib" : "none"}`);
    for (let length = 4; length < bytes.length; length += 23) {
      await assertFails(() => readBytes(bytes.subarray(0, length)), "truncated");
      if (length > 12) await assertFails(() => readBytes(chunk("3DMO", bytes.subarray(8, length))), "truncated");
    }
  }
});

Deno.test("m3d names the byte of what is wrong", async () => {
  const [vertices, faces] = TRIANGLE;
  const cases: [Uint8Array[], string, RegExp][] = [
    [[head(), vertices, chunk("MESH", 0x30, 0, 1, 2, 0x30, 0, 3, 2)], "malformed", /byte 98: refers to vertex 3, but/],
    [[head(), vertices, chunk("MESH", 0x30, 0, 255, 2)], "malformed", /byte 94: refers to vertex -1/],
    [[head(), vertices, chunk("MESH", 0x30, 0, 1)], "truncated", /faces at byte 92 needs 4 bytes, 3 remain/],
    [[head(), vertices, vertices], "malformed", /only one/],
    [[head(), bytesOf("MESH", u32(0))], "malformed", /0 bytes long/],
    [[head({ vi: 3 })], "malformed", /must be defined/],
    [[head({}, undefined, NaN)], "malformed", /scale is NaN/],
    [[head(), chunk("VRTS", f32(0, 0, 0, 1, NaN, 0, 0, 1, 0, 1, 0, 1)), faces], "malformed", /vertex 1 at byte 52/],
    [[head({ bi: 0 }), vertices, chunk("BONE", 1, 0, 0, 0, 0)], "malformed", /bone 0 has the parent 0/],
    [[head({ bi: 2 }), vertices, chunk("BONE", u32(2 ** 31))], "truncated", /2147483648 bones/],
    [[head(), chunk("MTRL", 200)], "malformed", /no string starts at 200/],
    [[head({ vd: 2, vp: 0 }), chunk("VOXD", 0, u32(0, 0, 0, 1e4, 1e4, 1e4), 0, 0)], "limit-exceeded", /voxel cells/],
  ];
  for (const [chunks, code, message] of cases) {
    assert.equal(typeof (await assertFails(() => sceneOf(...chunks), code, message)).offset, "number");
  }
});

Deno.test("m3d says which other format shares its extension", async () => {
  const luna = "***************m3d-File-Header***************\n";
  await assertFails(() => readBytes(luna, undefined, { inputPath: "rock.m3d" }), "unrecognized", /Frank Luna/);
});

Deno.test("a large file is read from disk in windows, to the same scene and the same errors", async () => {
  const count = 60_000, uvs = new ByteWriter(), vertices = new ByteWriter(), faces = new ByteWriter();
  for (let at = 0; at < count; at++) {
    uvs.f32(at).f32(1);
    vertices.f32(at).f32(at % 2).f32(0).f32(1).u32(0xff000000 + at);
    if (at < 3) continue;
    // Runs of triangles and of quads.
    const steps = at % 20_000 < 19_990 ? [0, 1, 2] : [0, 1, 3, 2];
    faces.u8(steps.length << 4 | 1);
    for (const back of steps) faces.u32(at - back).u32(at - back);
  }
  const file = binary(
    head({ vi: 2, ti: 2, ci: 2 }),
    chunk("TMAP", uvs.finish()),
    chunk("VRTS", vertices.finish()),
    chunk("MESH", faces.finish()),
    chunk("mine", "end"),
  );
  assert.ok(file.length > 2 ** 21);
  const path = Deno.makeTempFileSync({ suffix: ".m3d" });
  try {
    Deno.writeFileSync(path, file);
    const [{ indices, attributes }] = primitivesOf(await read(path));
    assert.equal(indices.length, 3 * (count - 3 + 30));
    const { position, uv0, color0 } = attributes;
    for (const vertex of [0, 17_000, 40_000, count - 2]) {
      const entry = position.array[vertex * 3], color = color0.array.subarray(vertex * 4);
      assert.deepEqual([uv0.array[vertex * 2], color[0] + 256 * color[1]], [entry, entry]);
    }
    assert.equal(
      Buffer.compare(rawBytes(indices), rawBytes(primitivesOf((await readBytes(file)).scene)[0].indices)),
      0,
    );
    const offset = file.length - 4 - 11 - 8;
    file.set(u32(count), offset);
    Deno.writeFileSync(path, file);
    const error = await assertFails(() => read(path), "malformed", /refers to vertex 60000, but the file has 60000/);
    assert.equal(error.offset, offset);
  } finally {
    Deno.removeSync(path);
  }
});
