// Instances, levels of detail and skins: what the writer rearranges.
import assert from "node:assert/strict";
import { compose, createNode, IDENTITY, type Node, nodesOf, primitivesOf } from "../../../../core/mod.ts";
import { transform } from "../../../../mod.ts";
import { optimize, split } from "../../../../plugins/passes/mod.ts";
import { assertDrawsSame } from "../../../support/assert.ts";
import { codesOf } from "../../../support/jobs.ts";
import { bendingFlag, clipOf, floats, grid, meshNode, sceneOf, track } from "../../../support/scenes.ts";
import { copy, File, writeGlb } from "./fixtures.ts";

const INSTANCING = "EXT_mesh_gpu_instancing";

function forest(): File {
  const file = new File();
  const attributes = {
    TRANSLATION: file.accessor("VEC3", [0, 0, 0, 2, 0, 0, 4, 0, 0]),
    SCALE: file.accessor("VEC3", [1, 1, 1, 2, 2, 2, 1, 3, 1]),
    _ID: file.accessor("SCALAR", Uint16Array.of(7, 8, 9)),
  };
  const nodes = [{ name: "trees", mesh: 0, translation: [0, 5, 0], extensions: { [INSTANCING]: { attributes } } }];
  return file.draw(file.triangle()).with({ nodes });
}

const instancesIn = ({ json, stored }) =>
  json.nodes.filter(({ mesh }) => mesh !== undefined).map(({ extensions }) =>
    extensions &&
    Object.fromEntries(
      Object.entries(extensions[INSTANCING].attributes).map(([key, accessor]) => [key, stored(accessor)]),
    )
  );

Deno.test("instances are nodes to a script, and one draw call again in the file", async () => {
  const result = await copy(forest());
  assert.deepEqual([nodesOf(result.scene).length, result.json.nodes.length], [4, 1]);
  assert.deepEqual(instancesIn(result), [{
    TRANSLATION: [0, 0, 0, 2, 0, 0, 4, 0, 0],
    SCALE: [1, 1, 1, 2, 2, 2, 1, 3, 1],
    _ID: [7, 8, 9],
  }]);

  const { scene } = result;
  scene.roots[0].children.splice(1, 1);
  const expected = await (await writeGlb(scene)).back();
  await transform(scene, [optimize()]);
  const optimized = await writeGlb(scene);
  assert.deepEqual(instancesIn(optimized).map(({ _ID }) => _ID), [[7, 9]]);
  assert.ok(optimized.json.extensionsRequired.includes("KHR_mesh_quantization"));
  assertDrawsSame(await optimized.back(), expected, 1e-3);

  const plain = await writeGlb(scene, "instancing=false");
  assert.deepEqual([instancesIn(plain), codesOf(plain).includes("lost-attribute")], [[undefined, undefined], true]);
});

Deno.test("the instancing option gathers what stands still together, and leaves the rest", async () => {
  const { mesh } = meshNode("rock", [grid()]);
  const rock = (x: number, fields = {}) => createNode({ mesh, translation: [x, 0, 0], ...fields });
  const cart = createNode({ children: [rock(0), rock(1)] });
  const [rolling, group] = [rock(9), createNode({ translation: [0, 3, 0], scale: [2, 2, 2], children: [rock(1)] })];
  const scene = sceneOf(rock(5, { extras: 1 }), group, cart, rolling, rock(7, { scale: [-1, 1, 1] }));
  scene.clips = [clipOf("go", [cart, rolling].map((node) => track(node, "translation", [0, 1], [0, 0, 0, 0, 0, 4])))];
  assert.ok(instancesIn(await writeGlb(scene)).every((instances) => !instances));
  const written = await writeGlb(scene, "instancing,minInstances=2");
  assert.deepEqual(instancesIn(written), [
    { TRANSLATION: [0, 0, 0, 1, 0, 0] },
    undefined,
    undefined,
    { TRANSLATION: [0, 0, 0, -3, 3, 0], SCALE: [1, 1, 1, 2, 2, 2] },
  ]);
  assert.equal(written.json.nodes[0].extras, 1);
  assertDrawsSame(await written.back(), scene);
});

Deno.test("levels of detail are MSFT_lod, both ways", async () => {
  const node = meshNode("tower", [grid(4)], { translation: [1, 0, 0] });
  node.mesh!.lods = [[grid(2)], [grid(1)]];
  const { json, back, diagnostics } = await writeGlb(sceneOf(node));
  assert.deepEqual([json.scenes, diagnostics], [[{ nodes: [0] }], []]);
  assert.deepEqual(json.nodes, [
    { name: "tower", translation: [1, 0, 0], mesh: 0, extensions: { MSFT_lod: { ids: [1, 2] } } },
    { name: "tower_lod1", translation: [1, 0, 0], mesh: 1 },
    { name: "tower_lod2", translation: [1, 0, 0], mesh: 2 },
  ]);
  const { roots, alternates, spareMeshes } = await back();
  assert.deepEqual([roots[0].mesh!.lods.map(([{ indices }]) => indices.length), alternates, spareMeshes], [
    [24, 6],
    [],
    [],
  ]);

  const hidden = sceneOf(createNode({ visible: false, children: [{ ...node, visible: false }] }));
  assert.equal((await (await writeGlb(hidden)).back()).roots[0].children[0].mesh!.lods.length, 2);

  const flag = bendingFlag();
  const carrier = nodesOf(flag).find(({ mesh }) => mesh)!;
  carrier.mesh!.lods = [[{ ...carrier.mesh!.primitives[0] }]];
  carrier.children = [createNode({ name: "badge" })];
  const skinned = await (await writeGlb(flag)).back();
  assert.deepEqual([primitivesOf(skinned).map(({ skin }) => skin!.joints.length), skinned.alternates], [[2, 2], []]);
  assertDrawsSame(skinned, flag);
});

