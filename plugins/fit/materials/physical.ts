import { countedNames, PHYSICAL_SLOTS } from "../../../core/internal.ts";
import type { Material, MaterialHolds, TextureSlot } from "../../../core/mod.ts";
import { propertyTracksOf } from "../../edits/tracks.ts";
import { type Fitting, holdsSlot } from "./fitting.ts";
import type { Wearers } from "./uv_sets.ts";

interface PhysicalTerm {
  words: string;
  slots: readonly TextureSlot[];
  /** Whether a material looks different without it. */
  shows(material: Material): boolean;
  /** What happens to the materials that are named after it. */
  outcome: string;
}

const TERMS: Record<NonNullable<MaterialHolds["physicalTerms"]>[number], PhysicalTerm> = {
  transmission: {
    words: "transmission",
    slots: [PHYSICAL_SLOTS.transmission],
    shows: ({ transmission = 0 }) => transmission > 0,
    outcome: "opacity stands in for it, with no blur and weaker highlights, in",
  },
  volume: {
    words: "volumes",
    slots: [PHYSICAL_SLOTS.thickness],
    shows: ({ volume }) => Boolean(volume?.thickness),
    outcome: "light is no longer bent or tinted by depth in",
  },
  ior: {
    words: "index of refraction",
    slots: [],
    // Exporters give every material some 1.45, whose reflections cannot be told from those of 1.5.
    shows: ({ ior = 1.5 }) => ior < 1.4 || ior > 1.6,
    outcome: "reflections and refraction are those of plain glass in",
  },
  specularStrength: {
    words: "specular strength",
    slots: [PHYSICAL_SLOTS.specularStrength],
    shows: ({ specularStrength = 1, textures }) =>
      specularStrength !== 1 || PHYSICAL_SLOTS.specularStrength in textures,
    outcome: "highlights are at full strength on",
  },
  sheen: {
    words: "sheen",
    slots: [PHYSICAL_SLOTS.sheenColor, PHYSICAL_SLOTS.sheenRoughness],
    shows: ({ sheen }) => sheen?.color.some(Boolean) ?? false,
    outcome: "the glow at grazing angles is gone from",
  },
};

/** Removes the physical terms that the target lacks, with their maps. Glass becomes a blended surface. */
export async function fitPhysicalTerms(
  materials: readonly Material[],
  wearers: Wearers,
  fitting: Fitting,
): Promise<void> {
  const { scene, format, held, report } = fitting;
  const turnsClear = new Set<unknown>(
    propertyTracksOf(scene).filter(({ property }) => property === "transmission").map(({ target }) => target),
  );
  for (const term of Object.keys(TERMS) as (keyof typeof TERMS)[]) {
    if (held.physicalTerms?.includes(term)) continue;
    const { words, slots, shows, outcome } = TERMS[term];
    const changed = materials.filter((material) =>
      !material.unlit && (shows(material) || (term === "transmission" && turnsClear.has(material)))
    );
    if (term === "transmission" && changed.length) {
      await (await import("./glass.ts")).blendGlass(changed, wearers, fitting);
    }
    for (const material of materials) {
      delete material[term];
      for (const slot of slots) if (!holdsSlot(fitting, slot)) delete material.textures[slot];
    }
    if (changed.length === 0) continue;
    const cure = term === "transmission" ? ", which the pass materials:opacity=NUMBER sets" : "";
    report.warn("lost-material", `${format} has no ${words}; ${outcome} ${countedNames(changed, "material")}${cure}`);
  }
}
