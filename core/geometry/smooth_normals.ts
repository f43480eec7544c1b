import type { IndexArray } from "../scene/model.ts";

/** For each vertex, the mean direction of the triangles that use it. One that has none points along +Y. */
export function smoothNormals(positions: ArrayLike<number>, triangles: IndexArray): Float32Array {
  const normals = new Float32Array(positions.length);
  for (let at = 0; at < triangles.length; at += 3) {
    const a = triangles[at] * 3, b = triangles[at + 1] * 3, c = triangles[at + 2] * 3;
    const ux = positions[b] - positions[a],
      uy = positions[b + 1] - positions[a + 1],
      uz = positions[b + 2] - positions[a + 2];
    const vx = positions[c] - positions[a],
      vy = positions[c + 1] - positions[a + 1],
      vz = positions[c + 2] - positions[a + 2];
    const x = uy * vz - uz * vy, y = uz * vx - ux * vz, z = ux * vy - uy * vx;
    const length = Math.sqrt(x * x + y * y + z * z);
    if (!(length > 0 && length < Infinity)) continue;
    for (let corner = 0; corner < 3; corner++) {
      const to = triangles[at + corner] * 3;
      normals[to] += x / length;
      normals[to + 1] += y / length;
      normals[to + 2] += z / length;
    }
  }
  for (let at = 0; at < normals.length; at += 3) {
    const length = Math.sqrt(normals[at] ** 2 + normals[at + 1] ** 2 + normals[at + 2] ** 2);
    for (let k = 0; k < 3; k++) normals[at + k] = length > 1e-6 ? normals[at + k] / length : Number(k === 1);
  }
  return normals;
}
