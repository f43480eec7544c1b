import assert from "node:assert/strict";
import {
  createCamera,
  createLight,
  createMesh,
  createNode,
  createPrimitive,
  createScene,
  defineNative,
  nodesOf,
  primitivesOf,
  streamsOf,
} from "../../../core/mod.ts";
import { assertClose, assertDrawsSame } from "../../support/assert.ts";
import { bendingFlag, clipOf, floats, grid, meshNode, sceneOf, track } from "../../support/scenes.ts";
import { fitted } from "./fitted.ts";

Deno.test("fit copies nothing and says nothing when a scene fits", async () => {
  const source = (await fitted(bendingFlag())).scene;
  const [flag] = primitivesOf(source);
  flag.attributes.position = {
    array: Uint8Array.from(flag.attributes.position.array, (x) => 4 * x),
    size: 3,
    scale: [0.25, 0.25, 0.25],
  };
  for (const changes of [{}, { nodes: undefined, skins: { rigidSkeleton: true } }, { nodes: {}, maxVertices: 25 }]) {
    const { scene, said } = await fitted(source, changes);
    const [kept] = primitivesOf(scene);
    assert.deepEqual(said, {});
    assert.equal(kept.indices, flag.indices);
    for (const [name, { array }] of streamsOf(flag.attributes)) assert.equal(kept.attributes[name]!.array, array, name);
    assert.equal(scene.clips[0].tracks[0].values, source.clips[0].tracks[0].values);
    assert.deepEqual(nodesOf(scene).map(({ name }) => name), ["root", "tip", "flag"]);
  }
});

Deno.test("fit drops empty primitives and meshes in silence, with their weight tracks", async () => {
  const nothing = createPrimitive({ attributes: { position: floats(3, []) }, targets: [{}] });
  const hollow = createNode({
    name: "hollow",
    mesh: createMesh({ primitives: [nothing], morphNames: ["a"] }),
    weights: [1],
  });
  const source = sceneOf(hollow, meshNode("wall", [{ ...grid(), indices: new Uint8Array() }, grid()]));
  source.clips = [clipOf("breathe", [track(hollow, "weights", [0, 1], [0, 1])])];
  const { scene, node, said } = await fitted(source);
  assert.deepEqual([node("hollow").mesh, node("wall").mesh!.primitives.length, scene.clips, said], [
    undefined,
    1,
    [],
    {},
  ]);
});

