import assert from "node:assert/strict";
import {
  angleBetween,
  createCamera,
  createLight,
  createMaterial,
  createNode,
  createPrimitive,
  createScene,
  createTexture,
  nodesOf,
  poseOf,
  quatFromAxisAngle,
  sampleTrack,
} from "../../../../core/mod.ts";
import { transform } from "../../../../mod.ts";
import { downcast } from "../../../../plugins/passes/downcast.ts";
import { assertClose, assertDrawsSame } from "../../../support/assert.ts";
import { codesOf, roundTrip } from "../../../support/jobs.ts";
import { bendingFlag, clipOf, floats, grid, meshNode, quadrantsPng, sceneOf, track } from "../../../support/scenes.ts";
import { sceneFrom, textOf } from "./fixtures.ts";

const count = (text: string, word: string) => text.split(word).length - 1;
const squeezed = (text: string) => text.replace(/\s+/g, " ");
const triangle = () =>
  createPrimitive({
    attributes: { position: floats(3, [0, 1, -1, 0.1, 2, -2, 0, 3, -5]), uv0: floats(2, [0, 0, 1, 0.25, 0, 1]) },
  });

Deno.test("opengex: a triangle is written as known text, Z up", async () => {
  const material = createMaterial({
    name: "red",
    baseColor: [1, 0, 0, 0.5],
    alphaMode: "blend",
    phong: { ambient: [0, 0, 0], specular: [0.5, 0.5, 0.5], shininess: 8 },
  });
  const shape = { ...triangle(), material };
  shape.attributes.normal = floats(3, [0, 1, 0, 0, 0, 1, 1, 0, 0]);
  const { text, diagnostics } = await textOf(sceneOf(meshNode("tri", [shape], { translation: [1, 2, 3] })));
  assert.deepEqual(diagnostics, []);
  assert.equal(
    squeezed(text),
    squeezed(`Metric (key = "distance") {float {1}} Metric (key = "angle") {float {1}}
    Metric (key = "time") {float {1}} Metric (key = "up") {string {"z"}}
    GeometryNode $node1 { Name {string {"tri"}} ObjectRef {ref {$geometry1}} MaterialRef (index = 0) {ref {$material1}}
      Transform {float[16] {{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, -3, 2, 1}}} }
    GeometryObject $geometry1 { Mesh (primitive = "triangles") {
      VertexArray (attrib = "position") {float[3] {{0, 1, 1}, {0.1, 2, 2}, {0, 5, 3}}}
      VertexArray (attrib = "texcoord") {float[2] {{0, 1}, {1, 0.75}, {0, 0}}}
      VertexArray (attrib = "normal") {float[3] {{0, 0, 1}, {0, -1, 0}, {1, 0, 0}}}
      IndexArray {unsigned_int32[3] {{0, 1, 2}}} } }
    Material $material1 { Name {string {"red"}} Color (attrib = "diffuse") {float[3] {{1, 0, 0}}}
      Color (attrib = "specular") {float[3] {{0.5, 0.5, 0.5}}} Color (attrib = "opacity") {float[3] {{0.5, 0.5, 0.5}}}
      Param (attrib = "specular_power") {float {8}} } `),
  );
});

Deno.test("opengex: the options choose the version, the up axis and hex floats", async () => {
  const primitive = triangle();
  primitive.attributes.uv1 = primitive.attributes.uv0;
  const scene = sceneOf(meshNode("tri", [primitive]));
  assert.match((await textOf(scene)).text, /attrib = "texcoord\[1\]"/);
  const { text } = await textOf(scene, "version=3,up=y,floats=hex");
  for (
    const part of [
      '{string {"y"}}',
      "{0x3DCCCCCD, 0x40000000, 0xC0000000}",
      "{uint32[3]",
      'attrib = "texcoord", index = 1',
    ]
  ) {
    assert.ok(text.includes(part), part);
  }
});

