// Seeded scenes that mix millimetres with kilometres, near and far from the origin. Each vertex carries its own number.
import {
  createMaterial,
  createMesh,
  createNode,
  createPrimitive,
  createScene,
  createTexture,
  type Node,
  type Primitive,
  quatFromAxisAngle,
  type Track,
  type Vec3,
} from "../../core/mod.ts";
import { floats, quadrantsPng, track } from "../support/scenes.ts";
import { Dice } from "./random_scene.ts";

/** A connected part. Its vertices are numbered from `first`. */
export interface Part {
  kind: "hill" | "cable" | "wall" | "sign";
  first: number;
  count: number;
  mesh: number;
}

export const TIMES = Array.from({ length: 41 }, (_, key) => key / 40);

/** A sheet of `side` by `side` squares. */
function sheet(side: number, place: (u: number, v: number) => number[]) {
  const [points, uvs, indices]: number[][] = [[], [], []];
  for (let at = 0; at < (side + 1) ** 2; at++) {
    const [x, y] = [at % (side + 1), Math.floor(at / (side + 1))];
    points.push(...place(x / side, y / side));
    uvs.push(x / side, y / side);
    if (x < side && y < side) indices.push(at, at + 1, at + side + 2, at, at + side + 2, at + side + 1);
  }
  return { points, uvs, indices };
}

export function sceneOfScales(seed: number) {
  const dice = new Dice(seed), parts: Part[] = [], tracks: Track[] = [];
  const power = (low: number, high: number) => 10 ** dice.between(low, high);
  const tiling = dice.pick([1, 1, 30, 500]);
  const transform = { offset: [0, 0] as const, rotation: 0, scale: [tiling, tiling] as const };
  const baseColor = createTexture({ image: { name: "", bytes: quadrantsPng() }, transform });
  const materials = [createMaterial({ textures: { baseColor } }), createMaterial({ baseColor: [1, 0, 0, 1] })];
  let [vertices, meshes] = [0, 0];

  const primitive = (kind: Part["kind"], side: number, place: (u: number, v: number) => number[]): Primitive => {
    const { points, uvs, indices } = sheet(side, place), count = points.length / 3, span = power(-2, 0.5);
    parts.push({ kind, first: vertices, count, mesh: meshes });
    const attributes = {
      position: floats(3, points),
      uv0: floats(2, uvs.map((value) => value * span)),
      color0: floats(3, dice.numbers(3 * count, 0, dice.pick([1, 0.02]))),
      "custom:_NUMBER": floats(1, Array.from({ length: count }, () => vertices++)),
    };
    return createPrimitive({ attributes, indices: Uint16Array.from(indices), material: dice.pick(materials) });
  };
  const shape = (size: number, [x, y, z]: readonly number[]): Primitive[] => {
    const kind = dice.pick(["hill", "hill", "cable", "wall"]), thin = size * power(-2.5, -1);
    if (kind === "hill") {
      return [primitive("hill", 6, (u, v) => [x + size * u, y + size * v, z + size * Math.sin(2 * u + v * v) / 4])];
    }
    if (kind === "cable") {
      const around = (u: number) => 2 * Math.PI * (u % 1);
      return [
        primitive("cable", 4, (u, v) => [x + thin * Math.cos(around(u)), y + thin * Math.sin(around(u)), z + size * v]),
      ];
    }
    const gap = Math.max(size * power(-5, -3), 4e-6 * Math.hypot(x, y, z));
    return [
      primitive("wall", 1, (u, v) => [x + size * u, y + size * v, z]),
      primitive("sign", 1, (u, v) => [x + size * (0.2 + u / 5), y + size * (0.3 + v / 5), z + gap]),
    ];
  };

  const nodes: Node[] = [], roots: Node[] = [];
  for (const count = dice.pick([2, 4, 7]); meshes < count; meshes++) {
    const size = power(-3, 3), factor = dice.pick([1, 1, 0.01, 20]), own = size / factor;
    const primitives = shape(own, dice.vector().map((value) => value * own * dice.pick([0, 1, 50])));
    if (dice.chance(0.4)) primitives.push(...shape(own * power(-3.3, -1), dice.vector(0, own)));
    const node = createNode({
      mesh: createMesh({ name: `mesh${meshes}`, primitives }),
      translation: dice.vector().map((value) => value * dice.pick([0, size, 5000])) as unknown as Vec3,
      rotation: dice.chance(0.5) ? dice.rotation() : [0, 0, 0, 1],
      scale: [factor, factor, dice.chance(0.15) ? -factor : factor],
    });
    const parent = dice.pick([undefined, ...nodes.filter(({ scale }) => scale[0] === 1)]);
    (parent?.children ?? roots).push(node);
    nodes.push(node);
    if (dice.chance(0.25)) {
      const bob = size * power(-1.5, 1);
      const keys = TIMES.flatMap((time) => node.translation.map((at, k) => at + bob * Math.sin(2 * time + k)));
      tracks.push(track(node, "translation", TIMES, keys));
    }
    if (dice.chance(0.25)) {
      const [axis, turn] = [dice.direction() as unknown as Vec3, power(-3, 0.3)];
      tracks.push(track(node, "rotation", TIMES, TIMES.flatMap((time) => quatFromAxisAngle(axis, turn * time * time))));
    }
  }
  return { scene: createScene({ roots, clips: [{ name: "move", duration: 1, tracks }] }), parts };
}
