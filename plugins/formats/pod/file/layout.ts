// Every block's id and contents. Fields stand in the order of writing, which the reference reader depends on.
import type { PodCamera, PodData, PodFile, PodLight, PodMaterial, PodMesh, PodNode, PodScene } from "./document.ts";

/** A "real" is a float, or 16.16 fixed point when the scene's flags say so. */
export type NumberKind = "u32" | "i32" | "f32" | "real";

export type Field =
  | { id: number; is: "text" | "bytes" }
  | { id: number; is: "number"; kind: NumberKind }
  | { id: number; is: "numbers"; kind: NumberKind; length?: number }
  | { id: number; is: "record" | "list"; layout: Layout }
  | { id: number; is: "count"; list: string };

export type Layout = Readonly<Record<string, Field>>;

/** Demands a field for everything in `Fields`, and allows counts besides. */
type LayoutOf<Fields> = Record<Exclude<keyof Fields, "offset" | "file">, Field> & Layout;

const text = (id: number): Field => ({ id, is: "text" });
const bytes = (id: number): Field => ({ id, is: "bytes" });
const one = (id: number, kind: NumberKind): Field => ({ id, is: "number", kind });
const many = (id: number, kind: NumberKind, length?: number): Field => ({ id, is: "numbers", kind, length });
const record = (id: number, layout: Layout): Field => ({ id, is: "record", layout });
const list = (id: number, layout: Layout): Field => ({ id, is: "list", layout });
const countOf = (id: number, list: string): Field => ({ id, is: "count", list });

/** Bytes of a block from which it is not worth copying. */
export const LARGE_BLOCK = 2 ** 16;
export const END_TAG = 0x80000000;
export const SCENE_FLAGS_ID = 2016;
/** The blocks that hold vertices and indices. */
export const BULK_IDS: readonly number[] = [6014, 9003];
export const FIXED_POINT_FLAG = 1;

const DATA: LayoutOf<PodData> = {
  type: one(9000, "u32"),
  components: one(9001, "u32"),
  stride: one(9002, "u32"),
  data: bytes(9003),
};

const MESH: LayoutOf<PodMesh> = {
  vertexCount: one(6000, "u32"),
  triangleCount: one(6001, "u32"),
  uvCount: countOf(6002, "uvs"),
  stripLengths: many(6004, "u32"),
  stripCount: one(6005, "u32"),
  interleaved: bytes(6014),
  batchSize: one(6018, "u32"),
  batchCount: one(6019, "u32"),
  batchBones: many(6015, "u32"),
  batchBoneCounts: many(6016, "u32"),
  batchStarts: many(6017, "u32"),
  unpack: many(6020, "f32", 16),
  indices: record(6003, DATA),
  position: record(6006, DATA),
  normal: record(6007, DATA),
  tangent: record(6008, DATA),
  binormal: record(6009, DATA),
  uvs: list(6010, DATA),
  color: record(6011, DATA),
  boneSlots: record(6012, DATA),
  boneWeights: record(6013, DATA),
  primitiveKind: one(6021, "u32"),
};

const NODE: LayoutOf<PodNode> = {
  index: one(5000, "i32"),
  name: text(5001),
  material: one(5002, "i32"),
  parent: one(5003, "i32"),
  oldTranslation: many(5004, "real", 3),
  oldRotation: many(5005, "real", 4),
  oldScale: many(5006, "real", 3),
  oldMatrix: many(5010, "real", 16),
  animationFlags: one(5012, "u32"),
  translationIndex: many(5013, "u32"),
  translation: many(5007, "real"),
  rotationIndex: many(5014, "u32"),
  rotation: many(5008, "real"),
  scaleIndex: many(5015, "u32"),
  scale: many(5009, "real"),
  matrixIndex: many(5016, "u32"),
  matrix: many(5011, "real"),
  userData: bytes(5017),
};

const MATERIAL: LayoutOf<PodMaterial> = {
  flags: one(3026, "u32"),
  name: text(3000),
  diffuseTexture: one(3001, "i32"),
  ambientTexture: one(3009, "i32"),
  specularTexture: one(3010, "i32"),
  specularLevelTexture: one(3011, "i32"),
  bumpTexture: one(3012, "i32"),
  emissiveTexture: one(3013, "i32"),
  glossinessTexture: one(3014, "i32"),
  opacityTexture: one(3015, "i32"),
  reflectionTexture: one(3016, "i32"),
  refractionTexture: one(3017, "i32"),
  opacity: one(3002, "real"),
  ambient: many(3003, "real", 3),
  diffuse: many(3004, "real", 3),
  specular: many(3005, "real", 3),
  shininess: one(3006, "real"),
  effectFile: text(3007),
  effectName: text(3008),
  blendSourceRgb: one(3018, "u32"),
  blendSourceAlpha: one(3019, "u32"),
  blendDestinationRgb: one(3020, "u32"),
  blendDestinationAlpha: one(3021, "u32"),
  blendOperationRgb: one(3022, "u32"),
  blendOperationAlpha: one(3023, "u32"),
  blendColor: many(3024, "real", 4),
  blendFactor: many(3025, "real", 4),
  userData: bytes(3027),
  metallicity: one(3028, "f32"),
  roughness: one(3029, "f32"),
  refractiveIndex: one(3030, "f32"),
  fresnel: one(3031, "f32"),
  reflectivity: one(3032, "f32"),
  scattering: one(3033, "f32"),
  scatteringDepth: one(3034, "f32"),
  scatteringColor: many(3035, "f32", 3),
  emission: one(3036, "f32"),
  emissionLuminance: one(3037, "f32"),
  emissionKelvin: one(3038, "f32"),
  anisotropy: one(3039, "f32"),
  metallicityTexture: one(3040, "i32"),
  roughnessTexture: one(3041, "i32"),
};

const LIGHT: LayoutOf<PodLight> = {
  target: one(7000, "i32"),
  color: many(7001, "real", 3),
  type: one(7002, "u32"),
  constantAttenuation: one(7003, "f32"),
  linearAttenuation: one(7004, "f32"),
  quadraticAttenuation: one(7005, "f32"),
  falloffAngle: one(7006, "f32"),
  falloffExponent: one(7007, "f32"),
};

const CAMERA: LayoutOf<PodCamera> = {
  target: one(8000, "i32"),
  fov: one(8001, "real"),
  far: one(8002, "real"),
  near: one(8003, "real"),
  fovFrames: many(8004, "real"),
};

const SCENE: LayoutOf<PodScene> = {
  units: one(2019, "f32"),
  clearColor: many(2000, "real", 3),
  ambientColor: many(2001, "real", 3),
  cameraCount: countOf(2002, "cameras"),
  lightCount: countOf(2003, "lights"),
  meshCount: countOf(2004, "meshes"),
  nodeCount: countOf(2005, "nodes"),
  meshNodeCount: one(2006, "u32"),
  textureCount: countOf(2007, "textures"),
  materialCount: countOf(2008, "materials"),
  frameCount: one(2009, "u32"),
  fps: one(2017, "u32"),
  flags: one(SCENE_FLAGS_ID, "u32"),
  userData: bytes(2018),
  cameras: list(2010, CAMERA),
  lights: list(2011, LIGHT),
  materials: list(2015, MATERIAL),
  meshes: list(2012, MESH),
  nodes: list(2013, NODE),
  textures: list(2014, { name: text(4000) }),
};

export const FILE: LayoutOf<PodFile> = {
  version: text(1000),
  exportOptions: text(1002),
  history: text(1003),
  scene: record(1001, SCENE),
};
