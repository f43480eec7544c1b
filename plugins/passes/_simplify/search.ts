/** The corners that a simplification leaves, and its error as a distance. */
export type Attempt = [indices: Uint32Array, distance: number];

// Above this many triangles, a result that is well within its error is far from the least that can be had.
const FEW = 64;

/**
 * The result for `target` triangles, of `whole`. The library can overshoot to nothing, and stalls at a count that
 * varies with the target, so near the end every target gets the same smallest result: a lower one never gives more.
 */
export function settle(attempt: (target: number) => Attempt, target: number, whole: number, maxError: number): Attempt {
  const result = attempt(target), count = result[0].length / 3;
  if (count > FEW && count <= target && result[1] < maxError / 4) return result;
  const smallest = smallestOf(attempt, whole, target === 1 ? result : attempt(1));
  return count <= target && result[0].length > smallest[0].length ? result : smallest;
}

/** Doubles the target until something is left, and then halves the gap. */
function smallestOf(attempt: (target: number) => Attempt, whole: number, forOne: Attempt): Attempt {
  let [best, empty, enough] = [forOne, 1, 1];
  while (best[0].length === 0 && enough < whole) [empty, best] = [enough, attempt(enough *= 2)];
  while (enough - empty > 1) {
    const middle = empty + enough >>> 1, result = attempt(middle);
    if (result[0].length) [enough, best] = [middle, result];
    else empty = middle;
  }
  return best;
}
