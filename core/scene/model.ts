// The scene model is plain data in one space: right-handed, +Y up, metres, counter-clockwise fronts, UV origin
// top-left, column-major matrices, xyzw quaternions, seconds, linear colour. Cameras and lights look down -Z.
// Objects point at objects. Passes change objects freely, but never the contents of an array of numbers.

import type { Mat4, Quat, Vec2, Vec3, Vec4 } from "../math/types.ts";

/** A value that JSON can hold. */
export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** Data that means something to one format only. Get and set it through `defineNative`. */
export interface Native {
  /** The name of the format whose writer restores it. */
  readonly format: string;
  /** What it is, in words fit for a warning, such as "shading methods". */
  readonly kind: string;
  /** What will look different without it, as a clause for a warning, such as "outlines vanish". */
  readonly effect?: string;
  /** Set when the neutral model says the same, so that leaving it out loses nothing. */
  readonly redundant?: boolean;
  /**
   * Set when the data depends on things that no pass can see. Its owner then keeps its world transform, vertices and
   * storage, and the objects that it points at are not pruned, joined or moved.
   */
  readonly pins?: boolean;
  /** Plain objects, arrays, maps and typed arrays. It may point at objects of the scene. */
  readonly value: unknown;
}

/** What every named object of a scene has. */
export interface Item {
  /** For display only: it may be empty and need not be unique. */
  name: string;
  /** The author's own data. */
  extras?: Json;
  /** Data for one format's writer. */
  native?: Native[];
}

/** A whole asset. */
export interface Scene extends Item {
  /** The top-level nodes that are drawn. */
  roots: Node[];
  /** Other arrangements, not drawn by default: glTF's further scenes. */
  alternates: AlternateScene[];
  /** Meshes that no node draws. */
  spareMeshes: Mesh[];
  /** Materials in their order, unused ones included. One that a primitive uses need not be listed. */
  materials: Material[];
  /** What a primitive without a material is drawn with. Matte white when absent. */
  defaultMaterial?: Material;
  /** Images in their order, unused ones included. One that a material uses need not be listed. */
  images: Image[];
  /** The animations. */
  clips: Clip[];
  /** Credits and description. */
  metadata: Metadata;
}

/** Another set of top-level nodes. It may share roots with the main scene. */
export interface AlternateScene extends Item {
  /** Its top-level nodes. */
  roots: Node[];
}

/** Who made an asset, and on what terms. */
export interface Metadata {
  /** The maker or copyright holder. */
  author?: string;
  /** The licence's name or address. */
  license?: string;
  /** Free text. */
  description?: string;
  /** The program that wrote the source. Writers name meshkiln in its place. */
  generator?: string;
}

/** A place in the hierarchy. It has at most one parent; instances are nodes that share a mesh. */
export interface Node extends Item {
  /** The nodes that inherit this one's transform. */
  children: Node[];
  /** The local transform is translation x rotation x scale. */
  translation: Vec3;
  /** A unit quaternion. */
  rotation: Quat;
  /** Under a world matrix that mirrors, the fronts of the node's triangles are the clockwise sides. */
  scale: Vec3;
  /** Replaces translation, rotation and scale, and may shear. No transform track may target a node that has one. */
  matrix?: Mat4;
  /** False hides this node's own mesh, but not its children. */
  visible: boolean;
  /** What it draws. */
  mesh?: Mesh;
  /** The weight of each of the mesh's morph targets at rest. All are 0 when absent. */
  weights?: readonly number[];
  /** A camera that looks down the node's -Z, with +Y up. */
  camera?: Camera;
  /** A light that shines down the node's -Z. */
  light?: Light;
}

/** Geometry that nodes can draw. Meshes may share attributes and index arrays, but not primitives. */
export interface Mesh extends Item {
  /** The most detailed level. */
  primitives: Primitive[];
  /** Further levels of detail, each coarser than the last. */
  lods: Primitive[][];
  /** One name for each morph target. Every primitive has this many targets. */
  morphNames: string[];
}

/** How many indices make one element: one, two or three. */
export type PrimitiveMode = "points" | "lines" | "triangles";

/** Vertex numbers. */
export type IndexArray = Uint8Array | Uint16Array | Uint32Array;

