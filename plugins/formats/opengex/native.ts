// What the reader leaves on the scene for the writer.
import {
  defineNative,
  type Image,
  type Item,
  type Keys,
  type Mat4,
  type NativeKey,
  type Node,
  type NumberArray,
  type Texture,
} from "../../../core/mod.ts";
import type { OwnSkin } from "../_shared/skins.ts";
import type { Curve } from "./shared/curve.ts";
import type { Structure } from "./file/mod.ts";
import type { Stack } from "./shared/stack.ts";

const reported = <Value>(kind: string, effect?: string): NativeKey<Value> =>
  defineNative("opengex", kind, effect ? { effect } : {});
const redundant = <Value>(kind: string): NativeKey<Value> => defineNative("opengex", kind, { redundant: true });

/** An `Extension`, or a structure that OpenGEX does not define. */
export interface Kept {
  /** The `stepsTo` the structure that held it, from its owner. */
  path: string[];
  structure: Structure;
}

/** The colours and parameters of a material, light or camera, by attrib. */
export interface Attribs {
  colors: Map<string, readonly number[]>;
  params: Map<string, number>;
}

export interface Attenuation {
  kind: string;
  curve: string;
  params: Map<string, number>;
}

/** A stack as the file had it. It counts only while the pose at rest and the keys made from it are unchanged. */
export interface OriginalStack extends Omit<Stack, "motions"> {
  rest: number[];
  /** The child that completes a moving shear, and holds all that the node held. */
  inner?: Node;
  motions: { keys: Keys[]; curves: Curve[] }[];
}

/** The file's own values of a stream, before rounding in a change of UV origin or in the subtraction of `base`. */
export interface OriginalStream {
  values: NumberArray;
  base?: NumberArray;
}

export const EXTENSIONS = reported<Kept[]>("extensions");
export const OTHER_ATTRIBS = reported<Attribs>("application-defined attributes");
export const CLEARED_FLAGS = reported<string[]>(
  "shadow and motion blur flags",
  "shadows and blur that were off may show",
);
export const PROJECTION = reported<Image>("projected light textures", "the light casts no pattern");
/** Marks a light whose attenuation the scene's falloff, range and cone do not describe. */
export const ODD_FALLOFF = reported<true>(
  "light falloff curves",
  "the light is brighter or dimmer at some distances and angles",
);
export const TEXTURE_PROPERTIES = reported<Map<string, string>>(
  "texture swizzles and borders",
  "channels keep their order and edges stretch",
);

/** `forward` is in the scene's axes. */
export const METRICS = redundant<{ up: "y" | "z"; distance: number; forward?: string }>("metrics");
/** The global name of a structure, which references in extensions may use. */
export const LABEL = redundant<string>("structure names");
export const TRANSFORMS = redundant<OriginalStack>("transform stacks");
export const WEIGHTS = redundant<OriginalStack>("morph weight curves");
/** Marks a bone, a node made for an object transform, or the joint made for vertices that no bone holds. */
export const ROLE = redundant<"bone" | "object" | "still">("node roles");
export const STREAMS = redundant<Map<NumberArray, OriginalStream>>("vertex arrays");
/** A skin's own transform, and by inverse bind matrix the bind pose that it was made from. */
export const BIND_POSE = redundant<{ transform: Mat4; binds: Map<Mat4, Mat4> }>("bind poses");
export const OWN_SKIN = redundant<OwnSkin>("own skins");
export const FRAME_RATE = redundant<number>("frame rates");
export const TEXTURE_ATTRIB = redundant<string>("texture attribs");
/** The file's picture, where a colour was worked into the texture's. It counts while that still has the bytes `made`. */
export const SOURCE_PICTURE = redundant<{ image: Image; made?: Uint8Array }>("source pictures");
/** The attribs that a material or light was made from, which count while its `fingerprint` is the same. */
export const ATTRIBS = redundant<Attribs & { attenuations: Attenuation[]; fingerprint: string }>("attributes");

export function fingerprintOf(item: Item & { textures?: object }): string {
  const { name: _name, extras: _extras, native: _native, textures = {}, ...terms } = item;
  return JSON.stringify([terms, Object.keys(textures)]);
}

export function restOfNodes(...nodes: (Node | undefined)[]): number[] {
  return nodes.flatMap((node) => node ? node.matrix ?? [...node.translation, ...node.rotation, ...node.scale] : []);
}

export function restOfTexture({ transform }: Texture): number[] {
  return transform ? [...transform.offset, transform.rotation, ...transform.scale] : [];
}

/** For each of a structure's children, a word that tells it from the others and survives rewriting. */
export function stepsTo(children: readonly Structure[]): string[] {
  const counts = new Map<string, number>();
  return children.map((child) => {
    if (!("children" in child)) return "";
    const detail = child.properties.get("attrib") ?? child.properties.get("key");
    const kind = typeof detail === "string" ? `${child.identifier} ${detail}` : child.identifier;
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
    return `${kind} ${counts.get(kind)}`;
  });
}
