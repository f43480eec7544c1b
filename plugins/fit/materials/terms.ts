import { clamp, countedNames } from "../../../core/internal.ts";
import type { Material, MetalRoughTerms, Vec3 } from "../../../core/mod.ts";
import { exponentOf, phongOf, roughnessOf } from "../../edits/highlights.ts";
import { type Fitting, holdsSlot } from "./fitting.ts";

/** The exponent that white stands for in a shininess map made here: the most that fixed-function OpenGL takes. */
const MAP_EXPONENT = 128;
const POLISHED = 0.1;

/** Gives each material terms that the target stores, and takes away the others. */
export async function fitTerms(materials: readonly Material[], fitting: Fitting): Promise<void> {
  const { format, held: { terms, alwaysFirstTerms }, report } = fitting;
  const [converted, metals]: Material[][] = [[], []];
  for (const material of materials) {
    const hasTerms = Boolean(material.phong ?? material.metalRough) && !material.unlit;
    const lacksTerms = !terms.some((kind) => material[kind]);
    const adds = lacksTerms || (alwaysFirstTerms && !material[terms[0]]) ? terms[0] : undefined;
    const dropsMetalRough = !terms.includes("metalRough");
    const surface = dropsMetalRough || adds === "phong" ? await meanSurface(material, fitting) : undefined;
    if (adds === "metalRough") await addMetalRough(material, fitting);
    if (adds === "phong") await addPhong(material, surface, fitting);
    // The default material is nobody's work, so its metal is approximated like any term.
    const isMetal = surface && surface.metallic > 0.5 && material !== fitting.defaultMaterial;
    if (hasTerms && dropsMetalRough && isMetal) metals.push(material);
    else if (hasTerms && lacksTerms) converted.push(material);
    for (const kind of ["phong", "metalRough"] as const) if (!terms.includes(kind)) delete material[kind];
  }
  if (metals.length) {
    report.warn(
      "lost-material",
      `${format} has no metals; ${countedNames(metals, "material")} will look like glossy paint, with no reflections`,
    );
  }
  if (converted.length) {
    const [from, to] = terms[0] === "phong" ? ["metal-rough", "Phong"] : ["Phong", "metal-rough"];
    const names = countedNames(converted, "material");
    if (terms.length) report.note("converted-material", `approximated the ${from} terms of ${names} with ${to} ones`);
    else report.warn("lost-material", `${format} has no highlights; ${names} will look matte`);
  }
}

/** A material's metal-rough terms, times the means of their maps. */
async function meanSurface({ metalRough, textures }: Material, fitting: Fitting): Promise<MetalRoughTerms | undefined> {
  if (!metalRough) return undefined;
  const mean = async (slot: keyof MetalRoughTerms, unknown: number): Promise<number> =>
    metalRough[slot] &&
    metalRough[slot] * (textures[slot] ? await fitting.pictures.meanValue(textures[slot], slot) ?? unknown : 1);
  return { metallic: await mean("metallic", 0), roughness: await mean("roughness", 1) };
}

async function addMetalRough(material: Material, fitting: Fitting): Promise<void> {
  const { phong, textures } = material;
  let roughness = 1;
  if (phong && !textures.roughness) {
    // A specular map that will be dropped dims the highlight by its mean.
    const map = holdsSlot(fitting, "specular") ? undefined : textures.specular;
    const tint = map && await fitting.pictures.meanColor(map.image) || [1, 1, 1];
    const specular: Vec3 = [phong.specular[0] * tint[0], phong.specular[1] * tint[1], phong.specular[2] * tint[2]];
    const atGloss = (gloss: number): number => roughnessOf({ specular, shininess: phong.shininess * gloss });
    if (!await convertMap(material, "shininess", "roughness", atGloss, fitting)) roughness = atGloss(1);
  }
  // A reflection map that says how much of a mirror the surface is leaves a polished metal in its place.
  const mirror = holdsSlot(fitting, "reflection") ? 0 : clamp(textures.reflection?.strength ?? 0);
  if (!textures.roughness) roughness += mirror * (Math.min(roughness, POLISHED) - roughness);
  material.metalRough = { metallic: textures.metallic ? 1 : mirror, roughness };
}

async function addPhong(material: Material, surface: MetalRoughTerms | undefined, fitting: Fitting): Promise<void> {
  const [red, green, blue] = material.baseColor;
  if (!surface) return void (material.phong = { ambient: [red, green, blue], specular: [0, 0, 0], shininess: 1 });
  material.phong = phongOf(surface, [red, green, blue]);
  const gloss = (value: number): number => exponentOf(value * material.metalRough!.roughness) / MAP_EXPONENT;
  if (await convertMap(material, "roughness", "shininess", gloss, fitting)) material.phong.shininess = MAP_EXPONENT;
}

/** Moves a map from a slot that the target lacks to its counterpart, through `curve`. Says whether it did. */
async function convertMap(
  { textures }: Material,
  from: "shininess" | "roughness",
  to: "shininess" | "roughness",
  curve: (value: number) => number,
  fitting: Fitting,
): Promise<boolean> {
  const texture = textures[from];
  if (!texture || textures[to] || holdsSlot(fitting, from) || !holdsSlot(fitting, to)) return false;
  const image = await fitting.pictures.mapped(texture, to, curve);
  if (!image) return false;
  delete textures[from];
  delete texture.channel;
  textures[to] = Object.assign(texture, { image });
  return true;
}
