import { smoothNormals } from "../../../../core/geometry/smooth_normals.ts";
import { fitsFloat32 } from "../../../../core/internal.ts";
import { type Attributes, createPrimitive, type Primitive, quote } from "../../../../core/mod.ts";
import { STREAMS } from "../file/blocks/enums.ts";
import type { Floats } from "../file/blocks/field_reader.ts";
import type { GeometryBlock, SubGeometry } from "../file/blocks/geometry.ts";
import { withHandedness } from "../shared/handedness.ts";
import { mirrorInPlace } from "../shared/space.ts";
import type { Library } from "./library.ts";

type Indices = Uint16Array | Uint32Array;

/** The block's arrays are its own, so they are turned into the scene's space where they lie. */
export function addGeometry(block: GeometryBlock, library: Library): void {
  const { name, extras } = block;
  const parts = block.parts.map((part) => primitiveOf(part, block, library));
  const jointsNeeded = parts.reduce((most, { attributes }) => Math.max(most, jointsNeededBy(attributes)), 0);
  library.add("geometry", { name, extras, parts, jointsNeeded, offset: library.block.offset });
}

/** Mirrors stored positions in place, and refuses any that is not finite. */
export function scenePositions(stored: Floats, owner: string, library: Library): Floats {
  for (let at = 0; at < stored.length; at++) {
    if (!fitsFloat32(stored[at])) throw library.error(`${quote(owner)} has a position that is not a finite number`);
  }
  return mirrorInPlace(stored);
}

function primitiveOf(
  { streams, properties: own = {}, extras }: SubGeometry,
  { name, properties }: GeometryBlock,
  library: Library,
): Primitive {
  const streamOf = <Values>(kind: number): Values | undefined =>
    streams.find((stream) => stream.kind === kind)?.values as Values | undefined;
  const positions = scenePositions(streamOf<Floats>(STREAMS.position) ?? new Float32Array(), name, library);
  const indices = streamOf<Indices>(STREAMS.indices) ?? new Uint16Array();
  const count = positions.length / 3;
  if (!Number.isInteger(count) || indices.length % 3 !== 0) {
    throw library.error(
      `${quote(name)} has ${positions.length} coordinates and ${indices.length} indices, not triples`,
    );
  }
  library.countVertices(count);
  const highest = reverseInPlace(indices);
  if (highest >= count) throw library.error(`${quote(name)} uses vertex ${highest}, but has only ${count}`);

  const fitting = (values: Floats | undefined, size: number, what: string): Floats | undefined => {
    if (!values?.length || values.length === count * size) return values?.length ? values : undefined;
    library.context.warn("lost-attribute", `dropped ${what} of ${quote(name)} that do not match its vertices`);
  };
  const stored = fitting(streamOf(STREAMS.normal), 3, "normals");
  const attributes: Attributes = {
    position: { array: positions, size: 3 },
    normal: { array: stored ? mirrorInPlace(stored) : smoothNormals(positions, indices), size: 3 },
  };
  const uvSets = [STREAMS.uv, STREAMS.secondUv].flatMap((kind) => streams.filter((stream) => stream.kind === kind))
    .flatMap(({ values }) => fitting(values as Floats, 2, "UVs") ?? []);
  uvSets.forEach((array, set) => attributes[`uv${set}`] = { array, size: 2 });
  // In Away3D the geometry's scale replaces that of a sub-geometry, which by itself divides.
  const { scaleU = 1, scaleV = 1 } = properties;
  const scale = scaleU !== 1 || scaleV !== 1 ? [scaleU, scaleV] : [1 / (own.scaleU || 1), 1 / (own.scaleV || 1)];
  if (uvSets.length) scaleInPlace(uvSets[0], scale[0], scale[1]);
  const tangents = fitting(streamOf(STREAMS.tangent), 3, "tangents");
  if (tangents) attributes.tangent = withHandedness(mirrorInPlace(tangents), uvSets[0], indices);

  const [joints, weights] = [streamOf<Uint16Array>(STREAMS.joints), streamOf<Floats>(STREAMS.weights)];
  const size = (weights?.length ?? 0) / count;
  if (joints && weights && joints.length === weights.length && Number.isInteger(size) && size > 0) {
    attributes.joints = { array: joints, size };
    attributes.weights = { array: weights, size };
  } else if (joints?.length || weights?.length) {
    library.context.warn("lost-skin", `dropped joints and weights of ${quote(name)} that do not match its vertices`);
  }
  return createPrimitive({ attributes, indices, extras, shading: "smooth" });
}

/** Turns the triangles round and finds the highest index, in one pass. */
function reverseInPlace(indices: Indices): number {
  let highest = -1;
  for (let at = 0; at < indices.length; at += 3) {
    const second = indices[at + 1], third = indices[at + 2];
    indices[at + 1] = third;
    indices[at + 2] = second;
    highest = Math.max(highest, indices[at], second, third);
  }
  return highest;
}

function scaleInPlace(uvs: Floats, scaleU: number, scaleV: number): void {
  if (scaleU === 1 && scaleV === 1) return;
  for (let at = 0; at < uvs.length; at += 2) {
    uvs[at] *= scaleU;
    uvs[at + 1] *= scaleV;
  }
}

function jointsNeededBy({ joints, weights }: Attributes): number {
  if (!joints || !weights) return 0;
  let highest = 0;
  for (let at = 0; at < joints.array.length; at++) {
    if (weights.array[at] > 0 && joints.array[at] > highest) highest = joints.array[at];
  }
  return highest + 1;
}
