// Compares the numbers and switches of two materials, apart from the base colour, which is compared at each point.
import { quote } from "../diagnostics.ts";
import type { Material, MetalRoughTerms, PhongTerms, TextureSlot } from "../scene/model.ts";
import { restValueOf } from "../scene/properties.ts";
import { COLOR, MAP, MATERIAL } from "./checks.ts";
import { type Gaps, largestGap, relativeGap } from "./tally.ts";

/** A material, and the mean scale of the node that it is drawn under. */
export interface Worn {
  readonly material: Material;
  readonly unit: number;
  readonly isFallback?: boolean;
}

/** What a term is while its field is absent. */
export const ABSENT_TERMS = {
  "ior": [1.5],
  "transmission": [0],
  "specularStrength": [1],
  "sheen.color": [0, 0, 0],
  "sheen.roughness": [0],
  "volume.thickness": [0],
  "volume.attenuationDistance": [Infinity],
  "volume.attenuationColor": [1, 1, 1],
} as const;

/** Losing less transmission than this is too little to answer for a change in opacity. */
const FAINT_GLASS = 0.02;

const MATTE: MetalRoughTerms = { metallic: 0, roughness: 1 };

/** How far two values of one property are apart. Lengths count in the scene's units, as a share of the longer. */
export function termGap(property: string, a: readonly number[], b: readonly number[], own: Worn, other: Worn): number {
  if (property === "volume.thickness") return relativeGap(a[0] * own.unit, b[0] * other.unit);
  // Where no light passes, the index only sets the reflectance, which changes about a twelfth as much.
  if (property === "ior" && !own.material.transmission && !other.material.transmission) return largestGap(a, b) / 12;
  return property === "volume.attenuationDistance" ? relativeGap(a[0], b[0]) : largestGap(a, b);
}

/**
 * The components of the base colour that a format without some way of mixing changes in its place. A difference in
 * them is then part of that loss.
 */
export function standInsOf(a: Material, b: Material): number[] {
  if (a.blending !== b.blending) return [0, 1, 2, 3];
  return !a.transmission !== !b.transmission && (a.transmission || b.transmission)! > FAINT_GLASS ? [3] : [];
}

export function compareTerms(own: Worn, other: Worn, gaps: Gaps): void {
  const [a, b] = [own.material, other.material];
  const subject = (term: string): string => `the ${term} of material ${quote(a.name || b.name)}`;
  // A factor and its map go together: one may change because the other is lost.
  const raise = (term: string, amount: number, slot?: TextureSlot): void =>
    gaps.raise(slot && (a.textures[slot] || b.textures[slot]) ? MAP : MATERIAL, amount, subject(term));
  const emission = largestGap(a.emissive, b.emissive);
  gaps.raise(a.blending === b.blending ? COLOR : MATERIAL, emission, subject("emission"));
  raise("sidedness", Number(a.doubleSided !== b.doubleSided));
  raise("blending", Number(a.blending !== b.blending));
  raise("lighting", Number(a.unlit !== b.unlit));
  if (a.alphaMode === "mask" && b.alphaMode === "mask") raise("cutoff", Math.abs(a.alphaCutoff - b.alphaCutoff));
  else if (a.alphaMode !== "opaque" && b.alphaMode !== "opaque" && a.alphaMode !== b.alphaMode) {
    raise("alpha mode", Number(Boolean(a.baseColor[3] < 1 || a.textures.baseColor || a.textures.opacity)));
  }
  if (a.unlit && b.unlit) return;

  // Phong against metal-rough is a matter of taste, so terms are compared with their own kind, or with having none.
  const [ownRough, otherRough] = [a, b].map(({ metalRough, phong }) => metalRough ?? (phong ? undefined : MATTE));
  if (ownRough && otherRough) {
    for (const term of ["metallic", "roughness"] as const) {
      raise(`${term} factor`, Math.abs(ownRough[term] - otherRough[term]), term);
    }
  } else raise("metallic factor", Number(losesMetal(own, b) || losesMetal(other, a)), "metallic");
  if (a.phong && b.phong) {
    raise("specular colour", largestGap(a.phong.specular, b.phong.specular), "specular");
    const shines = [...a.phong.specular, ...b.phong.specular].some(Boolean);
    if (shines) raise("shininess", Math.abs(widthOf(a.phong) - widthOf(b.phong)), "shininess");
    raise("ambient colour", largestGap(a.phong.ambient, b.phong.ambient), "ambient");
  } else if (!a.metalRough && !b.metalRough) {
    raise("specular colour", Math.max(0, ...(a.phong ?? b.phong)?.specular ?? []), "specular");
  }
  for (const property of Object.keys(ABSENT_TERMS) as (keyof typeof ABSENT_TERMS)[]) {
    // These shape the highlight, which has been left to taste.
    if (!(ownRough && otherRough) && property === "specularStrength") continue;
    if (!(ownRough && otherRough) && property === "ior" && !(a.ior && b.ior) && !a.transmission) continue;
    const [first, second] = [a, b].map((target) => restValueOf({ target, property }) ?? ABSENT_TERMS[property]);
    raise(property, termGap(property, first, second, own, other));
  }
}

/** Phong has no metals, though a highlight will do for one that is only a format's default. */
function losesMetal({ material: { metalRough, textures }, isFallback }: Worn, { phong }: Material): boolean {
  return (metalRough?.metallic ?? 0) > 0.5 && !textures.metallic && !(isFallback && phong?.specular.some(Boolean));
}

const widthOf = ({ shininess }: PhongTerms): number => (2 / (2 + Math.max(0, shininess))) ** 0.25;
