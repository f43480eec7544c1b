import { CORNERS, valuesOf, vertexCount } from "../scene/attribute.ts";
import type { Primitive } from "../scene/model.ts";

/** Which joints move each element of a primitive. Few sets are distinct, so each is stored once. */
export interface JointSets {
  /** The distinct sets, each in rising order. */
  sets: number[][];
  /** For each element, the number of its set. */
  setOf: Uint32Array;
}

/** Numbers sets of joints, and remembers their unions. Set 0 is empty. */
class SetTable {
  readonly sets: number[][] = [[]];
  readonly #numbers = new Map<string, number>([["", 0]]);
  readonly #unions: Map<number, number>[] = [];

  numberOf(joints: number[]): number {
    const key = joints.join();
    let number = this.#numbers.get(key);
    if (number === undefined) this.#numbers.set(key, number = this.sets.push(joints) - 1);
    return number;
  }

  union(a: number, b: number): number {
    if (a === b || b === 0) return a;
    if (a === 0) return b;
    const known = this.#unions[a] ??= new Map();
    let union = known.get(b);
    if (union === undefined) {
      union = this.numberOf([...new Set(this.sets[a].concat(this.sets[b]))].sort((x, y) => x - y));
      known.set(b, union);
    }
    return union;
  }
}

/** The joints with a weight above 0 on the corners of each element of a skinned primitive. */
export function jointSetsOf(primitive: Primitive): JointSets {
  const table = new SetTable();
  const vertexSets = vertexSetsOf(primitive, table);
  const { indices } = primitive;
  const corners = CORNERS[primitive.mode];
  const setOf = new Uint32Array(indices.length / corners);
  // The table also holds the steps on the way to each set, which no element may use.
  const sets: number[][] = [], renumbered: number[] = [];
  for (let element = 0, at = 0; element < setOf.length; element++) {
    let set = vertexSets[indices[at++]];
    for (let corner = 1; corner < corners; corner++) {
      const other = vertexSets[indices[at++]];
      if (other !== set) set = table.union(set, other);
    }
    setOf[element] = renumbered[set] ??= sets.push(table.sets[set]) - 1;
  }
  return { sets, setOf };
}

function vertexSetsOf(primitive: Primitive, table: SetTable): Uint32Array {
  const { array: joints, size } = primitive.attributes.joints!;
  const weights = valuesOf(primitive.attributes.weights!);
  const singles = primitive.skin!.joints.map((_, joint) => table.numberOf([joint]));
  const vertexSets = new Uint32Array(vertexCount(primitive));
  for (let vertex = 0, start = 0; vertex < vertexSets.length; vertex++, start += size) {
    // Most vertices list the same joints as the one before, which saves the look-ups.
    let same = vertex > 0;
    for (let at = start; same && at < start + size; at++) {
      same = joints[at] === joints[at - size] && weights[at] > 0 === weights[at - size] > 0;
    }
    let set = same ? vertexSets[vertex - 1] : 0;
    for (let at = start; !same && at < start + size; at++) {
      if (weights[at] > 0) set = table.union(set, singles[joints[at]]);
    }
    vertexSets[vertex] = set;
  }
  return vertexSets;
}
