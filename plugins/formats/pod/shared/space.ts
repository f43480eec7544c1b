// How a file's units, UVs and colours differ from the scene model's.
import { flipV } from "../../../../core/internal.ts";
import { type Attribute, float32Of } from "../../../../core/mod.ts";

export interface Space {
  /** Metres in one unit of the file. */
  units: number;
  /** Whether V runs from the top, as in the scene model. Only the export options tell. */
  vFromTop: boolean;
}

export function spaceOf(units: number = 1, exportOptions: string = ""): Space {
  return { units: units > 0 && units < Infinity ? units : 1, vFromTop: exportOptions.includes("bFlipTextureV=1") };
}

/** UVs with V measured from the other edge. Normalized unsigned integers keep their type. */
export function withFlippedV(uv: Attribute, mayChange: boolean = false): Attribute {
  const { normalized, scale, offset, size } = uv;
  const packed = normalized && !scale && !offset && (uv.array instanceof Uint8Array || uv.array instanceof Uint16Array);
  const values = packed ? uv.array : float32Of(uv);
  const array = values === uv.array && !mayChange ? values.slice() : values;
  flipV(array, size);
  return packed ? { array, size, normalized } : { array, size };
}

/** A copy of `values`, in vertices of `size` components, with the first three of each passed through `transfer`. */
export function mapColors(values: Float32Array, size: number, transfer: (value: number) => number): Float32Array {
  return values.map((value, at) => at % size === 3 ? value : transfer(value));
}

/** The cross product of each normal and tangent, times the tangent's w and `sign`. */
export function binormalsOf(normals: Float32Array, tangents: Float32Array, sign: number): Float32Array {
  const binormals = new Float32Array(normals.length);
  for (let n = 0, t = 0; n < normals.length; n += 3, t += 4) {
    const factor = sign * tangents[t + 3];
    binormals[n] = factor * (normals[n + 1] * tangents[t + 2] - normals[n + 2] * tangents[t + 1]);
    binormals[n + 1] = factor * (normals[n + 2] * tangents[t] - normals[n] * tangents[t + 2]);
    binormals[n + 2] = factor * (normals[n] * tangents[t + 1] - normals[n + 1] * tangents[t]);
  }
  return binormals;
}
