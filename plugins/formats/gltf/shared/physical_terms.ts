// The material extensions that the scene has fields for. Each is kept as native data too, because scripts use that.
import { restValueOf } from "../../../../core/internal.ts";
import type { Material } from "../../../../core/mod.ts";
import { type JsonObject, keptExtensionsOf } from "../native.ts";

type Value = number | number[];
type Term = "ior" | "transmission" | "specularStrength" | "sheen" | "volume";

/** Each extension's term of the scene, and for each of its fields the scene's property and glTF's default. */
export const PHYSICAL_EXTENSIONS: ReadonlyMap<string, { term: Term; fields: [string, string, Value?][] }> = new Map([
  ["KHR_materials_ior", { term: "ior", fields: [["ior", "ior"]] }],
  ["KHR_materials_transmission", { term: "transmission", fields: [["transmissionFactor", "transmission"]] }],
  ["KHR_materials_specular", { term: "specularStrength", fields: [["specularFactor", "specularStrength"]] }],
  ["KHR_materials_sheen", {
    term: "sheen",
    fields: [["sheenColorFactor", "sheen.color", [0, 0, 0]], ["sheenRoughnessFactor", "sheen.roughness", 0]],
  }],
  ["KHR_materials_volume", {
    term: "volume",
    fields: [
      ["thicknessFactor", "volume.thickness", 0],
      ["attenuationDistance", "volume.attenuationDistance"],
      ["attenuationColor", "volume.attenuationColor", [1, 1, 1]],
    ],
  }],
]);

/**
 * The fields of each extension as they were read, which tells whether the term or the native data has changed. It is no
 * native data itself, since scripts clear that, or hand it to another material, to remove or copy an extension.
 */
const AS_READ = "gltf:termsAsRead";
type Remembering = Material & { [AS_READ]?: Record<string, JsonObject> };

export const termAsRead = (material: Remembering, extension: string): JsonObject | undefined =>
  material[AS_READ]?.[extension];

/** Sets a term to what the file says, and remembers that. */
export function readTerm(material: Remembering, extension: string, values: JsonObject): void {
  setTerm(material, extension, values);
  material[AS_READ] = { ...material[AS_READ], [extension]: values };
}

/** The fields of an extension that its term gives. Undefined when the material lacks the term. */
export function fieldsFromTerm(material: Material, extension: string): JsonObject | undefined {
  const { term, fields } = PHYSICAL_EXTENSIONS.get(extension)!;
  if (material[term] === undefined) return undefined;
  return Object.fromEntries(fields.flatMap(([field, property]) => {
    const value = restValueOf({ target: material, property: property as "ior" });
    return value ? [[field, value.length > 1 ? [...value] : value[0]]] : [];
  }));
}

/** The fields of an extension's data that its term stands for, with their defaults. */
export function termFieldsIn(data: JsonObject, extension: string): JsonObject {
  return Object.fromEntries(PHYSICAL_EXTENSIONS.get(extension)!.fields.flatMap(([field, , fallback]) => {
    const value = data[field] ?? fallback;
    // An index of refraction of 0 selects another way of shading, which only glTF knows.
    return value === undefined || (field === "ior" && value === 0) ? [] : [[field, structuredClone(value)]];
  }));
}

/** Sets a material's term to what these fields of its extension say. */
function setTerm(material: Material, extension: string, values: JsonObject): void {
  const { term, fields } = PHYSICAL_EXTENSIONS.get(extension)!;
  const stated = fields.filter(([field]) => values[field] !== undefined)
    .map(([field, property]) => [property.split(".").at(-1), structuredClone(values[field])]);
  if (stated.length === 0) delete material[term];
  else Object.assign(material, { [term]: fields.length > 1 ? Object.fromEntries(stated) : stated[0][1] });
}

/** Gives a material the term that a track moves, at its default, if it lacks it. */
export function provideTerm(material: Material, property: string): void {
  const scalars: Record<string, number> = { ior: 1.5, transmission: 0, specularStrength: 1 };
  for (const [extension, { term, fields: [[field]] }] of PHYSICAL_EXTENSIONS) {
    if (property.split(".")[0] !== term || material[term] !== undefined) continue;
    setTerm(material, extension, termFieldsIn({ [field]: scalars[term] }, extension));
  }
}

/** Carries into the terms whatever a script has changed in the native data alone. */
export function adoptNativeEdits(material: Material): void {
  const kept = keptExtensionsOf(material);
  for (const [extension, { fields }] of PHYSICAL_EXTENSIONS) {
    const data = kept.find(({ name }) => name === extension)?.data;
    const native = data ? termFieldsIn(data, extension) : {};
    const read = termAsRead(material, extension) ?? {};
    const values = fieldsFromTerm(material, extension) ?? {};
    const edited = fields.map(([field]) => field).filter((field) => `${native[field]}` !== `${read[field]}`);
    if (edited.length === 0) continue;
    for (const field of edited) {
      const [now, before] = [values[field], read[field]];
      if (!data || `${now}` === `${before}`) values[field] = native[field];
      // Passes scale lengths, and that applies to the edited length as well.
      else if (/^thickness|Distance$/.test(field) && before && now && native[field] !== undefined) {
        values[field] = Number(native[field]) * Number(now) / Number(before);
      }
    }
    setTerm(material, extension, data ? termFieldsIn(values, extension) : {});
  }
}
