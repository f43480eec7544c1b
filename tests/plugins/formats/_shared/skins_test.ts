import assert from "node:assert/strict";
import { nodesOf, primitivesOf, skinsOf } from "../../../../core/mod.ts";
import { transform } from "../../../../mod.ts";
import { assertClose, assertDrawsSame, assertSameTriangles, drawnTriangles } from "../../../support/assert.ts";
import { readBytes, roundTrip } from "../../../support/jobs.ts";
import { sceneFrom, textOf, Y_UP } from "../opengex/fixtures.ts";
import { CORNERS, intsIn, LIMBS, payloads, realsIn } from "../pod/blocks.ts";

Deno.test("POD meshes on one skeleton share one skin, and are drawn where they were", async () => {
  const { scene } = await readBytes(LIMBS);
  const skins = skinsOf(scene);
  assert.deepEqual(skins.map(({ joints }) => joints.map(({ name }) => name)), [["hip", "spine", "neck"], [
    "pet",
    "paw",
  ]]);
  assertClose(skins[0].inverseBinds.flatMap((bind) => bind.slice(12, 15)), [0, -1, 0, 0, -2, 0, 0, -2, 0]);
  assertSameTriangles(drawnTriangles(scene, 0, 1), [[5, 0, 0, 6, 0, 0, 5, 8, 0], [0, 7, 3, 0, 8, 3, -2, 7, 3], [
    ...CORNERS,
  ]]);
});

Deno.test("POD to POD keeps those meshes' own vertices, bones and nodes, even after a pass", async () => {
  const { scene } = await readBytes(LIMBS);
  const { bytes, diagnostics } = await roundTrip(scene, "pod:interleaved=false");
  assert.deepEqual([intsIn(bytes, 6015), payloads(bytes, 5001), diagnostics], [
    [3, 4, 4, 5, 6, 7],
    payloads(LIMBS, 5001),
    [],
  ]);
  assert.equal(
    payloads(bytes, 9003).filter(({ buffer }) => `${new Uint8Array(buffer)}` === `${new Uint8Array(CORNERS.buffer)}`)
      .length,
    3,
  );
  assertClose(realsIn(bytes, 5007).slice(0, 6), [5, 0, 0, 0, 0, 3]);
  for (const [pass, keepsNodes] of [["reorder", true], ["downcast", false], ["bake-animation", false]] as const) {
    const changed = (await readBytes(LIMBS)).scene;
    await transform(changed, [pass]);
    const again = await roundTrip(changed, "pod");
    assertDrawsSame(again.scene, scene, 1e-3);
    if (keepsNodes) assert.deepEqual(payloads(again.bytes, 5001), payloads(LIMBS, 5001));
  }
});

const shifted = (x: number) => `Transform {float[12] {{1, 0, 0, 0, 1, 0, 0, 0, 1, ${x}, 0, 0}}}`;
const part = (name: string, placed: number, bound: number) => `
  GeometryNode {ObjectRef {ref {$${name}}}}
  GeometryObject $${name} {Mesh {
    VertexArray (attrib = "position") {float[3] {{0.1, 0, 0}, {1, 0, 0}, {0, 1, 0}}} IndexArray {u8[3] {{0, 1, 2}}}
    Skin {${shifted(placed)} Skeleton {BoneRefArray {ref {$bone}} ${shifted(bound)}}
      BoneCountArray {u8 {1, 1, 1}} BoneIndexArray {u8 {0, 0, 0}} BoneWeightArray {float {1, 1, 1}}}}}`;

Deno.test("OpenGEX meshes share a skin unless they bind a joint in another pose, and are written as they were", async () => {
  const scene = await sceneFrom(
    `${Y_UP} BoneNode $bone {${shifted(1)}} ${part("a", 100, 1)} ${part("b", 7, 1)} ${part("c", 7, 3)}`,
  );
  const [a, b, c] = primitivesOf(scene).map(({ skin }) => skin);
  assert.deepEqual([a === b, a === c, a!.joints], [true, false, [nodesOf(scene)[0]]]);
  assertClose(drawnTriangles(scene).map(([x]) => x), [100.1, 7.1, 5.1]);
  const text = (await textOf(scene)).text.replace(/\s/g, "");
  assert.equal(text.split("{{0.1,0,0},{1,0,0},{0,1,0}}").length - 1, 3);
  assert.ok(text.includes("Skin{Transform{float[16]{{1,0,0,0,0,1,0,0,0,0,1,0,100,0,0,1}}}"));
});
