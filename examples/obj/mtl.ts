import {
  createMaterial,
  createTexture,
  linearToSrgb,
  type Material,
  type ReadContext,
  srgbToLinear,
  type Texture,
  type TextureSlot,
  texturesOf,
  type Vec3,
  type WriteContext,
} from "@meshkiln/meshkiln/plugin";
import { numbersOf, oneLine, type Statement, statementsOf } from "./statements.ts";

/** Each slot's keywords. The first is the one written. */
export const MAP_KEYWORDS = new Map<TextureSlot, string[]>([
  ["baseColor", ["map_Kd"]],
  ["ambient", ["map_Ka"]],
  ["specular", ["map_Ks"]],
  ["emissive", ["map_Ke"]],
  ["shininess", ["map_Ns"]],
  ["opacity", ["map_d"]],
  ["normal", ["norm"]],
  ["height", ["bump", "map_bump", "map_Bump"]],
]);

// MTL states no colour space. Most tools show its colours as they are, which makes them sRGB.
function colorOf(statement: Statement): Vec3 {
  const [red, green = red, blue = red] = numbersOf(statement, 1).map(srgbToLinear);
  return [red, green, blue];
}

export async function readMtl(bytes: Uint8Array, context: ReadContext): Promise<Material[]> {
  const materials: Material[] = [];
  for (const statement of statementsOf(bytes, context)) {
    const { keyword, rest } = statement;
    if (keyword === "newmtl") {
      materials.push(createMaterial({ name: rest, phong: { ambient: [0, 0, 0], specular: [0, 0, 0], shininess: 10 } }));
    }
    const material = materials.at(-1);
    if (!material?.phong) continue;
    const [red, green, blue, opacity] = material.baseColor;
    const [slot] = MAP_KEYWORDS.entries().find(([, keywords]) => keywords.includes(keyword)) ?? [];
    if (slot) material.textures[slot] = await textureOf(statement, context);
    else if (keyword === "Kd") material.baseColor = [...colorOf(statement), opacity];
    else if (keyword === "Ka") material.phong.ambient = colorOf(statement);
    else if (keyword === "Ks") material.phong.specular = colorOf(statement);
    else if (keyword === "Ke") material.emissive = colorOf(statement);
    else if (keyword === "Ns") material.phong.shininess = numbersOf(statement, 1)[0];
    else if (keyword === "d") material.baseColor = [red, green, blue, numbersOf(statement, 1)[0]];
    else if (keyword === "Tr") material.baseColor = [red, green, blue, 1 - numbersOf(statement, 1)[0]];
    else if (keyword === "illum") material.unlit = rest === "0";
    else if (keyword.startsWith("map_")) context.warn("lost-texture", `${keyword} is not read`);
    material.alphaMode = material.baseColor[3] < 1 || material.textures.opacity ? "blend" : "opaque";
  }
  return materials;
}

/** A map is options such as `-s 2 2` and `-clamp on`, and then a file name that may hold spaces. */
async function textureOf({ rest }: Statement, context: ReadContext): Promise<Texture> {
  const options = new Map<string, string[]>();
  let name = rest;
  for (let option; (option = /^-(imfchan|type)\s+(\w+)\s+|^-(\w+)\s+((?:(?:on|off|[-+.\de]+)\s+){1,3})/.exec(name));) {
    options.set(option[1] ?? option[3], (option[2] ?? option[4]).trim().split(/\s+/));
    name = name.slice(option[0].length);
  }
  const texture = createTexture({ image: await context.findImage(name) });
  const [scaleU = 1, scaleV = 1] = options.get("s")?.map(Number) ?? [];
  const [shiftU = 0, shiftV = 0] = options.get("o")?.map(Number) ?? [];
  if (options.has("s") || options.has("o")) {
    texture.transform = { offset: [shiftU, 1 - scaleV - shiftV], rotation: 0, scale: [scaleU, scaleV] };
  }
  if (options.get("clamp")?.[0] === "on") texture.sampler = { wrapU: "clamp", wrapV: "clamp" };
  if (options.has("bm")) texture.strength = Number(options.get("bm")![0]);
  return texture;
}

export function mtlText(materials: Material[], context: WriteContext): string {
  const color = (values: readonly number[]): string =>
    values.slice(0, 3).map((value) => Number(linearToSrgb(value).toFixed(6))).join(" ");
  return materials.map((material) =>
    [
      `newmtl ${oneLine(material.name)}`,
      `Kd ${color(material.baseColor)}`,
      `Ka ${color(material.phong!.ambient)}`,
      `Ks ${color(material.phong!.specular)}`,
      `Ke ${color(material.emissive)}`,
      `Ns ${material.phong!.shininess}`,
      `d ${material.alphaMode === "opaque" ? 1 : material.baseColor[3]}`,
      `illum ${material.unlit ? 0 : 2}`,
      ...texturesOf(material).map(([slot, { image, strength }]) =>
        `${MAP_KEYWORDS.get(slot)![0]} ${strength === undefined ? "" : `-bm ${strength} `}${context.placeImage(image)}`
      ),
      "",
    ].join("\n")
  ).join("\n");
}
