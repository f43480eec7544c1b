import assert from "node:assert/strict";
import { type AttributeName, type Primitive, primitivesOf, skinsOf } from "../../../../core/mod.ts";
import { assertClose, assertSameTriangles, drawnTriangles } from "../../../support/assert.ts";
import { codesOf } from "../../../support/jobs.ts";
import { doubles, type Entry, FbxFile, ints, layer } from "./build.ts";
import { cluster, lifting, SQUARE } from "./samples.ts";

const FOLD = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1];

async function fold(...layers: Entry[]) {
  const file = new FbxFile();
  file.geometry(file.model("fold"), layers, FOLD, [[0, 1, 2], [1, 0, 3]]);
  const { scene, diagnostics } = await file.read();
  return { primitive: primitivesOf(scene)[0], diagnostics };
}

/** One component of a stream at each corner. */
const atCorners = ({ indices, attributes }: Primitive, name: AttributeName, k: number) =>
  Array.from(indices, (vertex) => attributes[name]!.array[vertex * attributes[name]!.size + k]);

Deno.test("fbx: every mapping and reference mode", async () => {
  const values = doubles("UV", [1, 2, 3, 4, 5, 6].flatMap((u) => [u, 0.25]));
  const cases: [string, number[] | undefined, number[]][] = [
    ["ByPolygonVertex", undefined, [1, 2, 3, 4, 5, 6]],
    ["ByPolygonVertex", [5, 5, 0, 1, -1, 2], [6, 6, 1, 2, 0, 3]],
    ["ByVertice", undefined, [1, 2, 3, 2, 1, 4]],
    ["ByVertex", [3, 2, 1, 0], [4, 3, 2, 3, 4, 1]],
    ["ByPolygon", [4, 2], [5, 5, 5, 3, 3, 3]],
    ["AllSame", undefined, [1, 1, 1, 1, 1, 1]],
  ];
  for (const [mapping, indices, expected] of cases) {
    const { primitive, diagnostics } = await fold(layer("UV", mapping, values, indices));
    assert.deepEqual([atCorners(primitive, "uv0", 0), atCorners(primitive, "uv0", 1)[0], diagnostics], [
      expected,
      0.75,
      [],
    ]);
  }
  assert.deepEqual(codesOf(await fold(layer("UV", "ByPolygon", values, [0, 9]))), ["bad-reference"]);
});

Deno.test("fbx: equal corners share a vertex, colours are sRGB, and binormals give the tangent's sign", async () => {
  const { primitive } = await fold(
    layer("Normal", "ByPolygonVertex", doubles("Normals", new Array(6).fill([0, 0, 2]).flat())),
    layer("Tangent", "AllSame", doubles("Tangents", [1, 0, 0])),
    layer("Binormal", "ByVertice", doubles("Binormals", [0, 1, 0, 0, -1, 0]), [0, 0, 0, 1]),
    layer("Color", "AllSame", doubles("Colors", [0, 0, 0, 0, 0.5, 1, 0, 0.5]), [1]),
  );
  assertClose(primitive.attributes.normal!.array, new Array(4).fill([0, 0, 1]).flat());
  assert.deepEqual(atCorners(primitive, "tangent", 3), [1, 1, 1, 1, 1, -1]);
  assertClose(primitive.attributes.color0!.array.subarray(0, 4), [0.21404, 1, 0, 0.5]);
});

Deno.test("fbx: smoothing groups and edges make normals", async () => {
  const [half, groups] = [
    Math.SQRT1_2,
    (a: number, b: number) => layer("Smoothing", "ByPolygon", ints("Smoothing", [a, b])),
  ];
  const edges = (
    ...smooth: number[]
  ) => [ints("Edges", [1, 0]), layer("Smoothing", "ByEdge", ints("Smoothing", smooth))];
  for (const layers of [[groups(3, 6)], edges(0, 1)]) {
    assertClose(atCorners((await fold(...layers)).primitive, "normal", 2), [half, half, 1, half, half, 0]);
  }
  for (const layers of [[groups(1, 2)], edges(1, 0)]) {
    assertClose(atCorners((await fold(...layers)).primitive, "normal", 2), [1, 1, 1, 0, 0, 0]);
  }
});

Deno.test("fbx: quads are cut on the short diagonal, unless that lies outside or Blender wrote them", async () => {
  const cut = async (points: number[], creator?: string) => {
    const file = new FbxFile({}, creator);
    file.geometry(file.model("a"), [], points, [[0, 1, 2, 3]]);
    return drawnTriangles((await file.read()).scene);
  };
  const [a, b, c, d, dent] = [[0, 0, 0], [3, -1, 0], [6, 0, 0], [3, 1, 0], [2.5, 0, 0]];
  const flat = (...corners: number[][]) => corners.flat();
  assertSameTriangles(await cut(flat(a, b, c, d)), [flat(a, b, d), flat(b, c, d)]);
  assertSameTriangles(await cut(flat(a, b, dent, d)), [flat(a, b, dent), flat(a, dent, d)]);
  const byBlender = await cut(flat(a, b, c, d), "Blender (stable FBX IO) - 4.0.2");
  assert.ok(byBlender.every((corners) => corners.includes(6) && corners[0] === 0));
});

