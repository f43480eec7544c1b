/** Finds the points in a box. It is a k-d tree kept as one ordering: each range has its divider in the middle. */
export class PointTree {
  readonly #points: Float64Array;
  readonly #order: Uint32Array;
  readonly #axes: Uint8Array;

  /** `points` has three numbers for each. */
  constructor(points: Float64Array) {
    this.#points = points;
    this.#order = new Uint32Array(points.length / 3).map((_, at) => at);
    this.#axes = new Uint8Array(this.#order.length);
    this.#divide(0, this.#order.length);
  }

  #divide(start: number, end: number): void {
    if (end - start < 2) return;
    const points = this.#points, range = this.#order.subarray(start, end), middle = start + end >>> 1;
    const spans = [0, 1, 2].map((axis) => {
      let low = Infinity, high = -Infinity;
      for (let at = 0; at < range.length; at++) {
        low = Math.min(low, points[3 * range[at] + axis]);
        high = Math.max(high, points[3 * range[at] + axis]);
      }
      return high - low;
    });
    const axis = this.#axes[middle] = Math.max(0, spans.indexOf(Math.max(...spans)));
    range.sort((a, b) => points[3 * a + axis] - points[3 * b + axis]);
    this.#divide(start, middle);
    this.#divide(middle + 1, end);
  }

  hasAnyIn(box: Float64Array): boolean {
    return this.search(box, () => true);
  }

  /**
   * Calls `visit` with the number of each point in `box`, which is its lowest and then its highest corner, until that
   * returns true. Returns whether it did.
   */
  search(
    box: Float64Array,
    visit: (point: number) => boolean | void,
    start: number = 0,
    end: number = this.#order.length,
  ): boolean {
    const points = this.#points;
    while (start < end) {
      const middle = start + end >>> 1, axis = this.#axes[middle], at = 3 * this.#order[middle];
      if (points[at + axis] < box[axis]) start = middle + 1;
      else if (points[at + axis] > box[3 + axis]) end = middle;
      else {
        const x = points[at], y = points[at + 1], z = points[at + 2];
        const isInside = x >= box[0] && y >= box[1] && z >= box[2] && x <= box[3] && y <= box[4] && z <= box[5];
        if ((isInside && visit(at / 3)) || this.search(box, visit, start, middle)) return true;
        start = middle + 1;
      }
    }
    return false;
  }
}
