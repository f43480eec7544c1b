// What glTF says that the scene model does not, kept so that the writer can restore it.
import { defineNative, type Image, type Item, type Json, type Material, type NativeKey } from "../../../core/mod.ts";

export type JsonObject = { [key: string]: Json };

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Several glTF objects become one object of the model. This tells apart those other than the main one. */
export type Part = "document" | "asset" | "texture reference" | "sampler" | "metal-rough";

export interface KeptExtension {
  part?: Part;
  name: string;
  data: JsonObject;
}

/** Each extension is a kind of its own, so that another format's writer reports it by name. */
export function keepExtension(owner: Pick<Item, "native">, kept: KeptExtension, redundant: boolean = false): void {
  const kind = `${kept.part ? `${kept.part} ` : ""}extension ${kept.name}`;
  defineNative<KeptExtension>("gltf", kind, redundant ? { redundant } : {}).set(owner, kept);
}

export function keptExtensionsOf(owner: Pick<Item, "native">, part?: Part): KeptExtension[] {
  return (owner.native ?? []).filter(({ format, kind }) => format === "gltf" && /\bextension /.test(kind))
    .map(({ value }) => value as KeptExtension).filter((kept) => kept.part === part);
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
}

export const variantMappings: NativeKey<VariantMapping[]> = defineNative("gltf", "material variants");

/** On the alternate scene that gathers nodes which are in no scene. */
export const unplacedNodes: NativeKey<true> = defineNative("gltf", "nodes in no scene", { redundant: true });

/** On a node whose light is switched off by KHR_node_visibility; the model's flag hides only meshes. */
export const hiddenLight: NativeKey<true> = defineNative("gltf", "hidden state of lights");
