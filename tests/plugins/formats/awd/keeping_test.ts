// Rigs, attribute types, copies and the layouts of vertex frames.
import assert from "node:assert/strict";
import { DEFAULT_LIMITS, itemsOf, nodesOf, primitivesOf, skinsOf } from "../../../../core/mod.ts";
import { awd } from "../../../../plugins/formats/awd/mod.ts";
import { assertClose, assertDrawsSame, assertFails, drawnTriangles } from "../../../support/assert.ts";
import { codesOf, readBytes, roundTrip, writeBytes } from "../../../support/jobs.ts";
import {
  animator,
  at,
  attribute,
  block,
  blocksOf,
  type Bytes,
  clipSet,
  container,
  contains,
  everyBlock,
  f32,
  f64,
  file,
  geometry,
  instance,
  join,
  NONE,
  pose,
  props,
  sized,
  skeleton,
  skeletonClip,
  SKINNED,
  str,
  TRIANGLE,
  u16,
  u32,
} from "./draft.ts";

Deno.test("AWD to AWD keeps each rig's skeleton, clips and animator apart", async () => {
  const rig = (id: number, clip: string, x: number, ms: number) => [
    [geometry(id, clip, [SKINNED]), instance(id + 1, id, { matrix: at(x) }), skeleton(id + 2)],
    [
      pose(id + 3, at(), at(0, 1)),
      pose(id + 4, at(), at(1, id)),
      skeletonClip(id + 5, clip, [id + 3, ms], [id + 4, ms]),
    ],
    [clipSet(id + 6, id + 5), animator(id + 7, id + 6, [id + 1], id + 2)],
  ];
  const { scene } = await readBytes(file([rig(1, "wave", 0, 100), rig(9, "kick", 5, 70), rig(17, "wave", 0, 30)]));
  const result = await roundTrip(scene, "awd");
  assertDrawsSame(result.scene, scene);
  assert.deepEqual(skinsOf(result.scene).map(({ joints }) => joints.map(({ name }) => name).join()), [
    "root,tip",
    "origin,root,tip",
    "root,tip",
  ]);
  const [skeletons, sets, animators, meshes, clips] = [101, 113, 122, 23, 103].map((type) =>
    blocksOf(result.bytes, type)
  );
  assert.deepEqual([skeletons.length, clips.length], [3, 3]);
  animators.forEach(({ data }, k) => {
    assert.ok(contains(data, props({ 1: u32(skeletons[k].id) }), u32(sets[k].id), u16(1), u32(meshes[k].id)));
    assert.ok(contains(sets[k].data, str("set"), u16(1)));
  });
  for (const [k, ms] of [100, 30, 70].entries()) assert.ok(contains(clips[k].data, u16(ms), NONE));
});

Deno.test("each attribute keeps its type, also under one name, and a changed one while its value fits", async () => {
  const first = [
    attribute("hp", 1, 5),
    attribute("blob", 32, [1, 2, 3]),
    attribute("tint", 22, u32(0xff00ff)),
    attribute("place", 42, f64(1, 2, 3)),
    attribute("speed", 11, f32(NaN)),
    attribute("odd", 99, [7, 7]),
  ];
  const second = attribute("hp", 6, u32(5));
  const { scene } = await readBytes(
    file([container(1, "a", 0, at(), NONE, sized(first)), container(2, "b", 0, at(), NONE, sized(second))]),
  );
  const [a, b] = blocksOf((await writeBytes(scene, "awd")).bytes, 22);
  assert.ok(contains(a.data, sized(first)) && contains(b.data, sized(second)));
  scene.roots[0].extras = { tint: 0x123456, place: [4, 5, 0.1], blob: [1, 300] };
  const changed = [
    attribute("tint", 22, u32(0x123456)),
    attribute("place", 42, f64(4, 5, 0.1)),
    attribute("blob", 3, u32(1, 300)),
  ];
  assert.ok(contains((await writeBytes(scene, "awd")).bytes, sized(changed)));
});

const copy = (id: number, target: number, parent = 0) =>
  block(id, 253, [1, u32(parent), at(0, 5), str("twin"), u16(1, 2), props({ 1: u32(target) }), NONE, NONE]);

