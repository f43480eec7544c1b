import { FLOAT32_MAX } from "../math/scalar.ts";
import { CORNERS, isFiniteArray, streamsOf, valuesOf, vertexCount } from "./attribute.ts";
import type { Attribute, AttributeName, NumberArray, Primitive } from "./model.ts";

const COMPONENTS: Record<string, readonly number[]> = {
  position: [3],
  normal: [3],
  tangent: [4],
  uv: [2],
  color: [3, 4],
};

// Arrays never change, so each large one is scanned once however many passes follow.
const WORTH_REMEMBERING = 256;
const largestValues = new WeakMap<NumberArray, number>();

/** Whether float32, which every format stores, can hold all the values. */
export function allFinite(values: readonly number[]): boolean {
  for (let at = 0; at < values.length; at++) if (!(Math.abs(values[at]) <= FLOAT32_MAX)) return false;
  return true;
}

/**
 * The first rule that a primitive breaks. Streams other than positions may hold NaN: fit mends those. `finite` gathers
 * the arrays that were found sound, since many primitives may share one.
 */
export function primitiveProblem(
  primitive: Primitive,
  morphCount: number,
  finite: Set<NumberArray>,
): string | undefined {
  const { mode, indices, attributes, targets } = primitive;
  if (!attributes.position) return "has no positions";
  if (indices.length % CORNERS[mode] !== 0) return `has ${indices.length} indices, which do not make whole ${mode}`;
  const count = vertexCount(primitive);
  for (const [name, attribute] of streamsOf(attributes)) {
    const [, kind, set] = /^(.*?)(\d*)$/s.exec(name)!;
    const problem = streamProblem(name, attribute, count, finite, COMPONENTS[kind]);
    if (problem) return problem;
    const previous = `${kind}${Number(set) - 1}` as AttributeName;
    if ((kind === "uv" || kind === "color") && Number(set) > 0 && !attributes[previous]) {
      return `has ${name} but no ${previous}`;
    }
  }
  if (largestOf(indices) >= count) return `uses vertex ${largestOf(indices)}, but has only ${count}`;
  if (targets.length !== morphCount) {
    return `has ${morphCount} morph names but a primitive with ${targets.length} targets`;
  }
  for (const [name, delta] of targets.flatMap(streamsOf)) {
    if (!attributes[name]) return `has a morph target for ${name}, which it lacks`;
    const problem = streamProblem(name, delta, count, finite, name === "tangent" ? [3] : [attributes[name].size]);
    if (problem) return `${problem}, in a morph target`;
  }
  return skinningProblem(primitive);
}

function streamProblem(
  name: string,
  attribute: Attribute,
  count: number,
  finite: Set<NumberArray>,
  sizes?: readonly number[],
): string | undefined {
  const { array, size, scale = [], offset = [] } = attribute;
  if (!ArrayBuffer.isView(array)) return `has ${name} data that is not a typed array`;
  if (!(sizes?.includes(size) ?? size >= 1)) return `has ${size} components in ${name}`;
  if (!Number.isInteger(count) || array.length !== count * size) {
    return `has ${array.length / size} of ${name} for ${count} vertices`;
  }
  if (!allFinite(scale) || !allFinite(offset)) return `has a scale or offset in ${name} that is not a finite number`;
  if (name !== "position" || finite.has(array)) return undefined;
  if (!isFiniteArray(array)) return "has a position that is not a finite number";
  finite.add(array);
}

function skinningProblem({ attributes: { joints, weights }, skin }: Primitive): string | undefined {
  if (!joints && !weights && !skin) return undefined;
  if (!joints || !weights || !skin) return "has only some of joints, weights and skin";
  if (joints.size !== weights.size) return `has ${joints.size} joints but ${weights.size} weights on each vertex`;
  if (!/^Uint/.test(joints.array.constructor.name)) return "has joints that are not unsigned integers";
  if (largestOf(joints.array) < skin.joints.length) return undefined;
  const shares = valuesOf(weights);
  const stray = joints.array.findIndex((joint, at) => joint >= skin.joints.length && shares[at] > 0);
  if (stray >= 0) return `uses joint ${joints.array[stray]}, but its skin has only ${skin.joints.length}`;
}

/** -1 for an empty array. */
export function largestOf(array: NumberArray): number {
  let largest = largestValues.get(array);
  if (largest !== undefined) return largest;
  largest = -1;
  for (let at = 0; at < array.length; at++) if (array[at] > largest) largest = array[at];
  if (array.length > WORTH_REMEMBERING) largestValues.set(array, largest);
  return largest;
}
