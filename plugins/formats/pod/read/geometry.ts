// A POD mesh to a primitive in the scene model's space, as yet without a material or a skin.
import { transformPrimitive } from "../../../../core/geometry/transform.ts";
import { spend } from "../../../../core/internal.ts";
import {
  type Attribute,
  type Attributes,
  compose,
  createPrimitive,
  float32Of,
  IDENTITY,
  isFiniteArray,
  type Limits,
  multiply,
  type Primitive,
  srgbToLinear,
} from "../../../../core/mod.ts";
import { spendBytes } from "../../_shared/costs.ts";
import { pickComponents, resized } from "../shared/components.ts";
import type { PodMesh } from "../file/document.ts";
import { DataType } from "../file/enums.ts";
import { SOURCE_MESH, type SourceMesh } from "../native.ts";
import { demandFinite, malformed } from "../file/parse.ts";
import { binormalsOf, mapColors, type Space, withFlippedV } from "../shared/space.ts";
import { readStream, readTriangles } from "./streams.ts";

/** Streams may overlap in an interleaved array, so a small file can decode to a great deal. */
export function checkGeometrySize(meshes: PodMesh[], limits: Limits): void {
  for (const { vertexCount = 0, uvs, offset } of meshes) {
    const components = uvs.reduce((sum, { components = 0 }) => sum + Math.max(2, components), 0);
    spend(limits, "vertices", vertexCount, "vertices of the mesh", { offset });
    spendBytes(limits, vertexCount * components * 4, { offset });
  }
}

/** Undefined for a mesh of no vertices. */
export function readGeometry(mesh: PodMesh, index: number, space: Space): Primitive | undefined {
  if (!mesh.vertexCount && !mesh.triangleCount) return undefined;
  const stored = readStream(mesh, mesh.position);
  if (!stored) throw malformed("the mesh", mesh, "has no positions");
  const unpacked = unpackPositions(resized(stored, 3), mesh, space.units);
  const floats = float32Of(unpacked);
  if (!isFiniteArray(floats)) demandFinite("the mesh", mesh, "positions", floats);
  // Other formats undo a grid by a transform, which would bend the normals unless the grid is even.
  const isEven = unpacked.scale?.every((step) => step === unpacked.scale![0]) ?? true;
  const attributes: Attributes = { position: isEven ? unpacked : { array: floats, size: 3 } };
  const sideStreams: SourceMesh["sideStreams"] = [];
  if (!isEven) sideStreams.push({ name: "custom:packed", attribute: unpacked, beside: floats });

  const [normal, tangent, binormal] = [mesh.normal, mesh.tangent, mesh.binormal].map((block) => {
    const direction = readStream(mesh, block);
    return direction && resized(plain(direction), 3);
  });
  if (normal) attributes.normal = normal;
  if (tangent) attributes.tangent = signedTangents(tangent, normal, binormal, space);
  if (binormal) {
    const beside = (attributes.tangent ?? attributes.position).array;
    sideStreams.push({ name: "custom:binormal", attribute: binormal, beside });
  }

  mesh.uvs.flatMap((block) => readStream(mesh, block) ?? []).map(plain).forEach((uvw, set) => {
    const flat = resized(uvw, 2), isView = flat.array.byteLength < flat.array.buffer.byteLength;
    const uv = attributes[`uv${set}`] = space.vFromTop ? flat : withFlippedV(flat, !isView);
    if (uvw.size <= 2) return;
    const attribute = pickComponents(uvw, [2, 3].slice(0, uvw.size - 2));
    sideStreams.push({ name: `custom:w${set}`, attribute, beside: uv.array });
  });

  const color = readStream(mesh, mesh.color);
  if (color) attributes.color0 = linearColors(color.size < 3 ? pickComponents(color, [0, 0, 0]) : color);

  const primitive = createPrimitive({ attributes, indices: readTriangles(mesh) });
  const { batchSize, batchStarts, primitiveKind } = mesh;
  const batches = batchSize && batchStarts
    ? { size: batchSize, starts: batchStarts, indices: primitive.indices }
    : undefined;
  const [colorType, loneTangents] = [color && mesh.color?.type, binormal ? undefined : attributes.tangent?.array];
  SOURCE_MESH.set(primitive, { index, colorType, loneTangents, primitiveKind, batches, sideStreams });
  return primitive;
}

/** Floats, unless the stream is normalized. */
function plain(attribute: Attribute): Attribute {
  return attribute.normalized ? attribute : { array: float32Of(attribute), size: attribute.size };
}

/** Small integers stay as they are stored where the unpack matrix only scales and moves them. */
function unpackPositions(stored: Attribute, { position, unpack }: PodMesh, units: number): Attribute {
  const isPacked = position?.type !== DataType.float && position?.type !== DataType.fixed;
  if (!isPacked && units === 1) return stored;
  const matrix = multiply(
    compose({ scale: [units, units, units] }),
    isPacked && unpack ? Array.from(unpack) : IDENTITY,
  );
  const [scale, offset] = [[matrix[0], matrix[5], matrix[10]], matrix.slice(12, 15)];
  if ([1, 2, 4, 6, 8, 9].some((at) => matrix[at] !== 0)) {
    return transformPrimitive(createPrimitive({ attributes: { position: stored } }), matrix).attributes.position;
  }
  const scaled = { ...stored, scale, offset };
  const staysPacked = stored.array.BYTES_PER_ELEMENT < 4 && scale.every((factor) => factor > 0);
  return staysPacked ? scaled : { array: float32Of(scaled), size: 3 };
}

/** A binormal points where the stored V grows, and the model's bitangent points up the picture. */
function signedTangents(
  tangent: Attribute,
  normal: Attribute | undefined,
  binormal: Attribute | undefined,
  space: Space,
): Attribute {
  const signed = resized(tangent, 4);
  const keepsType = signed.array instanceof Int8Array || signed.array instanceof Int16Array;
  const array = keepsType ? signed.array : float32Of(signed);
  const one = keepsType ? 2 ** (8 * array.BYTES_PER_ELEMENT - 1) - 1 : 1;
  for (let at = 3; at < array.length; at += 4) array[at] = one;
  const result = keepsType ? signed : { array, size: 4 };
  if (!normal || !binormal) return result;
  const [expected, found] = [binormalsOf(float32Of(normal), float32Of(result), 1), float32Of(binormal)];
  for (let at = 0, w = 3; at < found.length; at += 3, w += 4) {
    const agreement = expected[at] * found[at] + expected[at + 1] * found[at + 1] + expected[at + 2] * found[at + 2];
    if (space.vFromTop ? agreement > 0 : agreement < 0) array[w] = -one;
  }
  return result;
}

/** Bytes become 16 bits, which is enough to tell all their linear values apart. */
function linearColors(stored: Attribute): Attribute {
  const { array, size } = resized(stored, Math.min(stored.size, 4));
  if (!(array instanceof Uint8Array)) {
    return { array: mapColors(float32Of({ ...stored, array, size }), size, srgbToLinear), size };
  }
  const table = Uint16Array.from({ length: 256 }, (_, byte) => Math.round(srgbToLinear(byte / 255) * 0xffff));
  const linear = new Uint16Array(array.length);
  for (let at = 0; at < array.length; at++) linear[at] = at % size === 3 ? array[at] * 257 : table[array[at]];
  return { array: linear, size, normalized: true };
}
