// The native data that users may read and change. What only the writer needs is in shared/bookkeeping.ts.
import { defineNative, type Image, type Json, type Light, type NativeKey, type Node } from "../../../core/mod.ts";

/** Six pictures round a point. They are among the scene's images too, and its extras name them. */
export interface AwdCubeTexture {
  /** Its look-up name. */
  name: string;
  /** In the order +X, -X, +Y, -Y, +Z, -Z of AWD's left-handed space. */
  faces: Image[];
  /** Its user attributes. */
  extras?: Json;
}

/** A method's property. Colours are numbers, 0xAARRGGBB in sRGB, and a projector is its node. */
export type AwdValue = number | boolean | string | number[] | Image | AwdCubeTexture | Node | AwdMethod;

/** A shading, effect or shadow method. Materials that share one hold the same object. */
export interface AwdMethod {
  /** Its kind, such as "fog" or "softShadow". A kind that has no name here is known by its number. */
  type: string;
  /** The properties that the file gives, by name or else by number. */
  properties: Record<string, AwdValue>;
  /** The look-up name of an effect or shadow method. */
  name?: string;
  /** The light of a shadow method. */
  light?: Light;
  /** Its user attributes. */
  extras?: Json;
}

/** The shape that a mesh was made from. */
export interface AwdPrimitive {
  /** "plane", "cube", "sphere", "cylinder", "cone", "capsule" or "torus". */
  type: string;
  /** The sizes, segment counts and switches that the file gives. */
  properties: Record<string, number | boolean>;
}

/** A panorama round the viewer. */
export interface AwdSkybox {
  /** Its look-up name. */
  name: string;
  /** Its pictures. */
  cubeTexture?: AwdCubeTexture;
  /** Its user attributes. */
  extras?: Json;
}

/** Frames of a texture transform. Where they are bound to a material, they are a clip too. */
export interface AwdUvAnimation {
  /** Its look-up name. */
  name: string;
  /** Each frame's matrix, as a, b, c, d, tx and ty, and the milliseconds until the next. */
  frames: { matrix: number[]; duration: number }[];
  /** Its user attributes. */
  extras?: Json;
}

/** A block that the format does not define. */
export interface AwdUserBlock {
  /** The name of its namespace, usually a URI. Empty for an unknown type among the standard blocks. */
  namespace: string;
  /** Its type within the namespace, from 0 to 255. */
  type: number;
  /** Its contents. */
  data: Uint8Array;
}

/** On a material: its methods, in order. On the scene: the effect and shadow methods that no material uses. */
export const methods: NativeKey<AwdMethod[]> = defineNative("awd", "methods", {
  effect: "their shading and effects are gone",
});
/** On a mesh: the primitive it was read from, which is written back for as long as the mesh keeps its arrays. */
export const primitive: NativeKey<AwdPrimitive> = defineNative("awd", "primitive", { redundant: true });
/** On the scene: its skyboxes. */
export const skyboxes: NativeKey<AwdSkybox[]> = defineNative("awd", "skyboxes", { effect: "the background is empty" });
/** On the scene: its UV animations. */
export const uvAnimations: NativeKey<AwdUvAnimation[]> = defineNative("awd", "UV animations", {
  effect: "textures stay still",
});
/** On the scene: the user blocks that no extension has taken. */
export const userBlocks: NativeKey<AwdUserBlock[]> = defineNative("awd", "user blocks", {
  effect: "the application misses its own data",
});
