import assert from "node:assert/strict";
import {
  createCamera,
  createMaterial,
  createNode,
  createTexture,
  defineNative,
  nodesOf,
  poseOf,
  primitivesOf,
  skinsOf,
} from "../../../core/mod.ts";
import strip from "../../../examples/pass/strip.ts";
import { transform } from "../../../mod.ts";
import * as edit from "../../../plugins/edits/mod.ts";
import { runPass } from "../../../testing/mod.ts";
import { assertClose, assertDrawsSame, assertFails, drawnTriangles } from "../../support/assert.ts";
import { bendingFlag, clipOf, grid, meshNode, sceneOf, track } from "../../support/scenes.ts";

const named = (scene, wanted: string) => nodesOf(scene).find(({ name }) => name === wanted);
const names = (scene) => nodesOf(scene).map(({ name }) => name);
const assertValid = (scene) => transform(scene, []);
const QUARTER = [0, Math.SQRT1_2, 0, Math.SQRT1_2];

/** The flag, with a helper bone that has no weight and comes first in the skin, and a helper that a clip moves. */
function flagWithHelpers() {
  const scene = bendingFlag();
  const [bone, marker] = [
    createNode({ name: "helper_end" }),
    meshNode("helper_box", [grid()], { camera: createCamera() }),
  ];
  named(scene, "tip").children.push(bone);
  scene.roots.push(marker);
  const [primitive] = primitivesOf(scene), { skin, attributes: { joints } } = primitive;
  skin.joints.unshift(bone);
  skin.inverseBinds.unshift(skin.inverseBinds[0]);
  primitive.attributes.joints = { ...joints, array: joints.array.map((joint) => joint + 1) };
  scene.clips[0].tracks.push(track(marker, "translation", [0, 1], [0, 0, 0, 1, 1, 1]));
  scene.clips.push({
    ...clipOf("zoom", [track(marker.camera, "yfov", [0], [1])]),
    propertyTracks: [track(marker, "visible", [0], [0], "step")],
  });
  return scene;
}

Deno.test("removing nodes takes their tracks and their places in skins", async () => {
  const { scene, diagnostics } = await runPass(strip, flagWithHelpers());
  assert.deepEqual(names(scene), names(bendingFlag()));
  assert.deepEqual([scene.clips.length, scene.clips[0].tracks.length], [1, 1]);
  assert.deepEqual(skinsOf(scene)[0].joints.map(({ name }) => name), ["root", "tip"]);
  assert.ok(!diagnostics.some(({ code }) => code === "kept-joint"));
  assertDrawsSame(scene, bendingFlag());
});

Deno.test("a joint that a remaining mesh bends on stays, emptied", async () => {
  const scene = bendingFlag();
  named(scene, "tip").children.push(meshNode("hat", [grid()]));
  named(scene, "tip").camera = createCamera();
  assert.deepEqual(edit.removeNodes(scene, [named(scene, "root")]).map(({ name }) => name), ["root", "tip"]);
  assert.deepEqual([named(scene, "hat"), named(scene, "tip").camera], [undefined, undefined]);
  await assertValid(scene);
  assertDrawsSame(scene, bendingFlag());
  edit.removeNodes(scene, nodesOf(scene));
  assert.deepEqual([scene.roots, scene.clips], [[], []]);
});

function nested() {
  const moving = meshNode("moving", [grid()], { translation: [0, 1, 0] });
  const still = meshNode("still", [grid()], { rotation: [0, 0, 0.6, 0.8] });
  const group = meshNode("group", [grid()], {
    translation: [1, 2, 3],
    rotation: QUARTER,
    scale: [-2, 1, 3],
    children: [moving, still],
  });
  const scene = sceneOf(group, createNode({ name: "other", translation: [5, 0, 0], scale: [2, 2, 2] }));
  scene.clips = [clipOf("rise", [track(moving, "translation", [0, 1], [0, 1, 0, 0, 4, 1])])];
  return scene;
}

