import {
  allocateIndices,
  arrayLike,
  type Attribute,
  type AttributeName,
  type Attributes,
  type MorphTarget,
  type NumberArray,
  type Primitive,
  streamsOf,
  valuesOf,
  vertexCount,
} from "../../../core/mod.ts";
import { vertexPools } from "../../edits/sharing.ts";
import { impliesNormals } from "../../edits/implied_normals.ts";

/** One primitive that draws all of these, in order. They must have the same mode, material, skin and stream names. */
export function concatenatePrimitives(primitives: Primitive[]): Primitive {
  // Vertices that several primitives share are stored once, unless shading would then run across them.
  const pools = impliesNormals(primitives[0]) ? primitives.map((one) => [one]) : vertexPools(primitives);
  const counts = pools.map(([first]) => vertexCount(first));
  const starts = new Map<Primitive, number>();
  let total = 0;
  pools.forEach((pool, at) => {
    for (const primitive of pool) starts.set(primitive, total);
    total += counts[at];
  });
  const indices = allocateIndices(primitives.reduce((sum, { indices }) => sum + indices.length, 0), total);
  let to = 0;
  for (const primitive of primitives) {
    const start = starts.get(primitive)!, own = primitive.indices;
    for (let at = 0; at < own.length; at++) indices[to++] = start + own[at];
  }
  const joined = (streamsIn: (primitive: Primitive) => MorphTarget, isDelta: boolean): MorphTarget => {
    const all = pools.map(([first]) => streamsIn(first));
    const names = new Set(all.flatMap(streamsOf).map(([name]) => name));
    const stream = (name: AttributeName): Attribute =>
      concatenateStreams(
        name,
        all.map((streams) => streams[name]),
        counts,
        !isDelta && name.startsWith("color") ? 1 : 0,
      );
    return Object.fromEntries([...names].map((name) => [name, stream(name)]));
  };
  const { polygons: _stale, ...first } = primitives[0];
  return {
    ...first,
    indices,
    attributes: joined(({ attributes }) => attributes, false) as Attributes,
    targets: first.targets.map((_, at) => joined(({ targets }) => targets[at], true)),
  };
}

/** Keeps the storage where all parts have the same. Missing parts are zeros, and missing components are `filler`. */
function concatenateStreams(
  name: AttributeName,
  parts: (Attribute | undefined)[],
  counts: number[],
  filler: number,
): Attribute {
  const present = parts.filter((part) => part !== undefined);
  if (parts.length === 1) return present[0];
  const storageOf = ({ array, size, normalized, scale, offset }: Attribute): string =>
    `${array.constructor.name} ${filler && size} ${!!normalized} ${scale} ${offset}`;
  const alike = new Set(present.map(storageOf)).size === 1 && (present.length === parts.length || !present[0].offset);
  const size = present.reduce((widest, part) => Math.max(widest, part.size), 0);
  const length = size * counts.reduce((sum, count) => sum + count);
  const widest = present.reduce((a, b) => b.array.BYTES_PER_ELEMENT > a.array.BYTES_PER_ELEMENT ? b : a).array;
  const keepsType = alike || name === "joints" || widest instanceof Float64Array;
  const array: NumberArray = keepsType ? arrayLike(widest, length) : new Float32Array(length);
  let start = 0;
  parts.forEach((part, at) => {
    const values = part && (alike ? part.array : valuesOf(part));
    if (values && part.size === size) array.set(values, start);
    else if (values) {
      for (let from = 0, to = start; from < values.length;) {
        for (let k = 0; k < size; k++) array[to++] = k < part.size ? values[from++] : filler;
      }
    }
    start += counts[at] * size;
  });
  return alike ? { ...present[0], array, size } : { array, size };
}
