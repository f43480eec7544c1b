import assert from "node:assert/strict";
import { poseOf, transformPoint } from "../../../../core/mod.ts";
import { assertClose, assertSameTriangles, drawnTriangles } from "../../../support/assert.ts";
import { codesOf } from "../../../support/jobs.ts";
import { FURNISHED, instance, linearTrack, object, POSITIONS, readText, sceneFrom, SKINNED, Y_UP } from "./fixtures.ts";

const primitiveFrom = async (text: string) => (await sceneFrom(text)).roots[0].mesh!.primitives[0];
const STRIP = 'VertexArray (attrib = "position") {float[2] {{0, 0}, {1, 0}, {0, 1}, {1, 1}, {0, 2}}}';

Deno.test("T1: Z is up unless a metric says otherwise, and distance scales positions and translations", async () => {
  const body = instance('Translation {float[3] {{1, 2, 3}}} Scale (kind = "z") {float {2}}') + object();
  const scene = await sceneFrom(body);
  assertClose(scene.roots[0].translation, [1, 3, -2]);
  assertClose(drawnTriangles(scene)[0], [1, 3, -2, 2, 3, -2, 1, 9, -4]);
  const metric = await sceneFrom(`${Y_UP} Metric (key = "distance") {float {0.01}} ${body}`);
  assertClose(drawnTriangles(metric)[0], [0.01, 0.02, 0.03, 0.02, 0.02, 0.03, 0.01, 0.04, 0.09], 1e-8);
});

Deno.test("opengex: the first factor acts last, and object transforms do not reach children", async () => {
  const scene = await sceneFrom(
    `${Y_UP} Metric (key = "angle") {float {0.017453292}}` + instance(`
    Rotation {float[4] {{90, 0, 0, 5}}} Translation (kind = "y", object = true) {float {10}}
    Translation (kind = "x") {float {1}} ${instance()}`) + object(),
  );
  assertSameTriangles(drawnTriangles(scene), [[-10, 1, 0, -10, 2, 0, -12, 1, 3], [0, 1, 0, 0, 2, 0, -2, 1, 3]]);
});

Deno.test("opengex: a sheared node keeps its matrix, and short matrices are filled in", async () => {
  const scene = await sceneFrom(`${Y_UP} Node {Transform {float[6] {{1, 0, 2, 1, 5, 6}}}}`);
  assert.deepEqual(scene.roots[0].matrix, [1, 0, 0, 0, 2, 1, 0, 0, 0, 0, 1, 0, 5, 6, 0, 1]);
});

Deno.test("T1: a camera in a Z-up file still looks at the same thing, and its children stay put", async () => {
  for (const flag of ["", ", object = true"]) {
    const scene = await sceneFrom(`CameraObject $lens {}
      CameraNode {ObjectRef {ref {$lens}} Translation (kind = "z") {float {5}} Rotation (kind = "x"${flag}) {float {1.5707964}}
        Node {Name {string {"child"}} Translation (kind = "x") {float {1}} Translation (kind = "y") {float {2}}}}`);
    const world = [...poseOf(scene).world];
    const camera = world.find(([node]) => node.camera)![1];
    assertClose(transformPoint(camera, [0, 0, -1]), [0, 5, -1]);
    assertClose(transformPoint(camera, [0, 1, 0]), [0, 6, 0]);
    assertClose(world.find(([node]) => node.name === "child")![1].slice(12, 15), flag ? [1, 5, -2] : [1, 7, 0]);
  }
});

Deno.test("opengex: each kind of primitive becomes a list", async () => {
  const cases: [string, string, string, number[]][] = [
    ["points", "", "points", [0, 1, 2, 3, 4]],
    ["lines", "", "lines", [0, 1, 2, 3]],
    ["lines", "IndexArray {u64[2] {{4, 0}}}", "lines", [4, 0]],
    ["line_strip", "IndexArray (restart = 9) {u8 {0, 1, 2, 9, 9, 3, 4}}", "lines", [0, 1, 1, 2, 3, 4]],
    ["triangles", 'IndexArray (front = "cw") {u8[3] {{0, 1, 2}}}', "triangles", [0, 2, 1]],
    ["triangle_strip", "", "triangles", [0, 1, 2, 2, 1, 3, 2, 3, 4]],
    ["triangle_strip", "IndexArray {u8 {0, 1, 2, 2, 2, 3, 4}}", "triangles", [0, 1, 2, 2, 3, 4]],
    [
      "triangle_strip",
      "IndexArray (restart = 18446744073709551615) {u64 {0, 1, 2, 0xFFFFFFFFFFFFFFFF, 2, 3, 4}}",
      "triangles",
      [0, 1, 2, 2, 3, 4],
    ],
    ["quads", "IndexArray {u8[4] {{0, 1, 3, 2}}}", "triangles", [0, 1, 3, 0, 3, 2]],
    ["quads", 'IndexArray (front = "cw") {u8[4] {{0, 1, 3, 2}}}', "triangles", [0, 2, 3, 0, 3, 1]],
  ];
  for (const [kind, array, mode, indices] of cases) {
    const primitive = await primitiveFrom(
      `${instance()} GeometryObject $shape {Mesh (primitive = "${kind}") {${STRIP} ${array}}}`,
    );
    assert.deepEqual([primitive.mode, [...primitive.indices]], [mode, indices], kind + array);
  }
});

