// Which storage glTF allows for each kind of vertex stream, and the conversion of all others to floats.
import { type Attribute, float32Of } from "../../../../core/mod.ts";
import type { ComponentArray } from "../file/tables.ts";
import type { Elements } from "./accessors.ts";

const SIGNED = ["Int8Array", "Int16Array"];
const UNSIGNED = ["Uint8Array", "Uint16Array"];
const normalizedOf = (types: string[]): string[] => types.map((type) => `${type} normalized`);
const ANY = [...SIGNED, ...UNSIGNED, ...normalizedOf([...SIGNED, ...UNSIGNED])];

/** Besides floats: what the core specification allows, and what KHR_mesh_quantization does. */
const ALLOWED: Record<string, { core?: string[]; quantized?: string[] }> = {
  "position": { quantized: ANY },
  "normal": { quantized: normalizedOf(SIGNED) },
  "tangent": { quantized: normalizedOf(SIGNED) },
  "uv": { core: normalizedOf(UNSIGNED), quantized: ANY },
  "color": { core: normalizedOf(UNSIGNED) },
  "custom": { core: ANY },
  "position delta": { quantized: [...SIGNED, ...normalizedOf(SIGNED)] },
  "normal delta": { quantized: normalizedOf(SIGNED) },
  "tangent delta": { quantized: normalizedOf(SIGNED) },
  "custom delta": { core: ANY },
};

const storageOf = ({ array, normalized }: Attribute): string =>
  array.constructor.name + (normalized ? " normalized" : "");

/** Whether the stream is stored as integers of 8 or 16 bits. */
export const isPacked = (attribute: Attribute): boolean => ANY.includes(storageOf(attribute));

/** Whether decoding takes a factor or an addend, which an accessor cannot state. */
export const hasGrid = ({ scale, offset }: Attribute): boolean =>
  Boolean(scale?.some((factor) => factor !== 1) || offset?.some((addend) => addend !== 0));

/** The stored numbers, normalized if they were, without their factor and addend. */
export const withoutGrid = ({ array, size, normalized }: Attribute): Attribute => ({ array, size, normalized });

/** Equal for two attributes over one array exactly when they decode alike. */
export const decodingOf = ({ size, normalized = false, scale = [], offset = [] }: Attribute): string =>
  `${size} ${normalized} ${scale} ${offset}`;

export function elementsOf(attribute: Attribute, kind: string): Elements & { quantized: boolean } {
  const { size, normalized } = attribute;
  const storage = hasGrid(attribute) ? "" : storageOf(attribute);
  const core = ALLOWED[kind]?.core?.includes(storage);
  if (core || ALLOWED[kind]?.quantized?.includes(storage)) {
    return { array: attribute.array as ComponentArray, size, normalized, quantized: !core };
  }
  return { array: float32Of(attribute), size, quantized: false };
}
