// Each scene is small, and asks a pass or fit for far more than it holds.
import assert from "node:assert/strict";
import {
  createLight,
  createMaterial,
  createNode,
  IDENTITY,
  type Limits,
  type Node,
  poseOf,
  type Primitive,
  quatFromAxisAngle,
  type Scene,
} from "../../core/mod.ts";
import { transform } from "../../mod.ts";
import { LitSurfaces } from "../../plugins/edits/lit_surfaces.ts";
import * as passes from "../../plugins/passes/mod.ts";
import { assertClose, assertFails } from "../support/assert.ts";
import { writeBytes } from "../support/jobs.ts";
import { bendingFlag, clipOf, floats, grid, meshNode, sceneOf, track } from "../support/scenes.ts";

const many = <Item>(count: number, make: (at: number) => Item) => Array.from({ length: count }, (_, at) => make(at));

function crowd(primitives: Primitive[], fields: (at: number) => Partial<Node> = () => ({})): Scene {
  const { mesh } = meshNode("one", primitives);
  mesh!.morphNames = primitives[0].targets.map((_, at) => `shape${at}`);
  return sceneOf(...many(50, (at) => createNode({ mesh, translation: [at, 0, 0], ...fields(at) })));
}

function alone(primitive: Primitive): Scene {
  return sceneOf(crowd([primitive]).roots[0]);
}

function morphing(primitive: Primitive, targets: number): Primitive {
  const position = floats(3, many(primitive.attributes.position.array.length, (at) => at % 7 / 10));
  return { ...primitive, targets: many(targets, () => ({ position })) };
}

/** Few vertices in very many triangles, without normals. */
function tangle(): Primitive {
  const { position, uv0 } = grid(3).attributes;
  const bumpy = floats(3, [...position.array].map((value, at) => value + at * at % 11));
  const indices = Uint8Array.from(many(900, (at) => (at + at * at % 13) % 16));
  return morphing({ ...grid(3), attributes: { position: bumpy, uv0 }, indices }, 40);
}

const TIMES = many(200, (key) => key / 30);
const wave = (target: unknown, property = "translation", interpolation = "linear") =>
  track(target, property, TIMES, many(600, (at) => 2 + Math.sin(at)), interpolation);

function dancers(interpolation = "linear"): Scene {
  const scene = crowd([grid()]), shared = wave(undefined, "translation", interpolation);
  return { ...scene, clips: [clipOf("dance", scene.roots.map((target) => ({ ...shared, target }) as typeof shared))] };
}

function slowClips(): Scene {
  const scene = alone(grid());
  return {
    ...scene,
    clips: many(50, (at) => clipOf(`${at}`, [track(scene.roots[0], "translation", [0, 10], [0, 0, 0, 1, 1, 1])])),
  };
}

function skinnedCrowd(weighted: boolean): Scene {
  const { roots: [root, { mesh }] } = bendingFlag(8), [flag] = mesh!.primitives;
  if (!weighted) {
    flag.attributes.weights = floats(2, many(162, () => 0));
    root.children = many(100, () => createNode());
    flag.skin = { name: "", joints: root.children, inverseBinds: many(100, () => IDENTITY) };
  }
  return sceneOf(root, ...crowd([flag]).roots);
}

function swelling(): Scene {
  const root = meshNode("root", [grid()], { children: many(50, (at) => createNode({ translation: [at, 0, 0] })) });
  return { ...sceneOf(root), clips: [clipOf("swell", [wave(root, "scale")])] };
}

function posedWithClips(): Scene {
  const scene = bendingFlag();
  scene.roots[0].children[0].rotation = quatFromAxisAngle([1, 0, 0], 1);
  return { ...scene, clips: many(100, () => ({ ...scene.clips[0] })) };
}

