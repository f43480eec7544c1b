// The ids and enums of glTF that reader and writer share.
import type { Interpolation, Sampler, Wrap } from "../../../../core/mod.ts";

export const GLB = { magic: 0x46546c67, version: 2, headerBytes: 12, jsonChunk: 0x4e4f534a, binaryChunk: 0x004e4942 };

/** JSON passes through one string, and engines allow a string about 512 million characters. */
export const MAX_JSON_BYTES = 500_000_000;

export type ComponentArray = Int8Array | Uint8Array | Int16Array | Uint16Array | Uint32Array | Float32Array;

export interface ComponentType {
  new (length: number): ComponentArray;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): ComponentArray;
  readonly name: string;
  readonly BYTES_PER_ELEMENT: number;
}

export const COMPONENT_TYPES: ReadonlyMap<number, ComponentType> = new Map<number, ComponentType>([
  [5120, Int8Array],
  [5121, Uint8Array],
  [5122, Int16Array],
  [5123, Uint16Array],
  [5125, Uint32Array],
  [5126, Float32Array],
]);

export const ELEMENT_SIZES: ReadonlyMap<string, number> = new Map(
  Object.entries({ SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT2: 4, MAT3: 9, MAT4: 16 }),
);

export const VIEW_TARGETS = { vertices: 34962, indices: 34963 };

export const MODES = { points: 0, lines: 1, lineLoop: 2, lineStrip: 3, triangles: 4, triangleStrip: 5, triangleFan: 6 };

/** The model's name for each kind of stream, and glTF's. */
export const SEMANTICS: ReadonlyMap<string, string> = new Map(
  Object.entries({ position: "POSITION", normal: "NORMAL", tangent: "TANGENT", uv: "TEXCOORD", color: "COLOR" }),
);

export const INTERPOLATIONS: ReadonlyMap<string, Interpolation> = new Map([
  ["LINEAR", "linear"],
  ["STEP", "step"],
  ["CUBICSPLINE", "cubic"],
]);

export const ALPHA_MODES: ReadonlyMap<string, "opaque" | "mask" | "blend"> = new Map([
  ["OPAQUE", "opaque"],
  ["MASK", "mask"],
  ["BLEND", "blend"],
]);

export const WRAPS: ReadonlyMap<number, Wrap> = new Map([[10497, "repeat"], [33071, "clamp"], [33648, "mirror"]]);

export const MAG_FILTERS: ReadonlyMap<number, "nearest" | "linear"> = new Map([[9728, "nearest"], [9729, "linear"]]);

export const MIN_FILTERS: ReadonlyMap<number, Pick<Sampler, "minFilter" | "mipFilter">> = new Map([
  [9728, { minFilter: "nearest", mipFilter: "none" }],
  [9729, { minFilter: "linear", mipFilter: "none" }],
  [9984, { minFilter: "nearest", mipFilter: "nearest" }],
  [9985, { minFilter: "linear", mipFilter: "nearest" }],
  [9986, { minFilter: "nearest", mipFilter: "linear" }],
  [9987, { minFilter: "linear", mipFilter: "linear" }],
]);

/** The extension that lets a texture use each further kind of image. */
export const IMAGE_EXTENSIONS: ReadonlyMap<string, string> = new Map([
  ["image/webp", "EXT_texture_webp"],
  ["image/avif", "EXT_texture_avif"],
  ["image/ktx2", "KHR_texture_basisu"],
]);

/** Further sources of a texture that are read. The writer has no use for DDS as such, and converts it. */
export const SOURCE_EXTENSIONS: string[] = [...IMAGE_EXTENSIONS.values(), "MSFT_texture_dds"];

export const MESHOPT_EXTENSIONS = { ext: "EXT_meshopt_compression", khr: "KHR_meshopt_compression" };

export const UNLIT = "KHR_materials_unlit";
export const EMISSIVE_STRENGTH = "KHR_materials_emissive_strength";
export const SPECULAR_GLOSSINESS = "KHR_materials_pbrSpecularGlossiness";

export const LIGHTS = "KHR_lights_punctual";
export const TRANSFORM = "KHR_texture_transform";
export const VISIBILITY = "KHR_node_visibility";
export const POINTER = "KHR_animation_pointer";
export const VARIANTS = "KHR_materials_variants";
export const DRACO = "KHR_draco_mesh_compression";
export const INSTANCING = "EXT_mesh_gpu_instancing";

/** The components of each part of an instance's transform. */
export const INSTANCE_SIZES: ReadonlyMap<string, number> = new Map([["TRANSLATION", 3], ["ROTATION", 4], ["SCALE", 3]]);

/** The first key of a table that has this value. */
export function keyOf<Key, Value>(table: ReadonlyMap<Key, Value>, value: unknown): Key | undefined {
  for (const [key, candidate] of table) if (candidate === value) return key;
}

/** The next multiple of `unit`, on which chunks, views and vertices start. */
export const aligned = (bytes: number, unit: number = 4): number => Math.ceil(bytes / unit) * unit;

/** The least float32 above one that is 0 or more. */
export function nextFloat32(value: number): number {
  const float = Float32Array.of(Math.abs(value));
  new Uint32Array(float.buffer)[0]++;
  return float[0];
}
