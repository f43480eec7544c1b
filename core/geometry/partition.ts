import { quote } from "../diagnostics.ts";
import { MeshkilnError } from "../errors.ts";
import { CORNERS, vertexCount } from "../scene/attribute.ts";
import type { Primitive } from "../scene/model.ts";
import { type JointSets, jointSetsOf } from "./joint_sets.ts";
import { packJointSets } from "./pack_joints.ts";
import { spatialOrder } from "./spatial_order.ts";

/** The most that one part may hold. What is absent is unlimited. */
export interface PartLimits {
  /** Vertices that its elements use. */
  maxVertices?: number;
  /** Triangles. Points and lines are not counted. */
  maxTriangles?: number;
  /** Joints with a weight above 0. */
  maxJoints?: number;
}

/** Some of a primitive's points, lines or triangles. */
export interface Part {
  /** Their numbers, in rising order. Triangle `n` has the indices `3n` to `3n + 2`. */
  elements: Uint32Array;
  /** The places in the primitive's skin of the joints that move them, in rising order. Empty without a skin. */
  joints: number[];
}

/** For each element, the number of the group it is in. */
interface Grouping {
  count: number;
  groupOf: Uint32Array;
}

// Only where a part ends does the order matter, so it can be rough within this share of one.
const STRETCHES_IN_A_PART = 16;
const ELEMENT_NAMES = { points: "point", lines: "line", triangles: "triangle" };

/**
 * Shares a primitive's elements out among few parts, at least one, that each lie close together and keep the limits.
 * It throws `impossible-limit`, naming `meshName`, when a single element is over a limit.
 */
export function partitionPrimitive(primitive: Primitive, limits: PartLimits, meshName: string): Part[] {
  const { maxVertices = Infinity, maxJoints = Infinity } = limits;
  const maxElements = primitive.mode === "triangles" ? limits.maxTriangles ?? Infinity : Infinity;
  const elementCount = primitive.indices.length / CORNERS[primitive.mode];
  const refuse = (element: number, problem: string): never => {
    const culprit = `${ELEMENT_NAMES[primitive.mode]} ${element}`;
    throw new MeshkilnError("impossible-limit", `cannot split mesh ${quote(meshName)}: ${culprit} ${problem}`);
  };
  const jointSets = primitive.skin && jointSetsOf(primitive);
  let grouping: Grouping = { count: 1, groupOf: new Uint32Array(elementCount) };
  if (jointSets && primitive.skin!.joints.length > maxJoints) {
    const { sets, setOf } = jointSets;
    const crowded = sets.findIndex(({ length }) => length > maxJoints);
    if (crowded >= 0) {
      const remedy = "allow more joints, or fewer influences with the pass normalize-weights:maxInfluences=N";
      refuse(setOf.indexOf(crowded), `uses ${sets[crowded].length} joints, but the limit is ${maxJoints}; ${remedy}`);
    }
    const { count, paletteOf } = packJointSets(sets, primitive.skin!.joints.length, maxJoints);
    for (let element = 0; element < elementCount; element++) grouping.groupOf[element] = paletteOf[setOf[element]];
    grouping.count = count;
  }
  if (elementCount > 0 && (vertexCount(primitive) > maxVertices || elementCount > maxElements)) {
    const order = spatialOrder(primitive, Math.max(1, Math.min(maxVertices, maxElements) / STRETCHES_IN_A_PART));
    const runs = grouping.count > 1 ? membersOf(grouping, order) : [order];
    grouping = cutRuns(primitive, runs, maxVertices, maxElements, refuse);
  }
  const jointsOf = jointSets && jointLister(jointSets);
  return membersOf(grouping).map((elements) => ({ elements, joints: jointsOf?.(elements) ?? [] }));
}

/** The elements of each group, in the given order or else rising. */
function membersOf({ count, groupOf }: Grouping, order?: Uint32Array): Uint32Array[] {
  const cursors = new Uint32Array(count + 1);
  for (let element = 0; element < groupOf.length; element++) cursors[groupOf[element] + 1]++;
  for (let group = 1; group <= count; group++) cursors[group] += cursors[group - 1];
  const sorted = new Uint32Array(groupOf.length);
  const members = Array.from({ length: count }, (_, group) => sorted.subarray(cursors[group], cursors[group + 1]));
  for (let at = 0; at < sorted.length; at++) {
    const element = order ? order[at] : at;
    sorted[cursors[groupOf[element]]++] = element;
  }
  return members;
}

/** Walks along each run, and starts a new group wherever the next element would not fit. */
function cutRuns(
  primitive: Primitive,
  runs: Uint32Array[],
  maxVertices: number,
  maxElements: number,
  refuse: (element: number, problem: string) => never,
): Grouping {
  const { indices } = primitive;
  const corners = CORNERS[primitive.mode];
  const groupOf = new Uint32Array(indices.length / corners);
  const lastGroupOf = new Int32Array(vertexCount(primitive)).fill(-1);
  // Returns where the group ends. The first, middle and last corner cover all three modes without an inner loop.
  const fill = (run: Uint32Array, first: number, group: number): number => {
    const middle = corners >> 1, last = corners - 1, end = Math.min(run.length, first + maxElements) | 0;
    for (let at = first, vertices = 0; at < end; at++) {
      const start = run[at] * corners;
      vertices += claim(lastGroupOf, indices[start], group) + claim(lastGroupOf, indices[start + middle], group) +
        claim(lastGroupOf, indices[start + last], group);
      if (vertices > maxVertices) return at;
      groupOf[run[at]] = group;
    }
    return end;
  };
  let count = 0;
  for (const run of runs) {
    for (let first = 0; first < run.length;) {
      const end = fill(run, first, count++);
      if (end === first) refuse(run[first], `has ${corners} corners, but the limit is ${maxVertices} vertices`);
      first = end;
    }
  }
  return { count, groupOf };
}

/** Marks a vertex as used by `group`. Returns 1 if that is new, and otherwise 0. */
function claim(lastGroupOf: Int32Array, vertex: number, group: number): number {
  if (lastGroupOf[vertex] === group) return 0;
  lastGroupOf[vertex] = group;
  return 1;
}

function jointLister({ sets, setOf }: JointSets): (elements: Uint32Array) => number[] {
  const lastCall = new Uint32Array(sets.length);
  let calls = 0;
  return (elements) => {
    const call = ++calls, joints = new Set<number>();
    for (let at = 0; at < elements.length; at++) {
      const set = setOf[elements[at]];
      if (lastCall[set] === call) continue;
      lastCall[set] = call;
      for (const joint of sets[set]) joints.add(joint);
    }
    return [...joints].sort((a, b) => a - b);
  };
}
