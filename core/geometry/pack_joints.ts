/** Sets of joints shared out among palettes. */
export interface Packing {
  /** How many palettes there are. */
  count: number;
  /** For each set, the palette that holds all its joints. */
  paletteOf: Int32Array;
}

// The best packing is NP-hard to find, so the greedy one is tried from several starts while that is cheap.
const MOST_ATTEMPTS = 48;
const SET_VISITS = 40_000;

/** Covers `sets`, none larger than `limit`, with few palettes of at most `limit` joints. */
export function packJointSets(sets: readonly number[][], jointCount: number, limit: number): Packing {
  const users: number[][] = Array.from({ length: jointCount }, () => []);
  sets.forEach((joints, set) => joints.forEach((joint) => users[joint].push(set)));
  const fewest = Math.max(1, Math.ceil(users.filter(({ length }) => length).length / limit));
  if (fewest === 1) return { count: 1, paletteOf: new Int32Array(sets.length) };
  let best = packGreedily(sets, users, limit, 0);
  const attempts = Math.min(MOST_ATTEMPTS, SET_VISITS / sets.length);
  for (let attempt = 1; attempt < attempts && best.count > fewest; attempt++) {
    const packing = packGreedily(sets, users, limit, attempt);
    if (packing.count < best.count) best = packing;
  }
  return best;
}

/** Grows one palette at a time from a large set, always by the neighbouring set that brings the fewest new joints. */
function packGreedily(sets: readonly number[][], users: number[][], limit: number, attempt: number): Packing {
  const paletteOf = new Int32Array(sets.length).fill(-1);
  const rank = Uint32Array.from(sets, (_, set) => attempt ? scramble(set + attempt * sets.length) : set);
  const waiting: number[][] = [];
  for (const set of Array.from(sets.keys()).sort((a, b) => rank[b] - rank[a])) {
    if (sets[set].length === 0) paletteOf[set] = 0;
    else (waiting[sets[set].length] ??= []).push(set);
  }
  const largestWaiting = (room: number): number | undefined => {
    for (let size = Math.min(room, waiting.length - 1); size > 0; size--) {
      for (let set; (set = waiting[size]?.pop()) !== undefined;) if (paletteOf[set] < 0) return set;
    }
  };
  const lastPaletteOf = new Int32Array(users.length).fill(-1);
  const held = new Uint32Array(sets.length);
  const missing = (set: number): number => sets[set].length - held[set];
  const costOf = (set: number): number => missing(set) * (limit + 1) - held[set] + rank[set] / 2 ** 32;
  for (let palette = 0;; palette++) {
    let next = largestWaiting(limit), room = limit;
    if (next === undefined) return { count: palette, paletteOf };
    const neighbours: number[] = [];
    while (next !== undefined) {
      for (const joint of sets[next]) {
        if (lastPaletteOf[joint] === palette) continue;
        lastPaletteOf[joint] = palette;
        room--;
        for (const set of users[joint]) {
          if (paletteOf[set] >= 0) continue;
          if (held[set]++ === 0) neighbours.push(set);
          if (missing(set) === 0) paletteOf[set] = palette;
        }
      }
      next = undefined;
      for (const set of neighbours) {
        if (paletteOf[set] < 0 && missing(set) <= room && (next === undefined || costOf(set) < costOf(next))) {
          next = set;
        }
      }
      next ??= largestWaiting(room);
    }
    for (const set of neighbours) held[set] = 0;
  }
}

/** A fixed shuffle, so that every run gives the same parts. */
function scramble(value: number): number {
  const mixed = Math.imul(value ^ value >>> 15, 0x9e3779b1);
  return Math.imul(mixed ^ mixed >>> 13, 0x85ebca6b) >>> 0;
}
