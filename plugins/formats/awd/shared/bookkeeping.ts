// Native data that carries a file's settings from the reader to the writer.
import {
  defineNative,
  type Image,
  type Item,
  type Json,
  type Light,
  type NativeKey,
  type NumberArray,
  type Primitive,
  streamsOf,
} from "../../../../core/mod.ts";
import type { LIGHT, MATERIAL, OBJECT, Values, VERTEX_CLIP } from "../file/blocks/properties.ts";
import type { AwdPrecision } from "../file/container/types.ts";
import type { AwdCubeTexture } from "../native.ts";

const quiet = <Value>(kind: string): NativeKey<Value> => defineNative("awd", kind, { redundant: true });

/** Settings that are a loss in other formats only when they are out of the ordinary. */
function missedIf<Value>(kind: string): Pick<NativeKey<Value>, "get"> & {
  set(owner: Item, value: Value, isMissed: boolean): void;
} {
  return {
    get: quiet<Value>(kind).get,
    set: (owner, value, isMissed) => defineNative<Value>("awd", kind, { redundant: !isMissed }).set(owner, value),
  };
}

/** On a scene that was read from AWD. */
export const sourcePrecision = quiet<AwdPrecision>("precision");
/** On the scene: the cube textures that nothing uses. */
export const spareCubeTextures = defineNative<AwdCubeTexture[]>("awd", "cube textures");

/** On a node: its pivot, which its translation already allows for, and its switches. */
export const objectProperties = quiet<Values<typeof OBJECT> & { activeCamera?: boolean }>("object properties");

export interface Projector {
  image?: Image;
  aspect: number;
  fieldOfView: number;
}
export const projector = defineNative<Projector>("awd", "texture projectors");

export const lightProperties = missedIf<Values<typeof LIGHT>>("ambient light and shadows");
export const materialProperties = missedIf<Values<typeof MATERIAL>>("blend modes");

export interface LightPicker {
  name: string;
  lights: Light[];
  extras?: Json;
}
/** On a material. Null when it was read as lit though it has no picker, and should go on having none. */
export const lightPicker = missedIf<LightPicker | null>("light pickers");

/** The name of the colour transform that stands for a base colour, which a texture material cannot have. */
export const TINT_NAME = "baseColor";

/** On a mesh: the arrays that its primitive was tessellated into. */
export const tessellation = quiet<NumberArray[]>("tessellation");

export const arraysOf = ({ indices, attributes }: Primitive): NumberArray[] => [
  indices,
  ...streamsOf(attributes).map(([, { array }]) => array),
];

/** On a first joint whose translation Away3D takes as root motion. */
export const rootMotion = quiet<true>("root motion");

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
export const animatorSettings = missedIf<AnimatorSettings>("user attributes of animators");
