import assert from "node:assert/strict";
import { encode } from "fast-png";
import { reverseWinding } from "../../../core/geometry/mod.ts";
import { createPrimitive, createScene, createTexture, quatFromAxisAngle, valuesOf } from "../../../core/mod.ts";
import { diff, type Primitive, primitivesOf, type Scene, transform } from "../../../mod.ts";
import { assertClose } from "../../support/assert.ts";
import { bendingFlag, clipOf, floats, grid, meshNode, sceneOf, track } from "../../support/scenes.ts";

async function afterChange(change: (flag: Primitive, scene: Scene) => unknown, tolerance?: number) {
  const scene = bendingFlag();
  await change(primitivesOf(scene)[0], scene);
  const { same, deviations } = await diff(bendingFlag(), scene, { tolerance });
  return { same, ...deviations[0] };
}

const edited = (flag: Primitive, name: "position" | "uv0" | "normal", edit: (value: number, at: number) => number) =>
  flag.attributes[name] = { array: valuesOf(flag.attributes[name]!).map(edit), size: flag.attributes[name]!.size };

Deno.test("vertex order, splitting, hierarchy and triangulation make no difference", async () => {
  assert.deepEqual(await afterChange((_, scene) => transform(scene, ["split:maxTriangles=5", "reorder"]), 0), {
    same: true,
  });
  const [moved, baked] = [0, 1].map(() =>
    sceneOf(meshNode("quad", [grid(3)], { scale: [-1, 2, 1], translation: [1, 2, 3] }))
  );
  await transform(baked, ["flatten"]);
  assert.deepEqual((await diff(moved, baked)).deviations, []);
  assert.deepEqual((await diff(sceneOf(meshNode("a", [grid(1)])), sceneOf(meshNode("b", [grid(7)])))).deviations, []);
});

Deno.test("one moved vertex among thousands is found and measured", async () => {
  const bumped = grid(60);
  edited(bumped, "position", (value, at) => at === 1000 * 3 + 2 ? 0.01 : value);
  const pair = [sceneOf(meshNode("flat", [grid(60)])), sceneOf(meshNode("bumped", [bumped]))] as const;
  const { same, deviations: [largest] } = await diff(...pair);
  assert.deepEqual([same, largest.measure, largest.mesh, largest.clip], [false, "surface", "bumped", undefined]);
  assertClose(largest.amount, 0.01 / Math.SQRT2);
  assert.ok((await diff(...pair, { tolerance: 0.01 })).same);
});

Deno.test("each kind of change shows under its own measure", async () => {
  const upsideDown = encode({
    width: 2,
    height: 2,
    channels: 3,
    data: Uint8Array.of(0, 0, 255, 255, 255, 255, 255, 0, 0, 0, 255, 0),
  });
  const changes: [string, (flag: Primitive, scene: Scene) => unknown][] = [
    ["surface", (flag) => flag.indices = flag.indices.subarray(3)],
    ["surface", (_, scene) => scene.roots[1].visible = false],
    ["normal", (flag) => flag.indices = reverseWinding(flag.indices)],
    ["normal", (flag) => edited(flag, "normal", (value, at) => at % 3 === 0 ? 0.2 : value)],
    ["uv", (flag) => edited(flag, "uv0", (value, at) => at % 2 ? 1 - value : value)],
    ["uv", (flag) => flag.material!.textures.baseColor!.transform = { offset: [0.01, 0], rotation: 0, scale: [1, 1] }],
    ["color", (flag) => flag.material!.baseColor = [1, 0.9, 1, 1]],
    ["color", (flag) => flag.attributes.color0 = floats(3, Array(75).fill(0.5))],
    ["texture", (flag) => flag.material!.textures.baseColor!.image.bytes = upsideDown],
    ["texture", (flag) => delete flag.material!.textures.baseColor],
    ["shading", (flag) => flag.material!.doubleSided = true],
  ];
  for (const [measure, change] of changes) {
    const found = await afterChange(change);
    assert.deepEqual([found.same, found.measure], [false, measure], String(change));
  }
});

