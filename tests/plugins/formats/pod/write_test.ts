import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  createCamera,
  createLight,
  createMaterial,
  createNode,
  createPrimitive,
  nodesOf,
  poseOf,
  primitivesOf,
} from "../../../../core/mod.ts";
import { transform } from "../../../../mod.ts";
import { stripToList } from "../../../../core/geometry/mod.ts";
import { toStrips } from "../../../../plugins/formats/pod/write/strips.ts";
import { assertClose, assertDrawsSame, assertFails } from "../../../support/assert.ts";
import { codesOf, readBytes, roundTrip, writeBytes } from "../../../support/jobs.ts";
import { bendingFlag, floats, grid, meshNode, sceneOf } from "../../../support/scenes.ts";
import {
  blocksOf,
  CORNERS,
  data,
  drawing,
  intsIn,
  payloads,
  reals,
  realsIn,
  richFile,
  textsIn,
  triangle,
} from "./blocks.ts";

Deno.test("a triangle is written in the reference's order, with the values that it needs", async () => {
  const attributes = { position: floats(3, [0, 0, 0, 1, 0, 0, 0, 1, 0]), uv0: floats(2, [0, 1, 1, 1, 0, 0.25]) };
  const shape = meshNode("a", [createPrimitive({ attributes })], { rotation: [0.6, 0, 0, 0.8], scale: [1, 2, 3] });
  const { bytes } = await writeBytes(sceneOf(shape), "pod");
  assert.equal(
    String.fromCharCode(...bytes.subarray(0, 27)),
    "\xe8\x03\0\0\x0b\0\0\0AB.POD.2.0\0\xe8\x03\0\x80\0\0\0\0",
  );
  assert.equal(
    blocksOf(bytes).map(({ id }) => id).filter((id) => id < 9000).join(" "),
    "1000 1003 1001 2000 2001 2002 2003 2004 2005 2006 2007 2008 2009 2016 2012 6000 6001 6002 6005 6014 6018 6019 " +
      "6020 6003 6006 6007 6008 6009 6010 6011 6012 6013 2013 5000 5001 5002 5003 5012 5007 5008 5009",
  );
  assert.deepEqual(
    realsIn(bytes, 6014),
    [[0, 0, 0, 0, 0, 1, 0, 0], [1, 0, 0, 0, 0, 1, 1, 0], [0, 1, 0, 0, 0, 1, 0, 0.75]].flat(),
  );
  assert.deepEqual([...payloads(bytes, 9003)[0]], [0, 0, 1, 0, 2, 0]);
  assert.deepEqual(intsIn(bytes, 9001), [1, 3, 3, 0, 0, 2, 0, 0, 0]);
  assert.deepEqual([5000, 5002, 5003, 5012].flatMap((id) => intsIn(bytes, id)), [0, -1, -1, 0]);
  assertClose(realsIn(bytes, 5008), [-0.6, 0, 0, 0.8]);
  assert.deepEqual(realsIn(bytes, 5009), [1, 2, 3, 0, 0, 0, 0]);
});

Deno.test("every option changes the encoding and nothing that is drawn", async () => {
  const checks: Record<string, (bytes: Uint8Array) => unknown> = {
    "interleaved=false": (bytes) => assert.deepEqual(payloads(bytes, 6014), []),
    "strips=true": (bytes) => assert.deepEqual(intsIn(bytes, 6004), [8, 8, 8, 8]),
    "frameRate=12": (bytes) => assert.deepEqual([intsIn(bytes, 2017), intsIn(bytes, 2009)], [[12], [13]]),
    "fixedPoint=true": (bytes) => {
      assert.deepEqual([intsIn(bytes, 2016), intsIn(bytes, 9000)[1]], [[1], 9]);
      assert.deepEqual(intsIn(bytes, 5007).slice(-3), [0, 32768, 0]);
    },
  };
  for (const [option, check] of Object.entries(checks)) {
    const { scene, bytes } = await roundTrip(bendingFlag(), `pod:${option}`);
    assertDrawsSame(scene, bendingFlag());
    check(bytes);
  }
});

