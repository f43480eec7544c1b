// Property lists carry keys and lengths but no types, so each block's keys are listed here, for reader and writer.

/** A float's kind says which of the file's three precisions applies to it. */
export type FloatKind = "matrices" | "geometry" | "properties";
export type PropertyKind = FloatKind | "u8" | "u16" | "u32" | "bool" | "text";
export type Layout = Readonly<Record<string, readonly [key: number, kind: PropertyKind]>>;
export type PropertyValue = number | boolean | string | number[];

type ValueOf<Kind> = Kind extends "bool" ? boolean : Kind extends "text" ? string : number;

/** The properties of a layout that a block has, by name. */
export type Values<Of extends Layout> = { -readonly [Name in keyof Of]?: ValueOf<Of[Name][1]> };

/** The properties of a method, lens or primitive by key, which tells their type. */
export type TypedValues = Map<number, PropertyValue>;

const TYPED_KINDS: readonly PropertyKind[] = [
  "u32",
  "properties",
  "u32",
  "u16",
  "u8",
  "text",
  "u32",
  "bool",
  "properties",
];

/** In a typed list each kind of value has a hundred keys: addresses, floats, integers, text and so on. */
export function typedKind(key: number, floats: FloatKind): PropertyKind | undefined {
  const kind = TYPED_KINDS[Math.floor((key - 1) / 100)];
  return kind === "properties" ? floats : kind;
}

export const isAddressKey = (key: number): boolean => key <= 100;

export const GEOMETRY = { scaleU: [1, "geometry"], scaleV: [2, "geometry"] } as const;

export const OBJECT = {
  pivotX: [1, "matrices"],
  pivotY: [2, "matrices"],
  pivotZ: [3, "matrices"],
  visibility: [4, "u8"],
  castShadows: [5, "bool"],
} as const;

export const CAMERA = { ...OBJECT, near: [101, "properties"], far: [102, "properties"] } as const;

export const LIGHT = {
  radius: [1, "properties"],
  falloff: [2, "properties"],
  color: [3, "u32"],
  specular: [4, "properties"],
  diffuse: [5, "properties"],
  ambientColor: [7, "u32"],
  ambient: [8, "properties"],
  shadowMapper: [9, "u8"],
  depthMapSize: [10, "u8"],
  coverageRatio: [11, "properties"],
  cascades: [12, "u16"],
  directionX: [21, "matrices"],
  directionY: [22, "matrices"],
  directionZ: [23, "matrices"],
} as const;

/** Where a point light starts to fade and where it ends, unless it says. */
export const POINT_LIGHT_REACH = { radius: 90_000, falloff: 100_000 };

/** The material properties that AWD 2.0 has. */
export const MATERIAL_2_0 = {
  color: [1, "u32"],
  texture: [2, "u32"],
  alpha: [10, "properties"],
  alphaBlending: [11, "bool"],
  alphaThreshold: [12, "properties"],
  repeat: [13, "bool"],
} as const;

export const MATERIAL = {
  ...MATERIAL_2_0,
  normalTexture: [3, "u32"],
  passes: [4, "u8"],
  smooth: [5, "bool"],
  mipmap: [6, "bool"],
  bothSides: [7, "bool"],
  premultiplied: [8, "bool"],
  blendMode: [9, "u8"],
  ambientLevel: [15, "properties"],
  ambientColor: [16, "u32"],
  ambientTexture: [17, "u32"],
  specularLevel: [18, "properties"],
  gloss: [19, "properties"],
  specularColor: [20, "u32"],
  specularTexture: [21, "u32"],
  lightPicker: [22, "u32"],
} as const;

/** The material property that holds each texture slot. */
export const TEXTURE_PROPERTIES = [
  ["baseColor", "texture"],
  ["normal", "normalTexture"],
  ["ambient", "ambientTexture"],
  ["specular", "specularTexture"],
] as const;

export const VERTEX_CLIP = {
  loop: [1, "bool"],
  stitch: [2, "bool"],
} as const;

/** How a vertex clip's frames are laid out. Away3D reads none of these. */
export const VERTEX_FRAMES = {
  useTranslation: [3, "bool"],
  absolute: [4, "bool"],
  style: [5, "u16"],
  styleInFrames: [7, "bool"],
} as const;
/** The key of a list that has, for each sub-geometry, the first vertex that frames hold. */
export const FIRST_VERTICES_KEY = 6;

export const ANIMATION_SET = { jointsPerVertex: [1, "u16"] } as const;
export const ANIMATOR = { skeleton: [1, "u32"] } as const;
export const COMMAND = { target: [1, "u32"], parent: [2, "u32"] } as const;

export const METADATA = {
  encoder: [2, "text"],
  encoderVersion: [3, "text"],
  generator: [4, "text"],
  generatorVersion: [5, "text"],
} as const;
