import { smoothNormals } from "../../../../core/geometry/smooth_normals.ts";
import {
  type AttributeName,
  type Mesh,
  morphedValues,
  type Node,
  type Primitive,
  quote,
  streamsOf,
  texturesOf,
  valuesOf,
  vertexCount,
} from "../../../../core/mod.ts";
import { spendBytes, spendOnRepeats } from "../../_shared/costs.ts";
import { PRIMITIVES, STREAMS, withNumbers } from "../file/blocks/enums.ts";
import type { Floats } from "../file/blocks/field_reader.ts";
import { geometryBlock, primitiveBlock, type Stream } from "../file/blocks/geometry.ts";
import { arraysOf, tessellation } from "../shared/bookkeeping.ts";
import { primitive as sourceShape } from "../native.ts";
import { withHandedness } from "../shared/handedness.ts";
import { mirrorInPlace } from "../shared/space.ts";
import type { BlockList } from "./block_list.ts";
import type { Rig } from "./rig.ts";

const BYTES_OF_A_MATERIAL = 64;

/** Counts the geometry that these nodes and meshes come to. */
export function spendOnGeometry(nodes: readonly Node[], spare: readonly Mesh[], blocks: BlockList): void {
  const { limits } = blocks.context;
  // An instance lists a material for each primitive.
  spendBytes(limits, nodes.reduce((sum, { mesh }) => sum + (mesh?.primitives.length ?? 0), 0) * BYTES_OF_A_MATERIAL);
  const plain = new Set(
    nodes.flatMap(({ mesh, weights }) => mesh && !weights?.some(Boolean) ? mesh : []).concat(spare),
  );
  const meshes = new Map(Array.from(plain, (mesh) => [keyOf(mesh, [], blocks), mesh]));
  for (const { mesh, weights } of nodes) {
    if (mesh && weights?.some(Boolean)) meshes.set(`${blocks.numberOf(mesh)} ${weights}`, mesh);
  }
  spendOnRepeats(limits, meshes.values().flatMap(({ primitives }) => primitives));
}

const needsUvs = ({ primitives }: Mesh): boolean =>
  primitives.some(({ attributes, material }) => attributes.uv0 || (material && texturesOf(material).length));

/** Equal for meshes that differ only in their materials. */
function keyOf(mesh: Mesh, weights: readonly number[], blocks: BlockList): string {
  const sources = mesh.primitives.map((part) => [
    blocks.numberOf(part.indices),
    streamsOf(part.attributes).map(([kind, { array, ...decoding }]) => [kind, blocks.numberOf(array), decoding]),
    part.extras,
  ]);
  const morphed = weights.some(Boolean) && [blocks.numberOf(mesh), weights];
  return JSON.stringify([mesh.name, mesh.extras, needsUvs(mesh), morphed, sources]);
}

/** A mesh with its morph weights applied. Meshes that differ only in their materials share one block. */
export function addGeometry(mesh: Mesh, weights: readonly number[], rig: Rig | undefined, blocks: BlockList): number {
  const { name, extras, primitives } = mesh;
  return blocks.once(keyOf(mesh, weights, blocks), () => {
    if (keepsShape(mesh)) {
      return blocks.add(primitiveBlock, { name, extras, ...withNumbers(PRIMITIVES, sourceShape.get(mesh)!) });
    }
    // Away3D would carry a stream that one sub-geometry lacks over from the one before.
    const needs = {
      uvs: needsUvs(mesh),
      normals: primitives.some(({ attributes }) => attributes.normal),
      rig,
    };
    const parts = primitives.map((part) => ({
      streams: streamsFor(part, weights, needs, blocks),
      extras: part.extras,
    }));
    return blocks.add(geometryBlock, { name, extras, properties: {}, parts });
  });
}

