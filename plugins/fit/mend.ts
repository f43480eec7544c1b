import { smoothNormals } from "../../core/geometry/smooth_normals.ts";
import { countedNames, FLOAT32_MAX } from "../../core/internal.ts";
import {
  arrayLike,
  type Attribute,
  type AttributeName,
  counted,
  fullScale,
  isFiniteArray,
  type Mesh,
  meshesOf,
  type MorphTarget,
  type NumberArray,
  type Primitive,
  primitivesOf,
  remembered,
  type Reporter,
  type Scene,
  streamsOf,
  valuesOf,
} from "../../core/mod.ts";

// How far from 1 a length may be. Rounding a unit vector to bytes can move it this much, and glTF allows as much.
const SLACK = { float: 1e-3, integer: 0.00674 };

// For each fault, the streams that are known to be free of it. Arrays never change, so one scan is enough.
const freeOf = new Map<string, WeakSet<Attribute>>();

interface Mended {
  attribute: Attribute;
  /** How many values or vectors had to be made up. */
  broken: number;
  /** For directions, the length that each had. */
  lengths?: Float32Array;
}

/** Makes every stream finite, and normals and tangents of unit length. A sound stream keeps its array. */
export function mendStreams(scene: Scene, report?: Reporter): void {
  const known = new Map<string, Map<Attribute, Mended>>();
  const faults = new Map<string, { count: number; meshes: Set<Mesh> }>();
  for (const mesh of meshesOf(scene)) {
    const mend = (attribute: Attribute, fault: string, repair: () => Mended): Mended => {
      const sound = remembered(freeOf, fault, () => new WeakSet());
      if (sound.has(attribute)) return { attribute, broken: 0 };
      return remembered(remembered(known, fault, () => new Map<Attribute, Mended>()), attribute, () => {
        const mended = repair();
        sound.add(mended.attribute);
        if (mended.broken) {
          const { count, meshes } = faults.get(fault) ?? { count: 0, meshes: new Set<Mesh>() };
          faults.set(fault, { count: count + mended.broken, meshes: meshes.add(mesh) });
        }
        return mended;
      });
    };
    const finite = <Streams extends MorphTarget>(streams: Streams, isDelta: boolean): Streams => {
      for (const [name, attribute] of streamsOf(streams)) {
        if (!isDelta && (name === "position" || name === "normal" || name === "tangent")) continue;
        const standIn = !isDelta && name.startsWith("color") ? 1 : 0;
        const mended = mend(attribute, "non-finite value", () => withFiniteValues(attribute, standIn)).attribute;
        if (mended !== attribute) streams = { ...streams, [name]: mended };
      }
      return streams;
    };
    for (const primitive of primitivesOf(mesh)) {
      primitive.attributes = finite(primitive.attributes, false);
      primitive.targets = primitive.targets.map((target) => finite(target, true));
      for (const name of ["normal", "tangent"] as const) {
        const attribute = primitive.attributes[name];
        if (!attribute) continue;
        const mended = mend(attribute, `zero or non-finite ${name}`, () => withUnitLength(primitive, name));
        if (mended.lengths) replaceDirections(primitive, name, mended.attribute, mended.lengths);
      }
    }
  }
  for (const [fault, { count, meshes }] of faults) {
    report?.warn(
      "mended-values",
      `replaced ${counted(count, fault)} in ${countedNames(meshes, "mesh", "meshes")}, whose shading may differ there`,
    );
  }
}

function withFiniteValues(attribute: Attribute, standIn: number): Mended {
  const { array } = attribute;
  if (isFiniteArray(array)) return { attribute, broken: 0 };
  let broken = 0;
  const values = valuesOf(attribute).map((value) => Math.abs(value) <= FLOAT32_MAX ? value : (broken++, standIn));
  return { attribute: { array: values, size: attribute.size }, broken };
}

