// What glTF says that the scene model does not, kept so that the writer can restore it.
import {
  type Attribute,
  defineNative,
  type Image,
  type Item,
  type Json,
  type Material,
  type Native,
  type NativeKey,
} from "../../../core/mod.ts";
import type { GltfReferenceKind } from "./shared/extension_table.ts";

export type JsonObject = { [key: string]: Json };

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Several glTF objects become one object of the model. This tells apart those other than the main one. */
export type Part = "document" | "asset" | "texture reference" | "sampler" | "metal-rough" | "attributes";

/** A number in an extension's data that stands for something else in the file. */
export interface Reference {
  path: string[];
  kind: GltfReferenceKind;
  /** What it stands for, and then whatever must stay with that. Empty when that is gone. */
  targets: object[];
  /** How many steps of the path lead to an entry that can be left out alone; 0 if there is none. */
  alone: number;
}

export interface KeptExtension {
  /** "attributes" stands for an extension that only lends its name to a primitive's attributes. */
  part?: Part;
  name: string;
  /** With the source's numbers. */
  data: JsonObject;
  references?: Reference[];
  /** For VRM 0, the material that each of its `materialProperties` is for. */
  listedMaterials?: (object | undefined)[];
  /** The extensions that it is dropped with. */
  needs?: string[];
  /** The extensions used inside its data. */
  nested?: string[];
  required?: boolean;
}

/** Each extension is a kind of its own, so that another format's writer reports it by name. */
export function keepExtension(
  owner: Pick<Item, "native">,
  kept: KeptExtension,
  traits: Parameters<typeof defineNative>[2] = {},
): void {
  const kind = `${kept.part ? `${kept.part} ` : ""}extension ${kept.name}`;
  defineNative<KeptExtension>("gltf", kind, traits).set(owner, kept);
}

const isExtension = ({ format, kind }: Native): boolean => format === "gltf" && /\bextension /.test(kind);

export function everyKeptExtension(owner: Pick<Item, "native">): KeptExtension[] {
  return owner.native?.filter(isExtension).map(({ value }) => value as KeptExtension) ?? [];
}

export function keptExtensionsOf(owner: Pick<Item, "native">, part?: Part): KeptExtension[] {
  return everyKeptExtension(owner).filter((kept) => kept.part === part);
}

export function forgetExtensions(owner: Pick<Item, "native">, names: ReadonlySet<string>): void {
  owner.native &&= owner.native.filter((entry) =>
    !isExtension(entry) || !names.has((entry.value as KeptExtension).name)
  );
}

export const partExtras = (part: Part): NativeKey<Json> => defineNative("gltf", `${part} extras`);

export const textureNames: NativeKey<{ texture?: string; sampler?: string }> = defineNative("gltf", "texture names", {
  redundant: true,
});

/** The same picture as WebP, AVIF or KTX2, for engines that prefer it. */
export const otherEncodings: NativeKey<Image[]> = defineNative("gltf", "other encodings of a texture", {
  redundant: true,
});

export interface VariantMapping {
  material: Material;
  variants: number[];
  name?: string;
  extras?: Json;
}

export const variantMappings: NativeKey<VariantMapping[]> = defineNative("gltf", "material variants", {
  effect: "only the default material is left",
});

/** On the alternate scene that gathers nodes which are in no scene. */
export const unplacedNodes: NativeKey<true> = defineNative("gltf", "nodes in no scene", { redundant: true });

/** The place of the main scene among the file's scenes. */
export const sceneNumber: NativeKey<number> = defineNative("gltf", "number of the default scene", { redundant: true });

/** On a clip, the rate that its extras had, which tells whether a script has changed them or the clip's own field. */
export const rateAsRead: NativeKey<number> = defineNative("gltf", "frame rate as read", { redundant: true });

/** On a node whose light goes out while it is not visible; the model's flag hides only meshes. */
export const hiddenLight: NativeKey<true> = defineNative("gltf", "hidden state of lights", {
  effect: "lights that were switched off shine",
});

/** The fields that an unknown extension adds to its reference to a texture. */
export const referenceFields: NativeKey<JsonObject> = defineNative("gltf", "settings of a texture reference");

/** On a mesh, the names that its levels of detail had as nodes and meshes. */
export const levelNames: NativeKey<{ node?: string; mesh?: string }[]> = defineNative("gltf", "names of levels", {
  redundant: true,
});

/** On a node that was a GPU instance. Those that were drawn together have the same value. */
export const instanceBatch: NativeKey<string> = defineNative("gltf", "GPU instances", { redundant: true });

/** The further attributes of an instance's batch, and its row in them. */
export const instanceAttributes: NativeKey<{ attributes: Record<string, Attribute>; row: number }> = defineNative(
  "gltf",
  "attributes of GPU instances",
  { effect: "instances lose their own colours and ids" },
);
