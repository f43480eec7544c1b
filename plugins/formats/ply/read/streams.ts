import { flipV } from "../../../../core/internal.ts";
import { type Attribute, type Attributes, fullScale, srgbToLinear } from "../../../../core/mod.ts";
import { narrowPositions } from "../../_shared/plain_meshes.ts";
import type { Element, Property } from "../file/document.ts";

/** Hands out an element's properties by name, and remembers which nothing has asked for. */
export class Columns {
  readonly unused: Set<Property>;

  constructor(readonly element: Element) {
    this.unused = new Set(element.properties);
  }

  list(...names: string[]): Property | undefined {
    const property = this.element.properties.find(({ name, list }) => list && names.includes(name));
    if (property) this.unused.delete(property);
    return property;
  }

  /** The first spelling, such as "x y z", whose properties are all there. */
  scalars(...spellings: string[]): Property[] | undefined {
    for (const spelling of spellings) {
      const found = spelling.split(" ").map((wanted) =>
        this.element.properties.find(({ name, list }) => !list && name === wanted)
      );
      if (!found.every((property) => property !== undefined)) continue;
      for (const property of found) this.unused.delete(property);
      return found;
    }
  }

  /** Linear colours. Integers run to their type's largest value, and floats to 1 or to 255. */
  colors(): Attribute | undefined {
    const rgb = this.scalars("red green blue", "diffuse_red diffuse_green diffuse_blue", "r g b");
    if (!rgb) return undefined;
    const [alpha] = this.scalars("alpha", "diffuse_alpha", "a") ?? [];
    const fullOf = (channels: Property[]): number => {
      const [{ values }] = channels,
        runsPast = (level: number): boolean => channels.some(({ values }) => values.some((value) => value > level));
      return values.BYTES_PER_ELEMENT === 2 && runsPast(255)
        ? fullScale(values)!
        : fullScale(values) || runsPast(1.5)
        ? 255
        : 1;
    };
    const [full, fullAlpha] = [fullOf(rgb), alpha ? fullOf([alpha]) : 1];
    // Scanners fill an alpha that they do not use with 0.
    const fades = alpha?.values.some((value) => value < fullAlpha) && alpha.values.some(Boolean);
    const size = fades ? 4 : 3, array = interleaved(Float32Array, fades ? [...rgb, alpha] : rgb);
    for (let at = 0; at < array.length; at++) {
      array[at] = at % size === 3 ? array[at] / fullAlpha : srgbToLinear(array[at] / full);
    }
    return { array, size };
  }
}

function interleaved<Storage extends Float32Array | Float64Array>(
  type: new (length: number) => Storage,
  columns: Property[],
): Storage {
  const array = new type(columns[0].values.length * columns.length);
  columns.forEach(({ values }, k) => {
    for (let row = 0; row < values.length; row++) array[row * columns.length + k] = values[row];
  });
  return array;
}

/** The streams of the vertex element; undefined without positions. Any other single number becomes a custom stream. */
export function vertexStreams(columns: Columns): Attributes | undefined {
  const xyz = columns.scalars("x y z");
  if (!xyz) return undefined;
  const attributes: Attributes = {
    position: xyz.every(({ type }) => type === "float")
      ? { array: interleaved(Float32Array, xyz), size: 3 }
      : narrowPositions(interleaved(Float64Array, xyz)),
  };
  const normals = columns.scalars("nx ny nz", "normal_x normal_y normal_z");
  // Programs that have no normals may still write the columns, as zeros.
  if (normals?.some(({ values }) => values.some(Boolean))) {
    attributes.normal = { array: interleaved(Float32Array, normals), size: 3 };
  }
  const uvs = columns.scalars("s t", "u v", "texture_u texture_v", "texture_s texture_t");
  if (uvs) flipV((attributes.uv0 = { array: interleaved(Float32Array, uvs), size: 2 }).array);
  const colors = columns.colors();
  if (colors) attributes.color0 = colors;
  for (const property of columns.unused) {
    if (property.list || !property.name) continue;
    attributes[`custom:${property.name}`] = { array: property.values, size: 1 };
    columns.unused.delete(property);
  }
  return attributes;
}
