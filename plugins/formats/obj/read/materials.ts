import { imageTypeOf } from "../../../../core/image/mod.ts";
import { clamp, fitsFloat32, linearColor } from "../../../../core/internal.ts";
import {
  createMaterial,
  createTexture,
  type Material,
  MeshkilnError,
  quote,
  type ReadContext,
  type Texture,
  type Vec3,
} from "../../../../core/mod.ts";
import { type MapStatement, type MtlMaterial, parseMtl } from "../file/parse_mtl.ts";
import { MAP_KEYWORDS } from "../file/tables.ts";

const CHANNELS: Readonly<Record<string, Texture["channel"]>> = { r: "r", g: "g", b: "b", m: "a" };
/** The values of `illum` with reflections. */
const METAL_MODELS = [3, 6];
/** The errors of a library that leave the geometry usable. */
const UNREACHABLE = ["not-found", "outside-folder", "remote-reference"];

/** The materials of the files that `mtllib` lines name. The first of a name counts. */
export async function readLibraries(lines: Iterable<string>, context: ReadContext): Promise<Map<string, Material>> {
  const materials = new Map<string, Material>();
  const seen = new Set<Uint8Array>();
  // A line may list several files, or name one with spaces.
  for (const file of new Set([...lines].flatMap((line) => line.split(/(?<=\.mtl"?)\s+/i)))) {
    const path = file.replace(/^"(.*)"$/, "$1");
    for (const record of await recordsIn(path, seen, context)) {
      if (!materials.has(record.name)) materials.set(record.name, await materialOf(record, path, context));
    }
  }
  return materials;
}

/** Nothing for a file among those `seen`, under whatever name. */
async function recordsIn(path: string, seen: Set<Uint8Array>, context: ReadContext): Promise<MtlMaterial[]> {
  try {
    const bytes = await context.readBeside(path);
    if (seen.has(bytes)) return [];
    seen.add(bytes);
    return parseMtl(bytes, context);
  } catch (error) {
    if (!(error instanceof MeshkilnError)) throw error;
    if (!UNREACHABLE.includes(error.code)) {
      throw error.line ? new MeshkilnError(error.code, `in ${quote(path)}, ${error.message}`, error) : error;
    }
    context.warn("lost-material", error.message);
    return [];
  }
}

/** Unless told to write physical terms, Blender puts them into Phong's statements. */
function restorePhysicalTerms({ numbers, maps }: MtlMaterial): void {
  if (numbers.has("pr") || maps.has("map_pr")) return;
  for (const [phong, physical] of [["map_ns", "map_pr"], ["map_refl", "map_pm"]]) {
    if (maps.has(phong)) maps.set(physical, maps.get(phong)!).delete(phong);
  }
  const [[shininess = 0], [model], ambient] = ["ns", "illum", "ka"].map((keyword) => numbers.get(keyword) ?? []);
  if (!maps.has("map_pr")) numbers.set("pr", [1 - Math.sqrt(Math.max(0, shininess) / 1000)]);
  if (!maps.has("map_pm") && METAL_MODELS.includes(model)) numbers.set("pm", ambient);
}

async function materialOf(record: MtlMaterial, library: string, context: ReadContext): Promise<Material> {
  const { name, blender, numbers, maps } = record;
  if (blender >= 3) restorePhysicalTerms(record);
  const material = createMaterial({ name }), { textures } = material;
  for (const [keyword, map] of maps) {
    const [slot] = MAP_KEYWORDS.entries().find(([, words]) => words.some((word) => word.toLowerCase() === keyword)) ??
      [];
    if (!map.file) continue;
    if (slot) textures[slot] ??= await textureOf(map, library, context);
    else context.warn("lost-texture", `the ${keyword} map of ${quote(name)} is not read, so it will not show`);
  }
  const number = (keyword: string): number | undefined => numbers.get(keyword)?.[0];
  // MTL states no colour space. Most programs show its colours as they are, which makes them sRGB. Blender's are linear.
  const color = (keyword: string, otherwise: number): Vec3 => {
    const [red = otherwise, green = red, blue = red] = numbers.get(keyword) ?? [];
    const stated: Vec3 = [Math.max(0, red), Math.max(0, green), Math.max(0, blue)];
    return blender ? stated : linearColor(stated);
  };
  // Exporters write black beside a map, which programs then let replace the colour.
  const under = (map: Texture | undefined, value: Vec3): Vec3 => map && !value.some(Boolean) ? [1, 1, 1] : value;

  const opacity = clamp(number("d") ?? 1 - (number("tr") ?? 0));
  material.baseColor = [...under(textures.baseColor, color("kd", 1)), opacity];
  material.emissive = under(textures.emissive, color("ke", 0));
  material.unlit = number("illum") === 0;
  material.alphaMode = opacity < 1 || textures.opacity ? "blend" : "opaque";
  const specular: Vec3 = number("illum") === 1 ? [0, 0, 0] : under(textures.specular, color("ks", 0));
  material.phong = { ambient: color("ka", 0), specular, shininess: Math.max(0, number("ns") ?? 10) };
  if (["pr", "pm"].some((keyword) => numbers.has(keyword)) || textures.roughness || textures.metallic) {
    material.metalRough = {
      metallic: clamp(number("pm") ?? (textures.metallic ? 1 : 0)),
      roughness: clamp(number("pr") ?? 1),
    };
    // Exporters write `Ni` on every material, but only a physical one has a use for it.
    if (number("ni")! > 1 && number("ni") !== 1.5) material.ior = number("ni");
    if (number("ps")! > 0) material.sheen = { color: color("ps", 0), roughness: 0.5 };
    if (number("pc")! > 0) {
      context.warn("lost-material", `the clear coat of ${quote(name)} is not read, so it is duller`);
    }
  }
  // One picture as both maps means its alpha, which the base colour already brings.
  const { image } = textures.opacity ?? {};
  if (image && image === textures.baseColor?.image && (!image.bytes || imageTypeOf(image.bytes)?.extension !== "jpg")) {
    delete textures.opacity;
  }
  return material;
}

async function textureOf({ file, options }: MapStatement, library: string, context: ReadContext): Promise<Texture> {
  // A map's path counts from its library, but exporters also write it from the model.
  const fromLibrary = /^([\\/]|[a-z]+:)/i.test(file) ? file : library.replace(/[^\\/]*$/, "") + file;
  const texture = createTexture({ image: await context.findImage(fromLibrary, fromLibrary === file ? [] : [file]) });
  const numbers = (option: string): number[] => (options.get(option) ?? []).map(Number).filter(fitsFloat32);
  const [[scaleU = 1, scaleV = 1], [shiftU = 0, shiftV = 0], [strength = 1]] = ["s", "o", "bm"].map(numbers);
  if (scaleU !== 1 || scaleV !== 1 || shiftU || shiftV) {
    texture.transform = { offset: [shiftU, 1 - scaleV - shiftV], rotation: 0, scale: [scaleU, scaleV] };
  }
  if (options.get("clamp")?.[0] === "on") texture.sampler = { wrapU: "clamp", wrapV: "clamp" };
  if (strength !== 1) texture.strength = strength;
  const channel = options.get("imfchan")?.[0] ?? "";
  if (Object.hasOwn(CHANNELS, channel)) texture.channel = CHANNELS[channel];
  return texture;
}
