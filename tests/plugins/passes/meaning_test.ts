// What passes must understand: thickness, variants, pinned data, property tracks and implied shading.
import assert from "node:assert/strict";
import {
  createLight,
  createMaterial,
  createNode,
  createScene,
  createTexture,
  defineNative,
  determinant,
  type Material,
  nodesOf,
  poseOf,
  primitivesOf,
  type PropertyTrack,
  type Scene,
  vertexCount,
} from "../../../core/mod.ts";
import { bakeTransform } from "../../../plugins/edits/mod.ts";
import * as passes from "../../../plugins/passes/mod.ts";
import { assertClose, assertDrawsSame, assertFails } from "../../support/assert.ts";
import { floats, grid, meshNode, quadrantsPng, sceneOf, track } from "../../support/scenes.ts";
import { cubeSoup, rowsOf, run, shapedGrid, soup } from "./mesh_support.ts";

const { bakeAnimation, convertAxes, dedupe, flatten, join, normals, optimize, prune, resample, scale, split, weld } =
  passes;
const variants = defineNative<{ material: Material }[]>("test", "variants");
const collider = defineNative<object>("test", "collider", { pins: true });

const keyed = (target: unknown, property: string, values: number[], interpolation = "linear") =>
  track(target, property, [0, 0.5, 1], values, interpolation) as unknown as PropertyTrack;
const withTracks = (scene: Scene, ...propertyTracks: PropertyTrack[]) =>
  Object.assign(scene, { clips: [{ name: "clip", duration: 1, tracks: [], propertyTracks }] }) as Scene;
const glass = (thickness: number) =>
  createMaterial({ volume: { thickness, attenuationDistance: 2, attenuationColor: [1, 0.5, 0.5] } });

/** For each pane, in the world: its thickness, its variant's, and the last key of its track. */
function thicknesses(scene: Scene) {
  return [...poseOf(scene).world].flatMap(([{ mesh }, world]) =>
    (mesh?.primitives ?? []).map((pane) => {
      const { values } = scene.clips[0].propertyTracks!.find(({ target }) => target === pane.material)!;
      return [pane.material!.volume!.thickness, variants.get(pane)![0].material.volume!.thickness, values[2]]
        .map((thickness) => thickness * Math.cbrt(Math.abs(determinant(world))));
    })
  ).sort((a, b) => a[0] - b[0]).flat();
}

Deno.test("a volume keeps its thickness in the world, with its variants and tracks, through every bake", async () => {
  const [material, variant] = [glass(1), glass(3)];
  const pane = { ...grid(), material };
  variants.set(pane, [{ material: variant }]);
  const roots = [0.25, 1, 4].map((size) => meshNode("pane", [{ ...pane }], { scale: [size, size, size] }));
  const original = withTracks(
    createScene({ roots, materials: [material, variant] }),
    keyed(material, "volume.thickness", [1, 5, 2]),
  );
  original.clips[0].tracks.push(track(roots[2], "translation", [0, 1], [0, 0, 0, 1, 0, 0]));
  const wanted = [0.25, 0.75, 0.5, 1, 3, 2, 4, 12, 8];
  for (const pass of [flatten(), join(), optimize(), bakeAnimation()]) {
    assertClose(thicknesses((await run(original, pass)).scene), wanted, 1e-4);
  }
  const { scene } = await run(original, scale({ factor: 10 }));
  assertClose(thicknesses(scene), wanted.map((thickness) => 10 * thickness), 1e-4);
  assert.equal(scene.materials[0].volume!.attenuationDistance, 20);
  bakeTransform(original, roots[0]);
  assertClose(thicknesses(original), wanted, 1e-4);
});

Deno.test("flatten leaves an uneven scale over a volume, which no one thickness can stand for", async () => {
  const { scene, said } = await run(
    sceneOf(meshNode("lens", [{ ...grid(), material: glass(1) }], { scale: [1, 1, 5] })),
    flatten(),
  );
  assert.deepEqual([scene.roots[0].scale, primitivesOf(scene)[0].material!.volume!.thickness], [[1, 1, 5], 1]);
  assert.match(said("kept-detail"), /"lens"/);
});

