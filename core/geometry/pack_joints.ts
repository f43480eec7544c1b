import { type Packing, PaletteSearch } from "./palette_search.ts";

// Beyond this many pairs of palette and set, the search would not get far in the time it has.
const LARGEST_SEARCH = 200_000;

/** Covers `sets`, none larger than `limit`, with few palettes of at most `limit` joints. */
export function packJointSets(sets: readonly number[][], jointCount: number, limit: number): Packing {
  const users: number[][] = Array.from({ length: jointCount }, () => []);
  sets.forEach((joints, set) => joints.forEach((joint) => users[joint].push(set)));
  const fewest = Math.max(1, Math.ceil(users.filter(({ length }) => length).length / limit));
  if (fewest === 1) return { count: 1, paletteOf: new Int32Array(sets.length) };
  // The best packing is NP-hard to find: start from a greedy one, and take palettes away while a short search can.
  const packing = packGreedily(sets, users, limit);
  if (packing.count === fewest || packing.count * sets.length > LARGEST_SEARCH) return packing;
  const search = new PaletteSearch(sets, users, limit, packing);
  let best = packing;
  while (best.count > fewest && search.dropPalette()) best = search.packing();
  return best;
}

/** Grows one palette at a time from a large set, always by the neighbouring set that brings the fewest new joints. */
function packGreedily(sets: readonly number[][], users: number[][], limit: number): Packing {
  const paletteOf = new Int32Array(sets.length).fill(-1);
  const waiting: number[][] = [];
  for (let set = sets.length - 1; set >= 0; set--) {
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
  const costOf = (set: number): number => missing(set) * (limit + 1) - held[set];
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
