// The arithmetic here is written out, so that it shares no fault with the passes or with `diff`.
import assert from "node:assert/strict";
import { type Attribute, cloneScene, type Node, type Scene } from "../../core/mod.ts";
import { transform } from "../../mod.ts";
import { downcast, flatten, join, optimize, resample, simplify, weld } from "../../plugins/passes/mod.ts";
import { roundTrip } from "../support/jobs.ts";
import { forSeeds } from "./random_scene.ts";
import { type Part, sceneOfScales } from "./random_scene_of_scales.ts";

type Point = readonly number[];
const minus = (a: Point, b: Point) => a.map((value, k) => value - b[k]);
const dot = (a: Point, b: Point) => a.reduce((sum, value, k) => sum + value * b[k], 0);
const cross = (a: Point, b: Point) =>
  [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
const distance = (a: Point, b: Point) => Math.hypot(...minus(a, b));
const srgb = (value: number) => value <= 0.0031308 ? 12.92 * value : 1.055 * value ** (1 / 2.4) - 0.055;
const spanOf = (points: Point[]) =>
  Math.hypot(...[0, 1, 2].map((k) => Math.max(...points.map((at) => at[k])) - Math.min(...points.map((at) => at[k]))));

function rowOf({ array, size, normalized, scale, offset }: Attribute, vertex: number) {
  const full = normalized ? 256 ** array.BYTES_PER_ELEMENT - 1 : 1;
  return Array.from(
    { length: size },
    (_, k) => (offset?.[k] ?? 0) + (scale?.[k] ?? 1) * array[vertex * size + k] / full,
  );
}

function valueAt(scene: Scene, node: Node, property: "translation" | "rotation", time?: number): Point {
  const track = scene.clips[0]?.tracks.find((track) => track.target === node && track.property === property);
  if (!track || time === undefined) return node[property];
  const { times, values } = track, width = node[property].length;
  const key = Math.max(0, times.findLastIndex((start) => start <= time)), next = Math.min(key + 1, times.length - 1);
  const [a, b] = [key, next].map((at) => [...values.subarray(at * width, (at + 1) * width)]);
  const share = next > key ? (time - times[key]) / (times[next] - times[key]) : 0;
  const angle = width === 4 ? Math.acos(Math.min(1, dot(a, b) / Math.hypot(...a) / Math.hypot(...b))) : 0;
  const [near, far] = [1 - share, share].map((part) => angle > 1e-4 ? Math.sin(part * angle) : part);
  return a.map((value, k) => near * value + far * b[k]);
}

/** Each vertex by its number, and each triangle, in the world. */
function drawn(scene: Scene, time?: number) {
  const vertices = new Map<number, { at: Point; uv?: Point; color: Point }>(), triangles: number[][] = [];
  const visit = (node: Node, outer: (point: Point) => Point) => {
    const [move, turn] = [valueAt(scene, node, "translation", time), valueAt(scene, node, "rotation", time)];
    const place = (point: Point) => {
      const scaled = point.map((value, k) => value * node.scale[k]);
      const once = cross(turn, scaled), twice = cross(turn, once), factor = 2 / dot(turn, turn);
      return outer(scaled.map((value, k) => value + factor * (turn[3] * once[k] + twice[k]) + move[k]));
    };
    assert.equal(node.matrix, undefined);
    for (const { attributes, indices, material } of node.mesh?.primitives ?? []) {
      const numbers = Object.entries(attributes).find(([name]) => name.startsWith("custom:"))![1]!.array;
      const tiling = material!.textures.baseColor?.transform;
      for (const vertex of new Set(indices)) {
        vertices.set(numbers[vertex], {
          at: place(rowOf(attributes.position, vertex)),
          uv: material!.textures.baseColor &&
            rowOf(attributes.uv0!, vertex).map((value, k) =>
              value * (tiling?.scale[k] ?? 1) + (tiling?.offset[k] ?? 0)
            ),
          color: rowOf(attributes.color0!, vertex).slice(0, 3).map(srgb),
        });
      }
      for (let at = 0; at < indices.length; at += 3) triangles.push([0, 1, 2].map((k) => numbers[indices[at + k]]));
    }
    for (const child of node.children) visit(child, place);
  };
  for (const root of scene.roots) visit(root, (point) => point);
  return { vertices, triangles };
}

type Drawn = ReturnType<typeof drawn>;
const numbersOf = ({ first, count }: Part) => Array.from({ length: count }, (_, at) => first + at);
const pointsOf = ({ vertices }: Drawn, part: Part) =>
  numbersOf(part).flatMap((at) => vertices.has(at) ? [vertices.get(at)!.at] : []);

function areaOf({ vertices, triangles }: Drawn, { first, count }: Part) {
  return triangles.filter(([a]) => a >= first && a < first + count).reduce((sum, corners) => {
    const [a, b, c] = corners.map((number) => vertices.get(number)!.at);
    return sum + Math.hypot(...cross(minus(b, a), minus(c, a))) / 2;
  }, 0);
}

/** How far each corner of a sign is in front of the wall that was numbered just before it. */
function gapsOf({ vertices }: Drawn, sign: Part) {
  const [a, b, c] = [4, 3, 2].map((back) => vertices.get(sign.first - back)!.at),
    normal = cross(minus(b, a), minus(c, a));
  return numbersOf(sign).map((number) => dot(minus(vertices.get(number)!.at, a), normal) / Math.hypot(...normal));
}

function assertWithinBounds(result: Scene, source: Scene, parts: Part[], dropsVertices: boolean) {
  const [before, after] = [drawn(source), drawn(result)];
  for (const part of parts) {
    const label = `${part.kind} ${part.first}`, size = spanOf(pointsOf(before, part));
    const bound = Math.min(0.01 * size, (part.kind === "cable" ? 0.05 : 0.1) * areaOf(before, part) / size);
    for (const number of numbersOf(part)) {
      const [old, now] = [before.vertices.get(number)!, after.vertices.get(number)!];
      if (!now && dropsVertices) continue;
      assert.ok(
        now && distance(old.at, now.at) <= bound,
        `${label} moved ${now && distance(old.at, now.at) / bound} bounds`,
      );
      assert.ok(!old.uv || minus(old.uv, now.uv!).every((shift) => Math.abs(shift) * 1024 <= 0.501), `${label}: UVs`);
      assert.ok(minus(old.color, now.color).every((shift) => Math.abs(shift) <= 0.00501), `${label}: colours`);
    }
    assert.ok(Math.abs(areaOf(after, part) / areaOf(before, part) - 1) < 0.25, `${label} lost its area`);
    assert.ok(spanOf(pointsOf(after, part)) > 0.95 * size, `${label} shrank`);
    if (part.kind !== "sign") continue;
    const [gap] = gapsOf(before, part);
    assert.ok(gapsOf(after, part).every((now) => now / gap > 0.1), `${label} sank into its wall`);
  }
  const sizes = [...Map.groupBy(parts, ({ mesh }) => mesh).values()]
    .map((own) => spanOf(own.flatMap((part) => pointsOf(before, part))));
  for (const time of [0.13, 0.5, 0.86]) {
    const [wanted, found] = [drawn(source, time).vertices, drawn(result, time).vertices];
    for (const part of parts) {
      for (const number of numbersOf(part).filter((number) => found.has(number))) {
        const share = distance(wanted.get(number)!.at, found.get(number)!.at) / sizes[part.mesh];
        assert.ok(share <= 0.01, `${part.kind} ${part.first} strays by ${share} of its mesh at ${time} s`);
      }
    }
  }
}

const RUNS = {
  "downcast": [downcast({ positionBits: 10, uvBits: 8 })],
  "downcast to float16": [downcast({ storage: "float16" })],
  "join": [join()],
  "flatten": [flatten()],
  "resample": [resample()],
  "simplify": [simplify({ ratio: 0.1, maxError: 0.01 })],
  "optimize": [optimize()],
  "optimize with packed UVs and a ratio": [optimize({ packUvs: true, ratio: 0.5 })],
  "flatten, join, weld and downcast": [flatten(), join(), weld(), downcast()],
};

for (const [name, passes] of Object.entries(RUNS)) {
  Deno.test(`every part of a scene of mixed scales stays within its bound after ${name}`, () =>
    forSeeds(3, async (seed) => {
      const { scene: source, parts } = sceneOfScales(seed), scene = cloneScene(source);
      await transform(scene, passes);
      assertWithinBounds(scene, source, parts, /simplify|ratio/.test(name));
    }));
}

Deno.test("every part of a scene of mixed scales stays within its bound in an optimized, filtered GLB", () =>
  forSeeds(2, async (seed) => {
    const { scene: source, parts } = sceneOfScales(seed), scene = cloneScene(source);
    await transform(scene, [optimize()]);
    assertWithinBounds((await roundTrip(scene, "glb:meshopt=true,meshoptFilters")).scene, source, parts, false);
  }));