Deno.test("scale restates a light's falloff and the tracks of lengths", async () => {
  const falloff = { constant: 1, linear: 4, quadratic: 8, fadeStart: 3 };
  const [fading, plain] = [createLight({ type: "point", falloff, range: 5 }), createLight({ type: "point" })];
  const original = withTracks(
    sceneOf(createNode({ light: fading }), createNode({ light: plain })),
    keyed(fading, "range", [5, 6, 7]),
    keyed(fading, "intensity", [1, 2, 3]),
    keyed(plain, "intensity", [1, 2, 3]),
  );
  const { scene } = await run(original, scale({ factor: 2, relight: true }));
  assert.deepEqual(scene.roots[0].light!.falloff, { constant: 1, linear: 2, quadratic: 2, fadeStart: 6 });
  assert.deepEqual(scene.clips[0].propertyTracks!.map(({ values }) => [...values]), [[10, 12, 14], [1, 2, 3], [
    4,
    8,
    12,
  ]]);
});

Deno.test("tangents follow a normal map that only a variant has", async () => {
  const bumpy = createMaterial({
    textures: { normal: createTexture({ image: { name: "", bytes: quadrantsPng() }, uvSet: 1 }) },
  });
  const wall = grid();
  wall.attributes.uv1 = floats(2, rowsOf(wall.attributes.position).flatMap(([x, y]) => [y, x]));
  variants.set(wall, [{ material: bumpy }]);
  const original = createScene({ roots: [meshNode("wall", [wall])], materials: [bumpy] });
  const { scene } = await run(original, passes.tangents({ onlyMapped: true }));
  assertClose(rowsOf(primitivesOf(scene)[0].attributes.tangent)[0].slice(0, 3), [0, 1, 0]);
});

function pinnedScene() {
  const anchor = createNode({ name: "anchor", translation: [0, 3, 0] });
  const lid = meshNode("lid", [grid(2)], { translation: [0, 1, 0] });
  const crate = meshNode("crate", [cubeSoup()], { translation: [5, 1, 0], children: [lid] });
  collider.set(crate, { anchor });
  return sceneOf(
    createNode({ name: "group", scale: [2, 2, 2], children: [crate, anchor] }),
    meshNode("floor", [grid(3)]),
  );
}

Deno.test("what native data pins keeps its place, its vertices and what hangs below it", async () => {
  const original = pinnedScene(), [{ attributes, indices }] = primitivesOf(original);
  const steps = [
    flatten(),
    optimize({ ratio: 0.5 }),
    passes.downcast(),
    weld(),
    normals(),
    split({ maxTriangles: 2 }),
    bakeAnimation(),
  ];
  for (const step of steps) {
    const { scene } = await run(original, step), { world } = poseOf(scene);
    const [crate, anchor] = ["crate", "anchor"].map((wanted) => nodesOf(scene).find(({ name }) => name === wanted)!);
    assert.deepEqual([world.get(crate)![0], world.get(crate)![12], world.get(anchor)![13]], [2, 10, 6], step.name);
    assert.deepEqual(
      crate.mesh!.primitives.map((kept) => [kept.attributes, kept.indices]),
      [[attributes, indices]],
      step.name,
    );
    assert.deepEqual(crate.children.map(({ name }) => name), ["lid"], step.name);
  }
  await assertFails(
    () => bakeTransform(original, original.roots[0].children[0]),
    "invalid-scene",
    /"crate": native data/,
  );
});

Deno.test("scale and convert-axes move a pinned scene by new roots", async () => {
  for (const step of [scale({ factor: 3 }), convertAxes({ mirror: "x" })]) {
    const [pinned, free] = [pinnedScene(), pinnedScene()];
    collider.set(free.roots[0].children[0], undefined);
    const { scene } = await run(pinned, step);
    assert.equal(primitivesOf(scene)[0].attributes.position.array, primitivesOf(pinned)[0].attributes.position.array);
    assertDrawsSame(scene, (await run(free, step)).scene);
  }
});

