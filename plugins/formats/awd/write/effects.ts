// A material's colours, blending and extra maps, as properties and methods. What is as it was read is written as it was.
import { imageSizeOf } from "../../../../core/image/size.ts";
import { linearToSrgb, type Material, quote, type Reporter, type Texture } from "../../../../core/mod.ts";
import { BLEND_MODES } from "../file/blocks/enums.ts";
import type { MaterialBlock } from "../file/blocks/materials.ts";
import { type AwdMethod, methods } from "../native.ts";
import { materialProperties, termsAsRead, TINT_NAME } from "../shared/bookkeeping.ts";
import { blendingOf, MAP_SLOTS, type MapSlot, slotOf } from "../shared/method_maps.ts";
import { packedColor } from "../shared/space.ts";

interface Effects {
  properties: MaterialBlock["properties"];
  methods: AwdMethod[];
}

// A reflection of unstated strength should not hide the surface.
const USUAL_REFLECTION = 0.5;

/** Whether a slot is as a method filled it, and that method is still there. */
export function keepsMethod(material: Material, slot: MapSlot): boolean {
  const [read, texture] = [termsAsRead.get(material)?.maps.find((map) => map.slot === slot), material.textures[slot]];
  return read !== undefined && read.image === texture?.image && (read.strength ?? 1) === (texture.strength ?? 1) &&
    (methods.get(material) ?? []).some((method) => slotOf(method) === slot);
}

export function effectsOf(material: Material, report: Reporter): Effects {
  const read = termsAsRead.get(material);
  const all = methods.get(material)?.slice() ?? [];
  for (const slot of MAP_SLOTS.filter((slot) => !keepsMethod(material, slot))) {
    const texture = material.textures[slot];
    const former = read?.maps.find((map) => map.slot === slot);
    const at = former ? all.findIndex((method) => slotOf(method) === slot) : -1;
    // A script has taken the method out of the list.
    if (former && at < 0 && former.image === texture?.image) continue;
    const made = texture && methodFor(slot, texture, material, report);
    all.splice(at < 0 ? all.length : at, Number(at >= 0), ...made ? [made] : []);
  }
  if (!keepsColors(material)) return fromTerms(material, all, report);
  const { color = 0xcccccc, alpha = 1, alphaBlending = false, alphaThreshold, blendMode } = materialProperties.get(
    material,
  )!;
  return {
    properties: {
      color: read!.isTextured ? 0xffffff : color,
      alpha,
      alphaBlending,
      alphaThreshold: alphaThreshold ? material.alphaCutoff : thresholdOf(material),
      blendMode,
    },
    methods: [...read!.transforms.filter(({ name }) => name === TINT_NAME), ...all],
  };
}

function keepsColors(material: Material): boolean {
  const read = termsAsRead.get(material);
  return read !== undefined && read.isTextured === (material.textures.baseColor !== undefined) &&
    (["baseColor", "emissive", "alphaMode", "blending"] as const).every((term) =>
      `${read[term]}` === `${material[term]}`
    );
}

const thresholdOf = ({ alphaMode, alphaCutoff }: Material): number => alphaMode === "mask" ? alphaCutoff : 0;

function fromTerms(material: Material, all: AwdMethod[], { warn }: Reporter): Effects {
  const { name, baseColor, emissive, alphaMode, blending, textures, unlit } = material;
  const source = materialProperties.get(material) ?? {};
  const spent = new Set(termsAsRead.get(material)?.transforms.map(({ name }) => name));
  const kept = all.filter((method) => !(method.type === "colorTransform" && spent.has(method.name)));
  const color = packedColor(baseColor);
  const isTinted = textures.baseColor !== undefined && color !== 0xffffff;
  const offset = textures.emissive || unlit ? 0 : packedColor(emissive);
  if (isTinted || offset) {
    const [red, green, blue] = isTinted ? baseColor.map(linearToSrgb) : [1, 1, 1];
    const properties = { red, green, blue, ...(offset !== 0 && { offset }) };
    kept.unshift({ type: "colorTransform", name: TINT_NAME, properties });
  }
  if (!unlit && emissive.some((value) => textures.emissive ? value !== 1 : value > 1)) {
    warn("lost-material", `AWD adds glow at full strength and no more; ${quote(name)} glows differently`);
  }
  const hasMask = alphaMode === "mask" && textures.opacity !== undefined;
  // Away3D cuts by the picture alone and then blends by the factor, so a mask's factor goes into the threshold.
  const cuts = alphaMode === "mask" && !hasMask, [opacity, cutoff] = [baseColor[3], material.alphaCutoff];
  const alpha = alphaMode === "opaque" ? 1 : cuts ? Number(opacity >= cutoff) : opacity;
  const threshold = cuts && cutoff > 0 ? Math.min(1, cutoff / opacity) : thresholdOf(material);
  if (blending === "multiply" && alpha < 1) {
    warn("lost-material", `Away3D multiplies without regard to opacity; ${quote(name)} darkens more`);
  }
  if (hasMask) warn("lost-material", `Away3D cannot cut by an opacity map; ${quote(name)} has soft edges`);
  const keepsMode = blending !== undefined && blending === blendingOf(source.blendMode);
  return {
    properties: {
      color,
      alpha,
      alphaBlending: alphaMode === "blend" || hasMask,
      alphaThreshold: alphaMode === "blend" && source.alphaThreshold ? cutoff : threshold,
      blendMode: keepsMode ? source.blendMode : blending && BLEND_MODES[blending],
    },
    methods: kept,
  };
}

function methodFor(
  slot: MapSlot,
  { image, strength }: Texture,
  material: Material,
  { warn }: Reporter,
): AwdMethod | void {
  const name = quote(material.name);
  const effect = (type: string, properties: AwdMethod["properties"]): AwdMethod => ({ type, name: slot, properties });
  if (slot === "opacity") return material.alphaMode === "opaque" ? undefined : effect("alphaMask", { texture: image });
  if (slot === "reflection") {
    const size = image.bytes && imageSizeOf(image.bytes);
    if (size && size.width !== size.height) {
      return warn("lost-texture", `AWD reflects only cubes of square pictures; ${name} reflects nothing`);
    }
    warn("lost-texture", `AWD reflects only cubes; ${name} reflects its picture from all six sides`);
    const cubeTexture = { name: image.name, faces: new Array(6).fill(image) };
    return effect("envMap", { cubeTexture, alpha: strength ?? USUAL_REFLECTION });
  }
  if (slot === "height" || material.unlit || (slot === "emissive" && !material.emissive.some(Boolean))) return;
  if ((strength ?? 1) !== 1) warn("lost-texture", `AWD has no strength for a light map; ${name} is shaded in full`);
  return effect("lightMap", {
    texture: image,
    blendMode: slot === "emissive" ? BLEND_MODES.add : BLEND_MODES.multiply,
  });
}