Deno.test("the copy command repeats an object with its children, within the limits", async () => {
  const group = [geometry(1, "face", [TRIANGLE]), container(2, "group"), instance(3, 1, { parent: 2 })];
  const { scene, diagnostics } = await readBytes(file([group, copy(4, 2)]));
  assert.deepEqual([nodesOf(scene).map(({ name }) => name), diagnostics], [["group", "mesh3", "twin", "mesh3"], []]);
  assert.deepEqual(drawnTriangles(scene).map((corners) => corners[1]), [0, 5]);
  const doubling = file([group, Array.from({ length: 60 }, (_, k) => copy(4 + k, 2, 2))]);
  await assertFails(() => readBytes(doubling, undefined, { limits: { decompressedBytes: 1e6 } }), "limit-exceeded");
});

Deno.test("relative, partial and double frames are read as the draft lays them out", async () => {
  const [moved, whole] = [f32(1, 0, 3), f32(0, 0, 1, 0, 1, 1, 1, 0, 3)];
  const layouts: [types: number[], properties: Record<number, Bytes>, frame: Bytes][] = [
    [[1], { 4: 0 }, sized(f32(0, 0, 0, 0, 0, 0, 0, 0, 2))],
    [[1], { 5: u16(1), 6: u32(2) }, sized(moved)],
    [[3, 1], { 5: u16(2) }, sized(u32(2), moved)],
    [[3, 1], { 7: 1 }, [u16(2), sized(sized(u32(2)), sized(moved))]],
    [[2], {}, sized(f64(0, 0, 1, 0, 1, 1, 1, 0, 3))],
    [[1, 6], {}, sized(whole, whole)],
  ];
  for (const [types, properties, frame] of layouts) {
    const clip = block(3, 111, [
      str("pose"),
      u32(1),
      u16(1, types.length, ...types),
      props(properties),
      u16(0),
      frame,
      NONE,
    ]);
    const result = await readBytes(file(join(geometry(1, "face", [TRIANGLE]), instance(2, 1), clip)));
    assertClose(primitivesOf(result.scene)[0].targets[0].position!.array, [0, 0, 0, 0, 0, 0, 0, 0, -2]);
    assert.deepEqual(codesOf(result), types[0] === 2 ? [] : ["ignored-data"]);
  }
});

Deno.test("clips without a skeleton move nameless stand-ins, and are written without one", async () => {
  const source = file([
    pose(1, at(3), at(0, 1)),
    pose(2, at(4), at(0, 2)),
    skeletonClip(3, "walk", [1, 100], [2, 100]),
  ]);
  const result = await readBytes(source);
  const { roots, clips: [{ tracks }] } = result.scene;
  assert.deepEqual([roots.map(({ name }) => name), codesOf(result)], [["", ""], ["added-node"]]);
  assertClose(tracks.find(({ target, property }) => target === roots[1] && property === "translation")!.values, [
    0,
    1,
    0,
    0,
    2,
    0,
  ]);
  const { bytes } = await writeBytes(result.scene, "awd");
  assert.deepEqual(blocksOf(bytes).map(({ type }) => type), [255, 102, 102, 103]);
  assert.ok(contains(blocksOf(bytes, 102)[1].data, u16(2), NONE, 1, at(4), 1, at(0, 2)));
});

Deno.test("nodes, meshes, skins, materials, clips and tracks are located by their blocks", async () => {
  const places = new Map<object, unknown>();
  const context = {
    options: { unlit: "auto", normalGreen: "auto" },
    limits: DEFAULT_LIMITS,
    warn() {},
    note() {},
    locate: places.set.bind(places),
  };
  const scene = await awd.read!(file(everyBlock()), context as never);
  const { node, mesh, primitive, skin, material, clip } = itemsOf(scene);
  assert.ok(
    [node, mesh, primitive, skin, material, clip, scene.clips.map(({ tracks }) => tracks)].flat(2).every((item) =>
      places.has(item)
    ),
  );
  const before = blocksOf(file(everyBlock())).filter(({ id }) => id < 12);
  assert.deepEqual(places.get(material[0]), { offset: before.reduce((sum, { data }) => sum + 11 + data.length, 23) });
});

Deno.test("meshes without a material get one each where Away3D's default would serve two animation sets", async () => {
  const materialsFor = async (...body: Bytes[]) =>
    blocksOf((await writeBytes((await readBytes(file(body))).scene, "awd")).bytes, 81).length;
  const still = [geometry(1, "face", [TRIANGLE]), instance(2, 1)];
  assert.equal(await materialsFor(still), 0);
  assert.equal(await materialsFor(still, geometry(3, "arm", [SKINNED]), instance(4, 3), skeleton(5)), 2);
});
