import assert from "node:assert/strict";
import { boundsOf, primitivesOf } from "../../../../core/mod.ts";
import { assertClose, assertFails, drawnTriangles } from "../../../support/assert.ts";
import { codesOf, readBytes } from "../../../support/jobs.ts";
import { ascii, measure, sceneFrom, streamOf } from "./fixtures.ts";

const { PI, SQRT1_2 } = Math;
// The first entry doubles as the quaternion that turns nothing; the last is a quarter turn about X.
const POINTS = `Vertex|0 0 0 1|2 0 0 1|2 0 -2 1|0 3 0 1|0 0 3 1|1 0 -1 1|0 0 -2 1|${SQRT1_2} 0 0 ${SQRT1_2}`;

const SOLIDS: [string, number, number][] = [
  ["shpere 1 2", 16 * PI, 32 / 3 * PI],
  ["cylinder 0 0 2 3 0 2", 20 * PI, 12 * PI],
  ["cylinder 3 0 2 0 0 2", 20 * PI, 12 * PI],
  ["cylinder 0 7 2 4 7 2", 20 * PI, 12 * PI],
  ["cylinder 0 0 2 4 0 2", 20 * PI, 12 * PI],
  ["cylinder 0 0 5 3 0 1", (25 + 1 + 30) * PI, 31 * PI],
  ["cone 0 3 1", (4 + 2 * Math.sqrt(13)) * PI, 4 * PI],
  ["torus 0 7 2 0.5", 4 * PI * PI, PI * PI],
  ["cube 0 1 2", 24, 8],
  ["polygon 5[ 0 1 2 5 6 ]", 3, 0],
];

for (const [command, area, volume] of SOLIDS) {
  Deno.test(`m3d shape "${command}" has its closed-form area and volume, and normals to match`, async () => {
    const scene = await sceneFrom(POINTS, `Shape s|${command}`);
    const got = measure(scene);
    assertClose(got.area, area, 0.003 * area);
    assertClose(got.volume, volume, 0.005 * volume);
    const { indices, attributes: { position, normal } } = primitivesOf(scene)[0];
    // The divergence theorem again, this time with the stored normals.
    let flux = 0;
    drawnTriangles(scene).forEach(([ax, ay, az, bx, by, bz, cx, cy, cz], face) => {
      const [ux, uy, uz, vx, vy, vz] = [bx - ax, by - ay, bz - az, cx - ax, cy - ay, cz - az];
      const size = Math.hypot(uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx) / 2;
      for (let k = 0, at = indices[face * 3] * 3; k < 3; k++) {
        flux += size * position.array[at + k] * normal!.array[at + k];
      }
    });
    assertClose(flux / 3, volume, 0.01 * volume);
  });
}

const ARC = [[1, 0, 1], [1, 1, SQRT1_2], [0, 1, 1], [-1, 1, SQRT1_2], [-1, 0, 1]];
const HALF_PIPE = `Vertex|${[0, 2].flatMap((z) => ARC.map(([x, y, w]) => `${x} ${y} ${z} ${w}`)).join("|")}`;
const ALL_TEN = "10[ 0 1 2 3 4 5 6 7 8 9 ]";

Deno.test("m3d rational surfaces make an exact half pipe, or the part of it in range", async () => {
  const knots = "deg 2 1|sub 8 1|paru 8[ 0 0 0 0.5 0.5 1 1 1 ]|parv 4[ 0 0 1 1 ]";
  const cases: [string, number][] = [
    [`${knots}|nurbs ${ALL_TEN}`, 2 * PI],
    [`deg 2 1|paru 3[ 0 0.5 1 ]|bez ${ALL_TEN}`, 2 * PI],
    [`${knots}|range 0 0|nurbs ${ALL_TEN}`, PI / 2],
  ];
  for (const [commands, area] of cases) {
    const scene = await sceneFrom(HALF_PIPE, "Textmap|0 0.5", `Shape s|${commands}`);
    assertClose(measure(scene).area, area, 0.001 * area);
    const [positions, normals] = [streamOf(scene, "position"), streamOf(scene, "normal")];
    for (let at = 0; at < positions.length; at += 3) {
      assertClose(Math.hypot(positions[at], positions[at + 1]), 1);
      assertClose(positions[at] * normals[at] + positions[at + 1] * normals[at + 1], 1, 0.01);
    }
  }
});

