// A skinned figure with many clips, made as games make theirs.
import { smoothNormals } from "../core/geometry/mod.ts";
import {
  type Clip,
  compose,
  createMaterial,
  createMesh,
  createNode,
  createPrimitive,
  createScene,
  type Node,
  type Primitive,
  quatFromAxisAngle,
  type Scene,
  type Track,
  type Vec3,
} from "../core/mod.ts";

/** A chain of joints, evenly spread from `start` towards `end`, in a closed tube. */
interface Limb {
  name: string;
  parent?: string;
  joints: number;
  start: Vec3;
  end: Vec3;
  radius: number;
}

interface Joint {
  node: Node;
  start: Vec3;
  middle: Vec3;
}

const LIMBS: Limb[] = [
  { name: "spine", joints: 5, start: [0, 0.9, 0], end: [0, 1.5, 0], radius: 0.17 },
  { name: "head", parent: "spine4", joints: 3, start: [0, 1.48, 0], end: [0, 1.8, 0.02], radius: 0.1 },
  { name: "tail", parent: "spine0", joints: 4, start: [0, 0.98, -0.1], end: [0, 0.6, -0.5], radius: 0.04 },
  ...([["L", 1], ["R", -1]] as const).flatMap(([side, x]): Limb[] => [
    { name: `leg${side}`, parent: "spine0", joints: 5, start: [x * 0.09, 1, 0], end: [x * 0.13, 0, 0], radius: 0.08 },
    { name: `arm${side}`, parent: "spine4", joints: 4, start: [x * 0.1, 1.4, 0], end: [x * 0.8, 1.4, 0], radius: 0.05 },
    ...[-2, -1, 0, 1, 2].map((z): Limb => ({
      name: `finger${z + 2}${side}`,
      parent: `arm${side}3`,
      joints: 3,
      start: [x * 0.77, 1.4, z * 0.018],
      end: [x * 0.88, 1.4, z * 0.03],
      radius: 0.009,
    })),
  ]),
];

const vector = (at: (k: number) => number): Vec3 => [at(0), at(1), at(2)];
const mix = (a: Vec3, b: Vec3, share: number): Vec3 => vector((k) => a[k] + (b[k] - a[k]) * share);
const distance = (a: Vec3, b: Vec3): number => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);

/** A figure of 60 joints, four on each vertex, with clips of 1 to 4 seconds at 30 keys a second. */
export function character(triangles: number, clipCount: number): Scene {
  const joints = new Map<string, Joint>();
  for (const { name, parent = "", joints: count, start, end } of LIMBS) {
    for (let at = 0; at < count; at++) {
      const above = joints.get(at ? name + (at - 1) : parent), place = mix(start, end, at / count);
      const translation = vector((k) => place[k] - (above?.start[k] ?? 0));
      const node = createNode({ name: name + at, translation });
      above?.node.children.push(node);
      joints.set(node.name, { node, start: place, middle: mix(start, end, (at + 0.5) / count) });
    }
  }
  const all = [...joints.values()], nodes = all.map(({ node }) => node);
  const body = bodyOf(triangles, all);
  const inverseBinds = all.map(({ start: [x, y, z] }) => compose({ translation: [-x, -y, -z] }));
  body.skin = { name: "rig", joints: nodes, inverseBinds };
  return createScene({
    roots: [nodes[0], createNode({ name: "body", mesh: createMesh({ name: "body", primitives: [body] }) })],
    clips: Array.from({ length: clipCount }, (_, number) => clipOf(nodes, number)),
  });
}

function bodyOf(triangles: number, joints: Joint[]): Primitive {
  const [positions, uvs, slots, weights, indices]: number[][] = [[], [], [], [], []];
  const girths = LIMBS.reduce((sum, { radius }) => sum + radius ** 0.5, 0);
  LIMBS.forEach(({ name, parent, start, end, radius }, limb) => {
    const quads = triangles / 2 * radius ** 0.5 / girths, length = distance(start, end);
    const around = Math.round(Math.sqrt(quads * 5 * radius / length)), along = Math.round(quads / around);
    const [x, y, z] = end.map((value, k) => (value - start[k]) / length), flat = Math.hypot(x, y);
    const [side, front] = [[-y / flat, x / flat, 0], [-z * x / flat, -z * y / flat, flat]];
    const near = [...joints.keys()].filter((at) =>
      joints[at].node.name.startsWith(name) || joints[at].node.name === parent
    );
    for (let at = 0; at < (around + 1) * (along + 1); at++) {
      const [u, v] = [at % (around + 1) / around, Math.floor(at / (around + 1)) / along], vertex = uvs.length / 2;
      const angle = 2 * Math.PI * (u % 1);
      const reach = radius * Math.sin(Math.PI * (0.001 + 0.998 * v)) ** 0.4 * (1 + 0.1 * Math.sin(3 * angle + 9 * v));
      const centre = mix(start, end, v);
      const point = vector((k) => centre[k] + reach * (Math.cos(angle) * side[k] + Math.sin(angle) * front[k]));
      const pulls = near.map((slot) => [slot, distance(point, joints[slot].middle) ** -4])
        .sort((a, b) => b[1] - a[1]).slice(0, 4);
      const total = pulls.reduce((sum, [, pull]) => sum + pull, 0), next = vertex + around + 1;
      positions.push(...point);
      uvs.push((limb % 5 + u) / 5, (Math.floor(limb / 5) + v) / 4);
      slots.push(...pulls.map(([slot]) => slot));
      weights.push(...pulls.map(([, pull]) => pull / total));
      if (u < 1 && v < 1) indices.push(vertex, vertex + 1, next, vertex + 1, next + 1, next);
    }
  });
  const [array, corners] = [Float32Array.from(positions), Uint32Array.from(indices)];
  return createPrimitive({
    indices: corners,
    attributes: {
      position: { array, size: 3 },
      normal: { array: smoothNormals(array, corners), size: 3 },
      uv0: { array: Float32Array.from(uvs), size: 2 },
      joints: { array: Uint8Array.from(slots), size: 4 },
      weights: { array: Float32Array.from(weights), size: 4 },
    },
    material: createMaterial({ name: "skin", baseColor: [0.8, 0.6, 0.5, 1] }),
  });
}

/** Every joint turns about an axis that wanders, at a pace of its own, and the first one also travels. */
function clipOf(joints: Node[], number: number): Clip {
  const times = Float32Array.from({ length: 31 + number * 37 % 91 }, (_, key) => key / 30);
  const wave = (seed: number, time: number): number =>
    Math.sin((3 + 2 * Math.sin(seed * 12.9 + number * 7.3)) * time + seed * 4.1 + number);
  const keysOf = (valueAt: (time: number) => readonly number[]): Pick<Track, "interpolation" | "times" | "values"> => (
    { interpolation: "linear", times, values: Float32Array.from([...times].flatMap(valueAt)) }
  );
  const tracks = joints.map((target, at): Track => ({
    target,
    property: "rotation",
    ...keysOf((time) => quatFromAxisAngle([wave(at + 0.2, time), 0.5, wave(at + 0.7, time)], 0.4 * wave(at, time))),
  }));
  const travel = keysOf((time) => [0.2 * wave(-1, time), 0.9 + 0.05 * wave(-2, time), time * (number % 3) / 2]);
  tracks.push({ target: joints[0], property: "translation", ...travel });
  return { name: `clip${number}`, duration: times[times.length - 1], frameRate: 30, tracks };
}
