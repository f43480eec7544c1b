// What the numbers in a POD file stand for.
import type { Light, NumberArray, TextureSlot } from "../../../../core/mod.ts";
import type { ArrayType } from "../../../../core/io/mod.ts";
import type { TextureField } from "./document.ts";

export const DataType = {
  float: 1,
  int: 2,
  unsignedShort: 3,
  rgba: 4,
  argb: 5,
  d3dColor: 6,
  ubyte4: 7,
  dec3n: 8,
  fixed: 9,
  unsignedByte: 10,
  short: 11,
  normalizedShort: 12,
  byte: 13,
  normalizedByte: 14,
  normalizedUnsignedByte: 15,
  normalizedUnsignedShort: 16,
  unsignedInt: 17,
  abgr: 18,
} as const;

export interface Storage {
  array: ArrayType;
  normalized?: boolean;
  /** For four bytes that count as one component: where x, y, z and w lie. */
  byteOrder?: readonly number[];
}

export const STORAGE: ReadonlyMap<number, Storage> = new Map<number, Storage>([
  [DataType.float, { array: Float32Array }],
  [DataType.int, { array: Int32Array }],
  [DataType.unsignedInt, { array: Uint32Array }],
  [DataType.short, { array: Int16Array }],
  [DataType.unsignedShort, { array: Uint16Array }],
  [DataType.byte, { array: Int8Array }],
  [DataType.unsignedByte, { array: Uint8Array }],
  [DataType.normalizedShort, { array: Int16Array, normalized: true }],
  [DataType.normalizedUnsignedShort, { array: Uint16Array, normalized: true }],
  [DataType.normalizedByte, { array: Int8Array, normalized: true }],
  [DataType.normalizedUnsignedByte, { array: Uint8Array, normalized: true }],
  [DataType.fixed, { array: Int32Array }],
  [DataType.dec3n, { array: Int32Array }],
  [DataType.rgba, { array: Uint8Array, normalized: true, byteOrder: [3, 2, 1, 0] }],
  [DataType.argb, { array: Uint8Array, normalized: true, byteOrder: [2, 1, 0, 3] }],
  [DataType.d3dColor, { array: Uint8Array, normalized: true, byteOrder: [2, 1, 0, 3] }],
  [DataType.abgr, { array: Uint8Array, normalized: true, byteOrder: [0, 1, 2, 3] }],
  [DataType.ubyte4, { array: Uint8Array, byteOrder: [0, 1, 2, 3] }],
]);

/** The plain data type that stores `array` as it is. */
export function dataTypeOf(array: NumberArray, normalized: boolean = false): number {
  const stores = (storage: Storage): boolean =>
    array.constructor === storage.array && !storage.normalized === !normalized;
  return [...STORAGE].find(([, storage]) => stores(storage))![0];
}

export const FIXED_ONE = 65536;

/** Each channel of a node: its bit in the animation flags, the values in a key, and the blocks that go with it. */
export const CHANNELS = {
  translation: { flag: 1, stride: 3, index: "translationIndex", old: "oldTranslation" },
  rotation: { flag: 2, stride: 4, index: "rotationIndex", old: "oldRotation" },
  scale: { flag: 4, stride: 7, index: "scaleIndex", old: "oldScale" },
  matrix: { flag: 8, stride: 16, index: "matrixIndex", old: "oldMatrix" },
} as const;

export const DEFAULT_FPS = 30;

/** Nodes are sorted by what they carry, in this order. */
export const ROLES = ["mesh", "light", "camera", "other"] as const;
export type Role = typeof ROLES[number];

export const LIGHT_TYPES: readonly Light["type"][] = ["point", "directional", "spot"];

export const TEXTURE_SLOTS = Object.entries(
  {
    diffuseTexture: "baseColor",
    ambientTexture: "ambient",
    specularTexture: "specular",
    specularLevelTexture: "pod:specularLevel",
    bumpTexture: "normal",
    emissiveTexture: "emissive",
    glossinessTexture: "shininess",
    opacityTexture: "opacity",
    reflectionTexture: "reflection",
    refractionTexture: "refraction",
    metallicityTexture: "metallic",
    roughnessTexture: "roughness",
  } satisfies Record<TextureField, TextureSlot>,
) as [TextureField, TextureSlot][];

export const BLENDING_FLAG = 1;
export const Blend = {
  zero: 0,
  one: 1,
  sourceColor: 0x300,
  sourceAlpha: 0x302,
  oneMinusSourceAlpha: 0x303,
  destinationColor: 0x306,
  add: 0x8006,
} as const;

/** The specular exponent that a shininess of 1 stands for. */
export const FULL_SHININESS = 128;
