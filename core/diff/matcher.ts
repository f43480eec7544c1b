import { CHECKS, PART, POINT_CHECKS, SURFACE } from "./checks.ts";
import { type Draw, meshNameOf } from "./draws.ts";
import { allowancesOf, type Parts } from "./parts.ts";
import { type Direction, Probe, SPOTS } from "./probe.ts";
import { areaOf, cosineOf, faceOf, squaredDistance } from "./triangle.ts";
import { DEFAULT_TOLERANCE } from "./types.ts";

/** The share of its area that a part may lose in faces that are far thinner than its allowance. */
const VANISHING_SHARE = 0.02;
/** The work of offering one triangle to a search, where posing and probing one is 1. */
const SEARCH_WORK = 1 / 32;

/**
 * Finds, for points of one surface, the best match on another. Only the worst match matters, so a search ends at the
 * first triangle that is no worse than the worst so far. That is mostly the last match or its successor.
 */
export class Matcher {
  readonly #direction: Direction;
  readonly #probe: Probe;
  readonly #parts: Parts;
  readonly #allowances: Float64Array;
  /** For each part, the area of the thin faces that have vanished in this pose. */
  readonly #vanished: Float64Array;
  /** Each triangle's match in the last pose. */
  readonly #matches: Int32Array;
  /** The draws that each one matched at rest. While none of them moves, there is nothing new to find. */
  readonly #partners = new Map<Draw, Set<Draw>>();
  readonly #shares = new Float64Array(3);
  readonly #face = new Float64Array(4);
  readonly #probed: Uint8Array;
  #triangle = 0;
  #hasVanished?: boolean;

