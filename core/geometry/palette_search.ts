/** Sets of joints shared out among palettes. */
export interface Packing {
  /** How many palettes there are. */
  count: number;
  /** For each set, the palette that holds all its joints. */
  paletteOf: Int32Array;
}

interface Palette {
  joints: number[];
  /** For each set, how many of its joints this palette lacks. */
  missing: Int32Array;
}

// The search is bounded by work, not by time, so that every run gives the same parts.
const WORK_PER_SET = 4000;
const MOST_WORK = 300_000;

/**
 * A local search for fewer palettes. It forces a set that no palette holds into the nearest one, at the cost of the
 * joints least missed there. A set weighs more each time it is left out, which leads the search out of dead ends.
 */
export class PaletteSearch {
  readonly #sets: readonly number[][];
  readonly #users: number[][];
  readonly #limit: number;
  readonly #palettes: Palette[];
  /** For each set, how many palettes hold it. */
  readonly #holders: Int32Array;
  readonly #weights: Float64Array;
  readonly #homeless = new Set<number>();
  #workLeft: number;
  #seed = 1;

  /** `users` lists the sets that each joint is in. */
  constructor(sets: readonly number[][], users: number[][], limit: number, { count, paletteOf }: Packing) {
    [this.#sets, this.#users, this.#limit] = [sets, users, limit];
    this.#workLeft = Math.min(MOST_WORK, WORK_PER_SET * sets.length);
    this.#holders = new Int32Array(sets.length);
    this.#weights = new Float64Array(sets.length).fill(1);
    const sizes = Int32Array.from(sets, ({ length }) => length);
    this.#palettes = Array.from({ length: count }, () => ({ joints: [], missing: sizes.slice() }));
    sets.forEach((_, set) => this.#admit(this.#palettes[paletteOf[set]], set));
  }

  /** Tries to do with one palette fewer. After a failure the search is spent. */
  dropPalette(): boolean {
    const dropped = this.#palettes.pop()!;
    for (const joint of [...dropped.joints]) this.#evict(dropped, joint);
    // A set that is left out joins the end of the queue, which this loop also reaches.
    for (const set of this.#homeless) {
      if ((this.#workLeft -= this.#palettes.length) < 0) return false;
      this.#weights[set]++;
      const palette = this.#least(
        this.#palettes,
        ({ joints, missing }) => Math.max(0, joints.length + missing[set] - this.#limit) + 1.5 * this.#random(),
      );
      this.#admit(palette, set);
      while (palette.joints.length > this.#limit) {
        const others = palette.joints.filter((joint) => !this.#sets[set].includes(joint));
        this.#evict(palette, this.#least(others, (joint) => this.#lossWithout(palette, joint) + this.#random()));
      }
    }
    return true;
  }

  packing(): Packing {
    const owners = this.#sets.map((_, set) => this.#palettes.find(({ missing }) => missing[set] === 0)!);
    const used = [...new Set(owners)];
    return { count: used.length, paletteOf: Int32Array.from(owners, (owner) => used.indexOf(owner)) };
  }

  #admit(palette: Palette, set: number): void {
    for (const joint of this.#sets[set]) {
      if (palette.joints.includes(joint)) continue;
      palette.joints.push(joint);
      for (const user of this.#users[joint]) {
        if (--palette.missing[user] === 0 && this.#holders[user]++ === 0) this.#homeless.delete(user);
      }
    }
  }

  #evict(palette: Palette, joint: number): void {
    palette.joints.splice(palette.joints.indexOf(joint), 1);
    for (const user of this.#users[joint]) {
      if (palette.missing[user]++ === 0 && --this.#holders[user] === 0) this.#homeless.add(user);
    }
  }

  #lossWithout({ missing }: Palette, joint: number): number {
    let loss = 0;
    for (const user of this.#users[joint]) {
      if (missing[user] === 0 && this.#holders[user] === 1) loss += this.#weights[user];
    }
    this.#workLeft -= this.#users[joint].length;
    return loss;
  }

  #least<Choice>(choices: Choice[], costOf: (choice: Choice) => number): Choice {
    const costs = choices.map(costOf);
    return choices[costs.reduce((best, cost, at) => cost < costs[best] ? at : best, 0)];
  }

  #random(): number {
    return (this.#seed = this.#seed * 48271 % 0x7fffffff) / 0x7fffffff;
  }
}
