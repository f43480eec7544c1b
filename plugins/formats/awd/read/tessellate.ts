import { fitsFloat32 } from "../../../../core/internal.ts";
import { allocateIndices, checkLimit, createPrimitive, type Primitive, quote } from "../../../../core/mod.ts";
import { PRIMITIVES, withNames } from "../file/blocks/enums.ts";
import type { PrimitiveBlock } from "../file/blocks/geometry.ts";
import { arraysOf, tessellation } from "../shared/bookkeeping.ts";
import { type AwdPrimitive, primitive } from "../native.ts";
import type { Geometry } from "./assets.ts";
import type { Library } from "./library.ts";
import { type Patch, patchesOf } from "./shapes.ts";

export function addPrimitive({ name, type, values, extras }: PrimitiveBlock, library: Library): void {
  const { context, block: { offset } } = library;
  const shape = withNames(PRIMITIVES, type, values) as AwdPrimitive;
  const patches = patchesOf(shape);
  const geometry: Geometry = { name, extras, parts: [], jointsNeeded: 0, offset };
  library.add("geometry", geometry);
  if (!patches) return context.warn("lost-mesh", `primitive ${quote(name)} has the unknown type ${type}; left it out`);
  for (const { columns, rows } of patches) {
    checkLimit(context.limits, "segments", Math.max(columns, rows), `segments of ${quote(name)}`, { offset });
  }
  const vertices = patches.reduce((sum, { columns, rows }) => sum + (columns + 1) * (rows + 1), 0);
  library.countVertices(vertices);
  // A vertex has eight floats, and up to six indices of the same size.
  library.countCopies({ floats: vertices * 14 }, offset);
  if (shape.properties.surfaceClosed === false) {
    library.noteOn(geometry, "cylinder", "Away3D always builds the side of");
  }
  library.defer(() => {
    const part = tessellate(patches, vertices, shape.properties);
    if (!part.attributes.position.array.every(fitsFloat32)) {
      throw library.error(`${quote(name)} is too large for float32`, offset);
    }
    geometry.parts.push(part);
    primitive.set(geometry, shape);
    tessellation.set(geometry, arraysOf(part));
  });
}

/** The patches as one primitive in the scene's space. */
function tessellate(patches: Patch[], vertices: number, properties: AwdPrimitive["properties"]): Primitive {
  const [positions, normals, uvs] = [3, 3, 2].map((size) => new Float32Array(vertices * size));
  const indices = allocateIndices(6 * patches.reduce((sum, { columns, rows }) => sum + columns * rows, 0), vertices);
  const [scaleU, scaleV] = [Number(properties.scaleU ?? 1), Number(properties.scaleV ?? 1)];
  const yUp = properties.yUp !== false;
  let vertex = 0;
  let corner = 0;
  // Laying a shape down takes (x, y, z) to (x, z, -y). Then z is negated, as everywhere.
  const put = (array: Float32Array, x: number, y: number, z: number): void => {
    array[vertex * 3] = x;
    array[vertex * 3 + 1] = yUp ? y : z;
    array[vertex * 3 + 2] = yUp ? 0 - z : y;
  };
  for (const { columns, rows, vertexAt, pointed = [false, false], reversed } of patches) {
    const triangle = (a: number, b: number, c: number): void => {
      indices[corner++] = a;
      indices[corner++] = reversed ? b : c;
      indices[corner++] = reversed ? c : b;
    };
    for (let row = 0; row <= rows; row++) {
      for (let column = 0; column <= columns; column++, vertex++) {
        const [x, y, z, nx, ny, nz, u, v] = vertexAt(column, row);
        put(positions, x, y, z);
        put(normals, nx, ny, nz);
        uvs[vertex * 2] = u * scaleU;
        uvs[vertex * 2 + 1] = v * scaleV;
        if (row === 0 || column === 0) continue;
        const above = vertex - columns - 1;
        if (!(pointed[1] && row === rows)) triangle(vertex, vertex - 1, above - 1);
        if (!(pointed[0] && row === 1)) triangle(vertex, above - 1, above);
      }
    }
  }
  const [position, normal] = [positions, normals].map((array) => ({ array, size: 3 }));
  return createPrimitive({
    attributes: { position, normal, uv0: { array: uvs, size: 2 } },
    shading: "smooth",
    indices: indices.subarray(0, corner),
  });
}
