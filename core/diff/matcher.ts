import { COLOR_AT, CornerValues, NORMAL_AT, UV_AT } from "./corner_values.ts";
import type { MaterialGaps } from "./materials.ts";
import type { Part, Surface } from "./surface.ts";
import { faceOf, squaredDistance } from "./triangle.ts";
import { TriangleTree } from "./triangle_tree.ts";
import { ALLOWANCES, DEFAULT_TOLERANCE, MEASURES } from "./types.ts";

/** The worst amounts so far, which both directions of a comparison share. */
export interface Tally {
  readonly worst: Float64Array;
  readonly diagonal: number;
  readonly tolerance: number;
  /** How much distance, as a share of the diagonal, the rounding of key times explains in this pose. */
  blur: number;
  materialGaps(a: Part, b: Part): MaterialGaps;
  /** Called when `worst[measure]` has risen. */
  raised(measure: number, part: Part): void;
}

const [SURFACE, NORMAL, UV, COLOR, TEXTURE, SHADING] = MEASURES.keys();
// Where each triangle is probed, as shares of its corners: the middle, then each corner.
const PROBES = [[1 / 3, 1 / 3, 1 / 3], [1, 0, 0], [0, 1, 0], [0, 0, 1]].map((shares) => Float64Array.from(shares));

/**
 * Finds, for points of one surface, the best match on another. Only the worst match matters, so a search ends at the
 * first triangle that is no worse than the worst so far. That is mostly the last match or its successor.
 */
export class Matcher {
  readonly #from: Surface;
  readonly #to: Surface;
  readonly #tally: Tally;
  /** Each triangle's match in the last pose. */
  readonly #matches: Int32Array;
  #tree?: TriangleTree;
  #treeIsPosed = false;
  #triangle = 0;
  #probe = PROBES[0];
  #materials?: { from: Part; to: Part; gaps: MaterialGaps };
  readonly #own: CornerValues;
  readonly #other: CornerValues;
  readonly #shares = new Float64Array(3);
  readonly #faces = [new Float64Array(4), new Float64Array(4)];
  readonly #gaps = new Float64Array(MEASURES.length);
  readonly #best = new Float64Array(MEASURES.length);

