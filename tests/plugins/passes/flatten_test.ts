import assert from "node:assert/strict";
import {
  compose,
  createCamera,
  createNode,
  multiply,
  nodesOf,
  poseOf,
  primitivesOf,
  quatFromAxisAngle,
} from "../../../core/mod.ts";
import { transform } from "../../../mod.ts";
import { flatten } from "../../../plugins/passes/flatten.ts";
import { assertClose, assertDrawsSame, assertFails } from "../../support/assert.ts";
import { clipOf, floats, grid, meshNode, sceneOf, track } from "../../support/scenes.ts";
import { after, fitted } from "../fit/fitted.ts";

Deno.test("T3: flatten gives a mirrored instance its own copy, with reversed winding and handedness", async () => {
  const plain = meshNode("plain", [grid()]);
  plain.mesh!.primitives[0].attributes.tangent = floats(4, Array(4).fill([1, 0, 0, 1]).flat());
  const source = sceneOf(plain, createNode({ name: "mirrored", mesh: plain.mesh, scale: [-1, 1, 1] }));
  for (const { scene } of [await after(source, flatten()), await fitted(source, { nodes: {} })]) {
    const [same, copy] = primitivesOf(scene);
    assert.deepEqual([[...same.indices], [...copy.indices]], [[0, 1, 3, 0, 3, 2], [0, 3, 1, 0, 2, 3]]);
    assertClose(copy.attributes.tangent!.array.subarray(0, 4), [-1, 0, 0, -1]);
    assertClose(copy.attributes.normal!.array.subarray(0, 3), [0, 0, 1]);
    assertDrawsSame(scene, source);
  }
  assert.deepEqual(primitivesOf((await fitted(source)).scene).map(({ indices }) => [...indices]), [[0, 1, 3, 0, 3, 2]]);
});

Deno.test("T4: flatten moves shared vertices once, and they stay shared", async () => {
  const shared = grid();
  const source = sceneOf(
    meshNode("parts", [shared, { ...shared, indices: Uint8Array.of(0, 1, 2) }, grid()], { translation: [1, 0, 0] }),
  );
  const positions = primitivesOf((await after(source, flatten())).scene).map(({ attributes }) =>
    attributes.position.array
  );
  for (const array of positions) assertClose(array, [1, 0, 0, 2, 0, 0, 1, 1, 0, 2, 1, 0]);
  assert.equal(positions[0], positions[1]);
});

Deno.test("flatten turns normals rightly under shear", async () => {
  const matrix = multiply(
    compose({ scale: [1, 1, 2] }),
    compose({ rotation: quatFromAxisAngle([0, 1, 0], Math.PI / 4) }),
  );
  const { scene } = await after(sceneOf(meshNode("wall", [grid()], { matrix })), flatten());
  assertClose(primitivesOf(scene)[0].attributes.normal!.array.subarray(0, 3), [2 / Math.sqrt(5), 0, 1 / Math.sqrt(5)]);
});

Deno.test("flatten removes groups, and keeps cameras, markers and animated nodes in their places", async () => {
  const wheel = createNode({
    name: "wheel",
    children: [createNode({ name: "hub", translation: [0, 0, 1], children: [meshNode("tyre", [grid()])] })],
  });
  const eye = meshNode("eye", [grid()], { camera: createCamera(), translation: [0, 1, 0] });
  const source = sceneOf(
    createNode({ name: "group", translation: [2, 0, 0], children: [eye, createNode({ name: "marker" })] }),
    wheel,
  );
  source.clips = [clipOf("roll", [track(wheel, "translation", [0, 1], [0, 0, 0, 1, 0, 0])])];
  const { scene, node, said } = await after(source, flatten());
  assert.deepEqual(nodesOf(scene).map(({ name }) => name), ["eye", "eye_mesh", "marker", "wheel", "tyre"]);
  assert.deepEqual(said, { "baked-transform": 'baked and removed 2 groups ("group", "hub")' });
  assertClose(poseOf(scene).world.get(node("eye"))!.slice(12, 15), [2, 1, 0]);
  assertClose(node("marker").translation, [2, 0, 0]);
  assertDrawsSame(scene, source);
});

Deno.test("flatten applies each instance's morph weights, unless told to keep the targets", async () => {
  const half = meshNode("half", [{ ...grid(), targets: [{ position: floats(3, Array(12).fill(2)) }] }], {
    weights: [0.5],
  });
  half.mesh!.morphNames = ["grow"];
  const source = sceneOf(half, createNode({ mesh: half.mesh }));
  const { scene, warnings } = await after(source, flatten());
  assert.deepEqual(primitivesOf(scene).map(({ attributes, targets }) => [attributes.position.array[0], targets]), [[
    1,
    [],
  ], [0, []]]);
  assert.deepEqual(warnings, ["lost-morph"]);
  assert.deepEqual((await after(source, flatten({ keepMorphs: true }))).node("half").weights, [0.5]);
});

Deno.test("flatten refuses more copies of an instanced mesh than the limit allows", async () => {
  const { mesh } = meshNode("tree", [grid()]);
  const forest = sceneOf(...[1, 2, 3, 4].map((x) => createNode({ mesh, translation: [x, 0, 0] })));
  await assertFails(() => transform(forest, [flatten()], { limits: { vertices: 10 } }), "limit-exceeded", /instanced/);
});
