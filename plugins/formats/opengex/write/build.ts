// Shorthand for making structures.
import { MeshkilnError } from "../../../../core/mod.ts";
import type { Attribs } from "../native.ts";
import type { CustomStructure, DataStructure, PropertyValue, Structure } from "../file/mod.ts";

export type Properties = Record<string, PropertyValue | undefined>;

/** Properties that are undefined are left out. */
export function custom(
  identifier: string,
  properties: Properties,
  children: Structure[],
  name?: string,
): CustomStructure {
  const given = new Map<string, PropertyValue>();
  for (const key in properties) if (properties[key] !== undefined) given.set(key, properties[key]);
  return { identifier, name, properties: given, children };
}

/** Floats in subarrays of `width`, or in a flat list if that is 1. */
export function floats(values: ArrayLike<number>, width: number = values.length): DataStructure {
  const array = values instanceof Float32Array ? values : new Float32Array(values);
  demandFinite(array);
  return { type: "float", size: width > 1 ? width : undefined, values: array };
}

/** Sums, products and inverses of the scene's numbers can outgrow a float. */
export function demandFinite(values: ArrayLike<number>): void {
  for (let at = 0; at < values.length; at++) {
    if (Number.isFinite(Math.fround(values[at]))) continue;
    throw new MeshkilnError(
      "unsupported",
      "the scene needs a number that is too large for the 32-bit floats of OpenGEX",
    );
  }
}

export const text = (value: string): DataStructure => ({ type: "string", values: [value] });
export const references = (labels: string[]): DataStructure => ({ type: "ref", values: labels });
export const named = (name: string): CustomStructure[] => name ? [custom("Name", {}, [text(name)])] : [];

export function attribStructures({ colors = new Map(), params = new Map() }: Partial<Attribs> = {}): CustomStructure[] {
  return [
    ...Array.from(colors, ([attrib, color]) => custom("Color", { attrib }, [floats(color)])),
    ...Array.from(params, ([attrib, value]) => custom("Param", { attrib }, [floats([value])])),
  ];
}
