// Puts a material's blend mode and methods into the scene's terms, and names what has none.
import { clamp } from "../../../../core/internal.ts";
import {
  createTexture,
  type Image,
  type Material,
  type Sampler,
  type Texture,
  type Vec3,
} from "../../../../core/mod.ts";
import { BLEND_MODES } from "../file/blocks/enums.ts";
import type { AwdCubeTexture, AwdMethod, AwdValue } from "../native.ts";
import { materialProperties, methodsAsRead, type TermsAsRead, termsAsRead, TINT_NAME } from "../shared/bookkeeping.ts";
import { blendingOf, type MapSlot, numberIn, slotOf } from "../shared/method_maps.ts";
import { unpackedColor } from "../shared/space.ts";
import { nameLoss, nameLostExtras, nameLostMethod } from "./losses.ts";

// What a surface mirrors when it faces Away3D's default camera.
const FACE_BEHIND_VIEWER = 5;
const USUAL_WORLD_SIZE = 5;

export function applyEffects(material: Material, all: AwdMethod[], sampler: Sampler): void {
  const transforms = all.filter(({ type }) => type === "colorTransform");
  const maps: TermsAsRead["maps"] = [];
  for (const method of all) {
    const slot = slotOf(method);
    const texture = slot && !material.textures[slot] ? textureOf(method, slot, material) : undefined;
    if (texture) {
      material.textures[slot!] = createTexture({ ...texture, sampler: { ...sampler } });
      maps.push({ slot: slot!, image: texture.image, strength: texture.strength });
    }
    if (texture ? !isWholly(method) : method.type !== "colorTransform") nameLostMethod(material, method);
    nameLostExtras(material, `${method.type} method`, method);
  }
  if (material.textures.height) delete material.textures.normal;
  if (material.textures.emissive) material.emissive = [1, 1, 1];
  // Applications switched blending on in code, without which a mask could only darken.
  if (material.textures.opacity && material.alphaMode === "opaque") material.alphaMode = "blend";
  for (const transform of transforms) applyTransform(material, transform);
  applyBlendMode(material);

  const listed = all.filter((method) => !(method.name === TINT_NAME && transforms.includes(method)));
  if (listed.length) methodsAsRead.set(material, listed);
  const { baseColor, emissive, alphaMode, blending, textures } = material;
  termsAsRead.set(material, {
    baseColor,
    emissive,
    alphaMode,
    blending,
    isTextured: !!textures.baseColor,
    transforms,
    maps,
  });
}

const isCube = (value?: AwdValue): value is AwdCubeTexture => typeof value === "object" && "faces" in value;
const isImage = (value?: AwdValue): value is Image =>
  typeof value === "object" && ("bytes" in value || "path" in value);

function textureOf(
  method: AwdMethod,
  slot: MapSlot,
  { textures }: Material,
): Pick<Texture, "image"> & Partial<Texture> | undefined {
  const { texture: image, cubeTexture, secondaryUv } = method.properties;
  if (slot === "height") {
    // Away3D multiplies the slopes by this ratio, not by its inverse.
    const strength = numberIn(method, "worldWidth", USUAL_WORLD_SIZE) /
      numberIn(method, "worldHeight", USUAL_WORLD_SIZE);
    return textures.normal && Math.abs(strength) < 1e6 ? { image: textures.normal.image, strength } : undefined;
  }
  if (slot === "reflection") {
    if (!isCube(cubeTexture) || !cubeTexture.faces[FACE_BEHIND_VIEWER]) return undefined;
    return { image: cubeTexture.faces[FACE_BEHIND_VIEWER], strength: clamp(numberIn(method, "alpha", 1)) };
  }
  if (!isImage(image)) return undefined;
  return slot === "opacity" ? { image, channel: "r", uvSet: secondaryUv ? 1 : 0 } : { image };
}

/** Whether a method's texture says all that it does. */
function isWholly(method: AwdMethod): boolean {
  if (method.type !== "heightMapNormal") return method.properties.mask === undefined;
  return numberIn(method, "worldWidth", USUAL_WORLD_SIZE) === numberIn(method, "worldDepth", USUAL_WORLD_SIZE);
}

/** The multipliers tint the base colour, and the offset glows. */
function applyTransform(material: Material, method: AwdMethod): void {
  const factors = ["red", "green", "blue", "alpha"].map((channel) => numberIn(method, channel, 1));
  const offset = numberIn(method, "offset", 0);
  const { baseColor, emissive, textures } = material;
  const [red, green, blue] = factors.map((factor, k) => baseColor[k] * unpackedColor(0xffffff, clamp(factor))[0]);
  material.baseColor = [red, green, blue, baseColor[3] * clamp(factors[3])];
  if (factors[3] < 1) material.alphaMode = "blend";
  const glow = unpackedColor(offset);
  if (!textures.emissive) material.emissive = glow.map((value, k) => value + emissive[k]) as unknown as Vec3;
  const isBeyond = factors.some((factor) => factor !== clamp(factor)) || offset >>> 24 !== 0;
  if (isBeyond || (offset !== 0 && textures.emissive)) nameLostMethod(material, method);
}

function applyBlendMode(material: Material): void {
  const { blendMode = BLEND_MODES.normal } = materialProperties.get(material)!;
  if (blendMode === BLEND_MODES.normal || blendMode === BLEND_MODES.alsoNormal) return;
  const [red, green, blue, alpha] = material.baseColor;
  const blending = blendingOf(blendMode);
  if (blending) material.blending = blending;
  if (blendMode === BLEND_MODES.multiply) {
    // Away3D multiplies by the colour alone.
    material.baseColor = [red, green, blue, 1];
  } else if (blendMode === BLEND_MODES.alpha) {
    // What lies behind is multiplied by the opacity, as under a black veil of the opposite one.
    Object.assign(material, { baseColor: [0, 0, 0, 1 - alpha], alphaMode: "blend", unlit: true });
    if (material.textures.baseColor) nameLoss(material, `blend mode "alpha"`, "the picture's alpha darkens nothing");
  } else if (blending || blendMode === BLEND_MODES.layer) {
    if (material.alphaMode === "opaque") material.alphaMode = "blend";
    if (blendMode === BLEND_MODES.screen) nameLoss(material, `blend mode "screen"`, "it adds, which is brighter");
  } else nameLoss(material, `blend mode ${blendMode}`, "it is drawn normally");
}
