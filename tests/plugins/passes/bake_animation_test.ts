import assert from "node:assert/strict";
import {
  compose,
  createCamera,
  createNode,
  deform,
  IDENTITY,
  type Node,
  poseOf,
  primitivesOf,
  quatFromAxisAngle,
  type Scene,
  skinsOf,
  type Vec3,
} from "../../../core/mod.ts";
import { bakeAnimation } from "../../../plugins/passes/bake_animation.ts";
import { assertClose, assertDrawsSame } from "../../support/assert.ts";
import { bendingFlag, clipOf, floats, grid, meshNode, sceneOf, track } from "../../support/scenes.ts";
import { after, assertRigidSkeleton } from "../fit/fitted.ts";
import { assertMovesSame } from "../random_scene.ts";

async function baked(source: Scene, morphs?: "frames") {
  const result = await after(source, bakeAnimation({ morphs }));
  assertRigidSkeleton(result.scene);
  return { ...result, joints: skinsOf(result.scene)[0].joints.map(({ name }) => name) };
}

const turning = (node: Node, axis: Vec3) =>
  track(node, "rotation", [0, 1], [0, 0, 0, 1, ...quatFromAxisAngle(axis, 1)]);
const animated = (roots: Node[], ...tracks: ReturnType<typeof track>[]) => ({
  ...sceneOf(...roots),
  clips: [clipOf("go", tracks)],
});

Deno.test("bake-animation makes bones of animated nodes, skins what hangs on them, and leaves the rest alone", async () => {
  const grip = createNode({ name: "grip", translation: [1, 0, 0] });
  const door = meshNode("door", [grid()], {
    children: [meshNode("handle", [grid()], { translation: [1, 0, 0] }), grip],
  });
  const house = meshNode("house", [grid()], { translation: [0, 0, 5], children: [door] });
  const source = animated([house], turning(door, [0, 1, 0]));
  const { scene, joints, node, warnings } = await baked(source);
  assert.deepEqual([joints, warnings], [["door", "grip"], []]);
  assert.deepEqual([node("door").translation, node("house").mesh!.primitives[0].skin], [[0, 0, 5], undefined]);
  assert.equal(scene.clips[0].tracks[0].values, source.clips[0].tracks[0].values);
  assertDrawsSame(scene, source);
});

Deno.test("bake-animation bakes a small, turned or mirrored armature away, key for key", async () => {
  for (const scale of [[0.01, 0.01, 0.01], [-2, 2, 2]] as const) {
    const source = bendingFlag();
    const [root] = source.roots;
    source.roots = [
      createNode({
        name: "armature",
        scale,
        rotation: quatFromAxisAngle([1, 0, 0], -Math.PI / 2),
        children: source.roots,
      }),
    ];
    source.clips[0].tracks.push(
      track(root, "translation", [0, 1], [0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 0, 1, 0, 0, 0, 0], "cubic"),
    );
    const { scene, joints, warnings } = await baked(source);
    assert.deepEqual([joints, warnings, scene.roots.map(({ name }) => name)], [["root", "tip"], [], ["root", "flag"]]);
    assert.deepEqual(scene.clips[0].tracks.map(({ interpolation, times }) => [interpolation, times.length]), [[
      "cubic",
      2,
    ], ["linear", 2]]);
    assertMovesSame(scene, source, 1e-6);
  }
});

Deno.test("bake-animation keeps a turn under an uneven scale when it can, and reports it when it cannot", async () => {
  for (const [axis, lost] of [[[0, 1, 0], []], [[1, 0, 0], ["lost-animation"]]] as const) {
    const blade = meshNode("blade", [grid()]);
    const source = animated([createNode({ scale: [2, 5, 2], children: [blade] })], turning(blade, axis));
    const { scene, warnings } = await baked(source);
    assert.deepEqual(warnings, lost);
    if (lost.length === 0) assertDrawsSame(scene, source);
  }
});