Deno.test("fbx: instances share a mesh, or its vertices where their materials differ", async () => {
  const file = new FbxFile();
  const [red, blue] = ["red", "blue"].map((name) => file.add("Material", name, ""));
  const models = [[red, blue], [red, blue], [blue, red]].map((materials) => {
    const model = file.model("tile");
    for (const material of materials) file.connect(material, model);
    return model;
  });
  const geometry = file.geometry(models[0], [layer("Material", "ByPolygon", ints("Materials", [1, 0]))], SQUARE, [[
    0,
    1,
    2,
  ], [2, 3]]);
  for (const model of models.slice(1)) file.connect(geometry, model);
  const [first, second, third] = (await file.read()).scene.roots.map(({ mesh }) => mesh!);
  assert.equal(first, second);
  assert.deepEqual(first.primitives.map(({ mode, material }) => `${material!.name} ${mode}`), [
    "red lines",
    "blue triangles",
  ]);
  assert.equal(third.primitives[1].material!.name, "red");
  assert.equal(third.primitives[1].attributes.position, first.primitives[1].attributes.position);
});

Deno.test("fbx: meshes bound in different places get one skin", async () => {
  const file = new FbxFile({ UnitScaleFactor: 50 });
  const joint = file.model("joint", { "Lcl Translation": [0, 6, 0] }, 0n, "LimbNode");
  for (const meshAt of [[0, 0, 0], [4, 0, 0]]) {
    const geometry = file.geometry(file.model("part", { "Lcl Translation": meshAt }));
    cluster(file, file.add("Deformer", "", "Skin", {}, [], geometry), joint, [0, 1, 2], [0, 2, 0], meshAt);
  }
  const { scene } = await file.read();
  assertSameTriangles(drawnTriangles(scene), [[0, 2, 0, 0.5, 2, 0, 0, 2.5, 0], [2, 2, 0, 2.5, 2, 0, 2, 2.5, 0]]);
  assert.equal(skinsOf(scene).length, 1);
  assertClose(skinsOf(scene)[0].inverseBinds[0].slice(12), [0, -1, 0, 1]);
  assertClose(primitivesOf(scene)[0].attributes.weights!.array, [1, 1, 1]);
});

Deno.test("fbx: a blend shape passes through its in-betweens", async () => {
  const file = new FbxFile();
  const channel = lifting(file, file.geometry(file.model("a")), 25, [50, 100], [4, 2]);
  file.animate(file.take("lift", 0, 1).base, channel, "DeformPercent", "DeformPercent", [[0, 0], [1, 125]]);
  const { scene } = await file.read();
  assert.deepEqual(scene.roots[0].mesh!.morphNames, ["by 4", "lift"]);
  assertClose(drawnTriangles(scene)[0][2], 2);
  assertClose([0, 0.4, 0.6, 0.8, 1].map((time) => drawnTriangles(scene, 0, time)[0][2]), [0, 4, 3, 2, 1], 0.01);
});

Deno.test("fbx: what cannot be kept is named", async () => {
  const file = new FbxFile();
  const model = file.model("hero"), geometry = file.geometry(model, [["Smoothness", [2]]]);
  file.add("Deformer", "", "VertexCacheDeformer", {}, [], geometry);
  file.add("Deformer", "", "Skin", {}, [["SkinningType", ["DualQuaternion"]]], geometry);
  file.add("Geometry", "", "NurbsSurface", {}, [], file.model("vase"));
  file.geometry(model);
  file.add("NodeAttribute", "", "Camera", { FilmOffsetX: 0.2 }, [], file.model("eye"));
  file.add("Constraint", "gaze", "Aim");
  file.animate(file.take("a", 0, 1).base, model, "mood", "mood", [[0, 0], [1, 1]]);
  const said = (await file.read()).diagnostics.map(({ code, message }) => `${code} ${message}`).join("\n");
  for (
    const loss of [
      /lost-shape.*"hero".*subdivision/,
      /lost-animation.*"hero".*geometry cache/,
      /lost-skin.*"hero".*dual-quaternion/,
      /lost-mesh.*"hero".*several geometries/,
      /lost-camera.*"eye".*lens shift/,
      /lost-shape.*"vase".*NURBS/,
      /lost-animation 1 constraint.*"gaze"/,
      /lost-animation.*"hero".*"mood"/,
    ]
  ) assert.match(said, loss);
});

Deno.test("fbx: materials go by polygon or corner, and a slot that no model has is the first", async () => {
  const cases = { ByPolygon: [1, 7, 9], ByPolygonVertex: [1, 1, 1, 0, 0, 0, 0, 0, 0] };
  for (const [mapping, slots] of Object.entries(cases)) {
    const file = new FbxFile(), model = file.model("a"), faces = [[0, 1, 2], [1, 0, 3], [0, 2, 3]];
    for (const name of ["red", "blue"]) file.add("Material", name, "", {}, [], model);
    file.geometry(model, [layer("Material", mapping, ints("Materials", slots))], FOLD, faces);
    const parts = primitivesOf((await file.read()).scene);
    assert.deepEqual(parts.map(({ material, indices }) => [material!.name, indices.length]), [["red", 6], ["blue", 3]]);
  }
});
