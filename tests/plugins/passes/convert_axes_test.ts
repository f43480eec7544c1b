import assert from "node:assert/strict";
import {
  createCamera,
  createLight,
  createNode,
  nodesOf,
  poseOf,
  primitivesOf,
  quatFromAxisAngle,
  type Scene,
  valuesOf,
} from "../../../core/mod.ts";
import { convertAxes, type ConvertAxesOptions } from "../../../plugins/passes/convert_axes.ts";
import { assertClose, assertSameTriangles, drawnTriangles } from "../../support/assert.ts";
import { bendingFlag, floats, grid, meshNode, sceneOf, track } from "../../support/scenes.ts";
import { after } from "../fit/fitted.ts";
import { forSeeds, randomScene } from "../random_scene.ts";

const zUpToYUp = ([x, y, z]: readonly number[]) => [x, z, -y];
const corners = (triangle: number[]) => [0, 3, 6].map((at) => triangle.slice(at, at + 3));

Deno.test("T1: convert-axes moves joints, skins and normals together, and lenses keep their aim", async () => {
  const source = bendingFlag();
  const [root, flag] = source.roots;
  root.translation = [1, 2, 3];
  const eye = createNode({
    name: "eye",
    camera: createCamera(),
    scale: [1, 2, 3],
    children: [meshNode("lens", [grid()])],
  });
  source.roots.push(eye);
  flag.light = createLight({ type: "spot" });
  const turn = [[0, 0, 0, 0], [0, 0, 0, 1], [1, 0, 0.5, 0], [0, 1, 0, 0], quatFromAxisAngle([1, 2, 3], 1), [
    0,
    0,
    0,
    0,
  ]];
  source.clips[0].tracks.push(track(eye, "rotation", [0, 1], turn.flat(), "cubic"));
  const { scene, node } = await after(source, convertAxes());
  assert.deepEqual(node("root").translation, [1, 3, -2]);
  assertClose(primitivesOf(scene)[0].attributes.normal!.array.subarray(0, 3), [0, 1, 0]);
  for (const time of [0, 0.4, 1]) {
    assertSameTriangles(
      drawnTriangles(scene, 0, time),
      drawnTriangles(source, 0, time).map((one) => corners(one).flatMap(zUpToYUp)),
    );
    const axesOf = (scene: Scene) =>
      nodesOf(scene).filter(({ camera, light }) => camera || light)
        .map((lens) => poseOf(scene, scene.clips[0], time).world.get(lens)!)
        .flatMap((world) => [0, 4, 8, 12].map((at) => world.slice(at, at + 3)));
    assertClose(axesOf(scene).flat(), axesOf(source).flatMap(zUpToYUp));
  }
});

Deno.test("convert-axes turns and mirrors random scenes as a whole, with their fronts outward", () =>
  forSeeds(10, async (seed) => {
    const cases: [ConvertAxesOptions, (point: number[]) => number[]][] = [
      [{ from: "y", to: "z" }, ([x, y, z]) => [x, -z, y]],
      [{ from: "y", turn: 90 }, ([x, y, z]) => [z, y, -x]],
      [{ from: "-x", mirror: "z" }, ([x, y, z]) => [y, -x, -z]],
    ];
    const source = randomScene(seed, { morphing: true, posed: true, clips: 1 });
    source.roots[0].camera = createCamera();
    for (const [options, move] of cases) {
      const { scene } = await after(source, convertAxes(options));
      const moved = drawnTriangles(source, 0, 0.4).map((one) =>
        (options.mirror ? corners(one).reverse() : corners(one)).flatMap(move)
      );
      assertSameTriangles(drawnTriangles(scene, 0, 0.4), moved);
    }
  }));

Deno.test("convert-axes keeps quantized storage, and a mirror flips the tangents' handedness", async () => {
  const wall = grid();
  wall.attributes.position = {
    array: Uint16Array.of(0, 0, 7, 9, 0, 7, 0, 65535, 7, 9, 65535, 7),
    size: 3,
    scale: [0.5, 0.25, 1],
    offset: [1, 2, 3],
  };
  wall.attributes.normal = { array: Int8Array.from(Array(4).fill([0, -128, 0]).flat()), size: 3, normalized: true };
  wall.attributes.tangent = floats(4, Array(4).fill([1, 0, 0, 1]).flat());
  const { scene } = await after(sceneOf(meshNode("wall", [wall])), convertAxes({ mirror: "x" }));
  const { position, normal, tangent } = primitivesOf(scene)[0].attributes;
  assert.ok(position.array instanceof Uint16Array);
  assertClose(valuesOf(position).subarray(9), [-5.5, 10, -16385.75]);
  assert.deepEqual(normal!.array.slice(0, 3), Int8Array.of(0, 0, 127));
  assertClose(tangent!.array.subarray(0, 4), [-1, 0, 0, -1]);
});