/** One draw call. */
export interface Primitive extends Omit<Item, "name"> {
  /** What the indices make. Readers turn strips, fans, loops and polygons into lists. */
  mode: PrimitiveMode;
  /** The corners of each element. */
  indices: IndexArray;
  /** The vertex streams, all of one length. */
  attributes: Attributes;
  /** For each of the mesh's morph targets, what it adds to the attributes. A tangent delta has three components. */
  targets: MorphTarget[];
  /** The scene's `defaultMaterial` when absent. */
  material?: Material;
  /** How it is shaded while it has no normals. Flat when absent. Smooth shading runs across shared vertices. */
  shading?: "flat" | "smooth";
  // On the primitive, since joint numbers mean nothing without it, and so splitting by joints need not change the graph.
  /** The palette that `attributes.joints` counts in. Present exactly when `joints` and `weights` are. */
  skin?: Skin;
  /** The polygons that the triangles were cut from, for writers that can store them. */
  polygons?: Polygons;
}

/** Faces of any number of sides. They count only while `triangles` is still their primitive's `indices`. */
export interface Polygons {
  /** The number of corners of each face. */
  readonly sizes: IndexArray;
  /** The vertices of all faces, one face after another. */
  readonly corners: IndexArray;
  /** The index array made from them. */
  readonly triangles: IndexArray;
}

/** The name of a vertex stream. UV and colour sets count from 0 without gaps. */
export type AttributeName =
  | "position"
  | "normal"
  | "tangent"
  | "joints"
  | "weights"
  | `uv${number}`
  | `color${number}`
  | `custom:${string}`;

/** What one morph target adds to each stream. */
export type MorphTarget = { [Name in AttributeName]?: Attribute };

/**
 * A primitive's streams. Components: position and normal 3, tangent 4 (w is the bitangent's sign), UVs 2, colours 3 or
 * 4 (they multiply the base colour). Joints and weights have one component for each influence, as many as are needed.
 */
export type Attributes = MorphTarget & { position: Attribute };

/** The storage of an attribute. */
export type NumberArray =
  | Float64Array
  | Float32Array
  | Float16Array
  | Int32Array
  | Uint32Array
  | Int16Array
  | Uint16Array
  | Int8Array
  | Uint8Array;

// It says how it decodes, so that `downcast` changes storage only, and each writer expresses that in its own way.
/** One tightly packed vertex stream. A component's value is `offset + scale * stored`, after normalizing. */
export interface Attribute {
  /** The stored numbers. */
  readonly array: NumberArray;
  /** Components in each vertex. */
  readonly size: number;
  /** Whether stored integers are divided by their type's largest value (and held to -1 or more). */
  readonly normalized?: boolean;
  /** A factor for each component. */
  readonly scale?: readonly number[];
  /** An addend for each component. */
  readonly offset?: readonly number[];
}

/**
 * A joint palette. A vertex is drawn at the weighted mean of `world(joint) x inverseBind x vertex`, whatever the
 * transform of the node that draws it. A vertex whose weights are all 0 follows that node, as if it had no skin.
 */
export interface Skin extends Item {
  /** Any nodes of the scene, each listed once. */
  joints: Node[];
  /** For each joint, the matrix from the mesh's space to the joint's. */
  inverseBinds: Mat4[];
  /** The most joints that the engine takes in one palette, as `split` was told. Writers that merge skins stay within it. */
  jointLimit?: number;
}

/** A surface. It may have Phong terms, metal-rough terms, both or neither; fit derives the kind a writer needs. */
export interface Material extends Item {
  /** The diffuse or base colour, with opacity last. It multiplies its texture. */
  baseColor: Vec4;
  /** It multiplies its texture, and may exceed 1. */
  emissive: Vec3;
  /** Phong terms. */
  phong?: PhongTerms;
  /** Metal-rough terms. */
  metalRough?: MetalRoughTerms;
  /** Whether lights have no effect on it. */
  unlit: boolean;
  /** How opacity is used. */
  alphaMode: "opaque" | "mask" | "blend";
  /** In mode "mask", the least opacity that is drawn. */
  alphaCutoff: number;
  /** Whether back faces are drawn. */
  doubleSided: boolean;
  /** Adds its colour to what lies behind, or multiplies that by it, in place of `alphaMode`'s mixing. */
  blending?: Blending;
  /** The index of refraction; 1.5 when absent. */
  ior?: number;
  /** The share of light that passes through, as in glass; 0 when absent. */
  transmission?: number;
  /** A factor on the reflections of a surface that is no metal; 1 when absent. */
  specularStrength?: number;
  /** The glow of cloth at grazing angles. */
  sheen?: SheenTerms;
  /** What lies beneath a surface that transmits. A thin wall when absent. */
  volume?: VolumeTerms;
  /** Its textures, by use. */
  textures: { [Slot in TextureSlot]?: Texture };
}

