// A UV frame as Away3D plays it: it takes the matrix apart, and then scales and turns about the picture's middle.
import type { TextureTransform, Vec2 } from "../../../../core/mod.ts";

export const UNMOVED: TextureTransform = { offset: [0, 0], rotation: 0, scale: [1, 1] };

export function transformUv({ offset, rotation, scale }: TextureTransform, u: number, v: number): Vec2 {
  const [x, y, cos, sin] = [u * scale[0], v * scale[1], Math.cos(rotation), Math.sin(rotation)];
  return [offset[0] + x * cos + y * sin, offset[1] + y * cos - x * sin];
}

/** The frame's parts. Its offset is how far the middle moves. */
export function partsOfFrame([a, b, c, d, tx, ty]: readonly number[]): TextureTransform {
  const width = Math.hypot(a, b);
  return { offset: [tx, ty], rotation: Math.atan2(b, a), scale: [width, width ? (a * d - b * c) / width : d] };
}

/** The same motion about the origin, as the scene has it. */
export function aboutOrigin(parts: TextureTransform): TextureTransform {
  const [u, v] = transformUv(parts, -0.5, -0.5);
  return { ...parts, offset: [u + 0.5, v + 0.5] };
}

/** The frame that takes UVs where `move` does. It is exact unless that shears. */
export function frameOf(move: (u: number, v: number) => Vec2): { matrix: number[]; shears: boolean } {
  const [u, v] = move(0.5, 0.5);
  const [across, down] = [move(1.5, 0.5), move(0.5, 1.5)];
  const [a, b, c, d] = [across[0] - u, v - across[1], u - down[0], down[1] - v];
  const shears = Math.abs(a * c + b * d) > 1e-3 * Math.hypot(a, b) * Math.hypot(c, d);
  return { matrix: [a, b, c, d, u - 0.5, v - 0.5], shears };
}