Deno.test("fixed point refuses what it cannot hold, and warns of a coarse grid", async () => {
  const far = sceneOf(meshNode("far", [grid()], { translation: [40000, 0, 0] }));
  await assertFails(() => writeBytes(far, "pod:fixedPoint=true"), "unsupported", /below 32768, not 40000/);
  const tiny = sceneOf(meshNode("tiny", [grid()], { scale: [1e-3, 1e-3, 1e-3] }));
  assert.deepEqual(codesOf(await writeBytes(tiny, "pod:fixedPoint=true")), ["lost-precision"]);
});

Deno.test("strips hold the same triangles, facing the same way", () => {
  const canonical = (list: ArrayLike<number>) =>
    Array.from(
      { length: list.length / 3 },
      (_, at) => [0, 1, 2].map((first) => [0, 1, 2].map((k) => list[at * 3 + (first + k) % 3]).join()).sort()[0],
    ).sort();
  const corner = fc.nat(5);
  fc.assert(
    fc.property(fc.array(fc.tuple(corner, corner, corner), { maxLength: 60, size: "max" }), (triangles) => {
      const { corners, lengths } = toStrips(Uint16Array.from(triangles.flat()), 6);
      let at = 0;
      const list = lengths.flatMap((length) => [...stripToList(corners.subarray(at, at += length + 2))]);
      assert.deepEqual([canonical(list), at], [canonical(triangles.flat()), corners.length]);
    }),
    { seed: 1 },
  );
});

Deno.test("packed attributes keep their types, with the unpack matrix", async () => {
  const quad = grid();
  const array = Int16Array.of(0, 0, 0, 100, 0, 0, 0, 100, 0, 100, 100, 0);
  quad.attributes = {
    position: { array, size: 3, scale: [0.01, 0.01, 0.01], offset: [1, 2, 3] },
    normal: { array: Int8Array.from(quad.attributes.normal!.array, (value) => value * 127), size: 3, normalized: true },
    uv0: { array: new Uint16Array(8).fill(1), size: 2, normalized: true },
    color0: { array: new Uint8Array(12).fill(128), size: 3, normalized: true },
  };
  const source = sceneOf(meshNode("quad", [quad]));
  const { bytes, scene } = await roundTrip(source, "pod");
  assertClose(realsIn(bytes, 6020), [0.01, 0, 0, 0, 0, 0.01, 0, 0, 0, 0, 0.01, 0, 1, 2, 3, 1]);
  assert.deepEqual(intsIn(bytes, 9000).slice(1, 7), [11, 14, 1, 1, 16, 15]);
  assert.deepEqual([...payloads(bytes, 6014)[0].subarray(20, 40)], [
    100,
    0,
    0,
    0,
    0,
    0,
    0,
    0,
    0,
    0,
    127,
    0,
    1,
    0,
    254,
    255,
    188,
    188,
    188,
    255,
  ]);
  assert.deepEqual(primitivesOf(scene)[0].attributes.position.array, array);
  assertDrawsSame(scene, source);
});

Deno.test("positions on an uneven grid are floats in the scene, and the same integers in POD", async () => {
  const [stored, unpack] = [Int16Array.from(CORNERS), [2, 0, 0, 0, 0, 3, 0, 0, 0, 0, 4, 0, 1, 0, 0, 1]];
  const { scene } = await readBytes(drawing(triangle(reals(6020, ...unpack), data(6006, 11, 3, stored))));
  assert.deepEqual(primitivesOf(scene)[0].attributes.position.array, Float32Array.of(1, 0, 0, 3, 0, 0, 1, 3, 0));
  const { bytes } = await writeBytes(scene, "pod:interleaved=false");
  assert.deepEqual([realsIn(bytes, 6020), new Int16Array(payloads(bytes, 9003)[1].buffer)], [unpack, stored]);
});

