import assert from "node:assert/strict";
import * as fc from "fast-check";
import { boundsOf, primitivesOf } from "../../../../core/mod.ts";
import { assertClose, assertDrawsSame, assertFails, drawnTriangles } from "../../../support/assert.ts";
import { codesOf, readBytes, roundTrip } from "../../../support/jobs.ts";
import { ascii, binary, chunk, f32, head, measure, sceneFrom, streamOf, u32 } from "./fixtures.ts";

const { PI, SQRT1_2 } = Math;

/** A shape of curves, given as rows of u, v and weight, and a surface that ends in `cuts`. */
function cutFrom(surface: { points: string[]; command: string }, curves: [string, number[][]][], cuts: string) {
  const rows = [...surface.points];
  const commands = curves.map(([command, points]) =>
    `${command} ${points.length}[ ${points.map(([u, v, w = 1]) => rows.push(`${u} ${v} 0 ${w}`) - 1).join(" ")} ]`
  );
  const shape = `Shape s|${commands.join("|")}|${cuts}|${surface.command}`;
  return readBytes(ascii(`Vertex|${rows.join("|")}`, "Textmap|0 0.5|1 0.5|0.5 0", shape));
}

const PLATE = { points: ["0 0 1", "2 0 1", "0 2 1", "2 2 1"], command: "div 7|bez 4[ 0 1 2 3 ]" };
const box = (left: number, low: number, right: number, high: number): [string, number[][]] => [
  "bsp2",
  [[left, low], [right, low], [right, high], [left, high], [left, low]],
];
const ring = (u: number, v: number, radius: number): [string, number[][]] => [
  "degu 2|bez2",
  [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]]
    .map(([x, y], at) => [u + x * radius, v + y * radius, at % 2 ? SQRT1_2 : 1]),
];

const CUTS: [string, [string, number[][]][], string, number][] = [
  ["a round trim", [ring(0.5, 0.5, 0.5)], "trim 1[ -1 0 ]", PI / 4],
  ["a hole alone", [ring(0.5, 0.5, 0.25)], "hole 1[ -1 0 ]", 1 - PI / 16],
  ["a hole within one cell", [box(0.01, 0.01, 0.11, 0.11)], "hole 1[ -1 0 ]", 0.99],
  ["a hole over the edge", [ring(1, 1, 0.5)], "hole 1[ -1 0 ]", 1 - PI / 16],
  ["holes that overlap", [box(0.1, 0.1, 0.5, 0.5), box(0.7, 0.3, 0.3, 0.7)], "hole 1[ -1 0 ]|hole 1[ -1 1 ]", 0.72],
  [
    "an island",
    [box(-1, -1, 2, 2), box(0.1, 0.1, 0.9, 0.9), box(0.4, 0.4, 0.6, 0.6)],
    "trim 1[ -1 0 ]|hole 1[ -1 1 ]|trim 1[ -1 2 ]",
    0.4,
  ],
  ["a trim that reaches very far", [box(-1e9, -1e9, 0.5, 1e9)], "trim 1[ -1 0 ]", 0.5],
  ["half of a curve", [ring(0.5, 0.5, 0.5)], "trim 1[ 0 0 ]", PI / 8],
  ["two pieces, one run backward", [["bez2", [[0, 0], [1, 0]]], ["bez2", [[0, 1], [2, 1]]]], "trim 2[ -1 0 2 1 ]", 1],
];

for (const [what, curves, cuts, share] of CUTS) {
  Deno.test(`m3d cuts ${what} to its known area, facing the front`, async () => {
    const result = await cutFrom(PLATE, curves, cuts), { area, volume } = measure(result.scene);
    assert.deepEqual(codesOf(result), []);
    assertClose([area, volume * 3], [4 * share, 4 * share], 0.002 * 4 * share);
    const [positions, uvs] = [streamOf(result.scene, "position"), streamOf(result.scene, "uv0")];
    for (let at = 0; at < uvs.length / 2; at++) {
      assertClose([uvs[at * 2], 1 - uvs[at * 2 + 1]], [positions[at * 3] / 2, positions[at * 3 + 1] / 2]);
    }
  });
}

Deno.test("m3d cuts a window from a curved surface, which stays on its cylinder", async () => {
  const arc = [[1, 0, 1], [1, 1, SQRT1_2], [0, 1, 1], [-1, 1, SQRT1_2], [-1, 0, 1]];
  const pipe = {
    points: [0, 2].flatMap((z) => arc.map(([x, y, w]) => `${x} ${y} ${z} ${w}`)),
    command: "deg 2 1|sub 16 3|paru 3[ 0 0.5 1 ]|bez 10[ 0 1 2 3 4 5 6 7 8 9 ]",
  };
  const { scene } = await cutFrom(pipe, [box(0.25, 0.25, 0.75, 0.75)], "hole 1[ -1 0 ]");
  assertClose(measure(scene).area, 1.5 * PI, 0.005);
  const [positions, normals] = [streamOf(scene, "position"), streamOf(scene, "normal")];
  for (let at = 0; at < positions.length; at += 3) {
    assertClose(positions[at] * normals[at] + positions[at + 1] * normals[at + 1], 1, 0.002);
  }
});

