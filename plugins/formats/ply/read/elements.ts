// Faces, strips and edges as primitives.
import { triangulatePolygons } from "../../../../core/geometry/mod.ts";
import { flipV, OBJECT_BYTES, placeInWords, spend } from "../../../../core/internal.ts";
import {
  type Attributes,
  compactVertices,
  createPrimitive,
  type Material,
  MeshkilnError,
  type NumberArray,
  type Primitive,
  type ReadContext,
  remapVertices,
  streamsOf,
  vertexCount,
} from "../../../../core/mod.ts";
import { classify } from "../../../edits/equal_vertices.ts";
import { Growing } from "../../_shared/growing.ts";
import type { Element } from "../file/document.ts";
import type { Columns } from "./streams.ts";

const CORNER_LISTS = ["vertex_indices", "vertex_index"];

/** A header can declare thousands of streams, and each is copied with its vertex. */
function spendOnCopy(attributes: Attributes, vertices: number, { limits }: ReadContext): void {
  const bytes = streamsOf(attributes)
    .reduce((sum, [, { array, size }]) => sum + OBJECT_BYTES + vertices * size * array.BYTES_PER_ELEMENT, 0);
  spend(limits, "decompressedBytes", bytes, "bytes that its vertices take");
}

function vertexNumbers(values: NumberArray, attributes: Attributes, { name, place }: Element): Uint32Array {
  const count = vertexCount({ attributes }), numbers = new Uint32Array(values);
  for (let at = 0; at < values.length; at++) {
    if (numbers[at] === values[at] && numbers[at] < count) continue;
    const message = `the ${name} rows that start${placeInWords(place!())} name vertex ${
      values[at]
    }, but there are ${count}`;
    throw new MeshkilnError("malformed", message, place!());
  }
  return numbers;
}

export async function facePrimitives(
  columns: Columns,
  shared: Attributes,
  materials: Material[],
  context: ReadContext,
): Promise<Primitive[]> {
  const list = columns.list(...CORNER_LISTS);
  if (!list) return [];
  const sizes = list.list!.sizes as Uint32Array;
  const { attributes, indices: corners } = withFaceStreams(
    columns,
    shared,
    sizes,
    vertexNumbers(list.values, shared, columns.element),
    context,
  );
  const [pictures] = columns.scalars("texnumber") ?? [];
  const pictureOf = (face: number): number => {
    const number = pictures?.values[face] ?? (attributes.uv0 ? 0 : -1);
    return materials[number] ? number : -1;
  };

  // A counting sort by picture, which also leaves out what has too few corners to be a face.
  const groups = Array.from({ length: materials.length + 1 }, () => ({ faces: 0, corners: 0 }));
  sizes.forEach((size, face) => {
    const group = groups[pictureOf(face) + 1];
    if (size >= 3) [group.faces, group.corners] = [group.faces + 1, group.corners + size];
  });
  const parts = groups.map(({ faces, corners }) => ({
    sizes: new Uint32Array(faces),
    corners: new Uint32Array(corners),
    face: 0,
    at: 0,
  }));
  for (let face = 0, start = 0; face < sizes.length; start += sizes[face++]) {
    if (sizes[face] < 3) continue;
    const part = parts[pictureOf(face) + 1];
    for (let k = 0; k < sizes[face]; k++) part.corners[part.at++] = corners[start + k];
    part.sizes[part.face++] = sizes[face];
  }
  const kept = parts.reduce((sum, { face }) => sum + face, 0);
  if (kept < sizes.length) context.note("ignored-data", `ignored ${sizes.length - kept} faces of fewer than 3 corners`);

  for (const { face, at } of parts) {
    if (face > 0 && face < kept) spendOnCopy(attributes, Math.min(at, vertexCount({ attributes })), context);
  }

  const primitives: Primitive[] = [];
  for (const [at, part] of parts.entries()) {
    if (part.face === 0) continue;
    const whole = createPrimitive({
      attributes: { ...attributes },
      indices: part.corners,
      material: materials[at - 1],
    });
    const primitive = part.face < kept ? compactVertices(whole) : whole;
    if (part.at > 3 * part.face) {
      primitive.polygons = await triangulatePolygons(
        primitive.attributes.position.array,
        part.sizes,
        primitive.indices,
        context.limits,
      );
      primitive.indices = primitive.polygons.triangles;
    }
    primitives.push(primitive);
  }
  return primitives;
}

/** Faces may have colours, and UVs for each corner. A vertex whose corners differ in those becomes several. */
function withFaceStreams(
  columns: Columns,
  shared: Attributes,
  sizes: Uint32Array,
  corners: Uint32Array,
  context: ReadContext,
): Primitive {
  const whole = createPrimitive({ attributes: shared, indices: corners });
  const ofCorners: Omit<Attributes, "position"> = {};
  const uvs = columns.list("texcoord"), colors = shared.color0 ? undefined : columns.colors();
  if (uvs?.values.length) {
    const array = new Float32Array(corners.length * 2);
    for (let face = 0, from = 0, to = 0; face < sizes.length; from += uvs.list!.sizes[face], to += 2 * sizes[face++]) {
      for (let k = Math.min(uvs.list!.sizes[face], 2 * sizes[face]); k-- > 0;) array[to + k] = uvs.values[from + k];
    }
    flipV(array);
    ofCorners.uv0 = { array, size: 2 };
  }
  if (colors) {
    const { size } = colors, array = new Float32Array(corners.length * size);
    for (let face = 0, to = 0; face < sizes.length; face++) {
      for (let k = 0; k < sizes[face] * size; k++) array[to++] = colors.array[face * size + k % size];
    }
    ofCorners.color0 = { array, size };
  }
  if (!ofCorners.uv0 && !ofCorners.color0) return whole;
  const perCorner = { position: { array: corners, size: 1 }, ...ofCorners };
  const { classOf, firsts } = classify(Object.values(perCorner));
  spendOnCopy(shared, firsts.length, context);
  spend(context.limits, "vertices", Math.max(0, firsts.length - vertexCount(whole)), "vertices");
  const { position: sources, ...own } = remapVertices({ ...whole, attributes: perCorner }, firsts, classOf).attributes;
  const split = remapVertices(whole, sources.array as Uint32Array, classOf);
  return { ...split, attributes: { ...split.attributes, ...own } };
}

/** Each row holds strips, with -1 between them. */
export function stripPrimitives(columns: Columns, attributes: Attributes): Primitive[] {
  const { values, list } = columns.list(...CORNER_LISTS) ?? {};
  if (!values || !list) return [];
  const corners = new Growing(Float64Array);
  for (let row = 0, at = 0; row < list.sizes.length; row++) {
    for (let length = 0, end = at + list.sizes[row]; at < end; at++) {
      length = values[at] === -1 ? 0 : length + 1;
      if (length < 3) continue;
      // Every second triangle is turned, so that all face the same way.
      const turn = (length - 1) & 1;
      corners.push(values[at - 2 + turn]);
      corners.push(values[at - 1 - turn]);
      corners.push(values[at]);
    }
  }
  const indices = vertexNumbers(corners.values, attributes, columns.element);
  return [createPrimitive({ attributes: { ...attributes }, indices })];
}

export function edgePrimitives(columns: Columns, attributes: Attributes): Primitive[] {
  const ends = columns.scalars("vertex1 vertex2")?.map(({ values }) =>
    vertexNumbers(values, attributes, columns.element)
  );
  if (!ends) return [];
  const indices = new Uint32Array(ends[0].length * 2).map((_, at) => ends[at & 1][at >> 1]);
  return [createPrimitive({ mode: "lines", attributes: { ...attributes }, indices })];
}