Deno.test("each level of an instanced mesh is instanced, and feature ids go when instancing does", async () => {
  const file = forest();
  file.json.nodes[0].extensions.EXT_instance_features = { featureIds: [{ featureCount: 3 }] };
  const { scene } = await file.read();
  const { mesh } = scene.roots[0].children[0];
  mesh!.lods = [[{ ...mesh!.primitives[0] }]];
  const written = await writeGlb(scene);
  assert.deepEqual(instancesIn(written).map(({ _ID }) => _ID), [[7, 8, 9], [7, 8, 9]]);
  assert.deepEqual(Object.keys(written.json.nodes[0].extensions), ["EXT_instance_features", "MSFT_lod", INSTANCING]);
  const plain = await writeGlb(scene, "instancing=false");
  assert.deepEqual([plain.json.extensionsUsed, codesOf(plain)], [["MSFT_lod"], ["lost-attribute", "lost-native"]]);
});

Deno.test("levels that are more than a mesh stay nodes and materials", async () => {
  const file = new File();
  const lod = (id: number) => ({ MSFT_lod: { ids: [id] } });
  const { json, diagnostics } = await copy(
    file.draw(file.triangle({}, { material: 0 })).with({
      materials: [{ extensions: lod(1) }, { name: "cheap" }],
      nodes: [{ name: "far", children: [1] }, { mesh: 0 }, { mesh: 0, extensions: lod(0) }],
      scenes: [{ nodes: [2] }],
    }),
  );
  assert.deepEqual(json.nodes, [{ mesh: 0, extensions: lod(1) }, { name: "far", children: [2] }, { mesh: 0 }]);
  assert.deepEqual([json.materials, diagnostics], [file.json.materials, []]);
});

function rig(shift = 0) {
  const [hand, foot] = ["hand", "foot"].map((name) => createNode({ name }));
  const hip = createNode({ name: "hip", children: [hand, foot] });
  const part = (joints: Node[], first = IDENTITY) => {
    const primitive = grid();
    Object.assign(primitive.attributes, {
      joints: { array: Uint8Array.of(0, 0, 1, 1), size: 1 },
      weights: floats(1, [1, 1, 1, 1]),
    });
    return { ...primitive, skin: { name: "", joints, inverseBinds: [first, IDENTITY] } };
  };
  const scene = sceneOf(
    hip,
    meshNode("body", [part([hand, hip]), part([hip, foot], compose({ translation: [shift, 0, 0] }))]),
  );
  scene.clips = [clipOf("", [hand, foot].map((node, at) => track(node, "translation", [0, 1], [0, 0, 0, at, 2, 0])))];
  return scene;
}

const jointsIn = ({ json }) => json.skins.map(({ joints }) => joints.map((joint) => json.nodes[joint].name).join(" "));

Deno.test("primitives on one skeleton share a skin with parents first, and a clip gets a name", async () => {
  const written = await writeGlb(rig());
  assert.deepEqual([jointsIn(written), written.json.animations[0].name], [["hip hand foot"], "animation_0"]);
  const firstJoints = ({ attributes }) => written.stored(attributes.JOINTS_0).filter((_, at) => at % 4 === 0);
  assert.deepEqual(written.json.meshes[0].primitives.map(firstJoints), [[1, 1, 0, 0], [0, 0, 2, 2]]);
  assertDrawsSame(await written.back(), rig());
});

Deno.test("skins stay apart where their binds differ, or where split limited them", async () => {
  const differing = await writeGlb(rig(0.01));
  assert.deepEqual(jointsIn(differing), ["hip hand", "hip foot"]);
  assertDrawsSame(await differing.back(), rig(0.01));
  const limited = rig();
  await transform(limited, [split({ maxJoints: 2 })]);
  assert.deepEqual(jointsIn(await writeGlb(limited)), ["hip hand", "hip foot"]);
});

Deno.test("a clip's frame rate travels in its extras", async () => {
  const scene = bendingFlag();
  scene.clips[0].frameRate = 24;
  const { json, back } = await writeGlb(scene);
  const [{ frameRate, extras }] = (await back()).clips;
  assert.deepEqual([json.animations[0].extras, frameRate, extras], [{ frameRate: 24 }, 24, undefined]);
});

Deno.test("instances do not mirror where their nodes undid a parent's mirror", async () => {
  const { mesh } = meshNode("leaf", [grid()]);
  const children = [0, 1, 2, 3].map((x) => createNode({ mesh, translation: [x, 0, 0], scale: [-1, 1, 1] }));
  const { json, stored } = await writeGlb(sceneOf(createNode({ children, scale: [-1, 1, 1] })), "instancing");
  const { attributes } = json.nodes[json.scenes[0].nodes[1]].extensions.EXT_mesh_gpu_instancing;
  assert.deepEqual(Object.keys(attributes), ["TRANSLATION"]);
  assert.deepEqual(stored(attributes.TRANSLATION), [0, 0, 0, -1, 0, 0, -2, 0, 0, -3, 0, 0]);
});

Deno.test("switching distances go with the levels to an added child", async () => {
  const extras = { MSFT_screencoverage: [0.5, 0.1] };
  const tree = meshNode("tree", [grid(2)], { extras, children: [createNode()] });
  tree.mesh!.lods = [[grid(1)]];
  const { json } = await writeGlb(sceneOf(tree));
  assert.deepEqual(json.nodes.filter(({ extensions }) => extensions?.MSFT_lod).map(({ extras }) => extras), [extras]);
});
