// Small scenes and builders that tests share.
import {
  type Attribute,
  type Clip,
  compose,
  createMaterial,
  createMesh,
  createNode,
  createPrimitive,
  createScene,
  createTexture,
  IDENTITY,
  type Node,
  type Primitive,
  quatFromAxisAngle,
  type Scene,
  type Track,
} from "../../core/mod.ts";
import { encode } from "fast-png";

export const floats = (size: number, values: number[]): Attribute => ({ array: Float32Array.from(values), size });

/** A flat grid in the XY plane from 0 to 1, facing +Z, with normals and UVs. */
export function grid(side = 1): Primitive {
  const [position, normal, uv, indices]: number[][] = [[], [], [], []];
  for (let y = 0; y <= side; y++) {
    for (let x = 0; x <= side; x++) {
      const at = y * (side + 1) + x;
      position.push(x / side, y / side, 0);
      normal.push(0, 0, 1);
      uv.push(x / side, 1 - y / side);
      if (x < side && y < side) indices.push(at, at + 1, at + side + 2, at, at + side + 2, at + side + 1);
    }
  }
  const attributes = { position: floats(3, position), normal: floats(3, normal), uv0: floats(2, uv) };
  return createPrimitive({ attributes, indices: Uint32Array.from(indices) });
}

export const meshNode = (name: string, primitives: Primitive[], fields: Partial<Node> = {}): Node =>
  createNode({ name, mesh: createMesh({ name, primitives }), ...fields });

export const sceneOf = (...roots: Node[]): Scene => createScene({ roots });

export const track = (target: unknown, property: string, times: number[], values: number[], interpolation = "linear") =>
  ({ target, property, interpolation, times: Float32Array.from(times), values: Float32Array.from(values) }) as Track;

export const clipOf = (name: string, tracks: Track[]): Clip => ({
  name,
  tracks,
  duration: Math.max(...tracks.map(({ times }) => times.at(-1)!)),
});

/** A 2 x 2 PNG: red and green above, blue and white below. */
export const quadrantsPng = (): Uint8Array =>
  encode({
    width: 2,
    height: 2,
    data: Uint8Array.of(255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 255, 255, 255, 255),
  });

/** A textured grid whose upper half bends a quarter turn about X in one second, on the joints "root" and "tip". */
export function bendingFlag(side = 4): Scene {
  const tip = createNode({ name: "tip", translation: [0, 0.5, 0] });
  const root = createNode({ name: "root", children: [tip] });
  const flag = grid(side);
  const heights = Array.from(flag.attributes.position.array).filter((_, at) => at % 3 === 1);
  flag.attributes.joints = { array: Uint8Array.from(heights.flatMap(() => [0, 1])), size: 2 };
  flag.attributes.weights = floats(2, heights.flatMap((height) => [1 - height, height]));
  flag.skin = { name: "rig", joints: [root, tip], inverseBinds: [IDENTITY, compose({ translation: [0, -0.5, 0] })] };
  const image = { name: "quadrants", bytes: quadrantsPng() };
  flag.material = createMaterial({ name: "cloth", textures: { baseColor: createTexture({ image }) } });
  const bend = track(tip, "rotation", [0, 1], [0, 0, 0, 1, ...quatFromAxisAngle([1, 0, 0], Math.PI / 2)]);
  return createScene({ roots: [root, meshNode("flag", [flag])], clips: [clipOf("bend", [bend])] });
}