Deno.test("fit names each kind of loss once, with a count", async () => {
  const painted = () => {
    const primitive = grid();
    Object.assign(primitive.attributes, {
      "color0": floats(3, Array(12).fill(0.5)),
      "tangent": floats(4, Array(4).fill([1, 0, 0, 1]).flat()),
      "custom:heat": floats(1, [1, 2, 3, 4]),
    });
    return primitive;
  };
  const wall = meshNode("wall", [painted(), { ...grid(), mode: "lines" }, { ...grid(), mode: "points" }], {
    extras: { id: 1 },
  });
  wall.mesh!.lods = [[grid()], [grid()]];
  const source = createScene({
    roots: [
      wall,
      meshNode("door", [painted()], { visible: false }),
      createNode({ name: "eye", camera: createCamera({ projection: "orthographic" }), light: createLight() }),
    ],
    alternates: [{ name: "night", roots: [meshNode("moon", [grid()])] }],
    spareMeshes: [createMesh({ name: "spare", primitives: [grid()] })],
    metadata: { author: "a", license: "MIT", generator: "some exporter" },
  });
  const { scene, said, warnings } = await fitted(source, {
    modes: undefined,
    colorSets: 0,
    tangents: false,
    customAttributes: false,
    lods: false,
    alternates: false,
    spareMeshes: false,
    nodes: {},
    cameras: ["perspective"],
    lights: undefined,
    extras: [],
  });
  const remedy = "which the pass triangulate:thickness=SIZE would make solid";
  assert.deepEqual(said, {
    "lost-scene": 'toy has one scene; dropped 1 other scene ("night")',
    "lost-primitive": `toy has no lines or points; dropped 2 primitives from 1 mesh ("wall"), ${remedy}`,
    "lost-mesh": 'toy has no place for meshes that nothing draws; dropped 1 mesh ("spare")',
    "lost-lod":
      'toy has no levels of detail; dropped 2 coarser levels from 1 mesh ("wall"), which will be drawn in full at any distance',
    "lost-camera": 'toy has no orthographic cameras; dropped 1 camera ("eye"), so viewers choose their own view',
    "lost-light": 'toy has no lights; dropped 1 light ("eye"), so what they lit will be darker, or lit by the viewer',
    "lost-visibility":
      'toy cannot hide a mesh; showed 1 hidden node ("door"), which the pass nodes:match=NAME,remove would leave out',
    "lost-tangent":
      'toy has no tangents; dropped them from 2 meshes ("wall", "door"), so normal maps may shade a little differently',
    "lost-attribute":
      'toy has no custom attributes; dropped them from 2 meshes ("wall", "door"), which only your own shaders will miss',
    "lost-color": 'toy has no vertex colours; dropped them from 2 meshes ("wall", "door"), so their tint is gone',
    "lost-extras": 'toy has no place for the extras of 1 node ("wall"); the look is the same',
    "lost-metadata": "toy has no place for 1 metadata field: license",
  });
  assert.equal(warnings.length, 12);
  assert.deepEqual(
    primitivesOf(scene).map(({ attributes }) => Object.keys(attributes).join()),
    Array(2).fill("position,normal,uv0"),
  );
});

Deno.test("fit drops white vertex colours in silence", async () => {
  const source = sceneOf(meshNode("wall", [grid()]));
  primitivesOf(source)[0].attributes.color0 = { array: new Uint8Array(16).fill(255), size: 4, normalized: true };
  const { scene, said } = await fitted(source, { colorSets: 0 });
  assert.deepEqual([primitivesOf(scene)[0].attributes.color0, said], [undefined, {}]);
});

Deno.test("fit keeps joints that only a dropped scene lists", async () => {
  const source = bendingFlag();
  source.alternates = [{ name: "rig", roots: [source.roots.shift()!] }];
  assertDrawsSame((await fitted(source, { alternates: false })).scene, source);
});

Deno.test("X1: fit keeps the writer's own native data, and reports another format's by kind", async () => {
  const source = sceneOf(meshNode("a", [grid()], { extras: { tag: 1 } }), meshNode("b", [grid()]));
  for (const node of source.roots) defineNative("gltf", "VENDOR_physics").set(node, { mass: 2 });
  defineNative("pod", "flags", { redundant: true }).set(source, 1);
  defineNative("toy", "own").set(source.roots[0], 7);
  const { node, said } = await fitted(source);
  assert.deepEqual(said, { "lost-native": 'toy has no place for the gltf VENDOR_physics of 2 nodes ("a", "b")' });
  assert.deepEqual([node("a").native, node("a").extras], [[{ format: "toy", kind: "own", value: 7 }], { tag: 1 }]);
});

Deno.test("N1: fit renames twins and the nameless repeatably, and the same nodes move", async () => {
  const source = sceneOf(...["wheel", "wheel", "", "wheel_2"].map((name) => meshNode(name, [grid()])));
  const slide = (at: number) => track(source.roots[at], "translation", [0, 1], [0, 0, 0, at, 0, 0]);
  source.clips = [clipOf("roll", [slide(1), slide(2)])];
  const { scene, said } = await fitted(source, { uniqueNames: ["node"] });
  assert.deepEqual(scene.roots.map(({ name }) => name), ["wheel", "wheel_3", "node_1", "wheel_2"]);
  assert.deepEqual(said, { renamed: 'toy needs distinct names; renamed 2 nodes, such as "wheel" to "wheel_3"' });
  assertDrawsSame(scene, source);
  assert.deepEqual((await fitted(scene, { uniqueNames: ["node"] })).said, {});
});

