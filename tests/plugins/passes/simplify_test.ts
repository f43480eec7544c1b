import assert from "node:assert/strict";
import { boundsOf, type Primitive, primitivesOf, type Scene, vertexCount } from "../../../core/mod.ts";
import { transform } from "../../../mod.ts";
import { lod } from "../../../plugins/passes/lod.ts";
import { normals } from "../../../plugins/passes/normals.ts";
import { simplify } from "../../../plugins/passes/simplify.ts";
import { split } from "../../../plugins/passes/split.ts";
import { assertClose, drawnTriangles } from "../../support/assert.ts";
import { bendingFlag, floats, grid, meshNode, sceneOf } from "../../support/scenes.ts";
import { rowsOf, run, shapedGrid } from "./mesh_support.ts";

const hill = () => sceneOf(meshNode("hill", [shapedGrid(16, (x, y) => [x, y, Math.sin(3 * x) * Math.sin(3 * y) / 4])]));
const trianglesIn = (level: Primitive[]) => level.reduce((sum, { indices }) => sum + indices.length / 3, 0);
const triangles = (scene: Scene) => trianglesIn(primitivesOf(scene));

Deno.test("simplify reaches a ratio, even on a flat-shaded mesh, and keeps the outline", async () => {
  for (const creaseAngle of [180, 0]) {
    const { scene, said } = await run(hill(), normals({ overwrite: true, creaseAngle }), simplify({ ratio: 0.25 }));
    assertClose(triangles(scene), 126, 2);
    assertClose(boundsOf(scene)!.max, [1, 1, 0.25], 0.01);
    assert.match(said("simplified-meshes"), /kept 12\d of 512 triangles/);
  }
});

Deno.test("simplify by error takes a plane down to two triangles, or to its locked border", async () => {
  const plane = sceneOf(meshNode("plane", [grid(8)]));
  assert.equal(triangles((await run(plane, simplify({ maxError: 0.001 }))).scene), 2);
  assert.equal(
    vertexCount(primitivesOf((await run(plane, simplify({ maxError: 0.001, lockBorder: true }))).scene)[0]),
    32,
  );
  assert.equal(triangles((await run(hill(), simplify({ maxError: 1e-5 }))).scene), 512);
});

Deno.test("simplify keeps the vertices that a morph target or a bend needs", async () => {
  const plane = sceneOf(meshNode("plane", [grid(8)], { weights: [1] }));
  primitivesOf(plane)[0].targets = [{
    position: floats(3, Array.from({ length: 243 }, (_, at) => Number(at === 122))),
  }];
  plane.roots[0].mesh!.morphNames = ["spike"];
  const spiked = (await run(plane, simplify({ maxError: 0.001 }))).scene;
  assert.ok(triangles(spiked) < 64);
  assert.equal(boundsOf(spiked)!.max[2], 1);

  const lowest = (scene: Scene) => Math.min(...drawnTriangles(scene, 0, 1).flat().filter((_, at) => at % 3 === 2));
  const flag = (await run(bendingFlag(16), simplify({ maxError: 0.005 }))).scene;
  assert.ok(triangles(flag) < 256);
  assertClose(lowest(flag), lowest(bendingFlag(16)), 0.01);
});

Deno.test("simplify opens no crack between a mesh's primitives", async () => {
  const seam = (scene: Scene) => {
    const [a, b] = primitivesOf(scene).map(({ attributes }) => new Set(rowsOf(attributes.position).map(String)));
    return a.intersection(b);
  };
  const halves = (await run(hill(), split({ maxTriangles: 256 }))).scene;
  const { scene } = await run(halves, simplify({ ratio: 0.2 }));
  assert.ok(triangles(scene) < 128 && seam(halves).size > 16);
  assert.deepEqual(seam(scene), seam(halves));
});

Deno.test("simplify thins points by a ratio, and leaves lines", async () => {
  const original = sceneOf(meshNode("scan", [{ ...grid(9), mode: "points" }, { ...grid(2), mode: "lines" }]));
  const [points, lines] = primitivesOf((await run(original, simplify({ ratio: 0.25 }))).scene);
  assert.ok(vertexCount(points) > 10 && vertexCount(points) <= 25);
  assert.equal(lines.indices.length, 24);
  assert.equal(vertexCount(primitivesOf((await run(original, simplify({ maxError: 0.1 }))).scene)[0]), 100);
});

Deno.test("lod adds ever coarser levels, and leaves the first and any existing ones", async () => {
  const original = hill();
  const { scene } = await run(original, lod());
  const { primitives, lods } = scene.roots[0].mesh!;
  assert.equal(primitives[0].indices, primitivesOf(original)[0].indices);
  assertClose(lods.map(trianglesIn), [256, 128, 64], 2);
  assert.equal((await run(scene, lod({ levels: 1 }))).scene.roots[0].mesh!.lods.length, 3);
  assert.equal((await run(scene, lod({ levels: 1, overwrite: true }))).scene.roots[0].mesh!.lods.length, 1);
  assert.deepEqual((await run(sceneOf(meshNode("quad", [grid(1)])), lod())).scene.roots[0].mesh!.lods, []);
});

Deno.test("lod says when a small part vanishes from a level", async () => {
  const noteFor = async (maxError: number) => {
    const ground = grid(8), { array } = ground.attributes.position, count = array.length / 3;
    const position = floats(3, [...array, 0, 0, 0.1, 0.001, 0, 0.1, 0, 0.001, 0.1]);
    const indices = Uint32Array.of(...ground.indices, count, count + 1, count + 2);
    const scene = sceneOf(meshNode("yard", [{ ...ground, attributes: { position }, indices }]));
    const { diagnostics } = await transform(scene, [lod({ levels: 1, ratio: 0.01, maxError })]);
    const heights = rowsOf(scene.roots[0].mesh!.lods[0][0].attributes.position).map((point) => point[2]);
    return [diagnostics[0].message, heights.some((height) => height > 0)];
  };
  const loss = 'small parts of 1 mesh ("yard") vanish in some, which a lower maxError would keep';
  assert.deepEqual(await noteFor(0.1), [`added 1 level of detail; ${loss}`, false]);
  assert.deepEqual(await noteFor(1e-5), ["added 1 level of detail", true]);
});
