// The scenes that the benchmarks work on.
import { smoothNormals } from "../core/geometry/mod.ts";
import {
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
} from "../core/mod.ts";

const meshNode = (name: string, primitive: Primitive): Node =>
  createNode({ name, mesh: createMesh({ name, primitives: [primitive] }) });

/** Hills of `side` x `side` quads, each 10 cm wide. A side of 707 gives a million triangles. */
export function hills(side: number, phase: number = 0): Primitive {
  const row = side + 1;
  const [positions, uvs, indices] = [
    new Float32Array(row * row * 3),
    new Float32Array(row * row * 2),
    new Uint32Array(side * side * 6),
  ];
  for (let at = 0; at < row * row; at++) {
    const [x, z] = [at % row, Math.floor(at / row)];
    positions.set([x / 10, Math.cos(x / 23 + phase) * Math.sin(z / 31) / 2, z / 10], at * 3);
    uvs.set([x / side, z / side], at * 2);
    if (x < side && z < side) indices.set([at, at + row, at + 1, at + 1, at + row, at + row + 1], (z * side + x) * 6);
  }
  const normal = { array: smoothNormals(positions, indices), size: 3 };
  const attributes = { position: { array: positions, size: 3 }, normal, uv0: { array: uvs, size: 2 } };
  return createPrimitive({
    indices,
    attributes,
    material: createMaterial({ name: "grass", baseColor: [0.2, 0.6, 0.2, 1] }),
  });
}

export function terrain(side: number, phase: number = 0): Scene {
  return createScene({ roots: [meshNode("terrain", hills(side, phase))] });
}

/** Hills skinned to a square lattice of joints, four on each vertex, all of which sway. */
export function cloth(side: number, jointCount: number, keys: number): Scene {
  const primitive = hills(side);
  const across = Math.max(2, Math.round(Math.sqrt(jointCount)));
  const spacing = side / 10 / (across - 1);
  const joints = Array.from(
    { length: across * across },
    (_, at) =>
      createNode({ name: `joint${at}`, translation: [at % across * spacing, 0, Math.floor(at / across) * spacing] }),
  );
  const uvs = primitive.attributes.uv0!.array;
  const [slots, weights] = [new Uint16Array(uvs.length * 2), new Float32Array(uvs.length * 2)];
  for (let vertex = 0; vertex < uvs.length / 2; vertex++) {
    const [u, v] = [0, 1].map((k) => Math.min(uvs[vertex * 2 + k] * (across - 1), across - 1.001));
    const [first, s, t] = [Math.floor(v) * across + Math.floor(u), u % 1, v % 1];
    slots.set([first, first + 1, first + across, first + across + 1], vertex * 4);
    weights.set([(1 - s) * (1 - t), s * (1 - t), (1 - s) * t, s * t], vertex * 4);
  }
  Object.assign(primitive.attributes, { joints: { array: slots, size: 4 }, weights: { array: weights, size: 4 } });
  primitive.skin = {
    name: "lattice",
    joints,
    inverseBinds: joints.map(({ translation: [x, y, z] }) => compose({ translation: [-x, -y, -z] })),
  };
  const times = Float32Array.from({ length: keys }, (_, key) => key / 25);
  const tracks = joints.map((target, at): Track => {
    const values = new Float32Array(keys * 4);
    times.forEach((time, key) => values.set(quatFromAxisAngle([1, 0, 1], 0.2 * Math.sin(3 * time + at)), key * 4));
    return { target, property: "rotation", interpolation: "linear", times, values };
  });
  return createScene({
    roots: [createNode({ name: "rig", children: joints }), meshNode("cloth", primitive)],
    clips: [{ name: "sway", duration: times[keys - 1], tracks }],
  });
}

/** A tree of nodes with eight children each, which draw copies of one small mesh for every twenty. */
export function crowd(count: number): Scene {
  const meshes = Array.from(
    { length: Math.ceil(count / 20) },
    (_, at) => createMesh({ name: `rock${at}`, primitives: [hills(2, at)] }),
  );
  const nodes = Array.from({ length: count }, (_, at) =>
    createNode({
      name: `node${at}`,
      mesh: meshes[at % meshes.length],
      translation: [Math.sin(at) * 9, Math.sin(at * 0.37), Math.cos(at * 1.3) * 9],
      rotation: quatFromAxisAngle([0, 1, 0], at),
    }));
  nodes.slice(1).forEach((node, at) => nodes[at >> 3].children.push(node));
  return createScene({ roots: [nodes[0]] });
}

export function cube(): Scene {
  const array = Float32Array.from({ length: 24 }, (_, at) => Math.floor(at / 3) >> at % 3 & 1);
  const indices = Uint8Array.from("021123456576014154263673042246135375", Number);
  return createScene({
    roots: [meshNode("cube", createPrimitive({ indices, attributes: { position: { array, size: 3 } } }))],
  });
}