Deno.test("fit mends broken directions and values, and reports only those it made up", async () => {
  const wall = grid();
  wall.attributes.normal = floats(3, [0, 0, 0, NaN, 0, 1, 0, 0, 2, 0, 0, 1]);
  wall.attributes.tangent = floats(4, [0, 0, 0, 0, 3, 0, 0, -0.5, 1, 0, 0, 1, 1, 0, 0, 1]);
  wall.attributes.uv0 = floats(2, [Infinity, 0.5, 0, 0, 0, 0, 0, 0]);
  wall.targets = [{ normal: floats(3, [0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0]) }];
  const source = sceneOf(meshNode("wall", [wall]));
  source.roots[0].mesh!.morphNames = ["lean"];
  const { scene, warnings } = await fitted(source);
  const [{ attributes, targets }] = primitivesOf(scene);
  assertClose(attributes.normal!.array, Array(4).fill([0, 0, 1]).flat());
  assertClose(attributes.tangent!.array, [1, 0, 0, 1, 1, 0, 0, -1, 1, 0, 0, 1, 1, 0, 0, 1]);
  assertClose(attributes.uv0!.array.subarray(0, 2), [0, 0.5]);
  assert.equal(targets[0].normal!.array[6], 0.5);
  assert.deepEqual(warnings, Array(3).fill("mended-values"));

  const long = grid();
  long.attributes.normal = { array: Int8Array.from(Array(4).fill([0, 0, 100]).flat()), size: 3, normalized: true };
  const quiet = await fitted(sceneOf(meshNode("long", [long])));
  assert.deepEqual([primitivesOf(quiet.scene)[0].attributes.normal!.array.slice(0, 3), quiet.said], [
    Int8Array.of(0, 0, 127),
    {},
  ]);
});

Deno.test("fit splits what is too large, and reports the influences it cuts", async () => {
  const { scene, said } = await fitted(bendingFlag(), { maxVertices: 10, skins: { maxInfluences: 1 } });
  for (const { attributes } of primitivesOf(scene)) {
    assert.ok(attributes.position.array.length <= 30 && attributes.joints!.size === 1);
  }
  assert.equal(
    said["lost-influences"],
    'toy has 1 joint on a vertex; dropped the lightest from 15 vertices in 1 mesh ("flag"), which will bend a little differently',
  );
});

Deno.test("fit reports the tracks it drops, but not those that never leave rest", async () => {
  const eye = createNode({ name: "eye", camera: createCamera() });
  const source = sceneOf(eye);
  source.clips = [clipOf("look", [
    track(eye, "translation", [0, 1], [0, 0, 0, 1, 0, 0]),
    track(eye, "scale", [0, 1], [1, 1, 1, 1, 1, 1]),
    track(eye.camera, "yfov", [0, 1], [1, 2]),
  ])];
  const { scene, said } = await fitted(source, {
    animation: { properties: ["translation"], interpolations: ["linear"] },
  });
  assert.deepEqual(said, { "lost-animation": 'toy cannot animate yfov; that stays at rest in 1 object ("eye")' });
  assert.equal(scene.clips[0].tracks.length, 1);
  assert.deepEqual((await fitted(source, { animation: undefined })).said, {
    "lost-animation": 'toy has no animation; dropped 1 clip ("look"), so all stays at rest',
  });
});

Deno.test("fit reports the empty nodes that go with a hierarchy, but not those it emptied itself", async () => {
  const children = [
    createNode({ name: "spawn" }),
    createNode({ name: "eye", camera: createCamera() }),
    meshNode("wall", [grid()]),
  ];
  const { scene, said } = await fitted(sceneOf(createNode({ name: "level", children })), {
    nodes: undefined,
    cameras: undefined,
  });
  assert.deepEqual(nodesOf(scene).map(({ name }) => name), ["wall"]);
  assert.equal(said["lost-node"], 'toy has no hierarchy; dropped 1 empty node ("spawn"), which drew nothing');
});
