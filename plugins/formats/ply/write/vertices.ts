import { flipV, spend } from "../../../../core/internal.ts";
import {
  type AttributeName,
  float32Of,
  type Limits,
  type NumberArray,
  type Primitive,
  streamsOf,
  valuesOf,
  vertexCount,
} from "../../../../core/mod.ts";
import { srgbColorsOf } from "../../_shared/plain_meshes.ts";
import { type Element, type Property, type TypeName, TYPES } from "../file/document.ts";

export const blends = ({ material }: Primitive): boolean => material !== undefined && material.alphaMode !== "opaque";

/** The vertices of all primitives, with every stream that any has. Materials' colours go into the vertex colours. */
export function vertexElement(primitives: Primitive[], limits: Limits): Element {
  const count = primitives.reduce((sum, primitive) => sum + vertexCount(primitive), 0);
  const properties: Property[] = [];
  const add = (names: string[], type: TypeName, rows: (primitive: Primitive) => NumberArray | undefined): void => {
    // A stream that one primitive has is stored for all.
    const bytes = names.length * count * TYPES[type].array.BYTES_PER_ELEMENT;
    spend(limits, "decompressedBytes", bytes, "bytes of the vertices in one list");
    const columns = names.map((name) => ({ name, type, values: new TYPES[type].array(count) }));
    let start = 0;
    for (const primitive of primitives) {
      const values = rows(primitive) ?? [], length = vertexCount(primitive), size = values.length / length;
      columns.slice(0, size).forEach((column, k) => {
        for (let vertex = 0; vertex < length; vertex++) column.values[start + vertex] = values[vertex * size + k];
      });
      start += length;
    }
    properties.push(...columns);
  };
  const streams = Map.groupBy(primitives.flatMap(({ attributes }) => streamsOf(attributes)), ([name]) => name);
  const addStream = (name: AttributeName, names: string[]): void => {
    const arrays =
      streams.get(name)?.map(([, attribute]) =>
        attribute.scale || attribute.offset || attribute.normalized ? undefined : attribute.array
      ) ?? [];
    const isOf = (type: TypeName): boolean =>
      arrays.length > 0 && arrays.every((array) => array instanceof TYPES[type].array);
    const own = name.startsWith("custom:") ? (Object.keys(TYPES) as TypeName[]).find(isOf) : undefined;
    const type = own ?? (arrays.some((array) => array instanceof Float64Array) ? "double" : "float");
    add(
      names,
      type,
      ({ attributes }) => attributes[name] && (own ? attributes[name].array : valuesOf(attributes[name])),
    );
  };

  addStream("position", ["x", "y", "z"]);
  if (streams.has("normal")) addStream("normal", ["nx", "ny", "nz"]);
  if (streams.has("uv0")) {
    add(["s", "t"], "float", ({ attributes: { uv0 } }) => {
      const uvs = uv0 && float32Of(uv0).slice();
      return uvs && (flipV(uvs), uvs);
    });
  }
  if (streams.has("color0") || primitives.some(({ material }) => material?.baseColor.some((value) => value !== 1))) {
    add(
      ["red", "green", "blue", ...primitives.some(blends) ? ["alpha"] : []],
      "uchar",
      (primitive) =>
        srgbColorsOf(primitive, primitive.material?.baseColor)
          .map((value, at) => at % 4 === 3 && !blends(primitive) ? 255 : Math.round(value * 255)),
    );
  }
  for (const [name, users] of streams) {
    if (!name.startsWith("custom:")) continue;
    const size = Math.max(...new Set(users.map(([, { size }]) => size)));
    let stem = name.slice("custom:".length).replace(/[^!-~]|^#|\\$/g, "_");
    while (properties.some((taken) => taken.name === stem)) stem += "_";
    addStream(name, size === 1 ? [stem] : Array.from({ length: size }, (_, k) => `${stem}_${k}`));
  }
  return { name: "vertex", count, properties };
}
