// A feature is one thing that the model can say, with a way to tell whether another scene still says it.
import {
  createMaterial,
  createNode,
  createTexture,
  IDENTITY,
  type Material,
  type Node,
  type Primitive,
  primitivesOf,
  quatFromAxisAngle,
  sampleTrack,
  type Scene,
  type Texture,
} from "../../../core/mod.ts";
import { clipOf, floats, grid, meshNode, quadrantsPng, sceneOf, track } from "../../support/scenes.ts";

/** The parts of the scene that every feature starts from: a textured square. */
export interface Parts {
  scene: Scene;
  node: Node;
  primitive: Primitive;
  material: Material;
  texture: Texture;
}

export interface Feature {
  name: string;
  /** The warnings, without "lost-", that may report its loss. */
  losses: string[];
  add(parts: Parts): unknown;
  /** Without it, the feature is kept when the same triangles are drawn, at rest and in every clip. */
  isKept?(scene: Scene, source: Scene): unknown;
}

export function sceneWith(feature: Feature): Scene {
  const texture = createTexture({ image: { name: "quadrants", bytes: quadrantsPng() } });
  const material = createMaterial({ name: "paint", textures: { baseColor: texture } });
  const primitive = { ...grid(), material };
  const node = meshNode("square", [primitive]);
  const scene = sceneOf(node);
  feature.add({ scene, node, primitive, material, texture });
  return scene;
}

export const feature = (name: string, losses: string, add: Feature["add"], isKept?: Feature["isKept"]): Feature => ({
  name,
  losses: losses.split(" "),
  add,
  isKept,
});
export const near = (got: ArrayLike<number | undefined> | undefined, want: ArrayLike<number>) =>
  got && Array.from(want).every((value, at) => Math.abs(got[at]! - value) < 0.02);
export const paintOf = (scene: Scene) => primitivesOf(scene)[0].material!;
export const play = (scene: Scene, ...tracks: ReturnType<typeof track>[]) =>
  scene.clips.push(clipOf(`clip${scene.clips.length}`, tracks));
export const sliding = (node: Node, interpolation?: string) =>
  track(node, "translation", [0, 0.6, 1], [0, 0, 0, 1, 0, 0, 1, 2, 0], interpolation);
export const tracked = (property: string, value: number[]) => (scene: Scene) =>
  scene.clips.flatMap(({ tracks }) => tracks).some((keys) =>
    keys.property === property && near(sampleTrack(keys, 1), value)
  );
export const TILT = quatFromAxisAngle([1, 2, 0], 1);

export function rig({ scene, primitive }: Parts, count: number): Node[] {
  const joints = Array.from({ length: count }, (_, at) => createNode({ name: `joint${at}` }));
  scene.roots.push(...joints);
  primitive.skin = { name: "rig", joints, inverseBinds: joints.map(() => IDENTITY) };
  primitive.attributes.joints = { array: Uint8Array.from({ length: 4 * count }, (_, at) => at % count), size: count };
  primitive.attributes.weights = floats(count, Array(4 * count).fill(1 / count));
  return joints;
}
