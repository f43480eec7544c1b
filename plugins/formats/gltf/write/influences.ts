import { arrayLike, type Attribute, fullScale, valuesOf } from "../../../../core/mod.ts";
import type { Elements } from "./accessors.ts";
import { hasGrid } from "./storage.ts";

export interface InfluenceSet {
  joints: Elements;
  weights: Elements;
}

/** Any number of influences as sets of four, whose weights sum to exactly 1 in their storage. They arrive sorted. */
export function influenceSets(joints: Attribute, weights: Attribute, paletteSize: number): InfluenceSet[] {
  const { array, size } = weights;
  const packed =
    weights.normalized && !hasGrid(weights) && (array instanceof Uint8Array || array instanceof Uint16Array)
      ? array
      : undefined;
  const shares = packed ?? valuesOf(weights);
  const slots = joints.array;
  const length = array.length / size * 4;
  const sets: InfluenceSet[] = [];
  for (let first = 0; first < size; first += 4) {
    const setJoints = paletteSize <= 256 ? new Uint8Array(length) : new Uint16Array(length);
    const setWeights = packed ? arrayLike(packed, length) : new Float32Array(length);
    const width = Math.min(4, size - first);
    let weighs = false;
    for (let from = first, to = 0; to < length; from += size, to += 4) {
      for (let k = 0; k < width; k++) {
        if (!(shares[from + k] > 0)) continue;
        setWeights[to + k] = shares[from + k];
        setJoints[to + k] = slots[from + k];
        weighs = true;
      }
    }
    if (!weighs && first > 0) break;
    sets.push({
      joints: { array: setJoints, size: 4 },
      weights: { array: setWeights, size: 4, normalized: Boolean(packed) },
    });
  }
  settleSums(sets.map((set) => set.weights.array));
  return sets;
}

/** Weights in 16 bits, which a codec stores exactly, so that their sums stay whole. */
export function packedWeights(weights: Attribute): Attribute {
  if (weights.normalized && !hasGrid(weights)) return weights;
  const shares = valuesOf(weights);
  const array = new Uint16Array(shares.length);
  for (let at = 0; at < array.length; at++) array[at] = Math.round(shares[at] * 65535);
  return { array, size: weights.size, normalized: true };
}

/** Gives what rounding left over to one weight of each vertex, chosen so that the largest stay first. */
function settleSums(sets: Elements["array"][]): void {
  const [leading] = sets;
  const whole = fullScale(leading) ?? 1;
  for (let at = 0; at < leading.length; at += 4) {
    let sum = 0;
    for (let index = 0; index < sets.length; index++) {
      const set = sets[index];
      sum += set[at] + set[at + 1] + set[at + 2] + set[at + 3];
    }
    if (sum === whole) continue;
    let chosen = at;
    while (sum > whole && chosen < at + 3 && leading[chosen] + whole - sum < leading[chosen + 1]) chosen++;
    leading[chosen] = Math.max(0, leading[chosen] + whole - sum);
  }
}