Deno.test("opengex: attributes arrive in the scene's conventions", async () => {
  const { attributes } = (await sceneFrom(FURNISHED)).roots[0].mesh!.primitives[0];
  assertClose(attributes.normal!.array.subarray(0, 3), [0, 1, 0]);
  assertClose(attributes.tangent!.array.subarray(4, 12), [1, 0, 0, 1, 1, 0, 0, -1]);
  assertClose(attributes.uv0!.array, [0, 1, 1, 0.9, 1, 0, 0, 0]);
  assert.equal(attributes.color0!.size, 3);
  assertClose(attributes["custom:wind"]!.array, [0, 0.25, 0.5, 1]);
});

Deno.test("opengex: a further UV set is named by brackets, by index or by repeating the attrib", async () => {
  const uvs = (head: string, u: number) => `VertexArray (${head}) {float[2] {{${u}, 0}, {0, 0}, {0, 0}}}`;
  const arrays = [
    uvs('attrib = "texcoord"', 0),
    uvs('attrib = "texcoord"', 1),
    uvs('attrib = "texcoord[2]"', 2),
    uvs('attrib = "texcoord", index = 4', 4),
  ];
  const { attributes } = await primitiveFrom(instance() + object(POSITIONS + arrays.join("")));
  assert.deepEqual([0, 1, 2, 3, 4].map((set) => attributes[`uv${set}`]!.array[0]), [0, 1, 2, 4, 4]);
});

Deno.test("opengex: instances with other materials share their arrays, and levels of detail are kept", async () => {
  const { roots: [first, second], materials: [paint] } = await sceneFrom(FURNISHED);
  assert.deepEqual(first.mesh!.primitives.map(({ material }) => material), [paint, undefined]);
  assert.deepEqual(second.mesh!.primitives.map(({ material }) => material), [undefined, paint]);
  assert.equal(first.mesh!.primitives[0].attributes.position, second.mesh!.primitives[1].attributes.position);
  assert.deepEqual([first.visible, second.visible], [true, false]);
  assert.deepEqual([...first.mesh!.lods[0][0].indices], [0, 1, 2, 2, 1, 0]);
  const twins = await sceneFrom(
    instance() + instance() + object() + `GeometryObject (visible = false) {Mesh {${POSITIONS}}}`,
  );
  assert.equal(twins.roots[0].mesh, twins.roots[1].mesh);
  assert.equal(twins.spareMeshes.length, 1);
});

Deno.test("opengex: morph targets are summed by the format's formula", async () => {
  const target = (morph: number, x: number) =>
    `VertexArray (attrib = "position", morph = ${morph}) {float[3] {{${x}, 0, 0}, {1, 0, 0}, {0, 2, 3}}}`;
  const shape = object(
    target(0, 1) + target(1, 3) + target(2, 7),
    'Morph (index = 2, base = 1) {Name {string {"more"}}}',
  );
  const weigh = (...weights: number[]) =>
    weights.map((weight, index) => `MorphWeight %w${index} (index = ${index}) {float {${weight}}}`).join("");
  const cases: [string, number, string[]][] = [
    ["", 1, ["", "more"]],
    [weigh(0.25, 0.75), 2.5, ["", "more"]],
    [weigh(1, 0, 0.5), 3, ["", "more"]],
    [weigh(0.5, 1, 1), 7.5, ["", "more", "remainder"]],
  ];
  for (const [weights, x, names] of cases) {
    const scene = await sceneFrom(Y_UP + instance(weights) + shape);
    assertClose(drawnTriangles(scene)[0][0], x);
    assert.deepEqual(scene.roots[0].mesh!.morphNames, names);
  }
  const moving = await sceneFrom(
    Y_UP + instance(`${weigh(1, 0)} Animation {${linearTrack("w1", "0, 1", "float {0, 1}")}}`) + shape,
  );
  assertClose(drawnTriangles(moving, 0, 0.5)[0].slice(0, 4), [2.5, 0, 0, 1.5]);
});

Deno.test("W2: a skin ignores its node's transform, and a vertex with no bones stays where it was bound", async () => {
  const { scene, diagnostics } = await readText(SKINNED);
  assertClose(drawnTriangles(scene)[0], [0, 1, 0, 2, 1, 0, 0, 1, -2]);
  assertClose(drawnTriangles(scene, 0, 1)[0], [0, 1, 0, 1, 1, -1, -0.25, 1, -1.25]);
  assertClose(drawnTriangles(scene, 1, 0.5)[0].slice(0, 3), [0, 1.5, 0]);
  assert.deepEqual(codesOf({ diagnostics }), ["added-node"]);
});

Deno.test("opengex: a null bone holds its vertices still, and a bone may be listed twice", async () => {
  const missing = await readText(SKINNED.replace("$hip, $knee", "$hip, null"));
  assert.ok(codesOf(missing).includes("bad-reference"));
  assertClose(drawnTriangles(missing.scene, 0, 1)[0], [0, 1, 0, 2, 1, 0, 0, 1, -2]);
  const twice = await sceneFrom(SKINNED.replace("$hip, $knee", "$hip, $hip"));
  assertClose(drawnTriangles(twice)[0].slice(3, 6), [1, 1, 0]);
});

Deno.test("opengex: a morph target's colours without alpha leave the alpha as it is", async () => {
  const colors = (morph: number, color: string) =>
    `VertexArray (attrib = "color", morph = ${morph}) {float[${
      color.split(",").length
    }] {{${color}}, {${color}}, {${color}}}}`;
  const { targets } = await primitiveFrom(
    instance() + object(POSITIONS + colors(0, "1, 0, 0, 1") + colors(1, "0, 1, 0")),
  );
  assertClose(targets[0].color0!.array.subarray(0, 4), [-1, 1, 0, 0]);
});
