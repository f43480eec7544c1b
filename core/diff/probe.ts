import { linearToSrgb } from "../math/color.ts";
import {
  CHECKS,
  COLOR,
  DARK,
  FACETS,
  MAPPING,
  NORMAL,
  PART,
  POINT_CHECKS,
  SHADE,
  SURFACE,
  TANGENT,
  UV,
} from "./checks.ts";
import { COLOR_AT, CornerValues, NORMAL_AT, UV_AT } from "./corner_values.ts";
import type { Draw } from "./draws.ts";
import type { Contrast } from "./looks.ts";
import { Mapping, needsOwnUvs, wrapGap } from "./mapping.ts";
import type { Surface } from "./surface.ts";
import type { Tally } from "./tally.ts";
import { tangentGap, type Tangents, usesTangents } from "./tangents.ts";
import { cosineOf, faceOf, squaredDistance } from "./triangle.ts";

/** The middle of a triangle and then each corner, as shares of the corners. */
export const SPOTS = [[1 / 3, 1 / 3, 1 / 3], [1, 0, 0], [0, 1, 0], [0, 0, 1]].map((spot) => Float64Array.from(spot));

/** One direction of a comparison. */
export interface Direction {
  readonly from: Surface;
  readonly to: Surface;
  /** 0 when `from` is of the first asset, else 1. */
  readonly side: number;
  readonly tally: Tally;
  contrast(own: Draw, other: Draw): Contrast;
}

/**
 * How far a point of one draw may lie from another, in metres, where its part may stray by `atRest`. In motion, a part
 * also shares the error of what carries it. It is never more than the whole model may stray.
 */
export function allowanceOf({ tolerance, diagonal, blur }: Tally, atRest: number, own: Draw, other: Draw): number {
  const carried = Math.max(tolerance, 1e-5) * (own.motionScale || other.motionScale);
  return Math.min(Math.max(atRest, carried) + own.blur + other.blur, (tolerance + blur) * diagonal);
}

/** A point of one surface, which tells how it differs from any triangle of the other. */
export class Probe {
  /** The amounts of the point checks against the triangle that was last measured. */
  readonly gaps = new Float64Array(POINT_CHECKS);
  /** The face of the probed triangle, as `faceOf` writes it. */
  readonly face = new Float64Array(4);
  /** The draw of the triangle that was last measured, and how it differs as a whole from the probed one. */
  other!: Draw;
  contrast!: Contrast;
  readonly #direction: Direction;
  readonly #own: CornerValues;
  readonly #other: CornerValues;
  readonly #normal: Float64Array;
  readonly #shares = new Float64Array(3);
  readonly #otherFace = new Float64Array(4);
  #draw!: Draw;
  #contrasted?: Draw;
  #isContrastNoWorse = false;
  /** The pairs of maps that need more than the main UVs to compare, own first. */
  #maps: [Mapping, Mapping][] = [];
  #tangents?: [Tangents, Tangents];
  #triangle = 0;
  #spot: Float64Array = SPOTS[0];
  #partAllowance = 0;

