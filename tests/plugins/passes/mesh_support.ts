// Scenes and look-ups that the tests of the mesh passes share.
import {
  type Attribute,
  cloneScene,
  createNode,
  createPrimitive,
  createScene,
  IDENTITY,
  type PassStep,
  type Primitive,
  quatFromAxisAngle,
  type Scene,
  valuesOf,
} from "../../../core/mod.ts";
import { transform } from "../../../mod.ts";
import { bendingFlag, clipOf, floats, grid, meshNode, track } from "../../support/scenes.ts";

/** Runs passes on a copy. `said` gives the message of a diagnostic. */
export async function run(original: Scene, ...passes: PassStep[]) {
  const scene = cloneScene(original);
  const { diagnostics } = await transform(scene, passes);
  const said = (code: string) => diagnostics.find((entry) => entry.code === code)?.message ?? "";
  const warnings = diagnostics.filter(({ severity }) => severity === "warning").map(({ code }) => code);
  return { scene, said, warnings };
}

export const listOf = (attribute?: Attribute): number[] => [...valuesOf(attribute!)];

export function rowsOf(attribute?: Attribute): number[][] {
  const values = listOf(attribute), { size } = attribute!;
  return Array.from({ length: values.length / size }, (_, row) => values.slice(row * size, (row + 1) * size));
}

export const soup = (positions: number[], others = {}): Primitive =>
  createPrimitive({ attributes: { position: floats(3, positions), ...others } });

/** A grid whose vertices went through `place`. */
export function shapedGrid(side: number, place: (x: number, y: number) => number[]): Primitive {
  const primitive = grid(side);
  primitive.attributes.position = floats(3, rowsOf(primitive.attributes.position).flatMap(([x, y]) => place(x, y)));
  return primitive;
}

/** A cube from -1 to 1 with 36 separate corners and no normals. */
export function cubeSoup(): Primitive {
  const corners = [[-1, -1], [1, -1], [1, 1], [-1, -1], [1, 1], [-1, 1]];
  return soup(
    [0, 1, 2].flatMap((axis) =>
      [1, -1].flatMap((side) =>
        corners.flatMap(([u, v]) => [0, 1, 2].map((k) => [side, u * side, v][(k + 3 - axis) % 3]))
      )
    ),
  );
}

/** The bending flag with a morph target "smile", which its clip also moves. */
export function smilingFlag(side = 4): Scene {
  const scene = bendingFlag(side);
  const node = scene.roots[1], [flag] = node.mesh!.primitives;
  flag.targets = [{ position: floats(3, rowsOf(flag.attributes.position).flatMap(([x]) => [0, 0, x * x / 4])) }];
  node.mesh!.morphNames = ["smile"];
  node.weights = [0.25];
  scene.clips[0].tracks.push(track(node, "weights", [0, 1], [0, 1]));
  return scene;
}

/** Skins a primitive to `count` joints that each move in their own way, with these influences on each vertex. */
export function rigged(primitive: Primitive, count: number, joints: number[][], weights: number[][]): Scene {
  const nodes = Array.from({ length: count }, (_, at) => createNode({ name: `joint${at}` }));
  primitive.attributes.joints = { array: Uint16Array.from(joints.flat()), size: joints[0].length };
  primitive.attributes.weights = floats(weights[0].length, weights.flat());
  primitive.skin = { name: "rig", joints: nodes, inverseBinds: nodes.map(() => IDENTITY) };
  const tracks = nodes.map((node, at) =>
    track(node, "rotation", [0, 1], [0, 0, 0, 1, ...quatFromAxisAngle([0, 1, 0], (at + 1) / count)])
  );
  const roots = [createNode({ name: "skeleton", children: nodes }), meshNode("body", [primitive])];
  return createScene({ roots, clips: [clipOf("move", tracks)] });
}
