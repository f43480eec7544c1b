// The ids, keywords and layouts that readers and writers share.
import type { CoordinateType } from "./document.ts";

export const COORDINATE_BYTES: Record<CoordinateType, number> = { int8: 1, int16: 2, float: 4, double: 8 };

/** The stored integer that stands for 1, by the bytes of a coordinate. UVs are unsigned. */
export const fullCoordinate = (bytes: number): number => bytes > 2 ? 1 : 2 ** (bytes * 8 - 1) - 1;
export const fullUv = (bytes: number): number => bytes > 2 ? 1 : 2 ** (bytes * 8) - 1;

/** The header's two-bit type codes, from the lowest bits up. */
const TYPE_FIELDS = [
  "coordinate",
  "vertex",
  "string",
  "color",
  "uv",
  "bone",
  "weights",
  "skin",
  "transformCount",
  "shape",
  "face",
  "voxelSize",
  "cell",
] as const;

/** The bytes that each kind of field takes. One whose type is not defined takes none. */
export type Widths = Record<typeof TYPE_FIELDS[number], number>;

export function unpackWidths(bits: number): Widths {
  return Object.fromEntries(TYPE_FIELDS.map((field, at) => {
    const width = 1 << (bits >>> at * 2 & 3);
    return [field, width === 8 && field !== "coordinate" && field !== "weights" ? 0 : width];
  })) as Widths;
}

export function packWidths(widths: Widths): number {
  return TYPE_FIELDS.reduce((bits, field, at) => bits | Math.log2(widths[field] || 8) << at * 2, 0);
}

export const vertexBytes = ({ coordinate, color, skin }: Widths): number => 4 * coordinate + color + skin;

/** The bytes of each of `CORNER_COLUMNS` in a corner of the face record with this magic. */
export function cornerWidths(magic: number, { vertex, uv }: Widths): number[] {
  return [vertex, magic & 1 ? uv : 0, magic & 2 ? vertex : 0, magic & 4 ? vertex : 0];
}

/** The magics that mean something, and so cannot name a private chunk. */
export const STANDARD_CHUNKS: ReadonlySet<string> = new Set(
  "3DMO PRVW HEAD CMAP TMAP VRTS BONE MTRL PROC MESH VOXT VOXD SHPE LBLS ACTN ASET OMD3".split(" "),
);

/** The ASCII variant cannot embed an asset, so one travels in this private chunk: its name, a zero, its bytes. */
export const ASSET_CHUNK = "aset";
/** The private chunk that marks colours as sRGB. Its one byte is its version. */
export const SRGB_CHUNK = { name: "srgb", bytes: Uint8Array.of(1) };
/** The private chunk that holds the scene's extras: its version in one byte, and then JSON. */
export const EXTRAS_CHUNK = { name: "xtra", version: 1 };
/** What an ASCII header says in place of an empty name, licence or author, on which the reference reader crashes. */
export const EMPTY_HEADER_LINE = "(none)";

export const PROPERTY = {
  Kd: 0,
  Ka: 1,
  Ks: 2,
  Ns: 3,
  Ke: 4,
  Tf: 5,
  Km: 6,
  d: 7,
  il: 8,
  Pr: 64,
  Pm: 65,
  Ps: 66,
  Ni: 67,
  Nt: 68,
  map_Kd: 128,
  map_Ka: 129,
  map_Ks: 130,
  map_Ns: 131,
  map_Ke: 132,
  map_Tf: 133,
  map_Km: 134,
  map_d: 135,
  map_il: 136,
  map_Pr: 192,
  map_Pm: 193,
  map_Ps: 194,
  map_Ni: 195,
  map_Nt: 196,
} as const;

export const PROPERTY_KEYWORDS: ReadonlyMap<number, string> = new Map(
  Object.entries(PROPERTY).map(([keyword, id]) => [id, keyword]),
);

