import assert from "node:assert/strict";
import { createMaterial, createNode, createScene, nodesOf, primitivesOf, type Scene } from "../../../core/mod.ts";
import { downcast } from "../../../plugins/passes/downcast.ts";
import { join } from "../../../plugins/passes/join.ts";
import { split } from "../../../plugins/passes/split.ts";
import { assertDrawsSame } from "../../support/assert.ts";
import { bendingFlag, clipOf, floats, grid, meshNode, sceneOf, track } from "../../support/scenes.ts";
import { rowsOf, run, smilingFlag } from "./mesh_support.ts";

const drawn = (scene: Scene) =>
  nodesOf(scene).flatMap(({ name, mesh }) =>
    mesh?.primitives.map(({ indices }) => `${name} ${indices.length / 3}`) ?? []
  );

Deno.test("join merges still nodes, instances and mirrored ones too", async () => {
  const first = meshNode("a", [grid(1)], { translation: [3, 0, 0] });
  const mirrored = createNode({ name: "b", mesh: first.mesh, scale: [-1, 2, 1] });
  const original = sceneOf(first, createNode({ translation: [0, 0, 2], children: [mirrored] }));
  const { scene, said } = await run(original, join());
  assert.deepEqual([drawn(scene), said("joined-meshes")], [["a_joined 4"], "2 draw calls became 1"]);
  assertDrawsSame(scene, original, 1e-6);
  for (const options of [{ instances: false }, { keepNamed: true }, { nodes: false }, { maxVertices: 7 }]) {
    assert.deepEqual(drawn((await run(original, join(options))).scene), ["a 2", "b 2"]);
  }
});

Deno.test("join keeps apart what moves, hides, blends, differs or lies in another scene", async () => {
  const glass = createMaterial({ alphaMode: "blend" });
  const cart = meshNode("cart", [grid(1)], { children: [meshNode("load", [grid(1)], { translation: [0, 1, 0] })] });
  const original = createScene({
    roots: [
      cart,
      meshNode("still", [grid(1)]),
      meshNode("hidden", [grid(1)], { visible: false }),
      meshNode("tagged", [grid(1)], { extras: { id: 1 } }),
      meshNode("red", [{ ...grid(1), material: createMaterial() }]),
      ...["pane", "window"].map((name) => meshNode(name, [{ ...grid(1), material: glass }])),
    ],
    alternates: [{ name: "other", roots: [meshNode("elsewhere", [grid(1)])] }],
    clips: [clipOf("roll", [track(cart, "translation", [0, 1], [0, 0, 0, 4, 0, 0])])],
  });
  const { scene } = await run(original, join());
  const others = ["still", "hidden", "tagged", "red", "pane", "window", "elsewhere"].map((name) => `${name} 2`);
  assert.deepEqual(drawn(scene), ["cart_joined 4", ...others]);
  assertDrawsSame(scene, original, 1e-6);
});

Deno.test("join undoes a split of a skinned, morphed mesh and keeps its storage", async () => {
  const original = smilingFlag(3);
  const { scene } = await run(original, split({ maxTriangles: 4 }), downcast({ weightBits: 16 }), join());
  assert.deepEqual(drawn(scene), ["flag 18"]);
  assert.ok(primitivesOf(scene)[0].attributes.position.array instanceof Uint16Array);
  assertDrawsSame(scene, original);
});

Deno.test("join merges meshes on one skin whatever their nodes' transforms, padding narrower streams", async () => {
  const original = bendingFlag(1);
  const [flag] = primitivesOf(original);
  const patch = { ...flag, attributes: { ...flag.attributes } };
  flag.attributes.color0 = floats(4, Array(16).fill(0.5));
  Object.assign(patch.attributes, {
    joints: { array: Uint16Array.of(1, 1, 1, 1), size: 1 },
    weights: floats(1, [1, 1, 1, 1]),
    color0: { array: new Uint8Array(12), size: 3, normalized: true },
  });
  original.roots.push(meshNode("patch", [patch], { translation: [9, 9, 9], scale: [-1, 1, 1] }));
  const { scene } = await run(original, join());
  const [{ attributes }] = primitivesOf(scene);
  assert.deepEqual(drawn(scene), ["flag_joined 4"]);
  assert.deepEqual([rowsOf(attributes.color0)[4], rowsOf(attributes.weights)[4]], [[0, 0, 0, 1], [1, 0]]);
  assertDrawsSame(scene, original, 1e-9);
});
