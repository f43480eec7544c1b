import assert from "node:assert/strict";
import { determinant, IDENTITY, localMatrix, nodesOf, poseOf, primitivesOf, skinsOf } from "../../../core/mod.ts";
import { assertMovesSame, forSeeds, randomScene } from "../random_scene.ts";
import { after, assertRigidSkeleton, fitted } from "./fitted.ts";
import { fit } from "../../../plugins/fit/mod.ts";

Deno.test("fit keeps random motion without shear, mirrors, curves or unweighted vertices", () =>
  forSeeds(15, async (seed) => {
    const source = randomScene(seed, { morphing: true, posed: true });
    const { scene, warnings } = await fitted(source, {
      nodes: {},
      skins: {},
      animation: { properties: ["translation", "rotation", "scale", "weights"], interpolations: ["linear"] },
    });
    assert.deepEqual(warnings, []);
    assertMovesSame(scene, source, 2e-3);
    for (const [node, world] of poseOf(scene).world) assert.ok(!node.matrix && !(node.mesh && determinant(world) < 0));
    assert.ok(scene.clips.every(({ tracks }) => tracks.every(({ interpolation }) => interpolation === "linear")));
  }));

Deno.test("fit keeps random rigid motion exactly on one rigid skeleton", () =>
  forSeeds(40, async (seed) => {
    const source = randomScene(seed, { rigid: true, morphing: true, posed: seed % 2 === 0 });
    const skins = { rigidSkeleton: true, unweighted: seed % 3 === 0 };
    const { scene, warnings } = await fitted(source, seed % 5 ? { skins } : { skins, nodes: undefined });
    assertRigidSkeleton(scene);
    const allowed = seed % 2 === 0 && source.clips.length ? ["lost-rest-pose", "lost-node"] : ["lost-node"];
    assert.deepEqual(warnings.filter((code) => !allowed.includes(code)), []);
    assertMovesSame(scene, source, 2e-4, { atRest: !warnings.includes("lost-rest-pose") });
  }));

Deno.test("fit either keeps random motion on a rigid skeleton or says that it did not", () =>
  forSeeds(15, async (seed) => {
    const source = randomScene(seed, { morphing: true, posed: true });
    const { scene, warnings } = await fitted(source, { skins: { rigidSkeleton: true } });
    assertRigidSkeleton(scene);
    if (warnings.includes("lost-animation") || warnings.includes("lost-skin")) return;
    assertMovesSame(scene, source, 2e-3, { atRest: !warnings.includes("lost-rest-pose") });
  }));

Deno.test("fit turns a random scene into bare triangles in world space for a writer that declares nothing", () =>
  forSeeds(15, async (seed) => {
    const source = randomScene(seed, { morphing: true, posed: true });
    const { scene } = await after(source, {
      run: (scene, context) => fit(scene, { format: "toy", holds: {} }, context),
    });
    assertMovesSame(scene, { ...source, clips: [] }, 1e-5);
    assert.deepEqual(skinsOf(scene), []);
    for (const node of nodesOf(scene)) {
      assert.deepEqual([localMatrix(node), node.children, !node.mesh], [IDENTITY, [], false]);
    }
    for (const { attributes, targets } of primitivesOf(scene)) {
      assert.deepEqual([Object.keys(attributes), targets], [["position"], []]);
    }
  }));
