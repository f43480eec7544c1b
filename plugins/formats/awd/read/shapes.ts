// Away3D's seven primitives as grids of vertices, in the file's left-handed space.
import type { AwdPrimitive } from "../native.ts";

/** Position, normal and UV. */
export type Vertex = [x: number, y: number, z: number, nx: number, ny: number, nz: number, u: number, v: number];

/** A grid whose front is the side from which columns run right and rows down. */
export interface Patch {
  columns: number;
  rows: number;
  vertexAt(column: number, row: number): Vertex;
  /** Whether the first or last row is a single point, where half the triangles vanish. */
  pointed?: [first: boolean, last: boolean];
  reversed?: boolean;
}

export function patchesOf({ type, properties }: AwdPrimitive): Patch[] | undefined {
  const size = (name: string, usual: number): number => typeof properties[name] === "number" ? properties[name] : usual;
  const segments = (name: string, usual: number): number => Math.max(1, size(name, usual));
  const isOn = (name: string): boolean => properties[name] !== false;
  const around = segments("segmentsW", 16);
  const [across, down] = [segments("segmentsW", 1), segments("segmentsH", 1)];
  const [width, height, radius] = [size("width", 100), size("height", 100), size("radius", 50)];
  switch (type) {
    case "plane":
      return (properties.doubleSided ? [1, -1] : [1]).map((side) => plane(width, height, across, down, side));
    case "cube":
      return cube([width, height, size("depth", 100)], [across, down, segments("segmentsD", 1)], isOn("tile6"));
    case "sphere":
      return [capsule(radius, 0, around, segments("segmentsH", 12))];
    case "capsule":
      return [capsule(radius, height, around, segments("segmentsH", 15) | 1)];
    case "cylinder": {
      const radii = [size("topRadius", 50), size("bottomRadius", 50)];
      return cylinder(radii, height, around, down, [isOn("topClosed"), isOn("bottomClosed")]);
    }
    case "cone":
      return cylinder([0, radius], height, around, down, [false, isOn("closed")]);
    case "torus":
      return [torus(radius, size("tubeRadius", 50), segments("segmentsR", 16), segments("segmentsT", 8))];
  }
}

/** The cosine and sine of a share of a turn. The last step equals the first, so that seams close exactly. */
function turn(step: number, steps: number): [number, number] {
  const angle = 2 * Math.PI * (step % steps) / steps;
  return [Math.cos(angle), Math.sin(angle)];
}

function plane(width: number, depth: number, columns: number, rows: number, side: number): Patch {
  const vertexAt = (i: number, j: number): Vertex => {
    const [s, t] = [i / columns, j / rows];
    return [(s - 0.5) * width, 0, (t - 0.5) * depth, 0, side, 0, s, 1 - t];
  };
  return { columns, rows, vertexAt, reversed: side > 0 };
}

/** A face's outward, rightward and downward axes (1 is +X, -3 is -Z), then its tile's column and row. */
const CUBE_FACES = [
  [-3, 1, -2, 1, 1],
  [3, -1, -2, 2, 0],
  [2, 1, -3, 1, 0],
  [-2, 1, 3, 0, 0],
  [-1, -3, -2, 0, 1],
  [1, 3, -2, 2, 1],
];

function cube(sizes: number[], segments: number[], tiled: boolean): Patch[] {
  const indexOf = (axis: number): number => Math.abs(axis) - 1;
  return CUBE_FACES.map(([outward, right, down, tileColumn, tileRow]) => {
    const [columns, rows] = [segments[indexOf(right)], segments[indexOf(down)]];
    const vertexAt = (i: number, j: number): Vertex => {
      const [s, t] = [i / columns, j / rows];
      const vertex: Vertex = [0, 0, 0, 0, 0, 0, tiled ? (tileColumn + s) / 3 : s, tiled ? (tileRow + t) / 2 : t];
      for (const [axis, share] of [[outward, 1], [right, s], [down, t]]) {
        vertex[indexOf(axis)] = Math.sign(axis) * (share - 0.5) * sizes[indexOf(axis)];
      }
      vertex[3 + indexOf(outward)] = Math.sign(outward);
      return vertex;
    };
    return { columns, rows, vertexAt };
  });
}

/** A sphere whose halves are `height` apart. */
function capsule(radius: number, height: number, columns: number, rows: number): Patch {
  const vertexAt = (i: number, j: number): Vertex => {
    const [cos, sin] = turn(i, columns);
    const [y, ring] = j === rows ? [-1, 0] : turn(j, 2 * rows);
    const [x, z, lift] = [ring * cos, ring * sin, j < rows / 2 ? height / 2 : -height / 2];
    return [radius * x, radius * y + lift, radius * z, x, y, z, i / columns, j / rows];
  };
  return { columns, rows, vertexAt, pointed: [true, true] };
}

function cylinder([top, bottom]: number[], height: number, columns: number, rows: number, closed: boolean[]): Patch[] {
  const slant = Math.hypot(height, bottom - top);
  const [outward, upward] = slant > 0 ? [height / slant, (bottom - top) / slant] : [1, 0];
  const vertexAt = (i: number, j: number): Vertex => {
    const [[cos, sin], t] = [turn(i, columns), j / rows];
    const radius = top * (1 - t) + bottom * t;
    return [radius * cos, height * (0.5 - t), radius * sin, outward * cos, upward, outward * sin, i / columns, t];
  };
  const patches: Patch[] = [{ columns, rows, vertexAt, pointed: [top === 0, bottom === 0] }];
  if (closed[0] && top !== 0) patches.push(cap(top, height, columns, 1));
  if (closed[1] && bottom !== 0) patches.push(cap(bottom, height, columns, -1));
  return patches;
}

function cap(radius: number, height: number, columns: number, side: number): Patch {
  const vertexAt = (i: number, j: number): Vertex => {
    const [x, z] = j === (side > 0 ? 0 : 1) ? [0, 0] : turn(i, columns);
    return [radius * x, side * height / 2, radius * z, 0, side, 0, 0.5 - side * x / 2, 0.5 + z / 2];
  };
  return { columns, rows: 1, vertexAt, pointed: [side > 0, side < 0] };
}

function torus(radius: number, tube: number, columns: number, rows: number): Patch {
  const vertexAt = (i: number, j: number): Vertex => {
    const [[cos, sin], [outward, downward]] = [turn(i, columns), turn(j, rows)];
    const ring = radius + tube * outward;
    return [ring * cos, -tube * downward, ring * sin, outward * cos, -downward, outward * sin, i / columns, j / rows];
  };
  return { columns, rows, vertexAt };
}
