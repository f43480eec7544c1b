import type { Surface } from "./surface.ts";

/**
 * The squared distance from `point` to one triangle of a surface, which may have no area. The nearest point's shares
 * of the three corners go into `shares`. It is written in scalars because it runs several times for every triangle.
 */
export function squaredDistance(surface: Surface, triangle: number, point: Float64Array, shares: Float64Array): number {
  const { positions: p, corners } = surface;
  const a = corners[triangle * 3] * 3, b = corners[triangle * 3 + 1] * 3, c = corners[triangle * 3 + 2] * 3;
  const ux = p[b] - p[a], uy = p[b + 1] - p[a + 1], uz = p[b + 2] - p[a + 2];
  const vx = p[c] - p[a], vy = p[c + 1] - p[a + 1], vz = p[c + 2] - p[a + 2];
  const wx = point[0] - p[a], wy = point[1] - p[a + 1], wz = point[2] - p[a + 2];
  const uu = ux * ux + uy * uy + uz * uz, uv = ux * vx + uy * vy + uz * vz, vv = vx * vx + vy * vy + vz * vz;
  const wu = wx * ux + wy * uy + wz * uz, wv = wx * vx + wy * vy + wz * vz;
  const area = uu * vv - uv * uv;
  let s = (vv * wu - uv * wv) / area;
  let t = (uu * wv - uv * wu) / area;
  if (!(area > 1e-14 * uu * vv && s >= 0 && t >= 0 && s + t <= 1)) {
    // The nearest point is on an edge. Each cost is the squared distance less a part that all three share.
    const alongU = alongEdge(wu / uu),
      alongV = alongEdge(wv / vv),
      across = alongEdge((wv - wu + uu - uv) / (uu - 2 * uv + vv));
    const costU = alongU * (alongU * uu - 2 * wu), costV = alongV * (alongV * vv - 2 * wv);
    const back = 1 - across;
    const costAcross = back * (back * uu - 2 * wu) + across * (across * vv - 2 * wv) + 2 * back * across * uv;
    const least = Math.min(costU, costV, costAcross);
    s = least === costU ? alongU : least === costV ? 0 : back;
    t = least === costU ? 0 : least === costV ? alongV : across;
  }
  shares[0] = 1 - s - t;
  shares[1] = s;
  shares[2] = t;
  const dx = wx - s * ux - t * vx, dy = wy - s * uy - t * vy, dz = wz - s * uz - t * vz;
  return dx * dx + dy * dy + dz * dz;
}

/** Unlike `clamp`, it takes the NaN of an edge with no length to that edge's start. */
function alongEdge(value: number): number {
  return value > 0 ? (value < 1 ? value : 1) : 0;
}

/** Writes a triangle's outward normal, as long as twice its area, and then its least height into `out`. */
export function faceOf({ positions: p, corners, draws, drawOf }: Surface, triangle: number, out: Float64Array): void {
  const a = corners[triangle * 3] * 3, b = corners[triangle * 3 + 1] * 3, c = corners[triangle * 3 + 2] * 3;
  const ux = p[b] - p[a], uy = p[b + 1] - p[a + 1], uz = p[b + 2] - p[a + 2];
  const vx = p[c] - p[a], vy = p[c + 1] - p[a + 1], vz = p[c + 2] - p[a + 2];
  const sign = draws[drawOf[triangle]].mirrored ? -1 : 1;
  out[0] = sign * (uy * vz - uz * vy);
  out[1] = sign * (uz * vx - ux * vz);
  out[2] = sign * (ux * vy - uy * vx);
  const third = (ux - vx) ** 2 + (uy - vy) ** 2 + (uz - vz) ** 2;
  const longest = Math.max(ux * ux + uy * uy + uz * uz, vx * vx + vy * vy + vz * vz, third);
  out[3] = Math.sqrt((out[0] * out[0] + out[1] * out[1] + out[2] * out[2]) / longest) || 0;
}

/** The area of a face that `faceOf` has written. */
export function areaOf(face: Float64Array): number {
  return Math.sqrt(face[0] * face[0] + face[1] * face[1] + face[2] * face[2]) / 2;
}

/** The cosine of the angle between two faces; NaN if one has no area. */
export function cosineOf(a: Float64Array, b: Float64Array): number {
  return (a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) / (4 * areaOf(a) * areaOf(b));
}