Deno.test("opengex: both spellings give back the same floats", async () => {
  const values = Array.from({ length: 297 }, (_, at) => Math.sin(at) * 10 ** (at % 40 - 20));
  const scene = sceneOf(meshNode("noise", [createPrimitive({ attributes: { position: floats(3, values) } })]));
  for (const to of ["opengex", "opengex:floats=hex"]) {
    assert.deepEqual(
      (await roundTrip(scene, to)).scene.roots[0].mesh!.primitives[0].attributes.position,
      floats(3, values),
    );
  }
});

Deno.test("opengex: doubles need version 3, and their loss is reported otherwise", async () => {
  const position = { array: Float64Array.of(0.1, 0, 0, 1, 0, 0, 0, 1, 0), size: 3 };
  const scene = sceneOf(meshNode("fine", [createPrimitive({ attributes: { position } })]));
  assert.match((await textOf(scene, "version=3")).text, /double\[3\] \{\{0\.1,/);
  assert.deepEqual(codesOf(await textOf(scene)), ["computed-normals", "lost-precision"]);
});

Deno.test("opengex: a skin gets bones, bind poses and an image beside the file", async () => {
  const scene = bendingFlag(1);
  const { text, files } = await textOf(scene, "up=y");
  assert.equal(count(text, "BoneNode"), 2);
  assert.match(
    squeezed(text),
    /BoneCountArray \{unsigned_int16 \{1, 1, 1, 1\}\} BoneIndexArray \{unsigned_int16 \{0, 0, 1, 1\}\}/,
  );
  assert.match(text, /1, 0, 0, 0\.5, 0, 1\}/);
  assert.match(text, /Texture \(attrib = "diffuse"\) \{string \{"model_quadrants.png"\}\}/);
  assert.deepEqual(files.get("model_quadrants.png"), quadrantsPng());
  for (const to of ["opengex", "opengex:up=y"]) {
    assertDrawsSame((await roundTrip(bendingFlag(), to)).scene, bendingFlag(), 3e-4);
  }
});

Deno.test("opengex: a joint's mesh, and a second object on a node, go into children", async () => {
  const scene = bendingFlag();
  Object.assign(scene.roots[0].children[0], { mesh: meshNode("hat", [triangle()]).mesh });
  scene.roots[1].light = createLight();
  const { scene: back, diagnostics } = await roundTrip(scene, "opengex");
  assert.ok(codesOf({ diagnostics }).includes("added-node"));
  assertDrawsSame(back, scene, 2e-3);
  assert.equal(back.roots[1].children[0].light!.type, "point");
});

Deno.test("opengex: downcast data is written in fewer digits", async () => {
  const make = () => sceneOf(meshNode("grid", [grid(7)]));
  const small = make();
  await transform(small, [downcast()]);
  const [plain, short] = [await textOf(make()), await textOf(small)];
  assert.match(plain.text, /\.\d{8}/);
  assert.doesNotMatch(short.text, /\.\d{7}/);
  assertDrawsSame((await roundTrip(small, "opengex")).scene, make(), 2e-4);
});

Deno.test("opengex: primitives merge into one object, which instances with other materials share", async () => {
  const [red, blue] = [createMaterial({ name: "red" }), createMaterial({ name: "blue" })];
  const [first, second] = [grid(), grid(2)];
  const variant = (material: typeof red) =>
    meshNode("pair", [{ ...first }, { ...second, material }, { ...second, material: red }]);
  const scene = sceneOf(variant(red), variant(blue));
  const { text } = await textOf(scene);
  assert.deepEqual(["GeometryObject", '"position"', "IndexArray", "MaterialRef"].map((word) => count(text, word)), [
    1,
    1,
    3,
    4,
  ]);
  const { scene: back } = await roundTrip(scene, "opengex");
  assert.deepEqual(back.roots[1].mesh!.primitives.map(({ material }) => material?.name), [undefined, "blue", "red"]);
  assert.equal(back.roots[1].mesh!.primitives[0].attributes.position.array.length, 13 * 3);
  assertDrawsSame(back, scene);
});

Deno.test("opengex: a node never has more than 256 materials", async () => {
  const shape = triangle();
  const scene = sceneOf(
    meshNode("many", Array.from({ length: 300 }, () => ({ ...shape, material: createMaterial() }))),
  );
  const { text } = await textOf(scene);
  assert.deepEqual(["MaterialRef", "(index = 255)", "(index = 256)", "GeometryNode"].map((word) => count(text, word)), [
    300,
    1,
    0,
    2,
  ]);
});

Deno.test("opengex: lines and points are written in drawing order, with no index array", async () => {
  const lines = { ...triangle(), mode: "lines" as const, indices: Uint8Array.of(2, 0, 0, 1) };
  const { text } = await textOf(sceneOf(meshNode("wire", [lines, { ...triangle(), mode: "points" }])), "up=y");
  assert.match(
    squeezed(text),
    /"lines"\) \{ VertexArray \(attrib = "position"\) \{float\[3\] \{\{0, 3, -5\}, \{0, 1, -1\}, \{0, 1, -1\}, \{0.1, 2, -2\}\}/,
  );
  assert.deepEqual([count(text, '"points"'), count(text, "IndexArray")], [1, 0]);
});

Deno.test("opengex: morph targets are full positions, relative to a target 0 of weight 1", async () => {
  const node = meshNode("face", [{
    ...triangle(),
    targets: [{ position: floats(3, [1, 0, 0, 0, 0, 0, 0, 0, 0]) }, {}],
  }], { weights: [0.5, 0] });
  node.mesh!.morphNames = ["smile", ""];
  const scene = createScene({
    roots: [node],
    clips: [clipOf("talk", [track(node, "weights", [0, 1], [0, 0, 1, 0.5])])],
  });
  const { text } = await textOf(scene, "up=y");
  for (
    const part of [
      "morph = 1) {float[3] {{1, 1, -1}, {0.1, 2, -2}",
      "MorphWeight (index = 0) {float {1}}",
      "Morph (index = 2, base = 0)",
    ]
  ) {
    assert.ok(text.includes(part), part);
  }
  const { scene: back } = await roundTrip(scene, "opengex");
  assert.deepEqual(back.roots[0].mesh!.morphNames, ["smile", ""]);
  assertDrawsSame(back, scene);
});

Deno.test("A3: step and cubic tracks come back as they were, in every version, on a camera's child too", async () => {
  const node = createNode();
  const tracks = [
    track(node, "scale", [0.5, 1.01], [1, 2, 3, 4, 5, 6], "step"),
    track(node, "translation", [0, 3], [0, 0, 0, 0, 0, 0, 3, 0, 1, 0, 6, 0, 1, 2, 3, 0, 0, 0], "cubic"),
  ];
  const scene = createScene({
    roots: [createNode({ camera: createCamera(), children: [node] })],
    clips: [clipOf("go", tracks)],
  });
  const { text } = await textOf(scene, "up=y");
  assert.doesNotMatch(text, /"constant"/);
  for (const part of ["(begin = 0, end = 3)", "{0.5, 1.00999, 1.01}", '"+control") {float[3] {{3, 0, 1}, {1, 2, 3}}']) {
    assert.ok(text.includes(part), part);
  }
  for (const to of ["opengex", "opengex:version=3"]) {
    const [translation, scale] = (await roundTrip(scene, to)).scene.clips[0].tracks;
    assert.deepEqual([translation.interpolation, scale.interpolation], ["cubic", "step"]);
    assertClose([...translation.values, ...scale.times, ...scale.values], [
      ...tracks[1].values,
      0.5,
      1.01,
      ...tracks[0].values,
    ]);
  }
});

Deno.test("A1: rotations keep their arc and their even speed", async () => {
  const node = createNode({ camera: createCamera() });
  const turn = track(node, "rotation", [0, 1, 2], [0, 0, 0, 1, 0, 0, 0, -1, ...quatFromAxisAngle([1, 2, 3], 3)]);
  const { scene } = await roundTrip(createScene({ roots: [node], clips: [clipOf("turn", [turn])] }), "opengex");
  for (let time = 0; time < 2; time += 0.07) {
    assert.ok(angleBetween(sampleTrack(scene.clips[0].tracks[0], time), sampleTrack(turn, time)) < 3e-4);
  }
});

Deno.test("opengex: cameras and lights keep their aim and their values", async () => {
  const camera = createCamera({ name: "main camera", yfov: 0.5, aspect: 2, near: 0.25, far: 8 });
  const light = createLight({
    name: "torch",
    type: "spot",
    color: [1, 0.5, 0],
    intensity: 40,
    range: 6,
    innerCone: 0.25,
    outerCone: 0.5,
  });
  const rotation = quatFromAxisAngle([1, 2, 3], 1);
  const scene = sceneOf(
    createNode({ camera, rotation, children: [createNode({ light, translation: [1, 2, 3], scale: [1, 2, 3] })] }),
  );
  const { scene: back } = await roundTrip(scene, "opengex");
  assertClose([...poseOf(back).world.values()].flat(), [...poseOf(scene).world.values()].flat());
  const [{ camera: lens }, { light: lamp }] = nodesOf(back);
  const { scene: free } = await roundTrip(sceneOf(createNode({ camera: createCamera() })), "opengex");
  assert.equal(free.roots[0].camera!.aspect, undefined);
  assertClose([lens!.yfov, lens!.aspect!, lens!.near, lens!.far!], [0.5, 2, 0.25, 8]);
  assert.equal(Math.fround(lamp!.intensity / Math.PI), Math.fround(40 / Math.PI));
  assert.deepEqual([lens!.name, { ...lamp, intensity: 40, native: [] }], ["main camera", { ...light, native: [] }]);
});

Deno.test("opengex: texture transforms and their tracks come back, and wrap modes need version 3", async () => {
  const transform = { offset: [0.25, 0.5] as const, rotation: 0.5, scale: [2, -3] as const };
  const texture = createTexture({
    image: { name: "q", bytes: quadrantsPng() },
    transform,
    sampler: { wrapU: "clamp", wrapV: "mirror" },
  });
  const material = createMaterial({ textures: { baseColor: texture }, alphaMode: "blend" });
  const clips = [clipOf("scroll", [track(texture, "uvOffset", [0, 1], [0, 0, 1, 2])])];
  const scene = createScene({ roots: [meshNode("sign", [{ ...grid(), material }])], clips });
  assert.ok(codesOf(await textOf(scene)).includes("lost-texture"));
  const { scene: back } = await roundTrip(scene, "opengex:version=3");
  const { transform: found, sampler } = back.materials[0].textures.baseColor!;
  assertClose([...found!.offset, found!.rotation, ...found!.scale], [0.25, 0.5, 0.5, 2, -3]);
  assertClose(back.clips[0].tracks.flatMap(({ values }) => [...values]), [0, 0, 1, 2]);
  assert.deepEqual([sampler, back.materials[0].alphaMode], [texture.sampler, "blend"]);
});

Deno.test("opengex: names stay text, and extras and credits are kept", async () => {
  const name = '"}} Node $x {Name {string {"\\\n*/ __proto__';
  const primitive = triangle();
  primitive.attributes[`custom:${name}`] = floats(1, [1, 2, 3]);
  const node = meshNode("__proto__", [{ ...primitive, material: createMaterial({ name }) }], {
    name,
    extras: { note: name },
  });
  const scene = createScene({
    name,
    roots: [node],
    metadata: { author: name },
    clips: [clipOf(name, [track(node, "scale", [0], [1, 1, 1])])],
  });
  const { scene: back, diagnostics } = await roundTrip(scene, "opengex");
  assert.deepEqual([back.name, back.materials[0].name, back.clips[0].name, back.metadata.author], [
    name,
    name,
    name,
    name,
  ]);
  assert.deepEqual(nodesOf(back).map((each) => [each.name, each.extras, each.mesh!.name]), [[
    name,
    { note: name },
    "__proto__",
  ]]);
  assert.ok(codesOf({ diagnostics }).includes("renamed"));
});

Deno.test("opengex: every clip keys all that any clip moves, and reading takes those keys out again", async () => {
  const [door, lid] = [createNode({ name: "door", translation: [7, 0, 0] }), createNode({ name: "lid" })];
  const scene = sceneOf(door, lid);
  scene.clips = [
    clipOf("open", [track(door, "translation", [0, 1], [0, 0, 0, 1, 0, 0])]),
    clipOf("grow", [track(lid, "scale", [0, 2], [1, 1, 1, 2, 2, 2])]),
  ];
  const { text } = await textOf(scene);
  assert.equal(count(text, "Track"), 4);
  const rest = "Time { Key {float {0, 2}} } Value { Key {float[3] {{7, 0, 0}, {7, 0, 0}}} }";
  assert.ok(
    squeezed(text).includes(squeezed(`(clip = 1, begin = 0, end = 2) { Track (target = %translation) { ${rest}`)),
    text,
  );
  const trackCounts = async (text: string) => (await sceneFrom(text)).clips.map(({ tracks }) => tracks.length);
  assert.deepEqual(await trackCounts(text), [1, 1]);
  assert.deepEqual(await trackCounts(text.replace(/\{7, 0, 0\}(?=,\s*\{7)/, "{8, 0, 0}")), [1, 2]);
});

Deno.test("opengex: a clip's rate is written, from its keys where the source gave none", async () => {
  const scene = sceneOf(createNode());
  scene.clips = [clipOf("", [track(scene.roots[0], "scale", [0, 1 / 25, 2 / 25], [1, 1, 1, 2, 2, 2, 1, 1, 1])])];
  for (const [frameRate, written] of [[undefined, 25], [12.5, 12.5]]) {
    scene.clips[0].frameRate = frameRate;
    const { text } = await textOf(scene);
    assert.ok(text.includes(`Param (attrib = "rate") {float {${written}}}`));
    assert.equal((await sceneFrom(text)).clips[0].frameRate, frameRate);
  }
});

Deno.test("opengex: later sets of positions and directions take the unit and the axes, both ways", async () => {
  const arrays = ["position", "position[1]", "normal[1]", "bitangent[2]", "wind"]
    .map((attrib) => `VertexArray (attrib = "${attrib}") {float[3] {{1, 2, 3}}}`);
  const scene = await sceneFrom(
    `Metric (key = "distance") {float {2}} GeometryObject {Mesh (primitive = "points") {${arrays.join("")}}}`,
  );
  const values = Object.values(scene.spareMeshes[0].primitives[0].attributes).map((attribute) => `${attribute!.array}`);
  assert.deepEqual(values, ["2,6,-4", "2,6,-4", "1,3,-2", "1,3,-2", "1,2,3"]);
  assert.deepEqual((await textOf(scene)).text.match(/\d, -?\d, -?\d/g), [
    "2, 4, 6",
    "2, 4, 6",
    "1, 2, 3",
    "1, 2, 3",
    "1, 2, 3",
  ]);
});

Deno.test("opengex: an image that no material uses is reported, and still goes beside the file", async () => {
  const written = await textOf(createScene({ images: [{ name: "sky", path: "sky.png", bytes: quadrantsPng() }] }));
  assert.deepEqual([written.files.get("sky.png"), codesOf(written)], [quadrantsPng(), ["lost-texture"]]);
});
