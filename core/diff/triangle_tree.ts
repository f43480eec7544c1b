interface Triangles {
  readonly corners: Uint32Array;
  readonly positions: Float64Array;
}

const LEAF_SIZE = 8;

/** Boxes within boxes over a surface's triangles. Its shape is kept from pose to pose, and only the boxes move. */
export class TriangleTree {
  readonly #surface: Triangles;
  readonly #order: Uint32Array;
  /** For each box, the range of `#order` that it holds and its first child. The second follows it; 0 is none. */
  readonly #starts: number[] = [0];
  readonly #ends: number[];
  readonly #children: number[] = [];
  readonly #boxes: Float64Array;
  readonly #pending: number[] = [];

  constructor(surface: Triangles) {
    const { corners, positions } = this.#surface = surface;
    this.#order = new Uint32Array(corners.length / 3).map((_, triangle) => triangle);
    this.#ends = [this.#order.length];
    const centres = new Float32Array(corners.length);
    for (let at = 0; at < corners.length; at++) {
      for (let k = 0, to = at - at % 3; k < 3; k++) centres[to + k] += positions[corners[at] * 3 + k];
    }
    for (let box = 0; box < this.#starts.length; box++) {
      const start = this.#starts[box], end = this.#ends[box];
      this.#children.push(end - start > LEAF_SIZE ? this.#starts.length : 0);
      if (end - start <= LEAF_SIZE) continue;
      const middle = this.#divide(centres, start, end);
      this.#starts.push(start, middle);
      this.#ends.push(middle, end);
    }
    this.#boxes = new Float64Array(this.#starts.length * 6);
  }

  /** Follows the surface to its present pose. */
  refit(): void {
    const { corners, positions } = this.#surface;
    const boxes = this.#boxes, order = this.#order;
    for (let box = this.#starts.length - 1; box >= 0; box--) {
      const child = this.#children[box] * 6;
      for (let k = 0; k < 3; k++) {
        let low = child ? Math.min(boxes[child + k], boxes[child + 6 + k]) : Infinity;
        let high = child ? Math.max(boxes[child + 3 + k], boxes[child + 9 + k]) : -Infinity;
        for (let at = this.#starts[box], end = child ? 0 : this.#ends[box]; at < end; at++) {
          for (let corner = order[at] * 3, last = corner + 2; corner <= last; corner++) {
            const value = positions[corners[corner] * 3 + k];
            if (value < low) low = value;
            if (value > high) high = value;
          }
        }
        boxes[box * 6 + k] = low;
        boxes[box * 6 + 3 + k] = high;
      }
    }
  }

  /**
   * Offers triangles to `visit`, nearer boxes first, and returns how many. `visit` returns the squared reach to go on
   * with, or -1 to stop.
   */
  search(point: Float64Array, squaredReach: number, visit: (triangle: number) => number): number {
    const pending = this.#pending;
    let offered = 0;
    pending[0] = 0;
    for (let size = 1; size > 0;) {
      const box = pending[--size];
      if (this.#squaredGap(box, point) > squaredReach) continue;
      const child = this.#children[box];
      if (child) {
        const nearer = this.#squaredGap(child, point) <= this.#squaredGap(child + 1, point) ? 0 : 1;
        pending[size++] = child + 1 - nearer;
        pending[size++] = child + nearer;
        continue;
      }
      for (let at = this.#starts[box]; at < this.#ends[box]; at++) {
        squaredReach = visit(this.#order[at]);
        offered++;
        if (squaredReach < 0) return offered;
      }
    }
    return offered;
  }

  #squaredGap(box: number, point: Float64Array): number {
    let sum = 0;
    for (let k = 0; k < 3; k++) {
      const gap = Math.max(this.#boxes[box * 6 + k] - point[k], point[k] - this.#boxes[box * 6 + 3 + k], 0);
      sum += gap * gap;
    }
    return sum;
  }

  /** Sorts a range into two about the middle of its longest side, and returns where the second starts. */
  #divide(centres: Float32Array, start: number, end: number): number {
    const order = this.#order;
    let axis = 0, cut = 0, widest = -1;
    // A few dozen triangles tell the extent well enough.
    for (let k = 0, step = Math.ceil((end - start) / 61); k < 3; k++) {
      let low = Infinity, high = -Infinity;
      for (let at = start; at < end; at += step) {
        low = Math.min(low, centres[order[at] * 3 + k]);
        high = Math.max(high, centres[order[at] * 3 + k]);
      }
      if (high - low > widest) axis = k, cut = (low + high) / 2, widest = high - low;
    }
    let middle = start;
    for (let at = start; at < end; at++) {
      const triangle = order[at];
      if (!(centres[triangle * 3 + axis] < cut)) continue;
      order[at] = order[middle];
      order[middle++] = triangle;
    }
    return middle === start || middle === end ? (start + end) >>> 1 : middle;
  }
}
