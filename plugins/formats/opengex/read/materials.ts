import { clamp } from "../../../../core/internal.ts";
import { createMaterial, type Material, quote, type Vec3 } from "../../../../core/mod.ts";
import { ATTRIBS, type Attribs, fingerprintOf, TEXTURE_ATTRIB } from "../native.ts";
import type { CustomStructure } from "../file/mod.ts";
import { childrenOf } from "../shared/tree.ts";
import { OWN_SLOT, TEXTURE_ATTRIBS } from "../shared/vocabulary.ts";
import { readAttribs, takeAttribs } from "./attribs.ts";
import { adopt, ownExtension } from "./extensions.ts";
import type { Reading } from "./reading.ts";
import { readTexture } from "./textures.ts";

const COLORS = ["diffuse", "specular", "emission", "ambient", "opacity", "transparency"];
const PARAMS = ["specular_power", "roughness", "metalness", "metallic", "opacity"];
const [BLACK, WHITE]: Vec3[] = [[0, 0, 0], [1, 1, 1]];

export async function readMaterial(structure: CustomStructure, reading: Reading): Promise<Material> {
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
  const attribs = takeAttribs(material, readAttribs(structure, reading), COLORS, PARAMS);
  applySurface(material, attribs);
  applyOpacity(material, attribs, ownExtension(structure, "alpha", reading));
  applyEmission(material, attribs, ownExtension(structure, "emission", reading), reading);
  ATTRIBS.set(material, { ...attribs, attenuations: [], fingerprint: fingerprintOf(material) });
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

function applyOpacity(material: Material, attribs: Attribs, mode: string | undefined): void {
  const grey = (attrib: string, fallback: Vec3): number =>
    rgbOf(attribs, attrib, fallback).reduce((sum, part) => sum + part) / 3;
  const alpha = (attribs.colors.get("diffuse")?.[3] ?? 1) * (attribs.params.get("opacity") ?? 1) *
    grey("opacity", WHITE) * (1 - grey("transparency", BLACK));
  material.baseColor = [...rgbOf(attribs, "diffuse", WHITE), clamp(alpha)];
  if (alpha < 1 || material.textures.opacity || mode === "blend") material.alphaMode = "blend";
}

/** OpenGEX adds an emission texture to the colour, where the scene multiplies the two. */
function applyEmission(material: Material, attribs: Attribs, factor: string | undefined, { context }: Reading): void {
  material.emissive = rgbOf(attribs, "emission", BLACK);
  if (!material.textures.emissive) return;
  if (material.emissive.some((part) => part > 0)) {
    context.warn(
      "lost-material",
      `material ${quote(material.name)} adds an emission colour to a texture; kept the texture`,
    );
  }
  const [red, green, blue] = factor?.split(" ").map(Number) ?? [];
  material.emissive = [red, green, blue].every(Number.isFinite) ? [red, green, blue] : WHITE;
}
