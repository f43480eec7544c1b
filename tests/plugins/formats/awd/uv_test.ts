import assert from "node:assert/strict";
import { primitivesOf, sampleTrack, type Scene } from "../../../../core/mod.ts";
import { uvAnimations } from "../../../../plugins/formats/awd/api.ts";
import { assertClose, assertDrawsSame } from "../../../support/assert.ts";
import { assertValidGltf, codesOf, readBytes, roundTrip, writeBytes } from "../../../support/jobs.ts";
import {
  blocksOf,
  clipSet,
  contains,
  f32,
  file,
  geometry,
  instance,
  material,
  str,
  texture,
  TRIANGLE,
  u16,
  u32,
  uvAnimator,
  uvClip,
  UVS,
} from "./draft.ts";

const STILL = [1, 0, 0, 1, 0, 0];
const water = (frame: number[]) => [
  [texture(1), material(2, 2, { 2: u32(1), 13: 1 }), geometry(3, "face", [[TRIANGLE, UVS]])],
  [instance(4, 3, { materials: [2] }), instance(5, 3, { materials: [2] }), uvClip(6, "flow", STILL, frame)],
];
const played = (frame: number[]) => file([water(frame), clipSet(7, 6), uvAnimator(8, 7, [5])]);

/** Where a primitive samples its texture at its third vertex, by the formula of KHR_texture_transform. */
function sampledAt(scene: Scene, part: number, time: number) {
  const { material, attributes } = primitivesOf(scene)[part];
  const texture = material!.textures.baseColor!;
  const valueOf = (property: string, rest: readonly number[]) => {
    const track = scene.clips[0].tracks.find((track) => track.target === texture && track.property === property);
    return track ? sampleTrack(track, time) : rest;
  };
  const { offset = [0, 0], rotation = 0, scale = [1, 1] } = texture.transform ?? {};
  const [[x, y], [turn], [sx, sy]] = [
    valueOf("uvOffset", offset),
    valueOf("uvRotation", [rotation]),
    valueOf("uvScale", scale),
  ];
  const [u, v] = [attributes.uv0!.array[4] * sx, attributes.uv0!.array[5] * sy];
  return [x + u * Math.cos(turn) + v * Math.sin(turn), y + v * Math.cos(turn) - u * Math.sin(turn)];
}

Deno.test("an animator of type 3 moves the textures of its meshes alone, about their middle", async () => {
  const { scene } = await readBytes(played([0, 2, -2, 0, 0.25, 0]));
  assertClose(sampledAt(scene, 0, 1), [1, 1]);
  // The corner is (0.5, 0.5) from the middle. Halfway it is 1.5 times as far, and has turned by 45 degrees.
  assertClose(sampledAt(scene, 1, 0.5), [0.625 + 0.75 * Math.SQRT2, 0.5], 1e-3);
  assertClose(sampledAt(scene, 1, 1), [1.75, -0.5]);
  const { bytes, diagnostics } = await writeBytes(scene, "glb");
  await assertValidGltf(bytes);
  assert.ok(!codesOf({ diagnostics }).some((code) => code.startsWith("lost-")));
});

Deno.test("AWD to AWD keeps the frames and their animator, and a script's change to them", async () => {
  const source = played([0, 2, -2, 0, 0.25, 0]);
  const { scene } = await readBytes(source);
  const { bytes } = await writeBytes(scene, "awd");
  assert.deepEqual(blocksOf(bytes, 121).map(({ data }) => data), [blocksOf(source, 121)[0].data]);
  assert.ok(
    contains(
      blocksOf(bytes, 122)[0].data,
      str("animator"),
      u16(3),
      u32(0, blocksOf(bytes, 113)[0].id),
      u16(1),
      u32(blocksOf(bytes, 23)[1].id),
    ),
  );
  uvAnimations.get(scene)![0].frames[1].matrix = [1, 0, 0, 1, 7, 7];
  assert.ok(contains((await writeBytes(scene, "awd")).bytes, f32(1, 0, 0, 1, 7, 7)));
});

Deno.test("without an animator, an option names the material", async () => {
  const readWith = (from: string) => readBytes(file(water([1, 0, 0, 1, 3, 0])), undefined, { from });
  assert.deepEqual((await readWith("awd")).scene.clips, []);
  for (const value of ["material2", "flow:material2"]) {
    assertClose(sampledAt((await readWith(`awd:uvMaterial=${value}`)).scene, 0, 0.5), [2.5, 1]);
  }
  assert.match((await readWith("awd:uvMaterial=material3")).diagnostics[0].message, /did you mean "material2"/);
});

Deno.test("another format's texture tracks become frames, over its tiling, on a node of their own", async () => {
  const { scene } = await roundTrip((await readBytes(played([1, 0, 0, 1, 3, 0]))).scene, "glb");
  const [still, moving] = scene.roots;
  moving.mesh!.primitives[0].material!.textures.baseColor!.transform = { offset: [0, 0], rotation: 0.3, scale: [4, 2] };
  still.mesh!.primitives.push(...moving.mesh!.primitives);
  scene.roots = [still];
  const result = await roundTrip(scene, "awd");
  assertDrawsSame(result.scene, scene);
  for (const time of [0, 0.33, 1]) {
    for (const part of [0, 1]) assertClose(sampledAt(result.scene, part, time), sampledAt(scene, part, time), 1e-4);
  }
  assert.deepEqual([blocksOf(result.bytes, 23).length, codesOf(result).filter((code) => code.startsWith("lost-"))], [
    2,
    [],
  ]);
});

Deno.test("textures that share keys but run differently between them get an animation each", async () => {
  const { scene } = await roundTrip((await readBytes(played([1, 0, 0, 1, 3, 0]))).scene, "glb");
  const { tracks } = scene.clips[0], target = primitivesOf(scene)[0].material!.textures.baseColor;
  tracks.push({ ...tracks[0], target, interpolation: "step" });
  const result = await roundTrip(scene, "awd");
  assertClose([0, 1].map((part) => sampledAt(result.scene, part, 0.5)[0]), [1, 2.5]);
});