Deno.test("S5: a large mesh is split for 16-bit indices unless index32 is set", async () => {
  const indices = new Uint32Array(65538).map((_, at) => at);
  const position = { array: new Float32Array(65538 * 3).map((_, at) => at), size: 3 };
  const scene = sceneOf(meshNode("big", [createPrimitive({ attributes: { position }, indices })]));
  const counts = intsIn((await writeBytes(scene, "pod")).bytes, 6000);
  assert.deepEqual([counts.length, counts[0] + counts[1], Math.max(...counts) <= 65535], [2, 65538, true]);
  const { bytes } = await writeBytes(scene, "pod:index32=true");
  assert.deepEqual([intsIn(bytes, 6000), intsIn(bytes, 9000)[0]], [[65538], 17]);
});

Deno.test("a node with several roles becomes several, in order, and one again on reading", async () => {
  const [red, blue] = ["red", "blue"].map((name) => createMaterial({ name }));
  const quad = grid();
  const all = meshNode("all", [{ ...quad, material: red }, { ...quad, material: blue }], {
    translation: [1, 2, 3],
    camera: createCamera({ name: "lens", far: 10 }),
    light: createLight({ type: "directional" }),
    children: [createNode({ name: "eye", camera: createCamera() })],
  });
  const { bytes, scene } = await roundTrip(sceneOf(all), "pod");
  assert.deepEqual(textsIn(bytes, 5001), ["all-submesh0", "all-submesh1", "all-light", "all-camera", "eye", "all"]);
  assert.deepEqual([intsIn(bytes, 5000), intsIn(bytes, 5002)], [[0, 0, 0, 0, 1, -1], [0, 1, -1, -1, -1, -1]]);
  assertClose(realsIn(bytes, 5008).slice(16, 20), [-Math.SQRT1_2, 0, 0, Math.SQRT1_2]);
  const [back, eye, ...others] = nodesOf(scene);
  assert.deepEqual([others, back.camera!.name, back.light!.type], [[], "lens", "directional"]);
  assert.deepEqual(back.mesh!.primitives.map(({ material }) => material!.name), ["red", "blue"]);
  assertClose(poseOf(scene).world.get(eye)!, poseOf(scene).world.get(back)!);
});

Deno.test("materials are stored in sRGB with ordinary blending, and a tint, extras and credits come back", async () => {
  const source = bendingFlag();
  const phong = { ambient: [0, 0, 0], specular: [1, 1, 1], shininess: 64 };
  Object.assign(primitivesOf(source)[0].material!, {
    baseColor: [0.21404, 0, 1, 0.5],
    alphaMode: "blend",
    phong,
    extras: [1],
  });
  Object.assign(source, { extras: JSON.parse('{"__proto__":1}'), metadata: { license: "CC0" } });
  const { bytes, scene } = await roundTrip(source, "pod");
  assertClose([3002, 3004, 3006].flatMap((id) => realsIn(bytes, id)), [0.5, 0.5, 0, 1, 0.5]);
  assert.deepEqual([3026, 3018, 3020, 3001, 3012].flatMap((id) => intsIn(bytes, id)), [1, 0x302, 0x303, 0, -1]);
  assertClose(scene.materials[0].baseColor, [0.21404, 0, 1, 0.5]);
  assert.deepEqual([scene.materials[0].extras, scene.extras, scene.metadata.license], [[1], source.extras, "CC0"]);
});

Deno.test("a metal-rough material gets Phong terms too", async () => {
  const material = createMaterial({ metalRough: { metallic: 1, roughness: 0.5 } });
  const { bytes, diagnostics } = await writeBytes(sceneOf(meshNode("quad", [{ ...grid(), material }])), "pod");
  assert.deepEqual([realsIn(bytes, 3028), realsIn(bytes, 3029)], [[1], [0.5]]);
  assert.ok(realsIn(bytes, 3005)[0] > 0 && realsIn(bytes, 3006)[0] > 0);
  assert.deepEqual(diagnostics.filter(({ severity }) => severity === "warning"), []);
});

