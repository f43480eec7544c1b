// What a POD file says beyond the scene model, kept so that writing POD again restores it.
import {
  type Attribute,
  defineNative,
  type Image,
  type IndexArray,
  type Item,
  type NativeKey,
  type Node,
  type NumberArray,
} from "../../../core/mod.ts";
import type { OwnSkin } from "../_shared/skins.ts";
import type { Numbers, PodCamera, PodLight, PodMaterial, PodScene } from "./file/document.ts";
import type { Role } from "./file/enums.ts";

const REDUNDANT = { redundant: true };

/** Data of which the scene can say a part. Other formats report it as lost unless the scene `saysAll`. */
interface PartlySaid<Value> extends Pick<NativeKey<Value>, "get"> {
  set(owner: Pick<Item, "native">, value: Value | undefined, saysAll: boolean): void;
}

function partlySaid<Value>(kind: string, effect: string): PartlySaid<Value> {
  const [lost, said] = [{ effect }, REDUNDANT].map((traits) => defineNative<Value>("pod", kind, traits));
  return { get: lost.get, set: (owner, value, saysAll) => (saysAll ? said : lost).set(owner, value) };
}

export interface SourceFile extends Pick<PodScene, "units" | "frameCount" | "fps"> {
  exportOptions?: string;
  history?: string;
  /** Programs address nodes by number, so their order is kept. */
  order: Record<Role, Node[]>;
  /** Those in the file's list of textures. */
  images: Image[];
}

export interface SourceMesh {
  /** Its place in the file's list. */
  index: number;
  colorType?: number;
  /** Tangents that came without binormals, and so go out without. */
  loneTangents?: NumberArray;
  primitiveKind?: number;
  /** The first triangle of each bone batch, which holds while `indices` are still the primitive's. */
  batches?: { size: number; starts: Numbers; indices: IndexArray };
  /** Streams that the model has no place for. Each holds while `beside` is still among the primitive's arrays. */
  sideStreams: { name: SideStream; attribute: Attribute; beside: NumberArray }[];
}

/** The binormals, the positions on an uneven grid, or the components after U and V of one UV set. */
export type SideStream = "custom:binormal" | "custom:packed" | `custom:w${number}`;

/** A PFX file, with the shaders and pictures that it names. */
export interface EffectFile {
  name: string;
  bytes: Uint8Array;
  /** By the name that it uses. The pictures of the effects in use are images of the scene. */
  companions: Map<string, Image | Uint8Array>;
}

export const SOURCE_FILE = defineNative<SourceFile>("pod", "export settings", REDUNDANT);
export const SOURCE_MESH = defineNative<SourceMesh>("pod", "mesh layout", REDUNDANT);
export const SOURCE_MATERIAL = defineNative<PodMaterial>("pod", "material record", REDUNDANT);
export const SOURCE_LIGHT = defineNative<PodLight>("pod", "light record", REDUNDANT);
export const SOURCE_CAMERA = defineNative<PodCamera>("pod", "camera record", REDUNDANT);
/** The node that a camera or light looks at. Its aim is in the transforms too. */
export const TARGET = defineNative<Node>("pod", "target", REDUNDANT);
/** The last four values of each scale key, which no reader applies. */
export const STRETCH = defineNative<Numbers>("pod", "stretch axes", REDUNDANT);
/** The name by which the file asked for an image. */
export const TEXTURE_NAME = defineNative<string>("pod", "texture name", REDUNDANT);
/** The PVR file that the model came with. */
export const SHIPPED_PVR = defineNative<Uint8Array>("pod", "shipped PVR", REDUNDANT);
/** A PVR file, and the picture that was made by turning it over. */
export const TURNED_PVR = defineNative<{ pvr: Uint8Array; turned: Uint8Array }>("pod", "stored PVR", REDUNDANT);
/** The bytes that an object's extras were read from. */
export const USER_TEXT = defineNative<Uint8Array>("pod", "user text", REDUNDANT);

/** What extras and the neutral slot were given, so that the writer can tell which of two spellings a script changed. */
export const COLORS_AS_READ = defineNative<Record<string, string>>("pod", "scene colours as read", REDUNDANT);
export const SPECULAR_AS_READ = defineNative<Image>("pod", "specular level as read", REDUNDANT);

export const OWN_SKIN = defineNative<OwnSkin>("pod", "own skin", REDUNDANT);
export const EFFECT_FILE = defineNative<EffectFile>("pod", "PFX file", REDUNDANT);
/** The name in the PFX file of a texture that the material's effect uses, and its record does not. */
export const FROM_EFFECT = defineNative<string>("pod", "effect texture", REDUNDANT);

// Other formats report these as lost.
export const USER_DATA = defineNative<Uint8Array>("pod", "binary user data");
export const EFFECT = defineNative<Partial<PodMaterial>>("pod", "PFX effects", {
  effect: "plain lighting replaces the effect's shaders",
});
/** Marks a mesh whose `sideStreams` have UV components other than 0. */
export const DEEP_UVS = defineNative<true>("pod", "third UV components", {
  effect: "a shader that reads them gets only U and V",
});
export const SCENE_COLORS = partlySaid<Pick<PodScene, "clearColor" | "ambientColor">>(
  "scene colours",
  "the viewer chooses the background and the ambient light",
);
export const CUSTOM_BLENDING = partlySaid<Partial<PodMaterial>>("blend functions", "surfaces mix by opacity instead");
export const PHYSICAL_TERMS = partlySaid<Partial<PodMaterial>>(
  "physical material terms",
  "Fresnel, subsurface scattering, anisotropy and luminance do not show",
);
export const FALLOFF = partlySaid<Partial<PodLight>>(
  "light falloff",
  "a spot fades evenly from its centre to its edge",
);