function pulsingGlass(): Scene {
  const material = createMaterial({ transmission: 1, volume: { thickness: 1, attenuationColor: [1, 1, 1] } });
  const scene = crowd([{ ...grid(), material }], (at) => ({ scale: [at + 1, at + 1, at + 1] }));
  const pulse = track(material, "volume.thickness", TIMES, TIMES);
  return { ...scene, clips: [{ name: "", duration: 7, tracks: [], propertyTracks: [pulse] }] } as Scene;
}

function withNormals(primitive: Primitive): Primitive {
  return { ...primitive, attributes: { ...primitive.attributes, normal: grid(3).attributes.normal } };
}

const pooled = (side = 10, corners = 3) => {
  const pool = grid(side), indices = pool.indices.slice(0, corners);
  return sceneOf(...many(50, (at) => meshNode("", [{ ...pool, indices }], { translation: [at, 1, 0] })));
};
const shaped = () => crowd([morphing(grid(8), 1)], (at) => ({ weights: [at / 50] }));
const painted = () => crowd(many(10, (at) => ({ ...grid(), material: createMaterial({ name: `${at}` }) })));
const dots = () => alone(morphing({ ...grid(3), mode: "points" }, 20));

type Case = [
  name: string,
  scene: () => Scene,
  step: ReturnType<typeof passes.flatten> | string,
  limit: keyof Limits,
  message: RegExp,
];
const CASES: Case[] = [
  ["flatten: instances x triangles", () => crowd([grid(8)]), passes.flatten(), "triangles", /instanced/],
  [
    "flatten: instances x morph targets",
    () => crowd([morphing(grid(), 40)]),
    passes.flatten({ keepMorphs: true }),
    "vertices",
    /instanced/,
  ],
  ["flatten: meshes x a pool of vertices", pooled, passes.flatten(), "vertices", /instanced/],
  ["normals: meshes x one list of triangles", () => pooled(10, 600), passes.normals(), "triangles", /share them/],
  ["downcast: meshes x one list of triangles", () => pooled(10, 600), passes.downcast(), "triangles", /share them/],
  ["simplify: meshes x part of a pool", () => pooled(240, 60), passes.simplify(), "vertices", /share them/],
  ["flatten: instances x morphed shapes", shaped, passes.flatten(), "vertices", /morphed shapes/],
  ["flatten: thicknesses x keys", pulsingGlass, passes.flatten(), "keys", /another thickness/],
  ["join: instances x primitives", painted, passes.join(), "vertices", /instanced/],
  ["split: instances x materials", painted, passes.split({ byMaterial: true }), "vertices", /each material/],
  [
    "split: parts x morph targets",
    () => alone(tangle()),
    passes.split({ maxTriangles: 1 }),
    "vertices",
    /parts of mesh/,
  ],
  [
    "normals: corners x morph targets",
    () => alone(tangle()),
    passes.normals({ creaseAngle: 0 }),
    "vertices",
    /split for their normals/,
  ],
  ["normals: triangles x morph targets", () => alone(tangle()), passes.normals(), "triangles", /to shade/],
  [
    "tangents: triangles x morph targets",
    () => alone(withNormals(tangle())),
    passes.tangents(),
    "triangles",
    /to shade/,
  ],
  ["triangulate: solids x morph targets", dots, passes.triangulate({ thickness: 1 }), "vertices", /solid/],
  ["lod: levels x triangles", () => alone(grid(12)), passes.lod({ levels: 16, ratio: 0.99 }), "triangles", /levels/],
  [
    "normalize-weights: instances x joints",
    () => skinnedCrowd(false),
    passes.normalizeWeights(),
    "vertices",
    /instanced skins/,
  ],
  ["resample: clips x rate", slowClips, passes.resample({ rate: 30 }), "keys", /resampled clips/],
  ["resample: tracks x shared keys", dancers, passes.resample(), "keys", /share them/],
  ["optimize: tracks x shared keys", dancers, passes.optimize(), "keys", /share them/],
  ["scale: tracks x shared keys", dancers, passes.scale({ factor: 2 }), "keys", /share them/],
  ["convert-axes: tracks x shared keys", dancers, passes.convertAxes(), "keys", /share them/],
  ["clips: tracks x shared keys", dancers, passes.clips({ cut: "part", from: 1 }), "keys", /share them/],
  ["bake-animation: tracks x shared keys", dancers, passes.bakeAnimation(), "keys", /share them/],
  ["bake-animation: joints x keys of a scale", swelling, passes.bakeAnimation(), "keys", /changing scale/],
  ["bake-animation: clips x joints at rest", posedWithClips, passes.bakeAnimation(), "keys", /at rest/],
  ["fit: instances x a skin to bake", () => skinnedCrowd(true), "obj", "triangles", /instanced/],
  ["fit: instances x morphed shapes", shaped, "pod", "vertices", /morphed shapes/],
  ["fit: tracks x shared steps", () => dancers("step"), "m3d", "keys", /share them/],
];

