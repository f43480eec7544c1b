// The material extensions that are carried from glTF to glTF, with the range of each number so that output validates.
import { clamp } from "../../../../core/internal.ts";
import type { JsonObject } from "../native.ts";
import { SPECULAR_GLOSSINESS } from "../file/tables.ts";
import type { Fields } from "../file/fields.ts";

type Range = readonly [low: number, high: number, components?: number];

const UNIT: Range = [0, 1];
const COLOR: Range = [0, 1, 3];
const POSITIVE: Range = [0, Infinity];

export const MATERIAL_EXTENSIONS: ReadonlyMap<string, Record<string, Range>> = new Map(
  Object.entries<Record<string, Range>>({
    KHR_materials_anisotropy: { anisotropyStrength: UNIT, anisotropyRotation: [-Infinity, Infinity] },
    KHR_materials_clearcoat: { clearcoatFactor: UNIT, clearcoatRoughnessFactor: UNIT },
    KHR_materials_diffuse_transmission: { diffuseTransmissionFactor: UNIT, diffuseTransmissionColorFactor: COLOR },
    KHR_materials_dispersion: { dispersion: POSITIVE },
    KHR_materials_ior: { ior: [1, Infinity] },
    KHR_materials_iridescence: {
      iridescenceFactor: UNIT,
      iridescenceIor: [1, Infinity],
      iridescenceThicknessMinimum: POSITIVE,
      iridescenceThicknessMaximum: POSITIVE,
    },
    KHR_materials_sheen: { sheenColorFactor: COLOR, sheenRoughnessFactor: UNIT },
    KHR_materials_specular: { specularFactor: UNIT, specularColorFactor: [0, Infinity, 3] },
    KHR_materials_transmission: { transmissionFactor: UNIT },
    KHR_materials_volume: {
      thicknessFactor: POSITIVE,
      attenuationDistance: [1e-30, Infinity],
      attenuationColor: COLOR,
    },
    [SPECULAR_GLOSSINESS]: { diffuseFactor: [0, 1, 4], specularFactor: COLOR, glossinessFactor: UNIT },
  }),
);

/** The numbers of a known extension, checked and held to their ranges. */
export function boundedFactors(extension: Fields, ranges: Record<string, Range>): JsonObject {
  const factors: JsonObject = {};
  for (const [key, [low, high, components]] of Object.entries(ranges)) {
    if (!extension.has(key)) continue;
    // An index of refraction of 0 has a meaning of its own.
    const bound = (value: number): number => key === "ior" && value === 0 ? 0 : clamp(value, low, high);
    factors[key] = components
      ? extension.numbers<number[]>(key, components)!.map(bound)
      : bound(extension.number(key)!);
  }
  return factors;
}
