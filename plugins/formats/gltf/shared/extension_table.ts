// Where extensions hold the numbers of other things in the file, so that they can be kept while those are renumbered.

/**
 * The list that a number counts in. "animation" is a clip. "dataTexture" is a texture whose pixels must stay exact.
 * "branch" is a node together with all below it.
 */
export type GltfReferenceKind =
  | "node"
  | "branch"
  | "scene"
  | "mesh"
  | "skin"
  | "material"
  | "texture"
  | "dataTexture"
  | "image"
  | "camera"
  | "light"
  | "animation"
  | "accessor"
  | "bufferView";

/** What meshkiln must know of an extension to carry it from glTF to glTF. */
export interface GltfExtension {
  /** Its name, such as "ACME_sockets". */
  readonly name: string;
  /**
   * Every place where it refers to something outside itself, as a path from the extension's object, wherever that
   * stands. The step `*` is any entry of a list or object. So is `?`, and such an entry is left out when what it refers
   * to has been removed; otherwise the whole extension is. A path that starts with "nodes:" or "materials:" applies
   * only there.
   */
  readonly references?: Readonly<Record<string, GltfReferenceKind>>;
  /** The extensions that it is dropped with. */
  readonly needs?: readonly string[];
  /** What is different without it, as a clause for warnings. */
  readonly effect?: string;
}

export const LOD = "MSFT_lod";
export const METADATA = "EXT_structural_metadata";
export const VRM_0 = "VRM";
export const VRM_1 = "VRMC_vrm";

const AVATAR = "it is no longer an avatar";
const TOON = "toon shading and outlines vanish";
const PHYSICS = "nothing collides";
const FEATURES = "features cannot be picked or styled";

export const KNOWN_EXTENSIONS: readonly GltfExtension[] = [
  { name: LOD, references: { "nodes:ids/*": "branch", "materials:ids/*": "material" }, effect: "one level is left" },

  {
    name: VRM_0,
    effect: AVATAR,
    references: {
      "meta/texture": "texture",
      "humanoid/humanBones/*/node": "node",
      "firstPerson/firstPersonBone": "node",
      "firstPerson/meshAnnotations/?/mesh": "mesh",
      "blendShapeMaster/blendShapeGroups/*/binds/?/mesh": "mesh",
      "secondaryAnimation/boneGroups/*/center": "node",
      "secondaryAnimation/boneGroups/*/bones/?": "branch",
      "secondaryAnimation/colliderGroups/*/node": "node",
      "materialProperties/*/textureProperties/?": "texture",
    },
  },
  {
    name: VRM_1,
    effect: AVATAR,
    references: {
      "meta/thumbnailImage": "image",
      "humanoid/humanBones/*/node": "node",
      "firstPerson/meshAnnotations/?/node": "node",
      "expressions/*/*/morphTargetBinds/?/node": "node",
      "expressions/*/*/materialColorBinds/?/material": "material",
      "expressions/*/*/textureTransformBinds/?/material": "material",
    },
  },
  {
    name: "VRMC_springBone",
    effect: "hair and clothes do not swing",
    references: { "colliders/*/node": "node", "springs/?/joints/*/node": "node", "springs/?/center": "node" },
  },
  { name: "VRMC_node_constraint", references: { "constraint/*/source": "node" }, effect: "helper bones do not follow" },
  {
    name: "VRMC_vrm_animation",
    references: { "humanoid/humanBones/*/node": "node", "expressions/*/?/node": "node", "lookAt/node": "node" },
  },
  { name: "VRMC_materials_mtoon", effect: TOON },
  { name: "VRMC_materials_hdr_emissiveMultiplier", needs: ["VRMC_materials_mtoon"] },

  {
    name: "KHR_physics_rigid_bodies",
    effect: PHYSICS,
    needs: ["KHR_implicit_shapes", "KHR_collision_shapes"],
    references: {
      "*/geometry/node": "branch",
      "*/geometry/mesh": "mesh",
      "trigger/nodes/*": "node",
      "joint/connectedNode": "node",
    },
  },
  { name: "KHR_implicit_shapes", needs: ["KHR_physics_rigid_bodies"] },
  { name: "KHR_collision_shapes", references: { "shapes/*/*/mesh": "mesh" }, needs: ["KHR_physics_rigid_bodies"] },
  {
    name: "OMI_physics_body",
    references: { "trigger/nodes/*": "node" },
    needs: ["OMI_physics_shape"],
    effect: PHYSICS,
  },
  { name: "OMI_physics_shape", references: { "shapes/*/*/mesh": "mesh" }, needs: ["OMI_physics_body"] },
  { name: "OMI_physics_joint", references: { connectedNode: "node", nodeA: "node", nodeB: "node" } },
  { name: "OMI_physics_gravity", needs: ["OMI_physics_shape"] },
  { name: "OMI_vehicle_body", references: { pilotSeat: "node" }, needs: ["OMI_physics_body"] },
  { name: "OMI_collider", references: { "colliders/*/mesh": "mesh" }, effect: PHYSICS },

  {
    name: "EXT_mesh_features",
    references: { "featureIds/*/texture/index": "dataTexture" },
    needs: [METADATA],
    effect: FEATURES,
  },
  { name: "EXT_instance_features", needs: [METADATA], effect: FEATURES },
  {
    name: METADATA,
    effect: FEATURES,
    references: {
      "propertyTables/*/properties/*/values": "bufferView",
      "propertyTables/*/properties/*/arrayOffsets": "bufferView",
      "propertyTables/*/properties/*/stringOffsets": "bufferView",
      "propertyTextures/*/properties/*/index": "dataTexture",
    },
  },

  { name: "CESIUM_primitive_outline", references: { indices: "accessor" }, effect: "outlines vanish" },
  { name: "KHR_xmp_json_ld", effect: "its provenance and terms of use are gone" },
  { name: "KHR_audio_emitter", references: { "audio/*/bufferView": "bufferView" }, effect: "it makes no sound" },
  {
    name: "OMI_environment_sky",
    references: { "skies/*/panorama/equirectangular": "texture", "skies/*/panorama/cubemap/*": "texture" },
  },
  { name: "EXT_lights_ies", references: { "lights/*/bufferView": "bufferView" } },
  { name: "EXT_lights_image_based", references: { "lights/*/specularImages/*/*": "image" } },
];
