// The loops that run over every vertex and triangle in every pose. stage.ts says what the arrays hold.

@inline function low(pair: v128): f64 { return f64x2.extract_lane(pair, 0); }
@inline function high(pair: v128): f64 { return f64x2.extract_lane(pair, 1); }
@inline function swapped(pair: v128): v128 { return f64x2.shuffle(pair, pair, 1, 0); }
@inline function addScaled(sum: v128, pair: v128, factor: v128): v128 { return f64x2.add(sum, f64x2.mul(pair, factor)); }

/** Skins `count` vertices as `deform` does. Without `normals` it leaves those out. One with no direction becomes NaN. */
export function place(
  count: usize, influences: usize, slots: usize, weights: usize, palette: usize,
  points: usize, directions: usize, positions: usize, normals: usize,
): void {
  for (let at: usize = 0; at < count * 24; at += 24) {
    let a = f64x2.splat(0), b = a, c = a, t = a, abz = a, ctz = a;
    for (const end = slots + influences * 4; slots < end; slots += 4, weights += 8) {
      const m = palette + load<u32>(slots) * 96, weight = v128.load64_splat(weights);
      a = addScaled(a, v128.load(m), weight);
      b = addScaled(b, v128.load(m, 16), weight);
      c = addScaled(c, v128.load(m, 32), weight);
      t = addScaled(t, v128.load(m, 48), weight);
      abz = addScaled(abz, v128.load(m, 64), weight);
      ctz = addScaled(ctz, v128.load(m, 80), weight);
    }
    const x = v128.load64_splat(points + at), y = v128.load64_splat(points + at, 8), z = v128.load64_splat(points + at, 16);
    const az = low(abz), bz = high(abz), cz = low(ctz);
    v128.store(positions + at, addScaled(addScaled(addScaled(t, a, x), b, y), c, z));
    store<f64>(positions + at, high(ctz) + az * low(x) + bz * low(y) + cz * low(z), 16);
    if (!normals) continue;
    const ax = low(a), ay = high(a), bx = low(b), by = high(b), cx = low(c), cy = high(c);
    const u = load<f64>(directions + at), v = load<f64>(directions + at, 8), w = load<f64>(directions + at, 16);
    const ux = by * cz - bz * cy, uy = bz * cx - bx * cz, uz = bx * cy - by * cx;
    // The cofactors times (u, v, w) are u (b x c) + a x (w b - v c).
    const ex = w * bx - v * cx, ey = w * by - v * cy, ez = w * bz - v * cz;
    const nx = u * ux + ay * ez - az * ey, ny = u * uy + az * ex - ax * ez, nz = u * uz + ax * ey - ay * ex;
    const factor = (ax * ux + ay * uy + az * uz < 0 ? -1.0 : 1.0) / sqrt(nx * nx + ny * ny + nz * nz);
    store<f64>(normals + at, nx * factor);
    store<f64>(normals + at, ny * factor, 8);
    store<f64>(normals + at, nz * factor, 16);
  }
}

export function furthestApart(count: usize, a: usize, b: usize): f64 {
  let most = 0.0;
  for (let at: usize = 0; at < count * 24; at += 24) {
    const xy = f64x2.sub(v128.load(a + at), v128.load(b + at)), z = load<f64>(a + at, 16) - load<f64>(b + at, 16);
    const squared = low(xy) * low(xy) + high(xy) * high(xy) + z * z;
    if (squared > most) most = squared;
  }
  return sqrt(most);
}

// From here on, the low lane of a pair is of a triangle and the high lane of its twin.

@inline function both(own: usize, other: usize, corner: usize, k: usize): v128 {
  return f64x2(load<f64>(own + load<u32>(corner) * 24 + k * 8), load<f64>(other + load<u32>(corner, 4) * 24 + k * 8));
}

@inline function squaredLength(x: v128, y: v128, z: v128): v128 { return addScaled(addScaled(f64x2.mul(x, x), y, y), z, z); }
@inline function largest(a: v128, b: v128, c: v128): v128 { return f64x2.pmax(f64x2.pmax(a, b), c); }
@inline function cross(a: v128, b: v128, c: v128, d: v128): v128 { return f64x2.sub(f64x2.mul(a, b), f64x2.mul(c, d)); }