Deno.test("m3d: a loop as a trim and as a hole makes up the whole, however it crosses itself", async () => {
  const coordinate = fc.integer({ min: -4, max: 18 }).map((steps) => steps / 14);
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(coordinate, coordinate), { minLength: 3, maxLength: 9 }), async (points) => {
      const areaOf = async (cut: string) =>
        measure((await cutFrom(PLATE, [["bsp2", points]], `${cut} 1[ -1 0 ]`)).scene).area;
      assertClose(await areaOf("trim") + await areaOf("hole"), 4, 1e-4);
    }),
    { seed: 1, numRuns: 15 },
  );
});

Deno.test("m3d refuses a loop that could cross itself more often than the limits allow", async () => {
  const star = Array.from({ length: 4000 }, (_, at) => [Math.cos(at * 3), Math.sin(at * 3)]);
  await assertFails(() => cutFrom(PLATE, [["bsp2", star]], "trim 1[ -1 0 ]"), "limit-exceeded", /expand/);
});

Deno.test("m3d meets the tolerances of dist, and samples the points of sp", async () => {
  const arc = "Vertex|1 0 0 1|1 1 0 0.70710678|0 1 0 1|0.3 0 0 1";
  for (const [limits, widest] of [["0 10", 10 * PI / 180], ["0.001 0", 2 * Math.acos(0.999)]] as const) {
    const points = streamOf(await sceneFrom(arc, `Shape s|degu 2|dist ${limits}|bez1 3[ 0 1 2 ]`), "position");
    const segments = points.length / 3 - 1;
    assert.ok(segments >= PI / 2 / widest && segments < 3 * PI / 2 / widest, `${segments} segments`);
  }
  const line = await sceneFrom(arc, "Shape s|sp 1[ 3 ]|bez1 2[ 0 2 ]");
  assertClose(streamOf(line, "position"), [1, 0, 0, 0.7, 0.3, 0, 0, 1, 0]);
});

// Faces of areas 0.5, 1 and 2, of which the second has a material. Entry 6 is a scale that mirrors.
const FACES = [
  `Vertex|0 0 0 1|1 0 0 1|0 1 0 1|1 1 0 1|2 0 0 1|0 2 0 1|-2 3 1 1|0 0 5 1|0 0 ${SQRT1_2} ${SQRT1_2}`,
  "Material red|Kd #ff0000ff",
  "Mesh|0 1 2|use red|0 1 3 2|use|0 4 5",
];

Deno.test("m3d draws the faces that a mesh command counts in the file's order", async () => {
  const cases = [["0", 3.5, []], ["0 -1", 3.5, []], ["1", 3, ["lost-primitive"]], ["2 1", 2, ["lost-primitive"]], [
    "0 9",
    3.5,
    ["lost-shape"],
  ]] as const;
  for (const [range, area, codes] of cases) {
    const result = await readBytes(ascii(...FACES, `Shape s|mesh ${range}`));
    assert.deepEqual([measure(result.scene).area, codesOf(result)], [area, codes], range);
  }
  const both = await readBytes(ascii(...FACES, "Shape s|mesh 1 1 7 0"), undefined, { from: "m3d:shapes=always" });
  assert.equal(measure(both.scene).area, 4.5);
});

Deno.test("m3d places, turns and scales included faces and shapes, and writes them as triangles", async () => {
  for (const shapes of [["Shape s|mesh 1 1 7 8 6"], ["Shape s|inc 1 7 8 6", "Shape part|mesh 1 1"]]) {
    const scene = await sceneFrom(...FACES, ...shapes), placed = { ...scene, roots: [scene.roots[0]] };
    const { min, max } = boundsOf(placed)!;
    assertClose([...min, ...max], [-3, -2, 5, 0, 0, 5]);
    assertClose([measure(placed).volume, ...Array.from(streamOf(placed, "normal")).slice(0, 3)], [10, 0, 0, 1]);
    assert.equal(primitivesOf(placed)[0].material?.name, "red");
    const written = await roundTrip(scene, "m3d");
    assertDrawsSame(written.scene, scene);
    assert.ok(codesOf(written).includes("lost-native"));
  }
});

Deno.test("m3d tells the three binary layouts of a mesh command apart", async () => {
  const vertices = chunk("VRTS", f32(0, 0, 0, 1, 1, 0, 0, 1, 0, 1, 0, 1, 2, 2, 2, 1));
  const layouts = [
    [[2, u32(1, 1), 3, 0], [3, 2, 2, 2, 2, 2, 2, 3, 2]],
    [[2, 1, 255, 0, 0, 3], [2, 0, 0, 0, 0, 0, 0, 2, 0]],
    [[2, 1], [1, 0, 0, 0, 0, 0, 0, 1, 0]],
  ] as const;
  for (const [command, triangle] of layouts) {
    const mesh = chunk("MESH", 0x30, 0, 1, 2, 0x30, 1, 0, 2);
    const { scene } = await readBytes(binary(head({ fi: 0 }), vertices, mesh, chunk("SHPE", 0, ...command, 0, 0)));
    assertClose(drawnTriangles(scene).flat(), triangle);
  }
});
