// Eight-bit octahedral directions. Plain rounding strays by up to a degree, on top of the error they already have.

const ONE = 127;
/** In radians. With the rounding to bytes before it, a direction stays within 0.02 of the source's. */
const MOST_STRAY = 0.013;

/** The cosine between a vector and what meshopt's decoder makes of a code. */
function agreement(u: number, v: number, vectors: Float32Array, at: number): number {
  const z = ONE - Math.abs(u) - Math.abs(v);
  const fold = Math.min(z, 0);
  const x = u + (u >= 0 ? fold : -fold), y = v + (v >= 0 ? fold : -fold);
  const scale = ONE / Math.sqrt(x * x + y * y + z * z);
  const a = Math.round(x * scale), b = Math.round(y * scale), c = Math.round(z * scale);
  const p = vectors[at], q = vectors[at + 1], r = vectors[at + 2];
  return (a * p + b * q + c * r) / Math.sqrt((a * a + b * b + c * c) * (p * p + q * q + r * r));
}

/** Moves each code that strays too far to its best neighbour. False if that is not enough for one of them. */
export function refineOctahedral(codes: Int8Array, vectors: Float32Array): boolean {
  const least = Math.cos(MOST_STRAY);
  for (let at = 0; at < codes.length; at += 4) {
    const u = codes[at], v = codes[at + 1];
    let best = agreement(u, v, vectors, at);
    if (best >= least) continue;
    for (let i = Math.max(-ONE, u - 1); i <= Math.min(ONE, u + 1); i++) {
      for (let j = Math.max(-ONE, v - 1); j <= Math.min(ONE, v + 1); j++) {
        const cosine = agreement(i, j, vectors, at);
        if (cosine > best) [best, codes[at], codes[at + 1]] = [cosine, i, j];
      }
    }
    if (best < least) return false;
  }
  return true;
}