Deno.test("a map that changes nothing is no difference, and any other is", async () => {
  const withMap = (slot: "normal" | "emissive" | "occlusion", ...color: number[]) =>
    afterChange((flag) => {
      const bytes = encode({ width: 1, height: 1, channels: 3, data: Uint8Array.from(color) });
      flag.material!.textures[slot] = createTexture({ image: { name: "", bytes } });
    });
  const found = [
    await withMap("normal", 128, 128, 255),
    await withMap("emissive", 9, 9, 9),
    await withMap("occlusion", 9, 9, 9),
  ];
  assert.deepEqual(found.map(({ same, measure }) => [same, measure]), [[true, undefined], [true, undefined], [
    false,
    "shading",
  ]]);
});

Deno.test("a difference that shows only between keys is named with its clip and time", async () => {
  const found = await afterChange((_, { clips: [clip] }) => {
    const turns = [0, 0.6, Math.PI / 2].flatMap((angle) => quatFromAxisAngle([1, 0, 0], angle));
    clip.tracks = [track(clip.tracks[0].target, "rotation", [0, 0.5, 1], turns)];
  });
  assert.deepEqual([found.same, found.mesh, found.clip], [false, "flag", "bend"]);
  assertClose(found.time!, 0.5, 0.12);
  assert.equal((await afterChange((_, scene) => scene.clips = [])).same, false);
});

Deno.test("a step that a format moved by a millisecond is no difference", async () => {
  const [a, b] = [0.5, 0.501].map((time) => {
    const node = meshNode("quad", [grid()]);
    return createScene({
      roots: [node],
      clips: [clipOf("jump", [track(node, "translation", [0, time, 1], [0, 0, 0, 5, 0, 0, 9, 0, 0], "step")])],
    });
  });
  assert.ok((await diff(a, b)).same);
});

Deno.test("lines, points and empty scenes are compared too", async () => {
  const line = (end: number) =>
    sceneOf(
      meshNode("line", [createPrimitive({ mode: "lines", attributes: { position: floats(3, [0, 0, 0, end, 0, 0]) } })]),
    );
  assertClose((await diff(line(1), line(2))).deviations[0].amount, 0.5);
  assert.deepEqual([(await diff(sceneOf(), sceneOf())).same, (await diff(line(1), sceneOf())).same], [true, false]);
});

Deno.test("tangents count where both sides have them and a normal map", async () => {
  const flag = (tangent?: number[], hasMap = true) => {
    const scene = bendingFlag(), [{ attributes, material }] = primitivesOf(scene);
    attributes.tangent = tangent && floats(4, Array(25).fill(tangent).flat());
    if (hasMap) material!.textures.normal = { ...material!.textures.baseColor! };
    return scene;
  };
  const along = [1, 0, 0, 1], turned = [Math.cos(0.2), Math.sin(0.2), 0, 1];
  for (const [tangent, angle] of [[turned, 0.2], [[1, 0, 0, -1], Math.PI]] as const) {
    const { same, deviations: [found] } = await diff(flag(along), flag([...tangent]));
    assert.deepEqual([same, found.measure, found.aspect], [false, "normal", "tangent"]);
    assertClose(found.amount, angle);
  }
  assert.deepEqual((await diff(flag(along), flag())).deviations, []);
  assert.deepEqual((await diff(flag(along, false), flag(turned, false))).deviations, []);
  const [mirrored, baked] = [0, 1].map(() => {
    const { attributes: { position, normal, tangent, uv0 }, indices, material } = primitivesOf(flag(turned))[0];
    const plate = createPrimitive({ attributes: { position, normal, tangent, uv0 }, indices, material });
    return sceneOf(meshNode("plate", [plate], { scale: [-1, 3, 1], rotation: quatFromAxisAngle([1, 2, 3], 1) }));
  });
  await transform(baked, ["flatten"]);
  assert.deepEqual([baked.roots[0].scale, (await diff(mirrored, baked)).deviations], [[1, 1, 1], []]);
});
