import assert from "node:assert/strict";
import { drawsOf } from "../../../core/diff/draws.ts";
import { Screen } from "../../../core/diff/screen.ts";
import { Stage } from "../../../core/diff/stage.ts";
import { DEFAULT_LIMITS, deform, multiplyQuats, poseOf, quatFromAxisAngle, valuesOf } from "../../../core/mod.ts";
import { diff, type Difference, primitivesOf, type Scene, transform } from "../../../mod.ts";
import { assertClose } from "../../support/assert.ts";
import { bendingFlag, clipOf, floats, grid, meshNode, sceneOf, track } from "../../support/scenes.ts";
import { alteredRig, plainDiff, rig } from "./rigs.ts";

Deno.test("the stage poses as deform does", () => {
  for (let seed = 0; seed < 12; seed++) {
    const scene = rig(seed), stage = new Stage();
    for (const draw of drawsOf(scene, true, DEFAULT_LIMITS)) {
      for (const pose of [...scene.clips.map((clip) => poseOf(scene, clip, 0.15)), poseOf(scene)]) {
        stage.place(draw, pose);
        const expected = deform(draw.primitive, draw.node, pose, { normals: true });
        for (const stream of expected.normals ? ["positions", "normals"] : ["positions"]) {
          assertClose(stage.floats(stage.placeOf(draw)[stream], expected[stream].length), expected[stream], 1e-12);
        }
      }
    }
  }
});

Deno.test("the screen changes no verdict and no figure on random rigs", async () => {
  const figures = ({ same, details }: Difference) => {
    const worst = {};
    for (const { measure, aspect, amount } of details!) {
      worst[`${measure} ${aspect}`] = Math.max(worst[`${measure} ${aspect}`] ?? 0, Number(amount.toPrecision(5)));
    }
    return { same, ...worst };
  };
  const verdicts = new Set<boolean>();
  for (let seed = 0; seed < Number(Deno.env.get("RIGS") ?? 60); seed++) {
    const pair = [rig(seed), await alteredRig(seed), { tolerance: [1e-3, 1e-2, 1e-3, 1e-4, 0][seed % 5] }] as const;
    const screened = await diff(...pair);
    assert.deepEqual(figures(screened), figures(await plainDiff(...pair)), `seed ${seed}`);
    verdicts.add(screened.same);
  }
  assert.equal(verdicts.size, 2);
});

/** A flag of 512 triangles that bends further in each of six clips. */
function flagWithClips(): Scene {
  const scene = bendingFlag(16), tip = scene.clips[0].tracks[0].target;
  scene.clips = [1, 2, 3, 4, 5, 6].map((number) => {
    const turns = [0, 0.1, 0.2].flatMap((angle) => quatFromAxisAngle([1, 0, 0], angle * number));
    return clipOf(`bend${number}`, [track(tip, "rotation", [0, 1, 2], turns)]);
  });
  return scene;
}

Deno.test("one wrong key, weight or morph is found among copies and among rounded vertices", async () => {
  const faults: [clip: string, amount: number, (scene: Scene) => void][] = [
    // The far edge, half a metre from the joint, goes 2.5 mm astray.
    ["bend4", 0.0025, ({ clips }) => {
      const [keys] = clips[3].tracks;
      keys.values = keys.values.slice();
      keys.values.set(multiplyQuats(quatFromAxisAngle([1, 0, 0], 0.4), quatFromAxisAngle([1, 0, 0], 0.005)), 4);
    }],
    // The last vertex gives up 0.5% of a turn of 1.2 radians.
    ["bend6", 0.005 * Math.sin(0.6), (scene) => {
      const { attributes } = primitivesOf(scene)[0], array = valuesOf(attributes.weights!).slice();
      array.set([0.005, 0.995], array.length - 2);
      attributes.weights = { array, size: 2 };
    }],
    ["bend2", 0.003, (scene) => {
      const [flag] = primitivesOf(scene), node = scene.roots[1];
      flag.targets = [{
        position: { array: valuesOf(flag.attributes.position).map((_, at) => +(at === 26)), size: 3 },
      }];
      node.mesh!.morphNames = ["dent"];
      scene.clips[1].tracks.push(track(node, "weights", [0, 2], [0, 0.003]));
    }],
  ];
  for (const [clip, metres, plant] of faults) {
    for (const passes of [[], ["reorder", "downcast"]]) {
      const faulty = flagWithClips();
      plant(faulty);
      await transform(faulty, passes);
      const { same, deviations: [found], diagonal } = await diff(flagWithClips(), faulty);
      assert.deepEqual([same, found.measure, found.clip], [false, "surface", clip]);
      assertClose(found.amount * diagonal, metres, passes.length ? 8e-4 : 4e-4);
    }
  }
});

