import { clamp, OBJECT_BYTES, PHYSICAL_SLOTS, spend } from "../../../../core/internal.ts";
import {
  createMaterial,
  type Material,
  quote,
  remembered,
  type TextureSlot,
  type Vec3,
  type Vec4,
} from "../../../../core/mod.ts";
import { textIn } from "../file/document.ts";
import type { FbxObject, Link } from "../file/objects.ts";
import { AT_REST, inputsOf, type Moment, type Reading } from "./reading.ts";
import { BLENDER, PHONG, physicalShaderOf, plainName, type Shader, type Term } from "./shaders.ts";
import { isNormalNode, isTexture, Textures, uvSetOf } from "./textures.ts";
import { ONES, vectorOf, ZEROS } from "./transform.ts";

const PLAIN_SLOTS = [
  "baseColor",
  "emissive",
  "opacity",
  "normal",
  "height",
  "occlusion",
  "metallic",
  "roughness",
  "ambient",
  "specular",
  "shininess",
  "reflection",
] as const;
const SLOTS = new Map<Term, TextureSlot>([
  ...PLAIN_SLOTS.map((slot) => [slot, slot] as const),
  ["transmission", PHYSICAL_SLOTS.transmission],
  ["sheenColor", PHYSICAL_SLOTS.sheenColor],
]);
const PHONG_PROPERTIES = "DiffuseColor DiffuseFactor EmissiveColor EmissiveFactor AmbientColor SpecularColor " +
  "ShininessExponent ReflectionFactor";

/** More maps than any shader has. Each costs time for every primitive that wears the material. */
const USUAL_MAPS = 32;

/** Makes materials. A texture names its UV set, so meshes that order their sets differently need one each. */
export class Materials {
  readonly #textures: Textures;
  readonly #reading: Reading;
  readonly #made = new Map<FbxObject, Map<string, Material>>();

  constructor(reading: Reading) {
    this.#reading = reading;
    this.#textures = new Textures(reading);
  }