  constructor(direction: Direction, parts: Parts) {
    [this.#direction, this.#parts, this.#probe] = [direction, parts, new Probe(direction)];
    this.#allowances = allowancesOf(parts, Math.max(direction.tally.tolerance, 1e-5));
    this.#vanished = new Float64Array(parts.sizes.length);
    this.#matches = new Int32Array(parts.partOf.length).fill(-1);
    this.#probed = new Uint8Array(direction.from.positions.length / 3);
  }

  /** How far the part of a triangle may stray at rest. */
  allowanceAt(triangle: number): number {
    return this.#allowances[this.#parts.partOf[triangle]];
  }

  /** The draws that may match differently when some of either surface move. */
  stirredBy(moves: (draw: Draw) => boolean): Draw[] {
    return this.#direction.from.draws.filter((draw) => moves(draw) || this.#partners.get(draw)!.values().some(moves));
  }

  /** Probes every triangle at rest, which must come first. Later, it probes those that are stirred and not `cleared`. */
  run(cleared?: Uint8Array): void {
    this.#probe.forget();
    this.#probed.fill(0);
    this.#vanished.fill(0);
    let match = -1;
    for (const draw of cleared ? this.stirredBy(({ moves }) => moves) : this.#direction.from.draws) {
      if (!cleared) this.#partners.set(draw, new Set());
      match = this.#probeDraw(draw, match, cleared);
    }
  }

  #probeDraw(draw: Draw, match: number, cleared?: Uint8Array): number {
    const { from: { corners }, to, tally } = this.#direction, probe = this.#probe, probed = this.#probed;
    const last = to.drawOf.length - 1, partners = cleared ? undefined : this.#partners.get(draw);
    let partner: Draw | undefined;
    for (let triangle = draw.firstTriangle, end = triangle + draw.triangles; triangle < end; triangle++) {
      if (cleared?.[triangle]) continue;
      const part = this.#parts.partOf[this.#triangle = triangle];
      probe.enter(draw, triangle, this.#allowances[part]);
      match = this.#matches[triangle] >= 0 ? this.#matches[triangle] : Math.min(match + 1, last);
      if (draw.primitive.mode === "triangles" && this.#drawsNothing(this.#parts.sizes[part])) continue;
      if (last < 0) {
        tally.record(SURFACE, 1, { mesh: meshNameOf(draw) });
        break;
      }
      this.#hasVanished = undefined;
      for (let corner = -1; corner < 3; corner++) {
        // A vertex is the same in all its triangles, so once is enough.
        if (corner >= 0 && probed[corners[triangle * 3 + corner]] === 1) continue;
        probe.moveTo(SPOTS[corner + 1]);
        const found = probe.measure(match, Infinity) && probe.isNoWorse()
          ? match
          : this.#findNoWorse() ?? this.#findBest(draw, corner + 1);
        if (corner < 0) match = this.#matches[triangle] = found;
        else if (!this.#hasVanished) probed[corners[triangle * 3 + corner]] = 1;
        if (partners && probe.other !== partner) partners.add(partner = probe.other);
      }
    }
    return match;
  }

  /** Whether the probed triangle has no area to speak of. Tools drop those freely. */
  #drawsNothing(partSize: number): boolean {
    const { face } = this.#probe, { diagonal, tolerance } = this.#direction.tally, height = face[3];
    if (height <= Math.min(1e-7 * diagonal, 1e-5 * (partSize || Infinity))) return true;
    return height < 0.015 * Math.min(tolerance, DEFAULT_TOLERANCE) * (2 * areaOf(face) / height);
  }

  #search(squaredReach: number, visit: (triangle: number) => number): void {
    const { to, tally } = this.#direction;
    tally.work.spend(to.search(this.#probe.point, squaredReach, visit) * SEARCH_WORK);
  }

  /** The usual search. Its reach is only the worst distance so far, and never wide, so it opens few boxes. */
  #findNoWorse(): number | undefined {
    const { worst, blur, diagonal, tolerance } = this.#direction.tally;
    const reach = ((Math.min(worst[SURFACE], Math.max(tolerance, DEFAULT_TOLERANCE)) + blur) * diagonal) ** 2;
    let match: number | undefined;
    this.#search(reach, (triangle) => {
      if (!this.#probe.measure(triangle, reach) || !this.#probe.isNoWorse()) return reach;
      match = triangle;
      return -1;
    });
    return match;
  }

  /** Records how far the best match is off. */
  #findBest(draw: Draw, spot: number): number {
    const { to, tally } = this.#direction, { diagonal, tolerance, blur } = tally, probe = this.#probe;
    const mesh = meshNameOf(draw);
    let [match, nearest] = [0, Infinity];
    this.#search(nearest, (triangle) => {
      const squared = squaredDistance(to, triangle, probe.point, this.#shares);
      if (squared < nearest) [match, nearest] = [triangle, squared];
      return nearest;
    });
    probe.measure(match, Infinity);
    const [distance, partGap, allowance] = [Math.sqrt(nearest), probe.gaps[PART], probe.allowance];
    tally.record(SURFACE, distance / diagonal - blur, { mesh });
    // Where the surfaces have parted, there is nothing else to compare.
    if (distance / diagonal - blur > Math.max(tolerance, DEFAULT_TOLERANCE)) return match;
    tally.record(PART, partGap, { mesh }, allowance / diagonal);
    this.#hasVanished ??= this.#isThinAndGone(spot);
    if (this.#hasVanished) return match;

    // Seams and overlaps put several triangles at one place. The one that agrees best in everything counts.
    const margin = distance <= allowance && tolerance >= 1e-5 ? allowance : Math.max(tolerance, 1e-5) * diagonal;
    const reach = (distance + margin) ** 2;
    let least = Infinity;
    this.#search(reach, (triangle) => {
      if (!probe.measure(triangle, reach)) return reach;
      probe.gaps[SURFACE] = probe.gaps[PART] = 0;
      const cost = probe.isNoWorse() ? -1 : this.#cost();
      if (cost < least) [match, least] = [triangle, cost];
      return cost < 0 ? -1 : reach;
    });
    probe.measure(match, Infinity);
    const { amounts, places } = probe.contrast.gaps;
    for (let check = PART + 1; check < CHECKS.length; check++) {
      if (check < POINT_CHECKS) tally.record(check, probe.gaps[check], { mesh });
      tally.record(check, amounts[check], { mesh, ...places[check] });
    }
    return match;
  }

  #cost(): number {
    const { gaps, contrast: { gaps: { amounts } } } = this.#probe;
    let sum = 0;
    for (let check = 0; check < CHECKS.length; check++) {
      sum += Math.max(check < POINT_CHECKS && gaps[check] || 0, amounts[check]) / CHECKS[check].allowance;
    }
    return sum;
  }

  /**
   * Whether the probed face is far thinner than its allowance, and rounding has made something else of it. Then a
   * neighbour's normals and colours say nothing about it.
   */
  #isThinAndGone(spot: number): boolean {
    const probe = this.#probe, { face } = probe, { to } = this.#direction;
    const [height, part] = [face[3], this.#parts.partOf[this.#triangle]];
    const vanished = this.#vanished[part] + areaOf(face);
    if (!(height > 0 && height < probe.sliverHeight && vanished <= VANISHING_SHARE * this.#parts.areas[part])) {
      return false;
    }
    let survives = false;
    const reach = (height / 10) ** 2;
    probe.moveTo(SPOTS[0]);
    this.#search(reach, (triangle) => {
      faceOf(to, triangle, this.#face);
      survives = Math.abs(this.#face[3] / height - 1) < 0.1 && Math.abs(cosineOf(face, this.#face)) > 0.999 &&
        squaredDistance(to, triangle, probe.point, this.#shares) <= reach;
      return survives ? -1 : reach;
    });
    probe.moveTo(SPOTS[spot]);
    if (!survives) this.#vanished[part] = vanished;
    return !survives;
  }
}