for (const [name, sceneFor, step, limit, message] of CASES) {
  Deno.test(`limits count what is made by ${name}`, async () => {
    const run = (limits: Partial<Limits>) =>
      typeof step === "string" ? writeBytes(sceneFor(), step, { limits }) : transform(sceneFor(), [step], { limits });
    await assertFails(() => run({ [limit]: 2000 }), "limit-exceeded", message);
  });
}

Deno.test("meshes that each draw a little of a large pool get their own vertices, and other pools stay shared", async () => {
  const [pool] = pooled(220).roots[0].mesh!.primitives, source = pool.attributes.position.array;
  const corners = [...pool.indices].flatMap((vertex) => [...source.subarray(3 * vertex, 3 * vertex + 3)]);
  for (const step of [passes.simplify(), passes.lod(), passes.split({ maxVertices: 9 }), passes.normals()]) {
    const scene = sceneOf(...many(50, () => meshNode("", [{ ...pool }])));
    const { diagnostics } = await transform(scene, [step]);
    assert.match(diagnostics[0].message, /left 50 primitives with only the vertices that they draw/);
    for (const { mesh } of scene.roots) assert.deepEqual([...mesh!.primitives[0].attributes.position.array], corners);
  }
  for (const [side, step] of [[220, passes.weld()], [10, passes.downcast()]] as const) {
    const scene = pooled(side);
    await transform(scene, [step]);
    assert.equal(new Set(scene.roots.map(({ mesh }) => mesh!.primitives[0].attributes.position)).size, 1);
  }
});

Deno.test("what passes make adds up over a job", async () => {
  const limits = { keys: 20_000 }, rates = [30, 25].map((rate) => passes.resample({ rate }));
  await transform(slowClips(), rates.slice(0, 1), { limits });
  await assertFails(() => transform(slowClips(), rates, { limits }), "limit-exceeded", /made before/);
});

Deno.test("a large mesh that nothing multiplies counts against no limit", async () => {
  const scene = alone(morphing(grid(40), 3));
  const steps = [
    passes.normals({ overwrite: true }),
    passes.tangents(),
    passes.lod(),
    passes.flatten(),
    passes.optimize(),
  ];
  await transform(scene, steps, { limits: { vertices: 0, triangles: 0, keys: 0 } });
  assert.equal(scene.roots[0].mesh!.primitives[0].indices.length, 9600);
});

Deno.test("a few instances stand for a forest when a light's distance is measured", () => {
  const { mesh } = meshNode("tree", [{
    ...grid(),
    indices: Uint8Array.from(many(150_000, (at) => [0, 1, 3][at % 3])),
  }]);
  for (const meshFor of [() => mesh, () => ({ ...mesh!, primitives: [{ ...mesh!.primitives[0] }] })]) {
    const scene = sceneOf(...many(2001, (at) => createNode({ mesh: meshFor(), translation: [0, 0, -100 - at / 100] })));
    const distance = new LitSurfaces(scene, poseOf(scene)).medianDistance(createLight({ type: "point" }), IDENTITY);
    assertClose([distance!], [109.5], 1);
  }
});