  async get(source: FbxObject, uvNames: string[]): Promise<Material> {
    const bytes = Math.max(0, source.inputs.length - USUAL_MAPS) * OBJECT_BYTES;
    if (bytes) {
      spend(this.#reading.context.limits, "decompressedBytes", bytes, `maps of ${source.label}`, source.record);
    }
    const files = mapsOf(source).map(({ object }) => this.#textures.fileOf(object));
    const key = files.map((file) => file && uvSetOf(file, uvNames)).join();
    const variants = remembered(this.#made, source, () => new Map<string, Material>());
    if (!variants.has(key)) variants.set(key, await readMaterial(source, uvNames, this.#textures, this.#reading));
    return variants.get(key)!;
  }

  /** Every material in the file's order, worn or not. */
  async all(): Promise<Material[]> {
    const sources = this.#reading.all("Material");
    for (const source of sources) if (!this.#made.has(source)) await this.get(source, []);
    return sources.flatMap((source) => [...this.#made.get(source)!.values()]);
  }
}

/** The connected textures, but for those that 3ds Max or Stingray has switched off. */
function mapsOf(source: FbxObject): Link[] {
  return source.inputs.filter(({ object, property }) =>
    isTexture(object) && source.number(`${property}_on`, 1) &&
    (!property.includes("|TEX_") || source.number(property.replace("|TEX_", "|use_"), 1))
  );
}

/** A material's terms under one shader's names. A map takes the place of its term's value, which then reads as 1. */
class Terms {
  readonly source: FbxObject;
  readonly shader: Shader;
  readonly mapped: Set<Term> = new Set();
  readonly #properties = new Map<string, string>();

  constructor(source: FbxObject, shader: Shader) {
    this.source = source;
    this.shader = shader;
    const isPhong = shader === PHONG || shader === BLENDER;
    for (const name of isPhong ? PHONG_PROPERTIES.split(" ") : []) this.#properties.set(plainName(name), name);
    for (const [name, { numbers }] of source.properties) {
      const isValue = numbers.length > 0 && name.includes("|") !== isPhong && !name.includes("|TEX_");
      if (isValue) this.#properties.set(plainName(name), name);
    }
  }

  namesOf(term: Term): string[] {
    return this.shader[term]?.split(" ") ?? [];
  }

  color(term: Term, fallback: Vec3, at: Moment = AT_REST): Vec3 {
    if (this.mapped.has(term)) return ONES;
    const name = this.namesOf(term).map((plain) => this.#properties.get(plain)).find(Boolean);
    return name ? at(this.source, name, fallback) : fallback;
  }

  number(term: Term, fallback: number, at?: Moment): number {
    return this.color(term, [fallback, fallback, fallback], at)[0];
  }
}

async function readMaterial(
  source: FbxObject,
  uvNames: string[],
  textures: Textures,
  reading: Reading,
): Promise<Material> {
  const terms = new Terms(source, physicalShaderOf(source) ?? (reading.blender >= 2.8 ? BLENDER : PHONG));
  const target = createMaterial(source.item);
  reading.context.locate?.(target, source.record);
  await addMaps(target, terms, uvNames, textures, reading);

  const tinted = (color: Term, fallback: Vec3, weight: Term, at: Moment): Vec3 => {
    const [parts, factor] = [terms.color(color, fallback, at), terms.number(weight, 1, at)];
    return vectorOf((k) => Math.max(0, parts[k] * factor));
  };
  const opacity = (at: Moment): number[] => [clamp(opacityOf(terms, at))];
  target.baseColor = reading.drive({ target, property: "baseColor" }, (at): Vec4 => {
    const [red, green, blue] = tinted("baseColor", [0.8, 0.8, 0.8], "baseWeight", at);
    return [clamp(red), clamp(green), clamp(blue), opacity(at)[0]];
  });
  target.emissive = reading.drive(
    { target, property: "emissive" },
    (at) => tinted("emissive", ZEROS, "emissiveWeight", at),
  );
  if (target.baseColor[3] < 1 || terms.mapped.has("opacity") || inputsOf(opacity).length) target.alphaMode = "blend";
  if (terms.shader === PHONG) addPhongTerms(target, terms);
  else addPhysicalTerms(target, terms, reading);
  return target;
}

async function addMaps(
  { textures: slots }: Material,
  terms: Terms,
  uvNames: string[],
  textures: Textures,
  reading: Reading,
): Promise<void> {
  const { source, shader } = terms;
  const links = mapsOf(source);
  const used = new Set<FbxObject>();
  const isGlossy = terms.number("glossy", 0) === 1;
  for (const [term, usualSlot] of SLOTS) {
    // A physical material may have some maps only under their Phong names.
    const fallback = shader !== BLENDER && /baseColor|normal|emissive/.test(term) ? PHONG[term]!.split(" ") : [];
    const link = [...terms.namesOf(term), ...fallback]
      .map((name) => links.find(({ property }) => plainName(property) === name)).find(Boolean);
    const file = link && textures.fileOf(link.object);
    if (!file) continue;
    const isNormal = term === "height" && isNormalNode(link.object);
    const slot = isNormal ? "normal" : term === "roughness" && isGlossy ? "shininess" : usualSlot;
    if (slots[slot]) continue;
    const image = await textures.imageOf(file);
    // One picture as both maps means its alpha, which the base colour already brings.
    if (slot !== "opacity" || image !== slots.baseColor?.image) slots[slot] = textures.read(file, image, uvNames);
    used.add(link.object);
    if (slot === usualSlot && term !== "shininess" && term !== "ambient") terms.mapped.add(term);
  }
  const strength = source.number("BumpFactor", 1);
  const bump = slots.height ?? (shader === BLENDER ? slots.normal : undefined);
  if (bump && strength !== 1) bump.strength = strength;
  for (const { object, property } of links) {
    // Stingray's own lighting lies in maps that every such material has.
    if (used.has(object) || /TEX_(global|brdf)/.test(property) || !textures.fileOf(object)) continue;
    reading.lose("lost-texture", "material", source, `the map on ${quote(property)} has no counterpart`);
  }
}

function opacityOf(terms: Terms, at: Moment): number {
  const { source, shader } = terms;
  if (terms.mapped.has("opacity")) return 1;
  if (shader !== PHONG && shader !== BLENDER) return terms.number("opacity", 1, at);
  // Exporters disagree on what the factor and the colour mean, but most also state their result.
  const isAnimated = source.isAnimated("TransparencyFactor") || source.isAnimated("TransparentColor");
  if (source.properties.has("Opacity") && !isAnimated) return source.number("Opacity", 1);
  const [red, green, blue] = shader === BLENDER ? ONES : at(source, "TransparentColor", ZEROS);
  return 1 - at(source, "TransparencyFactor", [0])[0] * (red + green + blue) / 3;
}

function addPhongTerms(material: Material, terms: Terms): void {
  const { source } = terms;
  const scaled = (term: Term, factor: number): Vec3 => vectorOf((k) => clamp(terms.color(term, ZEROS)[k] * factor));
  const isMatte = /^lambert$/i.test(textIn(source.record, "ShadingModel"));
  material.phong = {
    ambient: scaled("ambient", source.number("AmbientFactor", 1)),
    specular: scaled("specular", isMatte ? 0 : source.number("SpecularFactor", 1)),
    shininess: Math.max(0, terms.number("shininess", 20)),
  };
}

function addPhysicalTerms(target: Material, terms: Terms, reading: Reading): void {
  const { source, shader } = terms;
  const roughnessAt = (at: Moment): number => {
    const stored = terms.number("roughness", 0.5, at);
    if (terms.mapped.has("roughness")) return 1;
    if (shader === BLENDER) return 1 - Math.sqrt(Math.max(0, stored)) / 10;
    return terms.number("glossy", 0) === 1 ? 1 - stored : stored;
  };
  const [metallic] = reading.drive(
    { target, property: "metalRough.metallic" },
    (at) => [clamp(terms.number("metallic", 0, at))],
  );
  const [roughness] = reading.drive({ target, property: "metalRough.roughness" }, (at) => [clamp(roughnessAt(at))]);
  target.metalRough = { metallic, roughness };
  const [ior, transmission] = [terms.number("ior", 1.5), clamp(terms.number("transmission", 0))];
  // Blender stores half of its specular level, of which 0.5 is the usual strength.
  const specularStrength = clamp(
    shader === BLENDER ? 4 * source.number("SpecularFactor", 0.25) : terms.number("specularStrength", 1),
  );
  const sheen = vectorOf((k) => clamp(terms.color("sheenColor", ONES)[k] * terms.number("sheenWeight", 0)));
  if (ior >= 1 && Math.abs(ior - 1.5) > 1e-6) target.ior = ior;
  if (transmission) target.transmission = transmission;
  if (specularStrength < 1) target.specularStrength = specularStrength;
  if (sheen.some(Boolean)) target.sheen = { color: sheen, roughness: clamp(terms.number("sheenRoughness", 0.3)) };
  if (terms.number("coat", 0)) reading.lose("lost-material", "material", source, "the clear coat is left out");
  if (terms.number("subsurface", 0)) {
    reading.lose("lost-material", "material", source, "light does not scatter beneath the surface");
  }
}
