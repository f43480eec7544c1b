// Which extensions a material gets, and their factors.
import { type Material, quote, texturesOf } from "../../../../core/mod.ts";
import { Fields } from "../file/fields.ts";
import { EMISSIVE_STRENGTH, SPECULAR_GLOSSINESS, UNLIT } from "../file/tables.ts";
import { type JsonObject, keptExtensionsOf } from "../native.ts";
import { boundedFactors, MATERIAL_EXTENSIONS } from "../shared/material_extensions.ts";
import { fieldsFromTerm, PHYSICAL_EXTENSIONS, termAsRead, termFieldsIn } from "../shared/physical_terms.ts";
import type { Builder } from "./builder.ts";

const SPECULAR = "KHR_materials_specular";
const VOLUME = "KHR_materials_volume";
const TRANSMISSION = "KHR_materials_transmission";

/** A material's extensions without their textures, in a combination that their specifications allow. */
export function extensionsFor(material: Material, builder: Builder): Map<string, JsonObject> {
  const [reporter, strength] = [builder.context, builder.excessOf(material)];
  const extensions = new Map(keptExtensionsOf(material).map((kept) => [kept.name, builder.copyOf(kept)]));
  for (const name of PHYSICAL_EXTENSIONS.keys()) {
    const data = physicalData(material, name, extensions.get(name));
    if (data) extensions.set(name, data);
    else extensions.delete(name);
  }
  const shading = (): string[] => [...extensions.keys()].filter((name) => MATERIAL_EXTENSIONS.has(name));
  if (!material.unlit && extensions.has(SPECULAR_GLOSSINESS) && shading().length > 1) {
    extensions.delete(SPECULAR_GLOSSINESS);
    const conflict = `glTF forbids ${SPECULAR_GLOSSINESS} beside ${shading()[0]}`;
    reporter.warn("lost-material", `${quote(material.name)} keeps only its metal-rough highlights: ${conflict}`);
  }
  if (material.textures.specular && !extensions.has(SPECULAR_GLOSSINESS) && !extensions.has(SPECULAR)) {
    extensions.set(SPECULAR, {});
  }
  // These need one another, and the defaults of those added change nothing.
  if (extensions.has("KHR_materials_dispersion") && !extensions.has(VOLUME)) extensions.set(VOLUME, {});
  if (extensions.has(VOLUME) && !shading().some((name) => name.endsWith("transmission"))) {
    extensions.set(TRANSMISSION, {});
  }
  if (strength > 1) extensions.set(EMISSIVE_STRENGTH, { emissiveStrength: strength });
  if (!material.unlit) return extensions;

  // A toon material is unlit only to engines that lack VRM, which has its own way to state the strength.
  if (extensions.has("VRMC_materials_mtoon") && extensions.delete(EMISSIVE_STRENGTH)) {
    extensions.set("VRMC_materials_hdr_emissiveMultiplier", { emissiveMultiplier: strength });
  }
  const excluded = [...shading(), EMISSIVE_STRENGTH].filter((name) => extensions.delete(name));
  if (excluded.length) {
    const names = excluded.join(", ");
    reporter.note(
      "converted-material",
      `left ${names} off ${quote(material.name)}: an unlit material shows none of that`,
    );
  }
  return extensions.set(UNLIT, {});
}

/** The kept data of an extension with the material's term laid over it, or undefined if neither is left. */
function physicalData(material: Material, name: string, kept: JsonObject | undefined): JsonObject | undefined {
  const term = fieldsFromTerm(material, name);
  const read = termAsRead(material, name);
  const hasMap = texturesOf(material).some(([slot]) => slot.startsWith(`gltf:${name}/`));
  if (!term && !kept) return hasMap && !read ? {} : undefined;
  const data = { ...kept };
  const before = termFieldsIn(data, name);
  for (const field of Object.keys({ ...before, ...term })) {
    if (term?.[field] === undefined) delete data[field];
    else if (`${term[field]}` !== `${before[field]}`) data[field] = term[field];
  }
  const isRemoved = !term && Object.keys(before).length > 0;
  if (isRemoved && Object.keys(data).length === 0 && !hasMap) return undefined;
  return { ...data, ...boundedFactors(new Fields(data), MATERIAL_EXTENSIONS.get(name)!) };
}
