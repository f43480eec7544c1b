// The format names these shapes' arguments and no more. docs/formats/m3d.md says how they are taken here.
import { smoothNormals, triangulatePolygons } from "../../../../../core/geometry/mod.ts";
import { cross, dot } from "../../../../../core/internal.ts";
import type { Quat, Vec3 } from "../../../../../core/mod.ts";
import { allocatePatch, along, type Detail, grid, ORIGIN, type Patch, polyline, turn, unit } from "./patch.ts";

/** A circle that runs counter-clockwise around `axis`, starting towards `start`. */
export interface Ring {
  center: Vec3;
  axis: Vec3;
  start: Vec3;
  radius: number;
}

export function ringOf(center: Vec3, rotation: Quat, radius: number): Ring {
  return { center, axis: turn([0, 1, 0], rotation), start: turn([1, 0, 0], rotation), radius: Math.abs(radius) };
}

/** The ring around another axis, starting as near to `towards` as it can. */
function aimed(ring: Ring, axis: Vec3, towards: Vec3): Ring {
  const candidates: Vec3[] = [towards, [1, 0, 0], [0, 0, 1]];
  const start = candidates.find((direction) => Math.abs(dot(direction, axis)) < 0.99) ?? towards;
  return { ...ring, axis, start: unit(along(start, axis, -dot(start, axis))) };
}

/** The last step is exactly the first, so that seams close. */
function outward({ axis, start }: Ring, step: number, steps: number): Vec3 {
  const angle = 2 * Math.PI * (step % steps) / steps;
  return along(along(ORIGIN, start, Math.cos(angle)), cross(axis, start), Math.sin(angle));
}

export function circle(ring: Ring, detail: Detail): Patch {
  const { segments } = detail;
  return polyline(segments, detail, (step) => along(ring.center, outward(ring, step, segments), ring.radius));
}

export function sphere(center: Vec3, radius: number, detail: Detail): Patch {
  const ring = ringOf(center, [0, 0, 0, 1], radius);
  const columns = detail.segments, rows = 2 * Math.ceil(columns / 4);
  return grid(columns, rows, detail, (column, row) => {
    const angle = Math.PI * row / rows, width = row % rows === 0 ? 0 : Math.sin(angle);
    const normal = along([0, -Math.cos(angle), 0], outward(ring, column, columns), width);
    return { point: along(center, normal, ring.radius), normal, uv: [column / columns, row / rows] };
  });
}

/** The larger radius is the ring's and the smaller the tube's, whichever comes first. */
export function torus(ring: Ring, otherRadius: number, detail: Detail): Patch {
  const steps = detail.segments;
  const [tube, major] = [ring.radius, Math.abs(otherRadius)].sort((a, b) => a - b);
  return grid(steps, steps, detail, (column, row) => {
    const out = outward(ring, column, steps), angle = 2 * Math.PI * (row % steps) / steps;
    const normal = along(along(ORIGIN, out, Math.cos(angle)), ring.axis, Math.sin(angle));
    return { point: along(along(ring.center, out, major), normal, tube), normal, uv: [column / steps, row / steps] };
  });
}

/** The wall between two circles, and a cap on each. */
export function cylinder(first: Ring, second: Ring, detail: Detail): Patch[] {
  const steps = detail.segments;
  const direction = unit(along(second.center, first.center, -1));
  const axisOf = ({ axis }: Ring): Vec3 => {
    const lean = dot(axis, direction);
    // A circle that lies along the cylinder would flatten it, so its orientation cannot have been meant.
    return Math.abs(lean) < 0.1 ? direction : along(ORIGIN, axis, Math.sign(lean));
  };
  const bottom = aimed(first, axisOf(first), first.start);
  const ends = [bottom, aimed(second, axisOf(second), bottom.start)];
  const rim = (end: number, column: number, share = 1): Vec3 =>
    along(ends[end].center, outward(ends[end], column, steps), ends[end].radius * share);
  const wall = grid(steps, 1, detail, (column, row) => {
    const around = cross(ends[row].axis, outward(ends[row], column, steps));
    const normal = cross(around, along(rim(1, column), rim(0, column), -1));
    return { point: rim(row, column), normal, uv: [column / steps, row] };
  });
  const caps = [0, 1].filter((end) => ends[end].radius > 0).map((end) =>
    grid(steps, 1, detail, (column, row) => {
      const share = end === 0 ? row : 1 - row, angle = 2 * Math.PI * column / steps;
      return {
        point: rim(end, column, share),
        normal: along(ORIGIN, ends[end].axis, end === 0 ? -1 : 1),
        uv: [(1 + share * Math.cos(angle)) / 2, (1 + share * Math.sin(angle)) / 2],
      };
    })
  );
  return [wall, ...caps];
}

export function cone(base: Vec3, apex: Vec3, rimPoint: Vec3, detail: Detail): Patch[] {
  const axis = unit(along(apex, base, -1)), reach = along(rimPoint, base, -1);
  const radial = along(reach, axis, -dot(reach, axis));
  const ring = { center: base, axis, start: unit(radial), radius: Math.hypot(...radial) };
  return cylinder(ring, { ...ring, center: apex, radius: 0 }, detail);
}

/** From three corners of the bottom, counter-clockwise from above. It is as high as its first edge is long. */
export function cube(first: Vec3, second: Vec3, third: Vec3, detail: Detail): Patch[] {
  const width = along(second, first, -1), depth = along(third, second, -1);
  const edges = [width, depth, along(ORIGIN, unit(cross(width, depth)), Math.hypot(...width))];
  return [0, 1, 2].flatMap((axis) =>
    [0, 1].map((far) => {
      const right = edges[(axis + 2 - far) % 3], up = edges[(axis + 1 + far) % 3];
      const corner = along(first, edges[axis], far);
      return grid(1, 1, detail, (u, v) => ({ point: along(along(corner, right, u), up, v), uv: [u, v] }));
    })
  );
}

export async function polygon(points: Vec3[], detail: Detail): Promise<Patch> {
  detail.checkSegments(points.length);
  detail.claimVertices(points.length);
  const patch = allocatePatch("triangles", points.length, 0);
  points.forEach((point, at) => patch.positions.set(point, at * 3));
  const corners = Uint32Array.from(points.keys());
  const { triangles } = await triangulatePolygons(patch.positions, Uint32Array.of(points.length), corners);
  return { ...patch, indices: triangles as Uint32Array, normals: smoothNormals(patch.positions, triangles) };
}
