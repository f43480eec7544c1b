import type {
  Blending,
  Camera,
  Interpolation,
  Light,
  Metadata,
  Node,
  PrimitiveMode,
  PropertyTrack,
  TextureSlot,
  Track,
  Wrap,
} from "../scene/model.ts";

/**
 * What a writer can store. Before the writer runs, fit lowers a copy of the scene to this, keeping what it can and
 * reporting the rest. Whatever is left out is not held, so `{}` asks for bare triangles in world space.
 */
export interface Holds {
  /** The kinds of primitive. Triangles alone by default. */
  modes?: readonly PrimitiveMode[];
  /** The most vertices in a primitive. Larger ones are split. */
  maxVertices?: number;
  /** The most triangles in a primitive. Larger ones are split. */
  maxTriangles?: number;
  /** Vertex normals. Those present are made finite and of unit length. */
  normals?: boolean;
  /**
   * How engines shade a primitive that has no normals. One that needs the other kind gets normals. With "none" all get
   * them, except in a mesh that has this format's own native data.
   */
  impliedShading?: "flat" | "smooth" | "none";
  /** Vertex tangents. Those present are made finite and of unit length. */
  tangents?: boolean;
  /** How many UV sets. Where there are too many, those that textures use are kept. */
  uvSets?: number;
  /** How many colour sets. */
  colorSets?: number;
  /** Attributes named `custom:...`. */
  customAttributes?: boolean;
  /** Asks for positions, normals, tangents and UVs as plain 32-bit floats, however a pass or the source packed them. */
  floatStreams?: boolean;
  /** Levels of detail. */
  lods?: boolean;
  /** Meshes that no node draws. */
  spareMeshes?: boolean;
  /** Alternate scenes. */
  alternates?: boolean;
  /** A hierarchy. Without it every mesh hangs on a root with no transform, and only joints remain besides. */
  nodes?: NodeHolds;
  /**
   * "weights": morph targets with weights at rest and in tracks. "frames": only as the source of whole-mesh animation
   * frames, so targets remain only on unskinned meshes whose weights a clip moves, and are applied elsewhere.
   */
  morphs?: "weights" | "frames";
  /** Skins. Without them, skinned meshes are baked in their rest pose. */
  skins?: SkinHolds;
  /** Clips. */
  animation?: AnimationHolds;
  /** Materials. */
  materials?: MaterialHolds;
  /** Images. */
  images?: ImageHolds;
  /** The kinds of camera. */
  cameras?: readonly Camera["projection"][];
  /** The kinds of light. */
  lights?: readonly Light["type"][];
  /**
   * How point and spot lights can fade. "inverseSquare" is a light without `falloff`, "polynomial" one with any three
   * coefficients, and "ramp" one that is constant up to `fadeStart`, or for ever. Others get the first kind, and a strength that is
   * as bright at the median distance of what they light. Lights are left as they are when absent.
   */
  falloffs?: readonly ("inverseSquare" | "polynomial" | "ramp")[];
  /** The kinds of object whose extras are stored. */
  extras?: readonly ItemKind[];
  /** False drops the format's own native data, texture slots and properties too, as if it were another format's. */
  native?: boolean;
  /** The kinds of object whose names must be present and distinct. */
  uniqueNames?: readonly ItemKind[];
  /** The fields of the scene's metadata that are stored. */
  metadata?: readonly (keyof Metadata)[];
}

/** The kinds of object in a scene that can carry extras and native data. */
export type ItemKind =
  | "scene"
  | "node"
  | "mesh"
  | "primitive"
  | "skin"
  | "material"
  | "texture"
  | "image"
  | "camera"
  | "light"
  | "clip";

/** What a writer's nodes can store. */
export interface NodeHolds {
  /** Matrices that shear. Otherwise every node has translation, rotation and scale, and no `matrix`. */
  shear?: boolean;
  /** Meshes under a mirroring transform. Otherwise the mirror is baked into a copy of the mesh. */
  mirroring?: boolean;
  /** The `visible` flag. */
  visibility?: boolean;
}