export const PROPERTY_IDS: ReadonlyMap<string, number> = new Map(Object.entries({
  ...PROPERTY,
  bump: PROPERTY.map_Km,
  map_bump: PROPERTY.map_Km,
  map_D: PROPERTY.map_d,
  map_N: PROPERTY.map_il,
  map_map_N: PROPERTY.map_il,
  refl: PROPERTY.map_Pm,
  map_refl: PROPERTY.map_Pm,
}));

/** Ids of our own, for the maps whose standard ids raylib takes for roughness and normals. */
export const MOVED_METALLIC_MAP = 254;
export const MOVED_HEIGHT_MAP = 255;

/** The maps whose id has one meaning to everyone. */
export const PLAIN_MAPS = [
  [PROPERTY.map_Kd, "baseColor"],
  [PROPERTY.map_Ka, "occlusion"],
  [PROPERTY.map_Ks, "specular"],
  [PROPERTY.map_Ns, "shininess"],
  [PROPERTY.map_Ke, "emissive"],
  [PROPERTY.map_d, "opacity"],
  [PROPERTY.map_Pr, "roughness"],
  [PROPERTY.map_Ni, "refraction"],
] as const;

const COLOR_PROPERTIES: readonly number[] = [PROPERTY.Kd, PROPERTY.Ka, PROPERTY.Ks, PROPERTY.Ke, PROPERTY.Tf];

export function propertyKind(id: number): "map" | "color" | "byte" | "float" | undefined {
  if (id >= 128) return "map";
  if (!PROPERTY_KEYWORDS.has(id)) return undefined;
  return COLOR_PROPERTIES.includes(id) ? "color" : id === PROPERTY.il ? "byte" : "float";
}

/**
 * Shape commands in the order of their ids. Arguments: Material, sHape, Face, Texture map pair, Vertex, Quaternion,
 * Coordinate, Byte, Short. After a star they repeat, and a count comes first.
 */
const SIGNATURES = {
  use: "M",
  inc: "HVQ",
  mesh: "F",
  div: "C",
  sub: "CC",
  len: "C",
  dist: "CC",
  degu: "B",
  deg: "BB",
  rangeu: "T",
  range: "TT",
  paru: "*C",
  parv: "*C",
  trim: "*TS",
  hole: "*TS",
  scrv: "*TS",
  sp: "*V",
  bez1: "*V",
  bsp1: "*V",
  bez2: "*V",
  bsp2: "*V",
  bezun: "*VTV",
  bezu: "*VT",
  bezn: "*VV",
  bez: "*V",
  nurbsun: "*VTV",
  nurbsu: "*VT",
  nurbsn: "*VV",
  nurbs: "*V",
  conn: "STSSTS",
  line: "*V",
  polygon: "*V",
  circle: "VQC",
  cylinder: "VQCVQC",
  shpere: "VC",
  torus: "VQCC",
  cone: "VVV",
  cube: "VVV",
} as const;

/** What the SDK's notes on shapes give `inc` and `mesh`: a count of faces, then position, orientation and scale. */
export const FULLEST_DIALECT = { inc: "HVQV", mesh: "FFVQV" };
/** The specification (L is a Long of four bytes), those notes and the reference reader disagree on these two. */
export const DIALECTS: readonly typeof FULLEST_DIALECT[] = [
  { inc: SIGNATURES.inc, mesh: "LLVQ" },
  FULLEST_DIALECT,
  { inc: SIGNATURES.inc, mesh: SIGNATURES.mesh },
];

export type Keyword = keyof typeof SIGNATURES;

export interface CommandLayout {
  keyword: Keyword;
  repeats: boolean;
  /** One letter for each number, or for each of one repeat. Empty for `use`, which takes a name. */
  letters: string;
}

export const COMMANDS: readonly CommandLayout[] = Object.entries(SIGNATURES).map(([keyword, signature]) => ({
  keyword: keyword as Keyword,
  repeats: signature.startsWith("*"),
  letters: signature.replace(/[*M]/, ""),
}));

/** The kind of argument number `at` of a command. */
export function letterOf(id: number, at: number): string {
  const { letters } = COMMANDS[id];
  return letters[at % letters.length];
}