  constructor(from: Surface, to: Surface, tally: Tally) {
    [this.#from, this.#to, this.#tally] = [from, to, tally];
    [this.#own, this.#other] = [new CornerValues(from), new CornerValues(to)];
    this.#matches = new Int32Array(from.partOf.length).fill(-1);
  }

  /** Probes every triangle in the present pose. */
  run(): void {
    const { parts, partOf, corners, positions } = this.#from;
    const probed = new Uint8Array(positions.length / 3);
    const last = this.#to.partOf.length - 1;
    this.#treeIsPosed = false;
    this.#own.forget();
    this.#other.forget();
    for (let triangle = 0, match = -1; triangle < partOf.length; triangle++) {
      const part = parts[partOf[this.#triangle = triangle]];
      faceOf(this.#from, triangle, this.#faces[0]);
      // A triangle with no area draws nothing, and tools drop it freely.
      if (part.primitive.mode === "triangles" && this.#faces[0][3] < 1e-7 * this.#tally.diagonal) {
        match = Math.min(match + 1, last);
        continue;
      }
      if (last < 0) return this.#record(SURFACE, 1, part);
      match = this.#matches[triangle] >= 0 ? this.#matches[triangle] : Math.min(match + 1, last);
      for (let corner = -1; corner < 3; corner++) {
        // A vertex is the same in all its triangles, so once is enough.
        if (corner >= 0 && probed[corners[triangle * 3 + corner]] === 1) continue;
        if (corner >= 0) probed[corners[triangle * 3 + corner]] = 1;
        this.#own.sample(triangle, this.#probe = PROBES[corner + 1]);
        const found = this.#measure(match, Infinity) && this.#isNoWorse()
          ? match
          : this.#findNoWorse() ?? this.#findBest(part);
        if (corner < 0) match = this.#matches[triangle] = found;
      }
    }
  }

  #posedTree(): TriangleTree {
    if (!this.#treeIsPosed) this.#tree?.refit();
    this.#treeIsPosed = true;
    return this.#tree ??= new TriangleTree(this.#to);
  }

  /** The usual search. Its reach is only the worst distance so far, so it opens few boxes. */
  #findNoWorse(): number | undefined {
    const { worst, blur, diagonal } = this.#tally;
    const reach = ((worst[SURFACE] + blur) * diagonal) ** 2;
    let match: number | undefined;
    this.#posedTree().search(this.#own.point, reach, (triangle) => {
      if (!this.#measure(triangle, reach) || !this.#isNoWorse()) return reach;
      match = triangle;
      return -1;
    });
    return match;
  }

  /** Records how far the best match is off. */
  #findBest(part: Part): number {
    const tree = this.#posedTree();
    const { diagonal, tolerance, blur } = this.#tally;
    let [match, nearest] = [0, Infinity];
    tree.search(this.#own.point, nearest, (triangle) => {
      const squared = squaredDistance(this.#to, triangle, this.#own.point, this.#shares);
      if (squared < nearest) [match, nearest] = [triangle, squared];
      return nearest;
    });
    const distance = Math.sqrt(nearest) / diagonal - blur;
    this.#record(SURFACE, distance, part);
    // Where the surfaces have parted, there is nothing else to compare.
    if (distance > Math.max(tolerance, DEFAULT_TOLERANCE)) return match;

    // Seams and overlaps put several triangles at one place. The one that agrees best in everything counts.
    const reach = ((Math.max(0, distance) + blur + Math.max(tolerance, 1e-5)) * diagonal) ** 2;
    let least = Infinity;
    tree.search(this.#own.point, reach, (triangle) => {
      if (!this.#measure(triangle, reach)) return reach;
      this.#gaps[SURFACE] = 0;
      const cost = this.#isNoWorse()
        ? -1
        : this.#gaps.reduce((sum, gap, measure) => sum + gap / ALLOWANCES[measure], 0);
      if (cost >= least) return reach;
      [match, least] = [triangle, cost];
      this.#best.set(this.#gaps);
      return cost < 0 ? -1 : reach;
    });
    if (least >= 0 && least < Infinity) this.#best.forEach((gap, measure) => this.#record(measure, gap, part));
    return match;
  }

  #record(measure: number, amount: number, part: Part): void {
    if (!(amount > this.#tally.worst[measure])) return;
    this.#tally.worst[measure] = amount;
    this.#tally.raised(measure, part);
  }

  #isNoWorse(): boolean {
    const gaps = this.#gaps, worst = this.#tally.worst;
    for (let measure = 0; measure < gaps.length; measure++) if (gaps[measure] > worst[measure]) return false;
    return true;
  }

  /** Fills `#gaps` for the probed point against `triangle`, unless that is out of reach. */
  #measure(triangle: number, squaredReach: number): boolean {
    const from = this.#from, to = this.#to, gaps = this.#gaps, here = this.#own.point, there = this.#other.point;
    const squared = squaredDistance(to, triangle, here, this.#shares);
    if (squared > squaredReach) return false;
    this.#other.sample(triangle, this.#shares);
    const own = from.parts[from.partOf[this.#triangle]], other = to.parts[to.partOf[triangle]];
    if (this.#materials?.from !== own || this.#materials.to !== other) {
      this.#materials = { from: own, to: other, gaps: this.#tally.materialGaps(own, other) };
    }
    const material = this.#materials.gaps;
    let color = material.emissive, dot = 0, ownLength = 0, otherLength = 0;
    for (let k = COLOR_AT; k < here.length; k++) {
      if (Math.abs(here[k] - there[k]) > color) color = Math.abs(here[k] - there[k]);
    }
    for (let k = NORMAL_AT; k < UV_AT; k++) {
      dot += here[k] * there[k];
      ownLength += here[k] * here[k];
      otherLength += there[k] * there[k];
    }
    const du = here[UV_AT] - there[UV_AT], dv = here[UV_AT + 1] - there[UV_AT + 1];
    // Opposed normals blend to almost nothing, whose direction means nothing.
    const cosine = ownLength > 0.25 && otherLength > 0.25 ? dot / Math.sqrt(ownLength * otherLength) : 1;
    gaps[SURFACE] = Math.sqrt(squared) / this.#tally.diagonal - this.#tally.blur;
    gaps[NORMAL] = this.#isTurnedOver(triangle) ? Math.PI : cosine > 0.9999999 ? 0 : Math.acos(Math.max(-1, cosine));
    gaps[UV] = Math.sqrt(du * du + dv * dv) || 0;
    gaps[COLOR] = color;
    gaps[TEXTURE] = material.texture;
    gaps[SHADING] = material.shading;
    if (!this.#isNoWorse()) this.#allowForSliding(triangle, material.emissive);
    return true;
  }

  /** A surface may slide within the tolerance, and its streams with it. Only what that cannot explain is a gap. */
  #allowForSliding(triangle: number, leastColorGap: number): void {
    const gaps = this.#gaps;
    faceOf(this.#to, triangle, this.#faces[1]);
    const share = Math.min(1, (this.#tally.tolerance + this.#tally.blur) * this.#tally.diagonal / this.#faces[1][3]) ||
      0;
    if (gaps[NORMAL] < Math.PI) {
      gaps[NORMAL] = Math.max(0, gaps[NORMAL] - share * this.#other.span(NORMAL_AT, UV_AT));
    }
    gaps[UV] = Math.max(0, gaps[UV] - share * this.#other.span(UV_AT, COLOR_AT));
    gaps[COLOR] = Math.max(leastColorGap, gaps[COLOR] - share * this.#other.span(COLOR_AT));
  }

  /** Slivers are let off, since a rounding error can turn them over. */
  #isTurnedOver(triangle: number): boolean {
    const own = this.#faces[0], other = this.#faces[1];
    if (this.#probe !== PROBES[0] || own[3] < 1e-4 * this.#tally.diagonal) return false;
    faceOf(this.#to, triangle, other);
    const dot = own[0] * other[0] + own[1] * other[1] + own[2] * other[2];
    return dot < 0 && -dot > 0.5 * Math.hypot(own[0], own[1], own[2]) * Math.hypot(other[0], other[1], other[2]);
  }
}
