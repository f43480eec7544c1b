// A batch's attributes as the arrays that the file stores.
import { clamp } from "../../../../core/internal.ts";
import {
  type Attribute,
  type Attributes,
  compose,
  float32Of,
  fullScale,
  IDENTITY,
  linearToSrgb,
  type Mat4,
  type NumberArray,
  type Primitive,
  quote,
  type Reporter,
  streamsOf,
  type Vec3,
} from "../../../../core/mod.ts";
import { pickComponents, resized } from "../shared/components.ts";
import { DataType, dataTypeOf, STORAGE } from "../file/enums.ts";
import { SOURCE_MESH } from "../native.ts";
import { toFixedPoint, toFloat } from "../file/serialize.ts";
import { binormalsOf, mapColors, type Space, withFlippedV } from "../shared/space.ts";
import type { Batch } from "./batches.ts";

export type StreamField =
  | "position"
  | "normal"
  | "tangent"
  | "binormal"
  | "uvs"
  | "color"
  | "boneSlots"
  | "boneWeights";

export interface Stream {
  field: StreamField;
  type: number;
  array: NumberArray;
  /** The array's elements in each vertex. */
  size: number;
}

/** The primitive with its binormals, and what still belongs to it of a source file's further streams. */
export function withSideStreams(primitive: Primitive, meshName: string, space: Space, reporter: Reporter): Primitive {
  const source = SOURCE_MESH.get(primitive);
  const arrays = new Set(streamsOf(primitive.attributes).map(([, { array }]) => array));
  const attributes = { ...primitive.attributes };
  for (const { name, attribute, beside } of source?.sideStreams ?? []) {
    if (arrays.has(beside)) attributes[name === "custom:packed" ? "position" : name] = attribute;
  }
  if (attributes.tangent?.array !== source?.loneTangents) {
    attributes["custom:binormal"] ??= derivedBinormals(attributes, space);
  }
  for (const { name, attribute } of source?.sideStreams ?? []) {
    if (name === "custom:packed" || attributes[name] || !attribute.array.some(Boolean)) continue;
    const what = name === "custom:binormal" ? "binormals" : "third UV components";
    reporter.warn(
      "lost-attribute",
      `the ${what} of the mesh ${quote(meshName)} no longer match its vertices; left them out`,
    );
  }
  return { ...primitive, attributes };
}

const isSmallInteger = ({ array }: Attribute): boolean => array.BYTES_PER_ELEMENT < 4 && fullScale(array) !== undefined;

/** The matrix from stored positions to the file's space. */
export function unpackMatrixOf(position: Attribute, { units }: Space): Mat4 {
  if (!isSmallInteger(position)) return IDENTITY;
  const inUnits = ([x, y, z]: readonly number[]): Vec3 => [x / units, y / units, z / units];
  return compose({ translation: inUnits(position.offset ?? [0, 0, 0]), scale: inUnits(position.scale ?? [1, 1, 1]) });
}

export function encodeStreams({ primitive, joints }: Batch, space: Space, fixedPoint: boolean): Stream[] {
  const { attributes } = primitive;
  const { position, normal, tangent, "custom:binormal": binormal, color0, weights } = attributes;
  const streams: Stream[] = [];
  const add = (field: StreamField, attribute: Attribute): void => {
    const { array, size, normalized, scale, offset } = attribute;
    if (isSmallInteger(attribute) && !scale && !offset) {
      return void streams.push({ field, type: dataTypeOf(array, normalized), array, size });
    }
    const floats = float32Of(attribute);
    if (fixedPoint) streams.push({ field, type: DataType.fixed, array: Int32Array.from(floats, toFixedPoint), size });
    else streams.push({ field, type: DataType.float, array: floats, size });
  };

  if (isSmallInteger(position)) add("position", { array: position.array, size: 3, normalized: position.normalized });
  else if (space.units === 1) add("position", position);
  else add("position", { array: float32Of(position).map((value) => toFloat(value / space.units)), size: 3 });
  if (normal) add("normal", normal);
  if (tangent) add("tangent", resized(tangent, 3));
  if (binormal) add("binormal", binormal);
  for (let set = 0; attributes[`uv${set}`]; set++) {
    const uv = attributes[`uv${set}`]!;
    add("uvs", joined(space.vFromTop ? uv : withFlippedV(uv), attributes[`custom:w${set}`]));
  }
  if (color0) {
    const type = SOURCE_MESH.get(primitive)?.colorType ?? 0;
    const srgb = { array: mapColors(float32Of(color0), color0.size, linearToSrgb), size: color0.size };
    if (fullScale(color0.array)) streams.push(colorBytes(srgb, type));
    else add("color", srgb);
  }
  if (weights && primitive.skin) {
    add("boneSlots", slotsOf(attributes, joints, primitive.skin.joints.length));
    add("boneWeights", weights);
  }
  return streams;
}

function derivedBinormals({ normal, tangent }: Attributes, space: Space): Attribute | undefined {
  if (!normal || !tangent) return undefined;
  const values = binormalsOf(float32Of(normal), float32Of(tangent), space.vFromTop ? -1 : 1);
  const { array, normalized } = tangent;
  if (!normalized || !(array instanceof Int8Array || array instanceof Int16Array)) return { array: values, size: 3 };
  const one = fullScale(array)!;
  const packed = array.slice(0, values.length).map((_, at) => Math.round(clamp(values[at], -1, 1) * one));
  return { array: packed, size: 3, normalized };
}

/** UVs followed by the components that the source file had after them. */
function joined(uv: Attribute, rest: Attribute | undefined): Attribute {
  if (!rest) return uv;
  const size = 2 + rest.size;
  const [{ array }, values] = [resized({ array: float32Of(uv), size: 2 }, size), float32Of(rest)];
  for (let at = 0; at < values.length; at++) array[Math.floor(at / rest.size) * size + 2 + at % rest.size] = values[at];
  return { array, size };
}

/** Four bytes a vertex: in the source file's packed type, or else red first, as OpenGL ES takes them. */
function colorBytes({ array, size }: Attribute, sourceType: number): Stream {
  const bytes = new Uint8Array(array.length / size * 4).fill(255);
  for (let at = 0; at < array.length; at++) {
    bytes[Math.floor(at / size) * 4 + at % size] = Math.round(clamp(array[at]) * 255);
  }
  const order = STORAGE.get(sourceType)?.byteOrder;
  if (!order) return { field: "color", type: DataType.normalizedUnsignedByte, array: bytes, size: 4 };
  const stored = pickComponents({ array: bytes, size: 4 }, order.map((_, place) => order.indexOf(place)));
  return { field: "color", type: sourceType, array: stored.array, size: 4 };
}

function slotsOf(attributes: Attributes, batchJoints: number[], jointCount: number): Attribute {
  const slotOfJoint = new Uint8Array(jointCount);
  batchJoints.forEach((joint, slot) => slotOfJoint[joint] = slot);
  const { array: joints, size } = attributes.joints!;
  const slots = new Uint8Array(joints.length);
  for (let at = 0; at < joints.length; at++) slots[at] = slotOfJoint[joints[at]] ?? 0;
  return { array: slots, size };
}