Deno.test("bake-animation reports animated scale, and still moves the joints below it to where they went", async () => {
  const moon = meshNode("moon", [grid()], { translation: [1, 0, 0] });
  const orbit = createNode({ name: "orbit", children: [moon] });
  const source = animated([orbit], track(orbit, "scale", [0, 1], [1, 1, 1, 3, 3, 3]), turning(moon, [0, 0, 1]));
  const { scene, node, said } = await baked(source);
  assert.equal(
    said["lost-animation"],
    'rigid bones cannot change scale; dropped that from 2 nodes ("orbit", "moon")',
  );
  assertClose(poseOf(scene, scene.clips[0], 0.5).world.get(node("moon"))!.slice(12, 15), [2, 0, 0]);
});

Deno.test("bake-animation takes a scale that every clip holds as the node's own", async () => {
  const box = meshNode("box", [grid()]);
  const source = animated([box], track(box, "scale", [0, 1], [2, 2, 2, 2, 2, 2]));
  const { scene, warnings } = await baked(source);
  assert.deepEqual(warnings, ["lost-rest-pose"]);
  assertMovesSame(scene, source, 1e-6, { atRest: false });
});

Deno.test("bake-animation keeps a mesh that grows from nothing at its full size", async () => {
  const box = meshNode("box", [grid()], { scale: [0, 0, 0] });
  const { scene } = await baked(animated([box], track(box, "scale", [0, 1], [0, 0, 0, 2, 2, 2])));
  assert.equal(Math.max(...primitivesOf(scene)[0].attributes.position.array), 2);
});

Deno.test("bake-animation rests a posed skeleton in its bind pose and keys the pose, or bakes it without clips", async () => {
  const source = bendingFlag();
  const [root] = source.roots;
  root.children[0].rotation = quatFromAxisAngle([1, 0, 0], 1);
  source.clips = [clipOf("spin", [turning(root, [0, 1, 0])])];
  const { scene, node, warnings } = await baked(source);
  assert.deepEqual(warnings, ["lost-rest-pose"]);
  assertClose(node("tip").rotation, [0, 0, 0, 1]);
  assertMovesSame(scene, source, 1e-6, { atRest: false });

  const still = await baked({ ...source, clips: [] });
  assert.deepEqual(still.warnings, []);
  assertDrawsSame(still.scene, { ...source, clips: [] });
  const normalsOf = (scene: Scene) =>
    deform(primitivesOf(scene)[0], scene.roots[1], poseOf(scene), { normals: true }).normals!;
  assertClose(normalsOf(still.scene), normalsOf(source));
});

Deno.test("bake-animation adds a following bone for a joint that two skins bind in different places", async () => {
  const source = bendingFlag();
  const [flag] = primitivesOf(source);
  const skin = { ...flag.skin!, inverseBinds: [IDENTITY, compose({ translation: [0.3, -0.2, 0] })] };
  source.roots.push(meshNode("cape", [{ ...flag, skin }]));
  const { scene, joints } = await baked(source);
  assert.deepEqual(joints, ["root", "tip", "tip_bind"]);
  assertMovesSame(scene, source, 1e-6, { atRest: false });
});

Deno.test("bake-animation stays close, and says so, around a joint that was scaled after binding", async () => {
  const source = bendingFlag();
  source.roots[0].children[0].scale = [1.2, 1.2, 1.2];
  const { scene, warnings } = await baked(source);
  assert.deepEqual(warnings, ["lost-skin"]);
  assertMovesSame(scene, source, 0.02);
});

Deno.test("bake-animation leaves a camera where it rests and reports its motion", async () => {
  const eye = createNode({ name: "eye", camera: createCamera(), translation: [0, 0, 4] });
  const { node, warnings, joints } = await baked(animated([meshNode("wall", [grid()]), eye], turning(eye, [0, 1, 0])));
  assert.deepEqual([warnings, joints], [["lost-animation"], ["eye", "wall"]]);
  assert.deepEqual([node("eye_camera").translation, node("eye_camera").camera?.projection], [[0, 0, 4], "perspective"]);
});