Deno.test("m3d surfaces interpolate the UVs and normals of their control points", async () => {
  const commands = "Shape s|div 2|bezun 4[ 0 0 3 1 1 3 6 0 3 2 1 3 ]";
  const scene = await sceneFrom(POINTS, "Textmap|0 0.25|4 0.25", commands);
  assertClose(Array.from(streamOf(scene, "uv0")).slice(0, 6), [0, 0.75, 2, 0.75, 4, 0.75]);
  assertClose(Array.from(streamOf(scene, "normal")).slice(0, 3), [0, 1, 0]);
  assert.equal(drawnTriangles(scene).length, 8);
});

Deno.test("m3d curves become lines of their closed-form length", async () => {
  const cases: [string, number][] = [
    ["degu 2|bez1 5[ 0 1 2 3 4 ]", PI],
    ["degu 2|len 0.1|paru 8[ 0 0 0 0.5 0.5 1 1 1 ]|bsp1 5[ 0 1 2 3 4 ]", PI],
    ["degu 2|bez2 3[ 0 1 2 ]|bez1 3[ 0 1 2 ]", 2],
    ["line 3[ 0 1 3 ]", 3],
    ["circle 0 0 2", 4 * PI],
  ];
  for (const [commands, expected] of cases) {
    const [{ mode, indices, attributes }] = primitivesOf(await sceneFrom(HALF_PIPE, `Shape s|${commands}`));
    const [x, y, z] = [0, 1, 2].map((k) => Array.from(indices, (vertex) => attributes.position.array[vertex * 3 + k]));
    let length = 0;
    for (let at = 0; at < x.length; at += 2) {
      length += Math.hypot(x[at] - x[at + 1], y[at] - y[at + 1], z[at] - z[at + 1]);
    }
    assert.equal(mode, "lines");
    assertClose(length, expected, 0.001 * expected);
  }
});

Deno.test("m3d includes a shape turned, moved and scaled, on the including shape's bone and material", async () => {
  const text = ascii(
    POINTS,
    "Bones|0 0 hinge",
    "Material red|Kd #ff0000ff",
    "Shape copy|group 0|use red|inc 1 3 7",
    "Shape box|cube 0 1 2",
  );
  const { scene } = await readBytes(text.replace("3dmodel 1", "3dmodel 10"));
  assertClose(measure(scene).area, 4800, 0.01);
  const { min, max } = boundsOf(scene)!;
  assertClose([...min, ...max], [0, 0, -20, 20, 50, 20]);
  const [copy, box] = primitivesOf(scene);
  assert.deepEqual([copy.material?.name, copy.skin?.joints[0].name, box.skin], ["red", "hinge", undefined]);
});

Deno.test("m3d warns of what remains of shapes, and lets a mesh stand in for them", async () => {
  const rest = await readBytes(ascii(POINTS, "Shape s|trim 1[ -1 0 ]|div 1|bez 4[ 0 1 6 2 ]|deg 3 3|nurbs 2[ 0 1 ]"));
  assert.deepEqual(codesOf(rest), ["lost-shape", "lost-shape"]);
  assert.equal(measure(rest.scene).area, 4);
  const both = ascii(POINTS, "Mesh|0 1 2", "Shape s|cube 0 1 2");
  const meshOnly = await readBytes(both);
  assert.deepEqual([measure(meshOnly.scene).area, codesOf(meshOnly)], [2, ["undrawn-shapes"]]);
  assert.equal(measure((await readBytes(both, undefined, { from: "m3d:shapes=always" })).scene).area, 26);
});

Deno.test("m3d refuses shapes that include themselves or outgrow a limit", async () => {
  await assertFails(() => sceneFrom(POINTS, "Shape a|inc 1 0 0", "Shape b|inc 0 0 0"), "malformed", /includes itself/);
  await assertFails(() => sceneFrom(POINTS, "Shape a|div 1e9|bez1 2[ 0 1 ]"), "limit-exceeded", /segments/);
  const doubling = Array.from({ length: 40 }, (_, at) => `Shape s|inc ${at + 1} 0 0|inc ${at + 1} 1 0`);
  const bomb = ascii(POINTS, ...doubling, "Shape leaf|cube 0 1 2");
  await assertFails(() => readBytes(bomb, undefined, { limits: { vertices: 9999 } }), "limit-exceeded", /vertices/);
  await assertFails(() => readBytes(bomb, undefined, { limits: { nesting: 9 } }), "limit-exceeded", /includes/);
});