/** `one` is the number in `values` that stands for 1. */
function areUnit(values: NumberArray, size: number, slack: number, one: number = 1): boolean {
  const [low, high] = [(one * (1 - slack)) ** 2, (one * (1 + slack)) ** 2];
  for (let at = 0; at < values.length; at += size) {
    const squared = values[at] * values[at] + values[at + 1] * values[at + 1] + values[at + 2] * values[at + 2];
    if (!(squared >= low && squared <= high) || (size === 4 && Math.abs(values[at + 3]) !== one)) return false;
  }
  return true;
}

function withUnitLength(primitive: Primitive, name: "normal" | "tangent"): Mended {
  const attribute = primitive.attributes[name]!;
  const { array, size, normalized, scale, offset } = attribute, full = fullScale(array);
  const slack = full ? SLACK.integer : SLACK.float;
  // Testing integers as they are stored spares decoding them.
  if (full && normalized && !scale && !offset && areUnit(array, size, slack, full)) return { attribute, broken: 0 };
  const source = valuesOf(attribute);
  if (areUnit(source, size, slack)) return { attribute, broken: 0 };
  const values = new Float32Array(source.length);
  const lengths = new Float32Array(source.length / size);
  let standIns: Float32Array | undefined;
  let broken = 0;
  for (let vertex = 0, at = 0; at < values.length; vertex++, at += size) {
    const length = Math.sqrt(source[at] ** 2 + source[at + 1] ** 2 + source[at + 2] ** 2);
    if (size === 4) values[at + 3] = source[at + 3] < 0 ? -1 : 1;
    if (length > 1e-20 && length <= FLOAT32_MAX) {
      for (let k = 0; k < 3; k++) values[at + k] = source[at + k] / length;
      lengths[vertex] = length;
      continue;
    }
    standIns ??= name === "normal" ? faceNormals(primitive) : perpendiculars(primitive);
    for (let k = 0; k < 3; k++) values[at + k] = standIns[vertex * 3 + k];
    lengths[vertex] = 1;
    broken++;
  }
  return { attribute: storedLike(attribute, values), broken, lengths };
}

function faceNormals({ attributes, mode, indices }: Primitive): Float32Array {
  return smoothNormals(valuesOf(attributes.position), mode === "triangles" ? indices : new Uint8Array(0));
}

/** For each vertex, some direction across its normal. */
function perpendiculars(primitive: Primitive): Float32Array {
  const { normal } = primitive.attributes;
  const vectors = normal ? Float32Array.from(valuesOf(normal)) : faceNormals(primitive);
  for (let at = 0; at < vectors.length; at += 3) {
    const x = vectors[at], y = vectors[at + 1], z = vectors[at + 2];
    const steep = Math.abs(y) > 0.9;
    const length = Math.sqrt(x * x + (steep ? y * y : z * z));
    vectors[at] = (steep ? y : z) / length;
    vectors[at + 1] = steep ? -x / length : 0;
    vectors[at + 2] = steep ? 0 : -x / length;
  }
  return vectors;
}

function storedLike({ array, size, normalized, scale, offset }: Attribute, values: Float32Array): Attribute {
  if (!normalized || scale || offset || !(array instanceof Int8Array || array instanceof Int16Array)) {
    return { array: values, size };
  }
  const stored = arrayLike(array, values.length);
  const full = fullScale(array)!;
  for (let at = 0; at < values.length; at++) stored[at] = Math.round(values[at] * full);
  return { array: stored, size, normalized };
}

/** Morph deltas shrink with their base, so that every blend keeps its direction. */
function replaceDirections(primitive: Primitive, name: AttributeName, base: Attribute, lengths: Float32Array): void {
  primitive.attributes = { ...primitive.attributes, [name]: base };
  primitive.targets = primitive.targets.map((target) => {
    if (!target[name]) return target;
    const array = valuesOf(target[name]).map((value, at) => value / lengths[Math.floor(at / 3)]);
    return { ...target, [name]: { array, size: 3 } };
  });
}