Deno.test("optimize neither merges nor orphans what property tracks move", async () => {
  const [plain, glowing, unused] = [createMaterial({}), createMaterial({}), createMaterial({})];
  const roots = [plain, plain, glowing].map((material, at) => meshNode(`${at}`, [{ ...grid(at + 1), material }]));
  const original = withTracks(
    createScene({ roots, materials: [plain, glowing, unused] }),
    keyed(roots[0], "visible", [1, 0, 1], "step"),
    keyed(glowing, "alphaCutoff", [0, 0.25, 1]),
    keyed(unused, "alphaCutoff", [0, 0.25, 1]),
  );
  const { scene } = await run(original, optimize()), [blink, glow, ...others] = scene.clips[0].propertyTracks!;
  assert.deepEqual([scene.roots.map(({ name }) => name), others, [...blink.values]], [["0", "1", "2"], [], [1, 0, 1]]);
  assert.equal(blink.target, scene.roots[0]);
  assert.deepEqual(primitivesOf(scene).map(({ material }) => material === glow.target), [false, false, true]);
});

Deno.test("split by material hands visibility to the new nodes, and resample reaches property tracks", async () => {
  const material = createMaterial({}), node = meshNode("lamp", [grid(), { ...grid(), material }]);
  const original = withTracks(
    sceneOf(node),
    keyed(node, "visible", [1, 0, 1], "step"),
    keyed(material, "alphaCutoff", [0, 0.5, 1]),
  );
  const { roots, clips: [clip] } = (await run(original, split({ byMaterial: true }), resample({ rate: 4 }))).scene;
  assert.deepEqual(clip.propertyTracks!.slice(0, 2).map(({ target }) => roots[0].children.indexOf(target as never)), [
    0,
    1,
  ]);
  assert.deepEqual([[...clip.propertyTracks![2].values], clip.frameRate], [[0, 0.25, 0.5, 0.75, 1], 4]);
});

Deno.test("the default material's picture and UVs are in use", async () => {
  const image = { name: "", bytes: quadrantsPng() };
  const defaultMaterial = createMaterial({ textures: { baseColor: createTexture({ image }) } });
  const original = createScene({ roots: [meshNode("a", [grid()])], images: [image], defaultMaterial });
  const { scene } = await run(original, dedupe(), prune({ attributes: true }));
  assert.ok(scene.images.length === 1 && primitivesOf(scene)[0].attributes.uv0);
});

Deno.test("smooth shading without normals keeps its hard edges and its soft ones", async () => {
  const cube = sceneOf(meshNode("cube", [{ ...cubeSoup(), shading: "smooth" }]));
  assert.equal(vertexCount(primitivesOf((await run(cube, weld())).scene)[0]), 24);
  const fold = {
    ...soup([0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1]),
    indices: Uint8Array.of(0, 2, 1, 0, 1, 3),
    shading: "smooth" as const,
  };
  for (const step of [normals(), split({ maxTriangles: 1 })]) {
    const [{ attributes }] = primitivesOf((await run(sceneOf(meshNode("fold", [fold])), step)).scene);
    assertClose(rowsOf(attributes.normal)[0], [Math.SQRT1_2, 0, Math.SQRT1_2]);
  }
  const mixed = sceneOf(meshNode("folds", [fold, { ...fold, shading: "flat" }]));
  assert.equal(primitivesOf((await run(mixed, join())).scene).length, 2);
  const { attributes: { position }, ...hill } = shapedGrid(8, (x, y) => [x, y, x * x / 9]);
  const smooth = sceneOf(meshNode("hill", [{ ...hill, attributes: { position }, shading: "smooth" }]));
  const [coarse] = primitivesOf((await run(smooth, passes.simplify())).scene);
  assert.deepEqual([coarse.shading, coarse.attributes.normal, coarse.indices.length <= 192], [
    "smooth",
    undefined,
    true,
  ]);
});
