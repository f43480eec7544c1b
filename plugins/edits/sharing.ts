// Meshes may share attributes and index arrays. These helpers let a pass work on each once and keep it shared.
import { type MorphTarget, type Primitive, streamsOf } from "../../core/mod.ts";

const serials = new WeakMap<object, number>();
let lastSerial = 0;

/** A number that stands for one object in a key; 0 for none. */
export function serialOf(item: object | undefined): number {
  if (!item) return 0;
  if (!serials.has(item)) serials.set(item, ++lastSerial);
  return serials.get(item)!;
}

/** Groups the primitives that draw from the very same vertex streams and morph targets. */
export function vertexPools(primitives: Primitive[]): Primitive[][] {
  const keyOf = (streams: MorphTarget): string =>
    streamsOf(streams).map(([name, attribute]) => `${name} ${serialOf(attribute)}`).sort().join();
  const pools = Map.groupBy(primitives, ({ attributes, targets }) => [attributes, ...targets].map(keyOf).join(";"));
  return [...pools.values()];
}

/** Sets of things that grow by merging. */
export class DisjointSets<Member> {
  readonly #parents = new Map<Member, Member>();

  /** The one member that stands for the set that `member` is in. */
  leaderOf(member: Member): Member {
    let leader = member;
    while (this.#parents.has(leader)) leader = this.#parents.get(leader)!;
    while (member !== leader) {
      const next = this.#parents.get(member)!;
      this.#parents.set(member, leader);
      member = next;
    }
    return leader;
  }

  merge(a: Member, b: Member): void {
    const [first, second] = [this.leaderOf(a), this.leaderOf(b)];
    if (first !== second) this.#parents.set(second, first);
  }
}
