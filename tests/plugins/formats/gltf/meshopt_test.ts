import assert from "node:assert/strict";
import { MeshoptDecoder } from "meshoptimizer/decoder";
import {
  angleBetween,
  createNode,
  float32Of,
  primitivesOf,
  quatFromAxisAngle,
  sampleTrack,
} from "../../../../core/mod.ts";
import { assertClose, assertDrawsSame, assertFails } from "../../../support/assert.ts";
import { readBytes, roundTrip } from "../../../support/jobs.ts";
import { bendingFlag, clipOf, grid, meshNode, sceneOf, track } from "../../../support/scenes.ts";
import { writeGlb } from "./fixtures.ts";

function wavingFlag() {
  const scene = bendingFlag(8);
  const times = Array.from({ length: 100 }, (_, key) => key / 30);
  const tip = scene.roots[0].children[0];
  scene.clips = [clipOf("wave", [
    track(tip, "rotation", times, times.flatMap((time) => quatFromAxisAngle([1, 2, 3], time))),
    track(tip, "translation", times, times.flatMap((time) => [Math.sin(time), 0.5, 0])),
  ])];
  const array = Int8Array.from({ length: 81 * 3 }, (_, at) => [76, 0, 102][at % 3]);
  primitivesOf(scene)[0].attributes.normal = { array, size: 3, normalized: true };
  return scene;
}

Deno.test("meshopt shrinks the file without loss, under either extension", async () => {
  const plain = await writeGlb(wavingFlag());
  await MeshoptDecoder.ready;
  for (const [flavour, header] of [["EXT", 0xa0], ["KHR", 0xa1]] as const) {
    const name = `${flavour}_meshopt_compression`;
    const { json, bytes, back } = await writeGlb(
      wavingFlag(),
      `meshopt=true,meshoptExtension=${flavour.toLowerCase()}`,
    );
    assert.ok(bytes.length < plain.bytes.length && json.extensionsRequired.includes(name));
    assert.deepEqual(json.buffers[1].extensions, { [name]: { fallback: true } });

    const { byteOffset, byteLength, count, byteStride, mode } =
      json.bufferViews[json.accessors[0].bufferView].extensions[name];
    const packed = bytes.subarray(bytes.length - json.buffers[0].byteLength + byteOffset).subarray(0, byteLength);
    const positions = new Uint8Array(count * byteStride);
    MeshoptDecoder.decodeGltfBuffer(positions, count, byteStride, packed, mode);
    assert.deepEqual([packed[0], ...new Float32Array(positions.buffer)], [header, ...plain.stored(0)]);

    const scene = await back();
    assertDrawsSame(scene, wavingFlag(), 1e-6);
    assert.deepEqual(scene.clips[0].tracks[0].values, wavingFlag().clips[0].tracks[0].values);
  }
});

Deno.test("filters round keys and normals within their stated precision", async () => {
  const { json, back } = await writeGlb(wavingFlag(), "meshopt=true,meshoptFilters=true");
  const filters = json.bufferViews.flatMap(({ extensions }) => extensions?.EXT_meshopt_compression.filter ?? []);
  assert.deepEqual(filters, ["OCTAHEDRAL", "QUATERNION", "EXPONENTIAL"]);
  const [scene, original] = [await back(), wavingFlag()];
  for (const time of [0, 1.1, 3.2]) {
    const [[turn, move], [exactTurn, exactMove]] = [scene, original].map(({ clips }) =>
      clips[0].tracks.map((keys) => sampleTrack(keys, time))
    );
    assert.ok(angleBetween(turn, exactTurn) < 0.002);
    assertClose(move, exactMove, 1e-4);
  }
  assertClose(float32Of(primitivesOf(scene)[0].attributes.normal!).subarray(0, 3), [0.6, 0, 0.8], 0.015);
});

Deno.test("a compressed .gltf reads back", async () => {
  assertDrawsSame((await roundTrip(wavingFlag(), "gltf:meshopt=true")).scene, wavingFlag());
});

Deno.test("damaged meshopt data is refused", async () => {
  const { bytes, json } = await writeGlb(wavingFlag(), "meshopt=true");
  const broken = bytes.slice().fill(0, -json.buffers[0].byteLength);
  await assertFails(() => readBytes(broken), "malformed", /meshopt data of \/bufferViews\/1/);
});

Deno.test("A2: filters keep the direction of keys that are half a turn apart", async () => {
  for (const sign of [1, -1]) {
    const scene = bendingFlag();
    const keys = [0, 0, 0, 1, 0, 1, 0, sign * 4.4e-8];
    scene.clips = [clipOf("spin", [track(scene.roots[0].children[0], "rotation", [0, 1], keys)])];
    const [turn] = (await (await writeGlb(scene, "meshoptFilters=true")).back()).clips[0].tracks;
    assert.ok(angleBetween(sampleTrack(turn, 0.5), quatFromAxisAngle([0, 1, 0], sign * Math.PI / 2)) < 1e-3);
  }
});

Deno.test("filters keep a small motion far from the origin, and the turn of a long lever", async () => {
  for (const distance of [50, 5000, 5e5]) {
    const box = meshNode("box", [grid()], { translation: [distance, 0, 0] });
    const arm = createNode({ children: [meshNode("tip", [grid()], { translation: [distance / 100, 0, 0] })] });
    const scene = sceneOf(box, arm);
    scene.clips = [clipOf("bob", [
      track(box, "translation", [0, 1], [distance, 0.013, 0, distance, 0.07, 0]),
      track(arm, "rotation", [0, 1], [0.1, 0.7].flatMap((angle) => quatFromAxisAngle([1, 2, 3], angle))),
    ])];
    assertDrawsSame(await (await writeGlb(scene, "meshoptFilters")).back(), scene, 0.005);
  }
});

Deno.test("byte normals stay within 0.02 radians of the floats that they came from", async () => {
  const part = grid(30);
  const normals = Array.from({ length: 31 * 31 }, (_, at) => {
    const z = 1 - (2 * at + 1) / 31 ** 2;
    return [Math.sqrt(1 - z * z) * Math.cos(2.4 * at), Math.sqrt(1 - z * z) * Math.sin(2.4 * at), z];
  });
  const array = Int8Array.from(normals.flat(), (value) => Math.round(value * 127));
  part.attributes.normal = { array, size: 3, normalized: true };
  const { json, back } = await writeGlb(sceneOf(meshNode("", [part])), "meshoptFilters");
  assert.match(JSON.stringify(json.bufferViews), /OCTAHEDRAL/);
  const decoded = float32Of(primitivesOf(await back())[0].attributes.normal!);
  normals.forEach(([x, y, z], at) => {
    const [a, b, c] = decoded.subarray(3 * at);
    assert.ok((a * x + b * y + c * z) / Math.hypot(a, b, c) > Math.cos(0.02), `normal ${at}`);
  });
});

Deno.test("normals under an uneven scale are not rounded again, even where another mesh shares them", async () => {
  const part = grid();
  const count = part.attributes.position.array.length;
  const array = Int8Array.from({ length: count }, (_, at) => [3, 2, 127][at % 3]);
  part.attributes.normal = { array, size: 3, normalized: true };
  const { json } = await writeGlb(
    sceneOf(meshNode("", [{ ...part }]), meshNode("", [part], { scale: [1, 1, 30] })),
    "meshoptFilters",
  );
  assert.doesNotMatch(JSON.stringify(json.bufferViews), /OCTAHEDRAL/);
});