@inline function between(x: v128, y: v128, z: v128, toX: v128, toY: v128, toZ: v128): v128 {
  return squaredLength(f64x2.sub(x, toX), f64x2.sub(y, toY), f64x2.sub(z, toZ));
}

@inline function fromTwin(x: v128, y: v128, z: v128): v128 { return between(x, y, z, swapped(x), swapped(y), swapped(z)); }

/**
 * Sets a byte of `cleared` for each of `count` triangles that agrees with its twin, and returns how many do not. They
 * agree when no corner is further than `reach` from its twin, they face the same way, and what is left of `allowance`
 * slides far enough to explain their streams and all but `worstAngle` of an angle of up to `mostAngle` between normals.
 */
export function screen(
  count: usize, corners: usize, slides: usize, cleared: usize,
  own: usize, other: usize, ownNormals: usize, otherNormals: usize,
  reach: f64, allowance: f64, worstAngle: f64, mostAngle: f64,
): u32 {
  let doubts: u32 = 0;
  for (let triangle: usize = 0; triangle < count; triangle++) {
    const a = corners + triangle * 24, b = a + 8, c = a + 16;
    const ax = both(own, other, a, 0), ay = both(own, other, a, 1), az = both(own, other, a, 2);
    const bx = both(own, other, b, 0), by = both(own, other, b, 1), bz = both(own, other, b, 2);
    const cx = both(own, other, c, 0), cy = both(own, other, c, 1), cz = both(own, other, c, 2);
    const apart = sqrt(low(largest(fromTwin(ax, ay, az), fromTwin(bx, by, bz), fromTwin(cx, cy, cz))));
    const ux = f64x2.sub(bx, ax), uy = f64x2.sub(by, ay), uz = f64x2.sub(bz, az);
    const vx = f64x2.sub(cx, ax), vy = f64x2.sub(cy, ay), vz = f64x2.sub(cz, az);
    const x = cross(uy, vz, uz, vy), y = cross(uz, vx, ux, vz), z = cross(ux, vy, uy, vx);
    const facing = low(addScaled(addScaled(f64x2.mul(x, swapped(x)), y, swapped(y)), z, swapped(z)));
    const longest = largest(squaredLength(ux, uy, uz), squaredLength(vx, vy, vz), between(ux, uy, uz, vx, vy, vz));
    const heights = f64x2.pmax(f64x2.splat(0), f64x2.div(squaredLength(x, y, z), longest));
    const height = sqrt(low(f64x2.pmax(heights, swapped(heights))));
    const room = low(f64x2.pmin(f64x2.splat(height), f64x2.splat(allowance - apart)));
    const agrees = apart <= reach && facing >= 0 && load<f64>(slides + triangle * 8) * height <= room &&
      (!ownNormals || normalsAgree(ownNormals, otherNormals, a, height, room, worstAngle, mostAngle));
    store<u8>(cleared + triangle, u8(agrees));
    doubts += u32(!agrees);
  }
  return doubts;
}

/** A slide of `room` across a triangle of `height` turns a normal by that share of the span of its corners' normals. */
@inline function normalsAgree(own: usize, other: usize, a: usize, height: f64, room: f64, worst: f64, most: f64): bool {
  const ax = both(own, other, a, 0), ay = both(own, other, a, 1), az = both(own, other, a, 2);
  const bx = both(own, other, a + 8, 0), by = both(own, other, a + 8, 1), bz = both(own, other, a + 8, 2);
  const cx = both(own, other, a + 16, 0), cy = both(own, other, a + 16, 1), cz = both(own, other, a + 16, 2);
  const chord = sqrt(low(largest(fromTwin(ax, ay, az), fromTwin(bx, by, bz), fromTwin(cx, cy, cz))));
  const spans = largest(between(ax, ay, az, bx, by, bz), between(bx, by, bz, cx, cy, cz), between(cx, cy, cz, ax, ay, az));
  // A blend of normals is shorter than they are, which widens the angle, and an arc is longer than its chord.
  const blended = chord * (1 + low(f64x2.pmax(spans, swapped(spans))) / 2);
  const angle = blended * (1 + blended * blended * 0.15);
  const span = sqrt(low(f64x2.pmin(spans, swapped(spans))));
  return !(angle > worst) || (angle <= most && height > 0 && (angle - worst) * height <= room * span);
}
