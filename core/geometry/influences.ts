import { arrayLike, fullScale, valuesOf } from "../scene/attribute.ts";
import type { Attribute, NumberArray, Primitive } from "../scene/model.ts";

/** What `tidyInfluences` may drop, and how it stores the rest. */
export interface InfluenceOptions {
  /** The most joints on one vertex. The lightest go first; of equal ones, the later joint. */
  maxInfluences?: number;
  /** Influences with a smaller share than this go, except a vertex's largest. */
  minWeight?: number;
  /** Stores the weights as normalized integers of this width. By default integers stay so, and floats too. */
  bits?: 8 | 16;
}

/** What `tidyInfluences` made and found. */
export interface TidiedInfluences {
  /** The primitive that was given, if it was tidy already, or else a copy with new joints and weights. */
  primitive: Primitive;
  /** How many vertices lost influences to `maxInfluences` or `minWeight`. */
  limited: number;
  /** How many vertices have no weight. They keep none. */
  unweighted: number;
  /** The largest change in one joint's share of a vertex that rounding caused. */
  roundingError: number;
}

type Outcome = Omit<TidiedInfluences, "primitive"> & { joints: Attribute; weights: Attribute };

// Arrays never change, so primitives that share influences go on sharing them, and tidy ones are not scanned again.
const outcomes = new WeakMap<Attribute, { joints: Attribute; key: string; outcome: Outcome }>();

/**
 * Merges each vertex's repeated joints, sorts them largest first, makes the weights sum to exactly 1 in their storage
 * and zeroes unused slots. Weights that are negative or not finite count as 0.
 */
export function tidyInfluences(primitive: Primitive, options: InfluenceOptions = {}): TidiedInfluences {
  const { joints, weights } = primitive.attributes;
  if (!joints || !weights) return { primitive, limited: 0, unweighted: 0, roundingError: 0 };
  const width = Math.min(joints.size, options.maxInfluences ?? Infinity);
  const storage = storageFor(weights, options.bits);
  const keyOf = (minWeight = 0): string => `${width} ${minWeight} ${storage.constructor.name}`;
  let known = outcomes.get(weights);
  if (known?.joints !== joints || known.key !== keyOf(options.minWeight)) {
    const outcome = tidy(joints, weights, width, options.minWeight ?? 0, storage);
    const settled = { ...outcome, limited: 0, roundingError: 0 };
    outcomes.set(outcome.weights, { joints: outcome.joints, key: keyOf(), outcome: settled });
    outcomes.set(weights, known = { joints, key: keyOf(options.minWeight), outcome });
  }
  const { joints: tidyJoints, weights: tidyWeights, ...counts } = known.outcome;
  if (tidyJoints === joints && tidyWeights === weights) return { primitive, ...counts };
  const attributes = { ...primitive.attributes, joints: tidyJoints, weights: tidyWeights };
  return { primitive: { ...primitive, attributes }, ...counts };
}

/** An empty array of the type that tidy weights have. */
function storageFor({ array, normalized }: Attribute, bits?: 8 | 16): NumberArray {
  if (bits) return bits === 8 ? new Uint8Array() : new Uint16Array();
  const quantized = normalized && (array instanceof Uint8Array || array instanceof Uint16Array);
  return quantized || array instanceof Float64Array ? arrayLike(array, 0) : new Float32Array();
}

function tidy(joints: Attribute, weights: Attribute, width: number, minWeight: number, storage: NumberArray): Outcome {
  const { array: oldJoints, size } = joints;
  const normalized = fullScale(storage) !== undefined;
  // Floats are whole multiples of their precision at 1, so that they add up exactly in any order.
  const whole = fullScale(storage) ?? (storage instanceof Float64Array ? 2 ** 48 : 2 ** 24);
  const unit = normalized ? 1 : 1 / whole;
  const plain = !weights.scale && !weights.offset && !!weights.normalized === normalized;
  const mayStay = plain && width === size && minWeight === 0 && weights.array.constructor === storage.constructor;
  if (mayStay && areTidy(oldJoints, weights.array, size, whole, unit)) {
    return { joints, weights, limited: 0, unweighted: 0, roundingError: 0 };
  }
  const oldWeights = valuesOf(weights), count = oldJoints.length / size;
  const newJoints = arrayLike(oldJoints, count * width), newWeights = arrayLike(storage, count * width);
  const vertex = new Influences(size);
  let limited = 0, unweighted = 0, roundingError = 0;
  for (let from = 0, to = 0; from < oldJoints.length; from += size, to += width) {
    vertex.load(oldJoints, oldWeights, from);
    if (vertex.count === 0) {
      unweighted++;
      continue;
    }
    if (vertex.limit(width, minWeight)) limited++;
    roundingError = Math.max(roundingError, vertex.apportion(whole));
    for (let slot = 0; slot < vertex.count && vertex.weights[slot] > 0; slot++) {
      newJoints[to + slot] = vertex.joints[slot];
      newWeights[to + slot] = vertex.weights[slot] * unit;
    }
  }
  return {
    joints: sameArray(oldJoints, newJoints) ? joints : { array: newJoints, size: width },
    weights: plain && sameArray(weights.array, newWeights)
      ? weights
      : { array: newWeights, size: width, ...(normalized && { normalized }) },
    limited,
    unweighted,
    roundingError: roundingError / whole,
  };
}