Deno.test("what a light cannot keep is reported", async () => {
  const lamp = createNode({ light: createLight({ type: "spot", range: 50, outerCone: 0.25 }) });
  const written = await writeBytes(sceneOf(lamp), "pod");
  assert.deepEqual([codesOf(written), realsIn(written.bytes, 7006)], [["lost-light", "lost-light"], [0.5]]);
});

Deno.test("everything survives POD to POD, and a further trip adds nothing", async () => {
  const original = richFile();
  const source = (await readBytes(original)).scene;
  const first = await roundTrip(source, "pod:interleaved=false");
  assertDrawsSame(first.scene, source);
  assert.deepEqual(first.diagnostics, []);
  const exact = [1002, 2018, 2009, 2017, 3000, 3001, 3007, 3008, 3011, 3018, 3020, 3026, 3027, 3041, 4000, 5001, 5003];
  for (const id of [...exact, 5017, 6015, 6017, 6021, 7000, 7002, 8000]) {
    assert.deepEqual(payloads(first.bytes, id), payloads(original, id), `block ${id}`);
  }
  const numbers = [
    2019,
    2000,
    2001,
    3002,
    3003,
    3004,
    3005,
    3006,
    3028,
    3029,
    3030,
    3035,
    5011,
    7001,
    7004,
    7006,
    7007,
  ];
  for (const id of [...numbers, 8001, 8002, 8003, 8004]) assertClose(realsIn(first.bytes, id), realsIn(original, id));
  assert.deepEqual(realsIn(first.bytes, 5009).slice(7, 14), [1, 2, 1, 0, 1, 0, 0.5]);
  const streams = payloads(first.bytes, 9003).map((stream) => stream.join());
  const kept = [
    Float32Array.of(0, 0, 7, 1, 0, 8, 0, 1, 9),
    Float32Array.of(0, -2, 0, 0, -2, 0, 0, -2, 0),
    new Uint32Array(6).fill(0x04030201),
  ];
  for (const { buffer } of kept) assert.ok(streams.includes(new Uint8Array(buffer).join()));
  assert.equal((await writeBytes(first.scene, "pod:interleaved=false")).bytes.length, first.bytes.length);
});

Deno.test("other formats are told what only POD holds", async () => {
  const { diagnostics } = await writeBytes((await readBytes(richFile())).scene, "glb");
  const message = diagnostics.filter(({ code }) => code === "lost-native").map(({ message }) => message).join();
  for (
    const kind of ["binary user data", "third UV components", "PFX effects", "physical material terms", "light falloff"]
  ) {
    assert.ok(message.includes(kind), kind);
  }
});

Deno.test("third UV components and binormals that a pass has outdated are reported", async () => {
  const lossesOf = async (block: Uint8Array, passes: string[]) => {
    const { scene } = await readBytes(drawing(triangle(block)));
    await transform(scene, passes);
    return codesOf(await writeBytes(scene, "pod")).filter((code) => code.startsWith("lost-"));
  };
  const uvs = (w: number) => data(6010, 1, 3, Float32Array.of(0, 0, w, 1, 0, w, 0, 1, w));
  for (const block of [uvs(7), data(6009, 1, 3, CORNERS)]) {
    assert.deepEqual(await lossesOf(block, []), []);
    assert.deepEqual(await lossesOf(block, ["reorder"]), ["lost-attribute"]);
  }
  assert.deepEqual(await lossesOf(uvs(0), ["reorder"]), []);
});

Deno.test("an exponent beyond POD's shininess is held to it and reported", async () => {
  for (const [shininess, stored, losses] of [[64, 0.5, []], [250, 1, ["lost-material"]]] as const) {
    const material = createMaterial({ phong: { ambient: [0, 0, 0], specular: [1, 1, 1], shininess } });
    const result = await writeBytes(sceneOf(meshNode("ball", [{ ...grid(), material }])), "pod");
    assert.deepEqual([realsIn(result.bytes, 3006), codesOf(result)], [[stored], losses]);
  }
});