/** A way of drawing that mixing by opacity cannot express. Opacity still weakens its effect. */
export type Blending = "add" | "multiply";

/** The terms of sheen. Each multiplies its texture. */
export interface SheenTerms {
  /** Its colour; black is none. */
  color: Vec3;
  /** From 0 to 1. */
  roughness: number;
}

/** The terms of a volume. */
export interface VolumeTerms {
  /** In the units of the mesh's vertices, so a node's scale applies. It multiplies its texture. */
  thickness: number;
  /** The distance in the scene over which white light turns to `attenuationColor`. Infinite when absent. */
  attenuationDistance?: number;
  /** The tint. */
  attenuationColor: Vec3;
}

/** The terms of a Phong material. */
export interface PhongTerms {
  /** The ambient colour. */
  ambient: Vec3;
  /** The colour of highlights. */
  specular: Vec3;
  /** The specular exponent. */
  shininess: number;
}

/** The terms of a metal-rough material, from 0 to 1. Each multiplies its texture. */
export interface MetalRoughTerms {
  /** 1 for a metal. */
  metallic: number;
  /** 0 for a mirror. */
  roughness: number;
}

/**
 * What a texture is used for. A normal map's green points up the picture. A slot named `FORMAT:NAME` has meaning to
 * that format only, except that the maps of transmission, sheen, volume and specular strength go by glTF's names in
 * every format, such as `gltf:KHR_materials_transmission/transmissionTexture`.
 */
export type TextureSlot =
  | "baseColor"
  | "normal"
  | "emissive"
  | "occlusion"
  | "metallic"
  | "roughness"
  | "ambient"
  | "specular"
  | "shininess"
  | "opacity"
  | "height"
  | "reflection"
  | "refraction"
  | `${string}:${string}`;

/** One use of an image. Each slot has a Texture object of its own. */
export interface Texture extends Omit<Item, "name"> {
  /** The picture. */
  image: Image;
  /** The number of the UV set that addresses it. */
  uvSet: number;
  /** What is done to the UVs first. */
  transform?: TextureTransform;
  /** How it is sampled. */
  sampler: Sampler;
  /** For a slot that takes one number, the channel that holds it. Absent for a grey picture. */
  channel?: "r" | "g" | "b" | "a";
  /** The strength of a normal, height or occlusion map; 1 when absent. */
  strength?: number;
  /** Set in a format's own slot when a neutral slot says the same, so that leaving it out loses nothing. */
  redundant?: boolean;
}

/** UVs are scaled, then rotated, then offset, as in glTF's KHR_texture_transform. */
export interface TextureTransform {
  /** Added last. */
  offset: Vec2;
  /** In radians: (u, v) becomes (u cos + v sin, v cos - u sin). */
  rotation: number;
  /** Applied first. */
  scale: Vec2;
}

/** What happens to coordinates outside 0..1. */
export type Wrap = "repeat" | "clamp" | "mirror";

/** How a texture is sampled. An absent filter is left to the engine. */
export interface Sampler {
  /** Along U. */
  wrapU: Wrap;
  /** Along V. */
  wrapV: Wrap;
  /** When enlarged. */
  magFilter?: "nearest" | "linear";
  /** When reduced. */
  minFilter?: "nearest" | "linear";
  /** Between mipmap levels. */
  mipFilter?: "none" | "nearest" | "linear";
}

/** An encoded picture, whose type is told from its bytes. Decoded, its top row is at v = 0. */
export interface Image extends Item {
  /** The file's contents. Absent when the source names a file that was not found. */
  bytes?: Uint8Array;
  /** The relative path, with forward slashes, under which the source kept it. Absent when it was embedded. */
  path?: string;
}

