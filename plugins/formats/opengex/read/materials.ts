import { clamp } from "../../../../core/internal.ts";
import { createMaterial, type Material, quote, type Vec3 } from "../../../../core/mod.ts";
import { ATTRIBS, type Attribs, fingerprintOf, TEXTURE_ATTRIB } from "../native.ts";
import type { CustomStructure } from "../file/mod.ts";
import { childrenOf } from "../shared/tree.ts";
import { OWN_SLOT, TEXTURE_ATTRIBS, TRANSPARENCY } from "../shared/vocabulary.ts";
import { readAttribs, takeAttribs } from "./attribs.ts";
import { adopt, ownExtension } from "./extensions.ts";
import type { Reading } from "./reading.ts";
import { readTexture } from "./textures.ts";

const COLORS = ["diffuse", "specular", "emission", "ambient", "opacity", "transparency"];
const PARAMS = ["specular_power", "roughness", "metalness", "metallic", "opacity"];
const [BLACK, WHITE]: Vec3[] = [[0, 0, 0], [1, 1, 1]];

/** By its structure, each material of the file. */
export async function readMaterials(reading: Reading): Promise<Map<CustomStructure, Material>> {
  const started = [];
  for (const structure of childrenOf(reading.source, "Material")) {
    const material = await startMaterial(structure, reading);
    started.push({
      structure,
      material,
      attribs: takeAttribs(material, readAttribs(structure, reading), COLORS, PARAMS),
    });
  }
  const repaints = started.flatMap(({ material: { textures }, attribs: { colors } }) =>
    ([[TRANSPARENCY, "transparency"], ["emissive", "emission"]] as const).flatMap(([slot, attrib]) =>
      textures[slot] ? { image: textures[slot].image, recipe: `${attrib} ${colors.get(attrib)}` } : []
    )
  );
  if (repaints.length) {
    (await import("../../_shared/picture_versions.ts")).spendOnVersions(reading.context.limits, repaints);
  }
  for (const { structure, material, attribs } of started) {
    applySurface(material, attribs);
    await applyOpacity(material, attribs, ownExtension(structure, "alpha", reading), reading);
    await applyEmission(material, attribs, ownExtension(structure, "emission", reading), reading);
    ATTRIBS.set(material, { ...attribs, attenuations: [], fingerprint: fingerprintOf(material) });
  }
  return new Map(started.map(({ structure, material }) => [structure, material]));
}

/** A material that has its textures, but none of its terms. */
async function startMaterial(structure: CustomStructure, reading: Reading): Promise<Material> {
  const { source, context } = reading;
  const material = createMaterial({
    name: source.nameOf(structure),
    doubleSided: source.flag(structure, "two_sided") ?? false,
  });
  adopt(material, structure, reading);
  for (const child of childrenOf(structure, "Texture")) {
    const attrib = source.word(child, "attrib");
    const slot = TEXTURE_ATTRIBS.get(attrib) ?? `${OWN_SLOT}${attrib}` as const;
    if (material.textures[slot]) {
      context.warn(
        "lost-texture",
        `material ${quote(material.name)} has several ${quote(attrib)} textures; kept the first`,
      );
    } else TEXTURE_ATTRIB.set(material.textures[slot] = await readTexture(child, reading), attrib);
  }
  return material;
}

function rgbOf({ colors }: Attribs, attrib: string, fallback: Vec3): Vec3 {
  const [red, green, blue] = colors.get(attrib) ?? fallback;
  return [red, green, blue];
}

function applySurface(material: Material, attribs: Attribs): void {
  const { colors, params } = attribs;
  const { textures } = material;
  const [metallic, roughness] = [params.get("metalness") ?? params.get("metallic"), params.get("roughness")];
  if (metallic !== undefined || roughness !== undefined || textures.metallic || textures.roughness) {
    // Exporters write 0 beside a texture that is meant to replace it. As a factor, that would void the texture.
    material.metalRough = {
      metallic: textures.metallic ? metallic || 1 : metallic ?? 0,
      roughness: textures.roughness ? roughness || 1 : roughness ?? 1,
    };
  }
  if (!material.metalRough || colors.has("specular") || colors.has("ambient") || params.has("specular_power")) {
    material.phong = {
      ambient: rgbOf(attribs, "ambient", textures.ambient ? WHITE : BLACK),
      specular: rgbOf(attribs, "specular", textures.specular ? WHITE : BLACK),
      shininess: params.get("specular_power") ?? 1,
    };
  }
}

async function applyOpacity(
  material: Material,
  attribs: Attribs,
  mode: string | undefined,
  reading: Reading,
): Promise<void> {
  const { textures } = material;
  const grey = (attrib: string, fallback: Vec3): number =>
    rgbOf(attribs, attrib, fallback).reduce((sum, part) => sum + part) / 3;
  // A transparency texture without a colour gets white, since the default of black would void it.
  const map = textures.opacity ? undefined : textures[TRANSPARENCY];
  const asGiven = map && { ...map, redundant: true };
  if (map && await (await import("./repaint.ts")).toOpacity(map, grey("transparency", WHITE), reading)) {
    Object.assign(textures, { opacity: map, [TRANSPARENCY]: asGiven });
  }
  const transparency = textures[TRANSPARENCY]?.redundant ? 0 : grey("transparency", BLACK);
  const alpha = (attribs.colors.get("diffuse")?.[3] ?? 1) * (attribs.params.get("opacity") ?? 1) *
    grey("opacity", WHITE) * (1 - transparency);
  material.baseColor = [...rgbOf(attribs, "diffuse", WHITE), clamp(alpha)];
  if (alpha < 1 || material.textures.opacity || mode === "blend") material.alphaMode = "blend";
}

/** OpenGEX adds an emission texture to the colour, where the scene multiplies the two. */
async function applyEmission(
  material: Material,
  attribs: Attribs,
  factor: string | undefined,
  reading: Reading,
): Promise<void> {
  const color = material.emissive = rgbOf(attribs, "emission", BLACK);
  const map = material.textures.emissive;
  if (!map) return;
  const [red, green, blue] = factor?.split(" ").map(Number) ?? [];
  material.emissive = [red, green, blue].every(Number.isFinite) ? [red, green, blue] : WHITE;
  if (!color.some((part) => part > 0)) return;
  const added: Vec3 = [Math.max(0, color[0]), Math.max(0, color[1]), Math.max(0, color[2])];
  const { addColor } = await import("./repaint.ts");
  if (await addColor(map, added, reading)) material.emissive = [1 + added[0], 1 + added[1], 1 + added[2]];
  else {
    const problem = `the material ${quote(material.name)} adds an emission colour to a texture that cannot be read`;
    reading.context.warn("lost-material", `${problem}; it glows by the texture alone`);
  }
}
