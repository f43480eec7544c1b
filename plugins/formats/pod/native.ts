// What a POD file says beyond the scene model, kept so that writing POD again restores it.
import { type Attribute, defineNative, type IndexArray, type Node, type NumberArray } from "../../../core/mod.ts";
import type { Numbers, PodCamera, PodLight, PodMaterial, PodScene } from "./file/document.ts";
import type { Role } from "./file/enums.ts";

const REDUNDANT = { redundant: true };

export interface SourceFile extends Pick<PodScene, "units" | "frameCount" | "fps"> {
  exportOptions?: string;
  history?: string;
  /** Programs address nodes by number, so their order is kept. */
  order: Record<Role, Node[]>;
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
/** A PVR file, and the picture that was made by turning it over. */
export const TURNED_PVR = defineNative<{ pvr: Uint8Array; turned: Uint8Array }>("pod", "stored PVR", REDUNDANT);
/** The bytes that an object's extras were read from. */
export const USER_TEXT = defineNative<Uint8Array>("pod", "user text", REDUNDANT);

// Other formats report these as lost.
export const USER_DATA = defineNative<Uint8Array>("pod", "binary user data");
export const SCENE_COLORS = defineNative<Pick<PodScene, "clearColor" | "ambientColor">>("pod", "scene colours");
export const EFFECT = defineNative<Partial<PodMaterial>>("pod", "PFX effects");
export const CUSTOM_BLENDING = defineNative<Partial<PodMaterial>>("pod", "blend functions");
export const PHYSICAL_TERMS = defineNative<Partial<PodMaterial>>("pod", "physical material terms");
export const FALLOFF = defineNative<Partial<PodLight>>("pod", "light falloff");