Deno.test("a moved node keeps its place and its motion", async () => {
  const scene = nested();
  edit.moveNode(scene, named(scene, "moving"), named(scene, "other"));
  edit.moveNode(scene, named(scene, "still"));
  assert.deepEqual(names(scene), ["group", "other", "moving_offset", "moving", "still"]);
  await assertValid(scene);
  assertDrawsSame(scene, nested());
  await assertFails(
    () => edit.moveNode(scene, named(scene, "other"), named(scene, "moving")),
    "invalid-scene",
    /own ancestor/,
  );
});

Deno.test("a wrapper takes its nodes' place and moves them", async () => {
  const scene = sceneOf(
    createNode({ name: "a" }),
    meshNode("b", [grid()]),
    createNode({ name: "c" }),
    createNode({ name: "d" }),
  );
  edit.wrapNodes(scene, [scene.roots[1], scene.roots[3]], { name: "lift", translation: [0, 0, 7] });
  assert.deepEqual(names(scene), ["a", "lift", "b", "d", "c"]);
  assert.equal(drawnTriangles(scene)[0][2], 7);
  await assertFails(
    () => edit.wrapNodes(scene, [named(scene, "a"), named(scene, "b")]),
    "invalid-scene",
    /"b": it is no sibling/,
  );
});

Deno.test("a baked transform leaves meshes, children, lenses and joints where they were", async () => {
  const scene = nested(), group = scene.roots[0];
  const camera = group.camera = createCamera();
  const before = poseOf(scene).world.get(group);
  edit.bakeTransform(scene, group);
  assert.deepEqual([group.translation, group.scale], [[0, 0, 0], [1, 1, 1]]);
  assertClose(poseOf(scene).world.get(nodesOf(scene).find((node) => node.camera === camera)), before);
  await assertValid(scene);
  assertDrawsSame(scene, nested());
  await assertFails(() => edit.bakeTransform(scene, named(scene, "moving")), "invalid-scene", /a clip moves it/);

  const [flag, expected] = [bendingFlag(), bendingFlag()];
  for (const each of [flag, expected]) {
    Object.assign(named(each, "root"), { rotation: QUARTER, translation: [1, 0, 0] });
  }
  edit.bakeTransform(flag, named(flag, "root"));
  assertDrawsSame(flag, expected);
});

Deno.test("a replaced material or image is replaced everywhere, native data included", async () => {
  const scene = bendingFlag(), [primitive] = primitivesOf(scene), old = primitive.material;
  const { baseColor } = old.textures, image = { name: "new" }, material = createMaterial({ name: "new" });
  const pointers = defineNative("test", "pointers");
  pointers.set(scene, [old, baseColor.image]);
  scene.materials = [old];
  scene.clips.push(clipOf("scroll", [track(baseColor, "uvRotation", [0], [1])]));
  edit.replaceImage(scene, baseColor.image, image);
  assert.deepEqual([baseColor.image, scene.clips.length], [image, 2]);
  edit.replaceMaterial(scene, old, material);
  assert.deepEqual([primitive.material, scene.materials, pointers.get(scene)], [material, [material], [
    material,
    image,
  ]]);
  assert.equal(scene.clips.length, 1);
  await assertValid(scene);
});

Deno.test("replaceImage reaches the default material", () => {
  const [image, other] = [{ name: "old" }, { name: "new" }], baseColor = createTexture({ image });
  edit.replaceImage({ ...sceneOf(), defaultMaterial: createMaterial({ textures: { baseColor } }) }, image, other);
  assert.equal(baseColor.image, other);
});

Deno.test("tracks of both kinds, and clips, can be removed", () => {
  const scene = flagWithHelpers();
  assert.equal(edit.removeTracks(scene, ({ property }) => property === "yfov").length, 1);
  assert.equal(scene.clips.length, 2);
  edit.removeTracks(scene, ({ property }) => property === "visible");
  assert.equal(scene.clips.length, 1);
  assert.equal(edit.removeClips(scene, () => true).length, 1);
  assert.deepEqual(scene.clips, []);
});
