import { smoothNormals, triangulatePolygons } from "../../../../core/geometry/mod.ts";
import { flipV, gather, spend } from "../../../../core/internal.ts";
import {
  allocateIndices,
  type Attribute,
  type Attributes,
  createPrimitive,
  type IndexArray,
  type Primitive,
  type ReadContext,
  srgbToLinear,
} from "../../../../core/mod.ts";
import { classify } from "../../../edits/equal_vertices.ts";
import { concatenated, renumber } from "../../../edits/primitives.ts";
import { narrowPositions } from "../../_shared/plain_meshes.ts";
import type { Batch, ObjDocument } from "../file/parse_obj.ts";

/** Makes primitives from a file's lists. A corner names a position, a UV and a normal apart, where a vertex has all. */
export class Geometry {
  readonly #placed: Attributes;
  readonly #uvs: Attribute;
  readonly #normals: Attribute;
  /** The primitives that await normals, each with a position's number and a smoothing group for each vertex. */
  readonly #unsmoothed = new Map<Primitive, Float64Array>();
  #flatFaces = 0;

  constructor({ positions, colors, uvs, normals }: ObjDocument, private readonly context: ReadContext) {
    this.#placed = { position: narrowPositions(positions.values) };
    if (colors.length) this.#placed.color0 = linearColors(colors.values, positions.length / 3);
    this.#uvs = { array: uvs.values, size: 2 };
    this.#normals = { array: normals.values, size: 3 };
    flipV(this.#uvs.array);
  }

  /** A file without elements is a cloud of all its vertices. */
  pointCloud(): Primitive {
    const attributes = { ...this.#placed };
    spend(this.context.limits, "vertices", attributes.position.array.length / 3, "vertices");
    if (this.#normals.array.length === attributes.position.array.length) attributes.normal = this.#normals;
    return createPrimitive({ mode: "points", attributes });
  }

  async primitiveOf(batch: Batch): Promise<Primitive> {
    const [positions, uvs, normals] = batch.corners.map(({ values }) => values);
    const { mode, sizes: { values: sizes } } = batch;
    const smoothing = mode === "triangles" && !normals.length ? this.#smoothingOf(batch) : undefined;
    const keys = [positions, uvs, smoothing ?? normals].filter(({ length }) => length);
    const { classOf, firsts } = classify(keys.map((array) => ({ array, size: 1 })));
    spend(this.context.limits, "vertices", firsts.length, "vertices");

    const pick = (list: Attribute, numbers: Uint32Array): Attribute =>
      gather(list, firsts.map((corner) => numbers[corner]));
    const { position, color0 } = this.#placed;
    const attributes: Attributes = { position: pick(position, positions) };
    if (color0) attributes.color0 = pick(color0, positions);
    if (uvs.length) attributes.uv0 = pick(this.#uvs, uvs);
    if (normals.length) attributes.normal = pick(this.#normals, normals);
    const corners = allocateIndices(classOf.length, firsts.length);
    corners.set(classOf);
    if (mode !== "triangles") {
      return createPrimitive({ mode, attributes, indices: mode === "lines" ? segmentsOf(corners, sizes) : corners });
    }

    const polygons = corners.length > 3 * sizes.length
      ? await triangulatePolygons(attributes.position.array, sizes, corners, this.context.limits)
      : undefined;
    const primitive = createPrimitive({
      attributes,
      indices: polygons?.triangles ?? corners,
      ...(polygons && { polygons }),
    });
    if (!smoothing) return primitive;
    const pairs = new Float64Array(firsts.length * 2).map((_, at) => (at & 1 ? smoothing : positions)[firsts[at >> 1]]);
    this.#unsmoothed.set(primitive, pairs);
    return primitive;
  }

  /** Smoothing runs across UV seams and materials, so it is done last, on one vertex for each position and group. */
  addSmoothNormals(): void {
    const pairs = concatenated(Float64Array, [...this.#unsmoothed.values()]);
    const { classOf, firsts } = classify([{ array: pairs, size: 2 }]);
    let start = 0;
    const parts = Array.from(this.#unsmoothed, ([primitive, { length }]) => {
      return { primitive, shared: classOf.subarray(start, start += length / 2) };
    });
    const triangles = parts.map(({ primitive, shared }) => renumber(primitive.indices, shared, firsts.length));
    const positions = gather(this.#placed.position, firsts.map((vertex) => pairs[vertex * 2]));
    const normals = { array: smoothNormals(positions.array, concatenated(Uint32Array, triangles)), size: 3 };
    for (const { primitive, shared } of parts) primitive.attributes.normal = gather(normals, shared);
  }

  /** For each corner, its smoothing group; a flat face gets one of its own. Undefined when all are flat. */
  #smoothingOf({ smoothing: { values: groups }, sizes: { values: sizes }, corners }: Batch): Float64Array | undefined {
    if (!groups.some(Boolean)) return undefined;
    const ofCorners = new Float64Array(corners[0].length);
    for (let face = 0, at = 0; face < sizes.length; face++) {
      ofCorners.fill(groups[face] || -++this.#flatFaces, at, at += sizes[face]);
    }
    return ofCorners;
  }
}

function segmentsOf(corners: IndexArray, sizes: Uint32Array): IndexArray {
  const segments = new Uint32Array(2 * (corners.length - sizes.length));
  for (let line = 0, start = 0, at = 0; line < sizes.length; start += sizes[line++]) {
    for (let corner = start + 1; corner < start + sizes[line]; corner++) {
      segments[at++] = corners[corner - 1];
      segments[at++] = corners[corner];
    }
  }
  return segments;
}

/** Colours run to 1 or, from some scanners, to 255. A vertex without one is white. */
function linearColors(stored: Float32Array, count: number): Attribute {
  const full = stored.some((value) => value > 1.5) ? 255 : 1;
  const size = stored.some((value, at) => at % 4 === 3 && value < full) ? 4 : 3;
  const array = new Float32Array(count * size).fill(1);
  for (let at = 0; at < stored.length; at++) {
    const k = at & 3, value = stored[at] / full;
    if (k < size && !Number.isNaN(value)) array[(at >> 2) * size + k] = k === 3 ? value : srgbToLinear(value);
  }
  return { array, size };
}