/** What a writer's skins can store. Weights arrive merged, largest first and summing to 1. */
export interface SkinHolds {
  /** The most joints on one vertex. */
  maxInfluences?: number;
  /** The most joints on one triangle, for a writer that cuts meshes into batches itself. The lightest go first. */
  maxTriangleJoints?: number;
  /** The most joints in one primitive's skin. Larger ones are split. */
  maxJoints?: number;
  /** Vertices with no weight. Otherwise they are bound to an added joint. */
  unweighted?: boolean;
  /**
   * Asks for one rigid skeleton, which is then all that transform tracks move. All skinned primitives share one Skin
   * and hang on roots with no transform. Its joints are listed parents first, are roots or children of joints, have no
   * scale and carry nothing, and they rest in the bind pose. Meshes on animated nodes are skinned to it. A scene
   * with no mesh to skin has no Skin, but the same joints. A writer without `nodes` always gets a rigid skeleton.
   */
  rigidSkeleton?: boolean;
  /** The most joints in a rigid skeleton. Beyond it, those that move least are merged into their parents. */
  maxSkeletonJoints?: number;
  /** For a writer that stores several skeletons apart: which one a root joint is of, so that each is counted alone. */
  skeletonOf?(root: Node): unknown;
  /** Without `nodes`, asks that a scene with a skin has every mesh skinned, those that stand still too. */
  everyMesh?: boolean;
  /** Asks that a rigid skeleton's roots hang on one further node, which is no joint and has no transform. */
  armature?: boolean;
}

/** What a writer's clips can store. */
export interface AnimationHolds {
  /** The properties that tracks may move. */
  properties: readonly Track["property"][];
  /** The properties that `propertyTracks` may move. Those named after the writer's own format are always kept. */
  otherProperties?: readonly PropertyTrack["property"][];
  /** The kinds of track. Others are resampled to linear. A writer that samples frames itself lists all three. */
  interpolations: readonly Interpolation[];
  /** Asks that each of a clip's `tracks` has a key at 0 and another just after the clip's end. */
  fullTracks?: boolean;
}

/** What a writer's materials can store. */
export interface MaterialHolds {
  /** The terms that are stored. A material that has none of them is given the first. */
  terms: readonly ("phong" | "metalRough")[];
  /** Gives every material the first of `terms`, besides its others, because some readers know only those. */
  alwaysFirstTerms?: boolean;
  /** The texture slots. Those named after the writer's own format are always kept. */
  slots: readonly TextureSlot[];
  /**
   * Where slots that take one number find it. "packed" is glTF's layout: roughness in G and metallic in B of one
   * image, occlusion in R, and opacity in the base colour's alpha. By default each is a grey picture of its own, and
   * opacity moves to the base colour's alpha only when `slots` lacks it.
   */
  channels?: "packed";
  /** Texture transforms. Otherwise they are baked into the UVs, unless a track that is held moves them. */
  textureTransforms?: boolean;
  /** The wrap modes. Repeat alone by default. */
  wraps?: readonly Wrap[];
  /** False where a texture cannot ask for nearest filtering, so that fit names those that will blur. */
  filters?: boolean;
  /** The emissive colour. */
  emissive?: boolean;
  /** The `unlit` flag. */
  unlit?: boolean;
  /** The `doubleSided` flag. */
  doubleSided?: boolean;
  /** The alpha mode "mask". Otherwise it becomes "blend". */
  alphaMask?: boolean;
  /** Set when engines blend by alpha in any mode, so that an opaque material must have no alpha but 1. */
  alwaysBlends?: boolean;
  /** The kinds of `blending`. Others become the nearest blend by opacity. */
  blendings?: readonly Blending[];
  /** The physical terms that are stored. Their maps count among `slots`. */
  physicalTerms?: readonly ("ior" | "transmission" | "specularStrength" | "sheen" | "volume")[];
  /** How engines draw a primitive without a material. Matte white by default. One that would differ gets a material. */
  fallback?: "matte" | "metal";
}

/** What images a writer can store or refer to. */
export interface ImageHolds {
  /** Media types, such as "image/png". Others are converted to PNG. Any type is taken when absent. */
  types?: readonly string[];
  /** Whether each side must be a power of two. */
  powerOfTwo?: boolean;
  /** The longest side, in pixels. */
  maxSize?: number;
}