/** A camera. */
export interface Camera extends Item {
  /** The kind of lens. */
  projection: "perspective" | "orthographic";
  /** The full vertical angle of a perspective lens, in radians. */
  yfov: number;
  /** The full height of an orthographic view. */
  height: number;
  /** Width over height. The viewport's when absent. */
  aspect?: number;
  /** The distance to the near plane. */
  near: number;
  /** The distance to the far plane. Infinite when absent. */
  far?: number;
}

/** A punctual light. */
export interface Light extends Item {
  /** Its kind. */
  type: "point" | "spot" | "directional";
  /** Its colour. */
  color: Vec3;
  /**
   * A factor on the colour: lux for a directional light, and otherwise candela. A white wall that faces pi lux shows as
   * white, which is what a Phong engine's full white light does.
   */
  intensity: number;
  /** How a point or spot light fades. By the inverse square of the distance when absent. */
  falloff?: Falloff;
  /** The distance at which it ends. Unlimited when absent. */
  range?: number;
  /** The half angle, in radians, at which a spot starts to fade. */
  innerCone: number;
  /** The half angle, in radians, at which a spot ends. */
  outerCone: number;
}

/** At a distance d, a light gives `intensity / (constant + linear x d + quadratic x d x d)` lux. */
export interface Falloff {
  /** 1, with the others 0, for a light that does not fade. */
  constant: number;
  /** Per metre. */
  linear: number;
  /** Per square metre. */
  quadratic: number;
  /** From this distance the light also fades evenly, to nothing at its `range`. */
  fadeStart?: number;
}

/** An animation. Its time runs from 0. What it has no track for stays at rest. */
export interface Clip extends Item {
  /** Its length in seconds, no less than the time of its last key. */
  duration: number;
  /** The frames a second that the source counted in, where it says. */
  frameRate?: number;
  /** At most one for each property of a target. */
  tracks: Track[];
  // Apart from `tracks`, whose list of properties cannot grow, since programs switch over it.
  /**
   * Tracks for visibility and the numbers of materials, lights and lenses, at most one for each. One whose target has
   * left the scene does nothing, and keys beyond `duration` are never reached.
   */
  propertyTracks?: PropertyTrack[];
}

/** How values run between keys. Linear rotations take the shorter arc; cubic ones are normalized afterwards. */
export type Interpolation = "step" | "linear" | "cubic";

/** Values over time. Before the first key and after the last, the nearest key holds. */
export interface Keys {
  /** How values run between keys. */
  interpolation: Interpolation;
  /** Seconds, strictly rising, at least one. */
  times: Float32Array | Float64Array;
  /** Each key's value. A cubic key is an in-tangent, a value and an out-tangent; tangents are per second. */
  values: Float32Array | Float64Array;
}

/** The thing that a track moves. Texture properties are those of its `transform`. */
export type TrackTarget =
  | { target: Node; property: "translation" | "rotation" | "scale" | "weights" }
  | { target: Camera; property: "yfov" }
  | { target: Texture; property: "uvOffset" | "uvRotation" | "uvScale" };

/** Keys for one property of one object. */
export type Track = Keys & TrackTarget;

/**
 * The field that a property track moves, as a dotted path from its target. `visible` is stepped, and 0 hides. A
 * property named `FORMAT:NAME` has meaning to that format only.
 */
export type PropertyTarget =
  | { target: Node; property: "visible" }
  | {
    target: Material;
    property:
      | "baseColor"
      | "emissive"
      | "alphaCutoff"
      | "ior"
      | "transmission"
      | "specularStrength"
      | `metalRough.${keyof MetalRoughTerms}`
      | `sheen.${keyof SheenTerms}`
      | `volume.${keyof VolumeTerms}`
      | `${string}:${string}`;
  }
  | { target: Texture; property: "strength" }
  | { target: Light; property: "color" | "intensity" | "range" | "innerCone" | "outerCone" }
  | { target: Camera; property: "height" | "aspect" | "near" | "far" };

/** Keys for one field of one object. */
export type PropertyTrack = Keys & PropertyTarget;
