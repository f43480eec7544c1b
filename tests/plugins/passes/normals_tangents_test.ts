import assert from "node:assert/strict";
import { generateTangents } from "mikktspace";
import { createMaterial, createTexture, type Primitive, primitivesOf, vertexCount } from "../../../core/mod.ts";
import { normals } from "../../../plugins/passes/normals.ts";
import { tangents } from "../../../plugins/passes/tangents.ts";
import { assertClose, assertDrawsSame } from "../../support/assert.ts";
import { floats, grid, meshNode, sceneOf } from "../../support/scenes.ts";
import { cubeSoup, listOf, rowsOf, run, shapedGrid, smilingFlag, soup } from "./mesh_support.ts";

const alone = (...primitives: Primitive[]) => sceneOf(meshNode("mesh", primitives));

Deno.test("normals are hard above the crease angle and smooth below it, across primitives", async () => {
  const cube = cubeSoup();
  const [hard] = primitivesOf((await run(alone(cube), normals())).scene);
  assertClose(rowsOf(hard.attributes.normal).filter((_, at) => at % 12 === 0).flat(), [1, 0, 0, 0, 1, 0, 0, 0, 1]);
  const halves = [cube.indices.slice(0, 18), cube.indices.slice(18)].map((indices) => ({ ...cube, indices }));
  for (const { attributes } of primitivesOf((await run(alone(...halves), normals({ creaseAngle: 180 }))).scene)) {
    assertClose(listOf(attributes.normal), listOf(attributes.position).map((value) => value / Math.sqrt(3)));
  }
});

Deno.test("normals split a vertex on a hard edge", async () => {
  const roof = shapedGrid(2, (x, y) => [x, y, -Math.abs(x - 0.5)]);
  const { scene } = await run(alone(roof), normals({ overwrite: true }));
  assert.equal(vertexCount(primitivesOf(scene)[0]), 12);
  assertDrawsSame(scene, alone(roof), 0);
});

Deno.test("normals mends only the broken ones unless told to overwrite, and gives none a length of zero", async () => {
  const triangle = soup([0, 0, 0, 1, 0, 0, 0, 1, 0], { normal: floats(3, [1, 0, 0, 0, 0, 0, NaN, 0, 0]) });
  const result = async (primitive: Primitive, overwrite: boolean) =>
    listOf(primitivesOf((await run(alone(primitive), normals({ overwrite }))).scene)[0].attributes.normal);
  assertClose(await result(triangle, false), [1, 0, 0, 0, 0, 1, 0, 0, 1]);
  assertClose(await result(triangle, true), [0, 0, 1, 0, 0, 1, 0, 0, 1]);
  assertClose(Math.hypot(...(await result(soup(Array(9).fill(1)), false)).slice(0, 3)), 1);
});

Deno.test("a morph target that tilts the surface gets normal and tangent deltas", async () => {
  const original = smilingFlag(1);
  const { scene } = await run(original, normals({ overwrite: true }), tangents());
  const [{ targets: [{ normal, tangent }] }] = primitivesOf(scene);
  const length = Math.hypot(1, 0.25);
  assertClose(rowsOf(normal)[0], [-0.25 / length, 0, 1 / length - 1]);
  assertClose(rowsOf(tangent)[0], [1 / length - 1, 0, 0.25 / length]);
  assertDrawsSame(scene, original, 0);
});

Deno.test("tangents run along U with the bitangent up the picture, in the normal map's UV set", async () => {
  assertClose(rowsOf(primitivesOf((await run(alone(grid(1)), tangents())).scene)[0].attributes.tangent)[0], [
    1,
    0,
    0,
    1,
  ]);
  const normal = createTexture({ image: { name: "bumps" }, uvSet: 1 });
  const mapped = { ...grid(1), material: createMaterial({ textures: { normal } }) };
  mapped.attributes.uv1 = floats(2, rowsOf(mapped.attributes.uv0).flatMap(([u, v]) => [1 - u, v]));
  const [first, second] = primitivesOf((await run(alone(mapped, grid(1)), tangents({ onlyMapped: true }))).scene);
  assertClose(rowsOf(first.attributes.tangent)[0], [-1, 0, 0, -1]);
  assert.equal(second.attributes.tangent, undefined);
});

Deno.test("tangents equal those of the reference MikkTSpace, across a mirrored seam", async () => {
  const hill = shapedGrid(6, (x, y) => [x, y, Math.sin(3 * x) * Math.cos(2 * y) / 3]);
  hill.attributes.uv0 = floats(2, rowsOf(hill.attributes.uv0).flatMap(([u, v]) => [Math.abs(u - 0.5) + v * v / 9, v]));
  const [result] = primitivesOf((await run(alone(hill), normals({ overwrite: true }), tangents())).scene);
  const [positions, directions, uvs, ours] = (["position", "normal", "uv0", "tangent"] as const).map((name) => {
    const rows = rowsOf(result.attributes[name]);
    return Float32Array.from([...result.indices].flatMap((vertex) => rows[vertex]));
  });
  assertClose(ours, generateTangents(positions, directions, uvs.map((value, at) => at % 2 ? 1 - value : value)));
  assert.equal(vertexCount(result), 49 + 7);
});

Deno.test("tangents says which meshes lack normals", async () => {
  const bare = grid(1);
  delete bare.attributes.normal;
  assert.match((await run(alone(bare), tangents())).said("skipped-tangents"), /"mesh"/);
});
