// The numbers that stand for kinds of things within blocks, and the names of their typed properties.

export const STREAMS = { position: 1, indices: 2, uv: 3, normal: 4, tangent: 5, joints: 6, weights: 7, secondUv: 8 };

/** The types of user attributes and streams, as Away3D numbers them. */
export const FIELD_TYPES = {
  int8: 1,
  int16: 2,
  int32: 3,
  uint8: 4,
  uint16: 5,
  uint32: 6,
  float32: 7,
  float64: 8,
  draftFloat32: 11,
  draftFloat64: 12,
  bool: 21,
  color: 22,
  address: 23,
  string: 31,
  bytes: 32,
};

export const MATERIAL_TYPES = { color: 1, texture: 2 };
export const LIGHT_TYPES = { point: 1, directional: 2 };
export const LENS_TYPES = { perspective: 5001, orthographic: 5002, offCenter: 5003 };
export const ANIMATOR_TYPES = { skeleton: 1, vertex: 2, uv: 3 };
export const COMMAND_TYPES = { put: 1, copy: 2 };
export const BLEND_MODES = { normal: 0, add: 1, alpha: 2, layer: 8, multiply: 10, alsoNormal: 11, screen: 13 };
/** The methods of a material that only point at a block. */
export const METHOD_LINKS = { shadow: 998, effect: 999 };

/** A kind of typed list: its number, its name and the keys of its properties. */
export type TypedKind = readonly [type: number, name: string, keys: Readonly<Record<string, number>>];

const UV_SCALE = { scaleU: 110, scaleV: 111 };
const SEGMENTS = { segmentsW: 301, segmentsH: 302, ...UV_SCALE };

export const PRIMITIVES: readonly TypedKind[] = [
  [1, "plane", { width: 101, height: 102, ...SEGMENTS, yUp: 701, doubleSided: 702 }],
  [2, "cube", { width: 101, height: 102, depth: 103, ...SEGMENTS, segmentsD: 303, tile6: 701 }],
  [3, "sphere", { radius: 101, ...SEGMENTS, yUp: 701 }],
  [4, "cylinder", {
    topRadius: 101,
    bottomRadius: 102,
    height: 103,
    ...SEGMENTS,
    topClosed: 701,
    bottomClosed: 702,
    yUp: 703,
    surfaceClosed: 704,
  }],
  [5, "cone", { radius: 101, height: 102, ...SEGMENTS, closed: 701, yUp: 702 }],
  [6, "capsule", { radius: 101, height: 102, ...SEGMENTS, yUp: 701 }],
  [7, "torus", { radius: 101, tubeRadius: 102, segmentsR: 301, segmentsT: 302, ...UV_SCALE, yUp: 701 }],
];

const SHADOW = { alpha: 101, epsilon: 102 };
const SAMPLED_SHADOW = { ...SHADOW, range: 103, samples: 201 };

/** The draft puts a colour matrix under 801, and Away3D looks for it under 101. */
export const COLOR_MATRIX = { type: 401, key: 101, draftKey: 801, length: 20 };

export const METHODS: readonly TypedKind[] = [
  [1, "envMapAmbient", { cubeTexture: 1 }],
  [51, "depthDiffuse", {}],
  [52, "gradientDiffuse", { texture: 1 }],
  [53, "wrapDiffuse", { wrapFactor: 101 }],
  [54, "lightMapDiffuse", { texture: 1, blendMode: 401 }],
  [55, "celDiffuse", { smoothness: 101, levels: 401 }],
  [56, "subsurfaceScattering", { scattering: 101, translucency: 102, color: 601 }],
  [101, "anisotropicSpecular", {}],
  [102, "phongSpecular", {}],
  [103, "celSpecular", { cutOff: 101, smoothness: 102 }],
  [104, "fresnelSpecular", { power: 101, reflectance: 102, basedOnSurface: 701 }],
  [151, "heightMapNormal", { worldWidth: 101, worldHeight: 102, worldDepth: 103 }],
  [152, "simpleWaterNormal", { texture: 1 }],
  [COLOR_MATRIX.type, "colorMatrix", { matrix: COLOR_MATRIX.key }],
  [402, "colorTransform", { alpha: 101, red: 102, green: 103, blue: 104, offset: 601 }],
  [403, "envMap", { cubeTexture: 1, mask: 2, alpha: 101 }],
  [404, "lightMap", { texture: 1, blendMode: 401 }],
  [405, "projectiveTexture", { projector: 1, blendMode: 401 }],
  [406, "rimLight", { strength: 101, power: 102, color: 601 }],
  [407, "alphaMask", { texture: 1, secondaryUv: 701 }],
  [408, "refractionEnvMap", {
    cubeTexture: 1,
    index: 101,
    dispersionR: 102,
    dispersionG: 103,
    dispersionB: 104,
    alpha: 105,
  }],
  [409, "outline", { size: 101, color: 601, innerLines: 701, dedicatedMesh: 702 }],
  [410, "fresnelEnvMap", { cubeTexture: 1, alpha: 101 }],
  [411, "fog", { minDistance: 101, maxDistance: 102, color: 601 }],
  [1001, "cascadeShadow", { base: 1 }],
  [1002, "nearShadow", { base: 1 }],
  [1101, "filteredShadow", SHADOW],
  [1102, "ditheredShadow", SAMPLED_SHADOW],
  [1103, "softShadow", SAMPLED_SHADOW],
  [1104, "hardShadow", SHADOW],
];

export const isShadingMethod = (type: number): boolean => type <= 400;
export const isShadowMethod = (type: number): boolean => type > 1000;

/** A typed list with names in place of numbers. What has no name is known by its number. */
export interface Named<Value> {
  type: string;
  properties: Record<string, Value>;
}

export function withNames<Value>(kinds: readonly TypedKind[], type: number, values: Map<number, Value>): Named<Value> {
  const [, name = String(type), keys = {}] = kinds.find((kind) => kind[0] === type) ?? [];
  const nameOf = (key: number): string => Object.keys(keys).find((known) => keys[known] === key) ?? String(key);
  return { type: name, properties: Object.fromEntries(Array.from(values, ([key, value]) => [nameOf(key), value])) };
}

/** Undoes `withNames`. An unknown name gives NaN, which the field writer refuses. */
export function withNumbers<Value>(
  kinds: readonly TypedKind[],
  named: Named<Value>,
): { type: number; values: Map<number, Value> } {
  const [type = Number(named.type), , keys = {}] = kinds.find((kind) => kind[1] === named.type) ?? [];
  const entries = Object.entries(named.properties).filter(([, value]) => value !== undefined);
  return { type, values: new Map(entries.map(([name, value]) => [keys[name] ?? Number(name), value])) };
}