/** Whether a mesh is still exactly the primitive that it was tessellated from. */
function keepsShape(mesh: Mesh): boolean {
  const made = tessellation.get(mesh);
  if (!made || !sourceShape.get(mesh) || mesh.primitives.length !== 1 || mesh.morphNames.length) return false;
  const [part] = mesh.primitives;
  const arrays = arraysOf(part);
  return arrays.length === made.length && arrays.every((array) => made.includes(array)) &&
    streamsOf(part.attributes).every(([, { scale, offset }]) => !scale && !offset);
}

/** A new array of triples in the file's space and precision. */
export function storedTriples(values: Floats, blocks: BlockList): Floats {
  return mirrorInPlace(blocks.doubles.geometry ? new Float64Array(values) : new Float32Array(values));
}

function streamsFor(
  part: Primitive,
  weights: readonly number[],
  needs: { uvs: boolean; normals: boolean; rig?: Rig },
  blocks: BlockList,
): Stream[] {
  const { attributes, indices } = part;
  const Storage = blocks.doubles.geometry ? Float64Array : Float32Array;
  const valuesIn = (name: AttributeName): Floats | undefined =>
    attributes[name] && (weights.some(Boolean) ? morphedValues(part, name, weights) : valuesOf(attributes[name]));
  const positions = valuesIn("position")!;
  const streams: Stream[] = [
    { kind: STREAMS.position, values: storedTriples(positions, blocks) },
    { kind: STREAMS.indices, values: storedIndices(part) },
  ];
  if (needs.uvs) {
    const uvs = valuesIn("uv0") ?? new Storage(vertexCount(part) * 2);
    streams.push({ kind: STREAMS.uv, values: uvs instanceof Storage ? uvs : new Storage(uvs) });
  }
  if (needs.normals) {
    const normals = valuesIn("normal") ?? smoothNormals(positions, indices);
    streams.push({ kind: STREAMS.normal, values: storedTriples(normals, blocks) });
  }
  const tangents = valuesIn("tangent");
  if (tangents) {
    const values = new Storage(positions.length);
    for (let from = 0, to = 0; to < values.length; from++) if (from % 4 !== 3) values[to++] = tangents[from];
    const derived = part.material?.textures.normal && withHandedness(values, valuesIn("uv0"), indices).array;
    if (derived && indices.some((vertex) => derived[vertex * 4 + 3] * tangents[vertex * 4 + 3] < 0)) {
      const outcome = `so bumps of material ${
        quote(part.material!.name)
      } may look like dents; tangents:overwrite=true makes them agree`;
      blocks.context.warn(
        "lost-attribute",
        `AWD takes the sign of a tangent from the UVs, and some differ, ${outcome}`,
      );
    }
    streams.push({ kind: STREAMS.tangent, values: mirrorInPlace(values) });
  }
  return needs.rig ? [...streams, ...influenceStreams(part, needs.rig, Storage)] : streams;
}

/** Narrows the indices and turns the triangles round in one pass. */
function storedIndices({ indices }: Primitive): Uint16Array {
  const stored = new Uint16Array(indices.length);
  for (let at = 0; at < indices.length; at += 3) {
    stored[at] = indices[at];
    stored[at + 1] = indices[at + 2];
    stored[at + 2] = indices[at + 1];
  }
  return stored;
}

/** Every vertex gets the rig's number of influences. One without a skin follows the still joint, which is joint 0. */
function influenceStreams(part: Primitive, rig: Rig, Storage: new (length: number) => Floats): Stream[] {
  const { influences } = rig;
  const count = vertexCount(part);
  const [joints, weights] = [new Uint16Array(count * influences), new Storage(count * influences)];
  if (part.skin) {
    const { array: slots, size } = part.attributes.joints!;
    const shares = valuesOf(part.attributes.weights!);
    for (let vertex = 0; vertex < count; vertex++) {
      for (let k = 0, from = vertex * size, to = vertex * influences; k < size && shares[from] > 0; k++, from++, to++) {
        joints[to] = rig.places.get(slots[from])!;
        weights[to] = shares[from];
      }
    }
  } else for (let vertex = 0; vertex < count; vertex++) weights[vertex * influences] = 1;
  return [{ kind: STREAMS.joints, values: joints }, { kind: STREAMS.weights, values: weights }];
}
