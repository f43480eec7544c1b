import { clamp, countedNames, PHYSICAL_SLOTS } from "../../../core/internal.ts";
import type { Material, MaterialHolds, TextureSlot } from "../../../core/mod.ts";
import { propertyTracksOf } from "../../edits/tracks.ts";
import { type Fitting, holdsSlot } from "./fitting.ts";
import { applyCutoff } from "./masks.ts";
import { revise } from "./revise.ts";
import { clearVertexAlpha } from "./solids.ts";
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

/** How much of the background clear glass shows. The rest keeps its highlights, and so its shape, in sight. */
const CLEAREST = 0.75;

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
    if (term === "transmission") {
      clearVertexAlpha(changed.filter(({ alphaMode }) => alphaMode === "opaque"), wearers);
      for (const material of changed) await makeSeeThrough(material, fitting);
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

async function makeSeeThrough(material: Material, fitting: Fitting): Promise<void> {
  const { pictures } = fitting;
  const { textures, metalRough, baseColor: [red, green, blue] } = material;
  if (material.alphaMode !== "blend") {
    // Alpha that was ignored, or only tested, must not start to blend.
    if (material.alphaMode === "opaque") material.alphaCutoff = 0;
    await applyCutoff(material, fitting);
    if (material.alphaMode === "opaque") delete textures.opacity;
    material.alphaMode = "blend";
  }
  const mean = async (slot: TextureSlot): Promise<number> =>
    (textures[slot] && await pictures.meanValue(textures[slot], slot)) ?? 1;
  // A metal lets nothing through, and dark glass little.
  const metallic = metalRough?.metallic ? metalRough.metallic * await mean("metallic") : 0;
  const clarityAt = (metallic: number): number =>
    CLEAREST * clamp(1 - metallic) * Math.sqrt(clamp((red + green + blue) / 3));
  const slot = PHYSICAL_SLOTS.transmission;
  const map = textures[slot] && { channel: "r" as const, ...textures[slot] };
  if (map && !textures.opacity && holdsSlot(fitting, "baseColor")) {
    // Where maps tell the panes from their metal frame, the metal's mean says nothing of the panes.
    const clearest = clarityAt(textures.metallic ? 0 : metallic) * clamp(material.transmission ?? 0);
    const image = await pictures.mapped(map, "opacity", (value) => 1 - clearest * value);
    if (image) return void (textures.opacity = { ...map, image, channel: undefined });
  }
  const share = clarityAt(metallic) * ((map && await pictures.meanValue(map, slot)) ?? 1);
  const seeThrough = ({ baseColor: [r, g, b, a], transmission = 0 }: Material): number[] => {
    return [r, g, b, a * (1 - share * clamp(transmission))];
  };
  revise(fitting, material, "baseColor", seeThrough, ["transmission"]);
}
