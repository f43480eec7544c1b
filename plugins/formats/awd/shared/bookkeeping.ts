// Native data that carries a file's settings from the reader to the writer.
import {
  defineNative,
  type Image,
  type Json,
  type Light,
  type Material,
  type NativeKey,
  type NumberArray,
  type Primitive,
  streamsOf,
} from "../../../../core/mod.ts";
import type { AttributeTypes } from "../file/blocks/file_state.ts";
import type { LIGHT, MATERIAL, OBJECT, Values, VERTEX_CLIP } from "../file/blocks/properties.ts";
import type { AwdPrecision } from "../file/container/types.ts";
import type { AwdCubeTexture, AwdMethod, AwdSkybox, AwdUvAnimation } from "../native.ts";

const quiet = <Value>(kind: string): NativeKey<Value> => defineNative("awd", kind, { redundant: true });

// The public keys, as the reader sets them: it names the loss of each entry apart, where there is one.
export const methodsAsRead = quiet<AwdMethod[]>("methods");
export const skyboxesAsRead = quiet<AwdSkybox[]>("skyboxes");
export const uvAnimationsAsRead = quiet<AwdUvAnimation[]>("UV animations");

/** On a scene that was read from AWD. */
export const sourcePrecision = quiet<AwdPrecision>("precision");
/** On the scene: the cube textures that nothing uses. */
export const spareCubeTextures = quiet<AwdCubeTexture[]>("cube textures");
/** On an image that is written as part of a cube texture: its name, so that equal faces are not merged. */
export const cubeFace = defineNative<string>("awd", "cube texture", {
  effect: "its faces are plain pictures, which the scene's extras name",
});
/** On the scene. */
export const attributeTypes = quiet<AttributeTypes>("attribute types");

/** On a normal map: the picture as the file had it, which is written back while the image has the bytes `shown`. */
export const storedNormals = quiet<Pick<Image, "bytes" | "path"> & { shown?: Uint8Array; green?: string }>(
  "normal map",
);

/** On a node: its pivot, which its translation already allows for, and its switches. */
export const objectProperties = quiet<Values<typeof OBJECT> & { activeCamera?: boolean }>("object properties");

export interface Projector {
  image?: Image;
  aspect: number;
  fieldOfView: number;
}
export const projector = quiet<Projector>("texture projectors");

export const lightProperties = quiet<Values<typeof LIGHT>>("ambient light and shadows");
export const materialProperties = quiet<Values<typeof MATERIAL>>("blend modes");

/** What a material's properties and methods came to. Whatever still has these values is written as it was read. */
export interface TermsAsRead extends Pick<Material, "baseColor" | "emissive" | "alphaMode" | "blending"> {
  isTextured: boolean;
  /** The colour transforms that went into the colours. */
  transforms: AwdMethod[];
  /** The slots that methods filled. */
  maps: { slot: string; image: Image; strength?: number }[];
}
export const termsAsRead = quiet<TermsAsRead>("terms");

export interface LightPicker {
  name: string;
  lights: Light[];
  extras?: Json;
}
/** On a material. Null when it was read as lit though it has no picker, and should go on having none. */
export const lightPicker = quiet<LightPicker | null>("light pickers");

/** The name of the colour transform that stands for a texture's tint and for the emissive colour. */
export const TINT_NAME = "baseColor";

/** On a mesh: the arrays that its primitive was tessellated into. */
export const tessellation = quiet<NumberArray[]>("tessellation");

export const arraysOf = ({ indices, attributes }: Primitive): NumberArray[] => [
  indices,
  ...streamsOf(attributes).map(([, { array }]) => array),
];

/** On a first joint whose translation Away3D takes as root motion. */
export const rootMotion = quiet<true>("root motion");

/** On each root joint: the skeleton that it came from, as one object for all of them. */
export const sourceRig = quiet<{ name: string; extras?: Json; isStandIn?: boolean }>("rig");

/** On the scene: the UV animations that became tracks, and the arrays of those. */
export const boundUvAnimations = quiet<{ animation: AwdUvAnimation; arrays: NumberArray[] }[]>("bound UV animations");

export interface StoredFrames extends Values<typeof VERTEX_CLIP> {
  /** For each frame, the milliseconds until the next. */
  durations: number[];
}
/** On a clip: the timing of each block that it was read from. */
export const sourceFrames = quiet<StoredFrames[]>("frames");

/** Each frame's time in seconds. A frame of no duration is a jump, so the next one follows at once. */
export function frameTimes(durations: readonly number[]): Float64Array {
  const times = new Float64Array(durations.length);
  for (let frame = 1, total = 0; frame < times.length; frame++) {
    total += durations[frame - 1];
    // The gap is wide enough for times to go on rising as float32.
    times[frame] = Math.max(total / 1000, times[frame - 1] + 1e-6 * Math.max(1, times[frame - 1]));
  }
  return times;
}

export interface AnimatorSettings {
  name: string;
  setName: string;
  activeClip: number;
  autoplay: boolean;
  extras?: Json;
  setExtras?: Json;
}
/** On a node that an animator drives. */
export const animatorSettings = quiet<AnimatorSettings>("user attributes of animators");
