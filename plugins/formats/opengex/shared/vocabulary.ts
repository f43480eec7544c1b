// The words of OpenGEX, shared by the reader and the writer.
import type { Light, PrimitiveMode, TextureSlot, Wrap } from "../../../../core/mod.ts";

export const NODES: ReadonlySet<string> = new Set(["Node", "BoneNode", "GeometryNode", "CameraNode", "LightNode"]);

export const TOP_LEVEL: ReadonlySet<string> = new Set(
  [...NODES, "GeometryObject", "CameraObject", "LightObject", "Material", "Metric", "Clip"],
);

/** The structures that become part of the scene. Any other is carried along as it is. */
export const INTERPRETED: ReadonlySet<string> = new Set([
  ...TOP_LEVEL,
  ...["Name", "ObjectRef", "MaterialRef", "Transform", "Translation", "Rotation", "Scale", "MorphWeight"],
  ...["Animation", "Track", "Time", "Value", "Key", "Mesh", "Morph", "VertexArray", "IndexArray"],
  ...["Skin", "Skeleton", "BoneRefArray", "BoneCountArray", "BoneIndexArray", "BoneWeightArray"],
  ...["Color", "Param", "Texture", "Atten"],
]);

/**
 * The start of the `type` of the extensions that hold what the scene has and OpenGEX does not. The number is their
 * version: those of any other are foreign extensions. They have no `applic`, because assimp crashes on a structure with
 * two properties.
 */
export const OWN_EXTENSION = "meshkiln/1/";
export type OwnExtension =
  | "name"
  | "extras"
  | "alpha"
  | "aspect"
  | "emission"
  | "rest"
  | "rate"
  | "image"
  | "author"
  | "license"
  | "description";

/** Each kind of primitive: what it becomes, and the size of its index subarrays. */
export const PRIMITIVES = {
  points: { mode: "points", corners: 1 },
  lines: { mode: "lines", corners: 2 },
  line_strip: { mode: "lines", corners: 1 },
  triangles: { mode: "triangles", corners: 3 },
  triangle_strip: { mode: "triangles", corners: 1 },
  quads: { mode: "triangles", corners: 4 },
} as const satisfies Record<string, { mode: PrimitiveMode; corners: number }>;

/** Where two attribs share a slot, the first is the one that is written. */
export const TEXTURE_ATTRIBS: ReadonlyMap<string, TextureSlot> = new Map([
  ["diffuse", "baseColor"],
  ["specular", "specular"],
  ["specular_power", "shininess"],
  ["emission", "emissive"],
  ["opacity", "opacity"],
  ["normal", "normal"],
  ["roughness", "roughness"],
  ["metalness", "metallic"],
  ["metallic", "metallic"],
  ["occlusion", "occlusion"],
  ["ao", "occlusion"],
  ["height", "height"],
  ["ambient", "ambient"],
  ["reflection", "reflection"],
  ["refraction", "refraction"],
]);

export function wrapOf(address: string): Wrap {
  return address === "clamp" || address === "border" ? "clamp" : address === "mirror" ? "mirror" : "repeat";
}

/** The prefix of the slots of textures with any other attrib. */
export const OWN_SLOT = "opengex:";
export const TRANSPARENCY = `${OWN_SLOT}transparency` as const;

/** Further sets of positions and directions, which the scene holds as custom attributes. */
export const LATER_VECTORS = /^custom:(position|normal|tangent|bitangent)\[\d+\]$/;

export const LIGHT_TYPES: Readonly<Record<Light["type"], string>> = {
  directional: "infinite",
  point: "point",
  spot: "spot",
};

/** Flags of nodes and objects that are true unless a file says otherwise. */
export const RENDER_FLAGS = ["shadow", "motion_blur"] as const;

export const DEFAULT_ASPECT = 16 / 9;

/** The labels that exporters make up for objects, which say nothing about them. */
export const NUMBERED_LABEL = /^[$%](geometry|camera|light)\d+$/;