/** Whether every vertex has weights, and tidying would change none. It takes no memory, and a fraction of the time. */
function areTidy(joints: NumberArray, weights: NumberArray, size: number, whole: number, unit: number): boolean {
  for (let first = 0; first < joints.length; first += size) {
    let sum = 0;
    for (let at = first; at < first + size; at++) {
      const share = weights[at] / unit, joint = joints[at];
      if (!(share >= 0) || share !== Math.floor(share) || (share === 0 && joint !== 0)) return false;
      for (let other = first; share > 0 && other < at; other++) {
        const precedes = weights[other] > weights[at] || (weights[other] === weights[at] && joints[other] < joint);
        if (!precedes || joints[other] === joint) return false;
      }
      sum += share;
    }
    if (sum !== whole) return false;
  }
  return true;
}

function sameArray(a: NumberArray, b: NumberArray): boolean {
  if (a.constructor !== b.constructor || a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

/** One vertex's influences, largest first. A single object serves every vertex. */
class Influences {
  readonly joints: Uint32Array;
  readonly weights: Float64Array;
  readonly #remainders: Float64Array;
  count = 0;

  constructor(size: number) {
    this.joints = new Uint32Array(size);
    this.weights = new Float64Array(size);
    this.#remainders = new Float64Array(size);
  }

  load(allJoints: NumberArray, allWeights: Float32Array | Float64Array, from: number): void {
    const { joints, weights } = this;
    let count = 0;
    for (let at = from, end = from + joints.length; at < end; at++) {
      const weight = allWeights[at], joint = allJoints[at];
      if (!(weight > 0 && weight < Infinity)) continue;
      let slot = 0;
      while (slot < count && joints[slot] !== joint) slot++;
      joints[slot] = joint;
      weights[slot] = slot < count ? weights[slot] + weight : weight;
      if (slot === count) count++;
    }
    this.count = count;
    this.#sort();
  }

  /** Returns whether any influence was dropped. */
  limit(most: number, minWeight: number): boolean {
    const before = this.count, least = minWeight > 0 ? minWeight * this.#total() : 0;
    if (before > most) this.count = most;
    while (this.count > 1 && this.weights[this.count - 1] < least) this.count--;
    return this.count < before;
  }

  /** Turns the weights into integers that sum to `whole`, by largest remainder. Returns the largest change. */
  apportion(whole: number): number {
    const { weights, count } = this, remainders = this.#remainders;
    const total = this.#total();
    let spare = whole, error = 0;
    for (let slot = 0; slot < count; slot++) {
      const share = weights[slot] / total * whole;
      spare -= weights[slot] = Math.floor(share);
      remainders[slot] = share - weights[slot];
    }
    for (; spare > 0; spare--) {
      let owed = 0;
      for (let slot = 1; slot < count; slot++) if (remainders[slot] > remainders[owed]) owed = slot;
      weights[owed]++;
      remainders[owed]--;
    }
    for (let slot = 0; slot < count; slot++) error = Math.max(error, Math.abs(remainders[slot]));
    this.#sort(); // Rounding can make new ties.
    return error;
  }

  #total(): number {
    let total = 0;
    for (let slot = 0; slot < this.count; slot++) total += this.weights[slot];
    return total;
  }

  /** Ties go by joint, not by slot, so that the two sides of a seam keep the same influences. */
  #sort(): void {
    const { joints, weights, count } = this;
    for (let next = 1; next < count; next++) {
      const joint = joints[next], weight = weights[next];
      let slot = next;
      while (slot > 0 && (weights[slot - 1] < weight || weights[slot - 1] === weight && joints[slot - 1] > joint)) {
        joints[slot] = joints[slot - 1];
        weights[slot] = weights[slot - 1];
        slot--;
      }
      joints[slot] = joint;
      weights[slot] = weight;
    }
  }
}
