// A POD file as typed records, in the file's own space and units. A block that the file lacks is an absent field.
import type { FileInParts } from "../../../../core/internal.ts";

export type Numbers = ArrayLike<number>;

/** What every record has once it has been parsed. */
export interface Placed {
  /** The byte at which its block starts. */
  offset?: number;
}

/** One vertex stream, or the indices. In an interleaved mesh, a stream's `data` is its offset as a u32. */
export interface PodData extends Placed {
  type?: number;
  components?: number;
  stride?: number;
  data?: Uint8Array;
}

export interface PodMesh extends Placed {
  /** Where the bytes of its large blocks must be fetched, by their `byteOffset`, if they were left unread. */
  file?: FileInParts;
  vertexCount?: number;
  triangleCount?: number;
  /** The triangles in each strip. */
  stripLengths?: Numbers;
  stripCount?: number;
  interleaved?: Uint8Array;
  batchSize?: number;
  batchCount?: number;
  /** Node numbers, `batchSize` for each batch. */
  batchBones?: Numbers;
  batchBoneCounts?: Numbers;
  /** The first triangle of each batch. */
  batchStarts?: Numbers;
  unpack?: Numbers;
  indices?: PodData;
  position?: PodData;
  normal?: PodData;
  tangent?: PodData;
  binormal?: PodData;
  uvs: PodData[];
  color?: PodData;
  boneSlots?: PodData;
  boneWeights?: PodData;
  primitiveKind?: number;
}

export interface PodNode extends Placed {
  /** Its place in the list of meshes, lights or cameras. */
  index?: number;
  name?: string;
  material?: number;
  parent?: number;
  animationFlags?: number;
  translation?: Numbers;
  rotation?: Numbers;
  scale?: Numbers;
  matrix?: Numbers;
  translationIndex?: Numbers;
  rotationIndex?: Numbers;
  scaleIndex?: Numbers;
  matrixIndex?: Numbers;
  oldTranslation?: Numbers;
  oldRotation?: Numbers;
  oldScale?: Numbers;
  oldMatrix?: Numbers;
  userData?: Uint8Array;
}

export type TextureField =
  | "diffuseTexture"
  | "ambientTexture"
  | "specularTexture"
  | "specularLevelTexture"
  | "bumpTexture"
  | "emissiveTexture"
  | "glossinessTexture"
  | "opacityTexture"
  | "reflectionTexture"
  | "refractionTexture"
  | "metallicityTexture"
  | "roughnessTexture";

export interface PodMaterial extends Placed, Partial<Record<TextureField, number>> {
  name?: string;
  flags?: number;
  opacity?: number;
  ambient?: Numbers;
  diffuse?: Numbers;
  specular?: Numbers;
  shininess?: number;
  effectFile?: string;
  effectName?: string;
  blendSourceRgb?: number;
  blendSourceAlpha?: number;
  blendDestinationRgb?: number;
  blendDestinationAlpha?: number;
  blendOperationRgb?: number;
  blendOperationAlpha?: number;
  blendColor?: Numbers;
  blendFactor?: Numbers;
  userData?: Uint8Array;
  metallicity?: number;
  roughness?: number;
  refractiveIndex?: number;
  fresnel?: number;
  reflectivity?: number;
  scattering?: number;
  scatteringDepth?: number;
  scatteringColor?: Numbers;
  emission?: number;
  emissionLuminance?: number;
  emissionKelvin?: number;
  anisotropy?: number;
}

export interface PodLight extends Placed {
  target?: number;
  color?: Numbers;
  type?: number;
  constantAttenuation?: number;
  linearAttenuation?: number;
  quadraticAttenuation?: number;
  falloffAngle?: number;
  falloffExponent?: number;
}

export interface PodCamera extends Placed {
  target?: number;
  fov?: number;
  far?: number;
  near?: number;
  fovFrames?: Numbers;
}

export interface PodTexture extends Placed {
  name?: string;
}

export interface PodScene extends Placed {
  /** Metres in one unit of the file. */
  units?: number;
  clearColor?: Numbers;
  ambientColor?: Numbers;
  meshNodeCount?: number;
  frameCount?: number;
  fps?: number;
  flags?: number;
  userData?: Uint8Array;
  cameras: PodCamera[];
  lights: PodLight[];
  materials: PodMaterial[];
  meshes: PodMesh[];
  nodes: PodNode[];
  textures: PodTexture[];
}

export interface PodFile extends Placed {
  version?: string;
  exportOptions?: string;
  history?: string;
  scene: PodScene;
}

/** The fields that the record has, or undefined when it has none of them. */
export function pick<Fields>(record: Fields, fields: readonly (keyof Fields)[]): Partial<Fields> | undefined {
  const present = fields.filter((field) => record[field] !== undefined);
  if (present.length === 0) return undefined;
  return Object.fromEntries(present.map((field) => [field, record[field]])) as Partial<Fields>;
}