Deno.test("bake-animation keeps morph frames and bones where different meshes have them", async () => {
  const face = (name: string) => {
    const node = meshNode(name, [{ ...grid(), targets: [{ position: floats(3, Array(12).fill(1)) }] }]);
    node.mesh!.morphNames = ["smile"];
    return node;
  };
  const [still, walking] = [face("still"), face("walking")];
  const smile = (node: Node) => track(node, "weights", [0, 1], [0, 1]);
  const held = track(still, "translation", [0, 1], Array(6).fill(0));
  const source = animated([still, walking], smile(still), held, turning(walking, [0, 1, 0]));
  assertDrawsSame((await baked(source, "frames")).scene, source);

  source.clips[0].tracks.push(smile(walking));
  const { scene, said } = await baked(source, "frames");
  assert.match(said["lost-morph"], /dropped 1 morph target and 1 track from 1 mesh \("walking"\)$/);
  assert.deepEqual(primitivesOf(scene).map(({ skin, targets }) => [Boolean(skin), targets.length]), [[false, 1], [
    true,
    0,
  ]]);
});

Deno.test("bake-animation copes with a joint of no size, and with a bind matrix that has no inverse", async () => {
  const shrunk = bendingFlag();
  shrunk.roots[0].scale = [0, 0, 0];
  assertDrawsSame((await baked(shrunk)).scene, shrunk);
  const flat = bendingFlag();
  skinsOf(flat)[0].inverseBinds = [IDENTITY, compose({ scale: [1, 0, 1] })];
  assert.deepEqual((await baked(flat)).warnings, ["lost-skin"]);
});

Deno.test("bake-animation reaches other scenes, spare meshes and levels of detail", async () => {
  const source = bendingFlag();
  const [flag] = primitivesOf(source);
  const moon = meshNode("moon", [grid()]);
  moon.mesh!.lods = [[grid()]];
  source.alternates = [{ name: "night", roots: [createNode({ scale: [2, 2, 2], children: [moon] })] }];
  source.spareMeshes = [meshNode("spare", [{ ...flag, skin: { ...flag.skin! } }]).mesh!];
  source.clips[0].tracks.push(turning(moon, [0, 0, 1]));
  const { scene } = await baked(source);
  assert.deepEqual(primitivesOf(scene).map(({ skin }) => skin === skinsOf(scene)[0]), [true, true, true, true]);
  assert.deepEqual([scene.alternates.length, scene.spareMeshes[0].name], [1, "spare"]);
  assertDrawsSame(scene, source);
  assertDrawsSame({ ...scene, roots: scene.alternates[0].roots }, { ...source, roots: source.alternates[0].roots });
});

Deno.test("bake-animation keeps every joint of a skeleton that has no mesh, and bakes its scale away", async () => {
  const source = bendingFlag();
  source.roots = [Object.assign(source.roots[0], { scale: [2, 2, 2] })];
  const { scene } = await after(source, bakeAnimation());
  const [root] = scene.roots;
  assert.deepEqual([scene.roots.length, root.name, root.scale], [1, "root", [1, 1, 1]]);
  assertClose(root.children[0].translation, [0, 1, 0]);
});

Deno.test("primitives that share only their joints, or only their weights, each keep their own joints", async () => {
  for (const shared of ["joints", "weights"] as const) {
    const [hand, foot] = ["hand", "foot"].map((name, at) => createNode({ name, translation: [at, 1, 0] }));
    const root = createNode({ name: "root", children: [hand, foot] });
    // The new skeleton has the hand before the foot.
    const skin = { name: "rig", joints: [root, foot, hand], inverseBinds: [IDENTITY, IDENTITY, IDENTITY] };
    const everywhere = (...pair: number[]) => [0, 1, 2, 3].flatMap(() => pair);
    const [first, second] = [[1, 2], shared === "joints" ? [1, 2] : [0, 0]].map((slots, at) => {
      const { attributes, ...plate } = grid(), joints = { array: Uint8Array.from(everywhere(...slots)), size: 2 };
      return { ...plate, skin, attributes: { ...attributes, joints, weights: floats(2, everywhere(1 - at, at)) } };
    });
    second.attributes[shared] = first.attributes[shared];
    const source = animated(
      [root, meshNode("plates", [first, second])],
      turning(hand, [1, 0, 0]),
      turning(foot, [0, 1, 0]),
    );
    assertDrawsSame((await baked(source)).scene, source);
  }
});