Deno.test("UVs and colours that differ only once a clip stretches or scrolls them are found", async () => {
  const flag = (shift: number, stream?: "uv0" | "uv1" | "color0") => {
    const scene = bendingFlag(16), [{ attributes, material }] = primitivesOf(scene), { baseColor } = material!.textures;
    attributes.uv1 = attributes.uv0;
    attributes.color0 = attributes.position;
    material!.textures.occlusion = { ...baseColor!, uvSet: 1 };
    if (stream) attributes[stream] = { ...attributes[stream]!, array: attributes[stream]!.array.map((v) => v + shift) };
    const swell = track(scene.roots[0], "scale", [0, 1], [1, 1, 1, 9, 9, 9]);
    scene.clips = [clipOf("play", [stream ? swell : track(baseColor, "uvOffset", [0, 1], [0, 0, shift, 0])])];
    return scene;
  };
  for (const [stream, measure] of [["uv0", "uv"], ["uv1", "uv"], ["color0", "color"], [undefined, "uv"]] as const) {
    const pair = [flag(0, stream), flag(stream ? 6e-4 : 0.01, stream)] as const;
    const [found] = (await diff(...pair)).deviations, [plain] = (await plainDiff(...pair)).deviations;
    assert.deepEqual([found.measure, found.clip, found.time], [measure, "play", plain.time]);
    assertClose(found.amount, plain.amount, 1e-9);
  }
});

Deno.test("a thin bevel that a clip shifts within the tolerance keeps its normals", async () => {
  const [still, shifted] = [0, 5e-4].map((shift) => {
    const bevel = grid();
    bevel.attributes.position = floats(3, [0, 0, 0, 2e-4, 0, 0, 0, 1, 0, 2e-4, 1, 0]);
    bevel.attributes.normal = floats(3, [0, 1, 0, 1].flatMap((edge) => [edge ? 0.96 : -0.96, 0, 0.28]));
    const node = meshNode("bevel", [bevel]), slide = track(node, "translation", [0, 1], [0, 0, 0, shift, 0, 0]);
    return { ...sceneOf(node), clips: [clipOf("slide", [slide])] };
  });
  const { same, deviations } = await diff(still, shifted);
  assert.ok(same);
  assertClose(deviations[0].amount, 5e-4);
});

Deno.test("a copy is never posed, and rounded vertices are seldom probed", async () => {
  const { hasDoubts } = Screen.prototype;
  let answers: boolean[] = [];
  Screen.prototype.hasDoubts = function () {
    return answers[answers.push(hasDoubts.call(this)) - 1];
  };
  try {
    for (const passes of [["reorder", "split:maxTriangles=100"], ["downcast"]]) {
      const copy = flagWithClips();
      await transform(copy, passes);
      answers = [];
      assert.ok((await diff(flagWithClips(), copy)).same);
      assert.ok(passes.length > 1 ? answers.length === 0 : answers.filter(Boolean).length < answers.length / 2);
    }
  } finally {
    Screen.prototype.hasDoubts = hasDoubts;
  }
});
