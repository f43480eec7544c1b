import { checkLimit, type Limits } from "../limits.ts";
import { CHECKS, type CheckSet, PART } from "./checks.ts";
import type { Deviation } from "./types.ts";

/** Where an amount was found. */
export type Place = Pick<Deviation, "mesh" | "subject" | "clip" | "time">;

/** A deviation, and whether a warning has named a loss of its kind in that object. */
export type Finding = Deviation & { named?: true };

/** Counts the work of one comparison against its limit. */
export class Work {
  readonly #limits: Limits;
  #spent = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  spend(amount: number): void {
    this.#spent += amount;
    checkLimit(this.#limits, "comparisons", Math.floor(this.#spent), "triangles and nodes to compare, over all poses");
  }
}

/** The worst amount of each check so far, which both directions of a comparison share. */
export class Tally {
  /** Among the places that are named as the present one is. */
  readonly worst = Float64Array.from(CHECKS, ({ noise }) => noise);
  readonly diagonal: number;
  readonly tolerance: number;
  readonly work: Work;
  /** The pose that is being compared. */
  moment: Pick<Deviation, "clip" | "time"> = {};
  /** How much distance, as a share of the diagonal, the rounding of key times explains in this pose. */
  blur = 0;
  /** These have a slot for each check where no warning has named it, and then one for each where one has. */
  readonly #worst = Float64Array.of(...this.worst, ...this.worst);
  readonly #atRest: Finding[] = [];
  readonly #inClips: Finding[] = [];
  #named: CheckSet = 0;

  constructor(diagonal: number, tolerance: number, work: Work) {
    [this.diagonal, this.tolerance, this.work] = [diagonal || 1, tolerance, work];
  }

  /** The worst of each check at rest, and in clips where that is worse. */
  get findings(): Finding[] {
    return [...this.#atRest, ...this.#inClips].filter(Boolean);
  }

  /** Goes on to a place where warnings have named these kinds of loss. Returns whether that changed `worst`. */
  enter(named: CheckSet): boolean {
    if (named === this.#named) return false;
    this.#named = named;
    for (let check = 0; check < CHECKS.length; check++) this.worst[check] = this.#worst[this.#slotOf(check)];
    return true;
  }

  #slotOf(check: number): number {
    return check + (this.#named >> check & 1) * CHECKS.length;
  }

  /** For a part, `amount` counts in allowances, each `unit` of the diagonal long. */
  record(check: number, amount: number, place: Place, unit: number = 1): void {
    if (!(amount > this.worst[check])) return;
    const slot = this.#slotOf(check);
    this.worst[check] = this.#worst[slot] = amount;
    const { measure, aspect, allowance } = CHECKS[check];
    const allowed = check === PART ? unit : this.tolerance * allowance;
    const found: Finding = {
      measure,
      ...aspect && { aspect },
      amount: amount * unit,
      allowed,
      ...this.moment,
      ...place,
      ...slot !== check && { named: true },
    };
    const resting = this.#atRest[slot];
    if (found.clip === undefined) this.#atRest[slot] = found;
    // A fault that is there at rest is named there, though rounding makes it a hair larger in some pose.
    else if (resting?.allowed === allowed && found.amount < resting.amount * 1.001) resting.amount = found.amount;
    else this.#inClips[slot] = found;
  }
}

/** The largest amount of each check between two things, with what it was found in. */
export class Gaps {
  readonly amounts = new Float64Array(CHECKS.length);
  readonly places: Omit<Place, "mesh">[] = [];

  areWithin(worst: Float64Array): boolean {
    return this.amounts.every((amount, check) => amount <= worst[check]);
  }

  raise(check: number, amount: number, subject?: string, moment?: Pick<Place, "clip" | "time">): void {
    if (!(amount > this.amounts[check])) return;
    this.amounts[check] = amount;
    this.places[check] = { ...subject && { subject }, ...moment };
  }
}

export function largestGap(a: readonly number[], b: readonly number[]): number {
  return a.length === b.length ? a.reduce((most, value, k) => Math.max(most, Math.abs(value - b[k]) || 0), 0) : 1;
}

/** The difference as a share of the larger, for lengths and other numbers with no natural scale. */
export function relativeGap(a: number, b: number): number {
  const larger = Math.max(Math.abs(a), Math.abs(b));
  return a === b ? 0 : larger === Infinity ? 1 : Math.abs(a - b) / larger;
}