  constructor(direction: Direction) {
    const { from, to } = this.#direction = direction;
    [this.#own, this.#other] = [new CornerValues(from), new CornerValues(to)];
    this.#normal = this.#own.point.subarray(NORMAL_AT);
  }

  /** Its position, and then its other values. */
  get point(): Float64Array {
    return this.#own.point;
  }

  /** To be called when the surfaces have moved. */
  forget(): void {
    this.#own.forget();
    this.#other.forget();
    this.#contrasted = undefined;
    this.#isContrastNoWorse = false;
  }

  /** Goes to a triangle of `draw`, whose part may stray by `allowance` at rest. */
  enter(draw: Draw, triangle: number, allowance: number): void {
    this.#draw = draw;
    this.#triangle = triangle;
    this.#partAllowance = allowance;
    faceOf(this.#direction.from, triangle, this.face);
  }

  moveTo(spot: Float64Array): void {
    this.#own.sample(this.#triangle, this.#spot = spot);
  }

  /** How far the point may lie from the last measured draw. */
  get allowance(): number {
    return allowanceOf(this.#direction.tally, this.#partAllowance, this.#draw, this.other);
  }

  /**
   * The height under which rounding may close a face or turn it over: a tenth of the allowance, or up to all of a small
   * part's when vertices are seen to have moved that far.
   */
  get sliverHeight(): number {
    const { worst, diagonal, tolerance, blur } = this.#direction.tally, { allowance } = this;
    const moved = 4 * Math.max(worst[SURFACE], this.gaps[SURFACE]) * diagonal;
    const most = Math.min(allowance, (tolerance + blur) * diagonal / 10);
    return tolerance ? Math.max(allowance / 10, Math.min(moved, most)) : 1e-6 * diagonal;
  }

  /** Whether the last measured triangle differs no more than the worst so far, in every check. */
  isNoWorse(): boolean {
    // The worst amounts only rise, so once is enough.
    this.#isContrastNoWorse ||= this.contrast.gaps.areWithin(this.#direction.tally.worst);
    return this.#isContrastNoWorse && this.#arePointsNoWorse();
  }

  /** Fills `gaps` against `triangle`, unless that is out of reach. */
  measure(triangle: number, squaredReach: number): boolean {
    const { to, tally } = this.#direction, gaps = this.gaps, here = this.#own.point, there = this.#other.point;
    const squared = squaredDistance(to, triangle, here, this.#shares);
    if (squared > squaredReach) return false;
    this.#other.sample(triangle, this.#shares);
    const other = to.draws[to.drawOf[triangle]];
    if (other !== this.other || this.#draw !== this.#contrasted) this.#meet(other);
    const distance = Math.sqrt(squared), allowance = this.allowance;
    const du = here[UV_AT] - there[UV_AT], dv = here[UV_AT + 1] - there[UV_AT + 1];
    gaps[SURFACE] = distance / tally.diagonal - tally.blur;
    // Once the whole model's tolerance is broken, no finer scale is needed.
    const isWhole = Math.max(gaps[SURFACE], tally.worst[SURFACE]) <= tally.tolerance;
    gaps[PART] = isWhole && allowance < tally.tolerance * tally.diagonal ? distance / allowance : 0;
    gaps[UV] = Math.sqrt(du * du + dv * dv) || 0;
    this.#measureNormals(triangle);
    this.#measureColors();
    gaps[TANGENT] = this.#tangents ? this.#tangentGap(this.#tangents, triangle, allowance) : 0;
    gaps[MAPPING] = this.#maps.length ? this.#mappingGap(triangle, allowance) : 0;
    if (!this.#arePointsNoWorse()) this.#allowForSliding(triangle, allowance);
    return true;
  }

  #arePointsNoWorse(): boolean {
    const gaps = this.gaps, worst = this.#direction.tally.worst;
    for (let check = 0; check < POINT_CHECKS; check++) if (gaps[check] > worst[check]) return false;
    return true;
  }

  #meet(other: Draw): void {
    const { side, from, to, tally } = this.#direction, own = this.#draw;
    [this.other, this.#contrasted] = [other, own];
    const contrast = this.#direction.contrast(own, other);
    const hasOtherWorst = tally.enter(own.named | other.named);
    if (hasOtherWorst || contrast !== this.contrast) [this.contrast, this.#isContrastNoWorse] = [contrast, false];
    const hasTangents = tally.moment.clip === undefined && usesTangents(own) && usesTangents(other);
    this.#tangents = hasTangents ? [from.tangentsOf(own), to.tangentsOf(other)] : undefined;
    this.#maps = [];
    for (const textures of contrast.maps) {
      const a = textures[side], b = textures[1 - side];
      if (!needsOwnUvs([from, to], [own, other], [a, b])) continue;
      this.#maps.push([new Mapping(from, own, a), new Mapping(to, other, b)]);
    }
  }

  #measureNormals(triangle: number): void {
    const gaps = this.gaps, here = this.#own.point, there = this.#other.point, own = this.#draw, other = this.other;
    let dot = 0, ownLength = 0, otherLength = 0;
    for (let k = NORMAL_AT; k < UV_AT; k++) {
      dot += here[k] * there[k];
      ownLength += here[k] * here[k];
      otherLength += there[k] * there[k];
    }
    // Opposed normals blend to almost nothing, whose direction means nothing.
    const cosine = ownLength > 0.25 && otherLength > 0.25 ? dot / Math.sqrt(ownLength * otherLength) : 1;
    const angle = cosine > 0.9999999 ? 0 : Math.acos(Math.max(-1, cosine));
    const isImplied = own.implied !== undefined || other.implied !== undefined;
    gaps[NORMAL] = this.#isTurnedOver(triangle) ? Math.PI : isImplied ? 0 : angle;
    gaps[FACETS] = isImplied && angle > 0 && gaps[NORMAL] === 0 ? this.#facetGap(triangle, angle) : 0;
  }

  /** Flat and smooth shading are compared at rest, where normals that were computed for them still hold. */
  #facetGap(triangle: number, angle: number): number {
    const own = this.#draw, other = this.other;
    const isFlat = own.implied === "flat" || other.implied === "flat";
    if (this.#direction.tally.moment.clip !== undefined || (own.material.unlit && other.material.unlit)) return 0;
    if (!isFlat) return angle;
    if (own.implied === other.implied) return 0;
    // A bent face turns away from its normals, but equal ones at its corners still shade it flat.
    const isBent = ({ primitive, node }: Draw): boolean => Boolean(primitive.skin || node.weights?.some(Boolean));
    if (!isBent(own) && !isBent(other)) return angle;
    if (this.#direction.from.isFacet(this.#triangle) && this.#direction.to.isFacet(triangle)) return 0;
    return Math.min(angle, Math.max(this.#own.span(NORMAL_AT, UV_AT), this.#other.span(NORMAL_AT, UV_AT)));
  }

  #tangentGap(pair: [Tangents, Tangents], triangle: number, allowance: number): number {
    pair[0].sample(this.#triangle, this.#spot);
    const span = pair[1].sample(triangle, this.#shares), angle = tangentGap(pair[0].point, pair[1].point, this.#normal);
    return angle > CHECKS[TANGENT].noise ? Math.max(0, angle - this.#slide(triangle, allowance) * span) : 0;
  }

  #measureColors(): void {
    const here = this.#own.point, there = this.#other.point, { standIns } = this.contrast;
    let color = 0, shade = 0;
    for (let k = 0; k < 4; k++) {
      const a = here[COLOR_AT + k], b = there[COLOR_AT + k], gap = Math.abs(a - b);
      if (!(gap > 1e-7) || standIns.includes(k)) continue;
      if (gap > color) color = gap;
      if (k < 3 && a < DARK && b < DARK) shade = Math.max(shade, Math.abs(linearToSrgb(a) - linearToSrgb(b)));
    }
    this.gaps[COLOR] = color;
    this.gaps[SHADE] = shade;
  }

  #mappingGap(triangle: number, allowance: number): number {
    let most = 0;
    for (const pair of this.#maps) {
      const own = pair[0], other = pair[1], a = own.texture, b = other.texture;
      own.sample(this.#triangle, this.#spot);
      other.sample(triangle, this.#shares);
      const u = own.point[0], v = own.point[1];
      const isMain = a === this.#draw.texture && b === this.other.texture;
      const apart = isMain ? 0 : Math.sqrt((u - other.point[0]) ** 2 + (v - other.point[1]) ** 2);
      if (apart > CHECKS[MAPPING].noise) most = Math.max(most, apart - this.#slide(triangle, allowance) * other.span());
      most = Math.max(most, wrapGap(u, a.sampler.wrapU, b.sampler.wrapU), wrapGap(v, a.sampler.wrapV, b.sampler.wrapV));
    }
    return most;
  }

  /** The share of a triangle that the surface may slide across. */
  #slide(triangle: number, allowance: number): number {
    faceOf(this.#direction.to, triangle, this.#otherFace);
    return Math.min(1, allowance / this.#otherFace[3]) || 0;
  }

  /** A surface may slide within its allowance, and its streams with it. Only what that cannot explain is a gap. */
  #allowForSliding(triangle: number, allowance: number): void {
    const gaps = this.gaps, { worst, diagonal } = this.#direction.tally;
    const share = this.#slide(triangle, allowance);
    const chord = this.#other.span(NORMAL_AT, UV_AT), tint = share * this.#other.span(COLOR_AT);
    // A slide across the whole triangle turns a normal by the whole arc between its corners'.
    const turn = share === 1 ? 2 * Math.asin(Math.min(1, chord / 2)) : share * chord;
    if (gaps[NORMAL] < Math.PI) gaps[NORMAL] = Math.max(0, gaps[NORMAL] - turn);
    // Corners that were rounded also tilt a small face.
    const tilt = 2 * Math.min(allowance, Math.max(worst[SURFACE], gaps[SURFACE]) * diagonal) / this.face[3];
    gaps[FACETS] = Math.max(0, gaps[FACETS] - (turn || 0) - tilt);
    gaps[UV] = Math.max(0, gaps[UV] - share * this.#other.span(UV_AT, COLOR_AT));
    gaps[COLOR] = Math.max(0, gaps[COLOR] - tint);
    gaps[SHADE] = Math.max(0, gaps[SHADE] - linearToSrgb(tint));
  }

  /** Slivers are let off, since a rounding error can turn them over. */
  #isTurnedOver(triangle: number): boolean {
    if (this.#spot !== SPOTS[0] || this.face[3] < Math.min(1e-4 * this.#direction.tally.diagonal, this.sliverHeight)) {
      return false;
    }
    faceOf(this.#direction.to, triangle, this.#otherFace);
    return cosineOf(this.face, this.#otherFace) < -0.5;
  }
}
