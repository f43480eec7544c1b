// Mapped without glTF Transform, which drops the extensions that it does not know and copies every accessor.
import { hasMagic } from "../../../core/io/bytes.ts";
import { peekText } from "../../../core/io/text.ts";
import { defineFormat, type Format, type Holds } from "../../../core/mod.ts";
import { writeOptions } from "./options.ts";
import type { GltfExtension } from "./shared/extension_table.ts";

const HOLDS: Holds = {
  modes: ["points", "lines", "triangles"],
  normals: true,
  impliedShading: "flat",
  tangents: true,
  uvSets: Infinity,
  colorSets: Infinity,
  customAttributes: true,
  lods: true,
  spareMeshes: true,
  alternates: true,
  nodes: { mirroring: true, visibility: true },
  morphs: "weights",
  skins: { maxJoints: 65536 },
  animation: {
    properties: ["translation", "rotation", "scale", "weights", "yfov", "uvOffset", "uvRotation", "uvScale"],
    otherProperties: [
      "visible",
      "baseColor",
      "emissive",
      "alphaCutoff",
      "ior",
      "transmission",
      "specularStrength",
      "metalRough.metallic",
      "metalRough.roughness",
      "sheen.color",
      "sheen.roughness",
      "volume.thickness",
      "volume.attenuationDistance",
      "volume.attenuationColor",
      "strength",
      "color",
      "intensity",
      "range",
      "innerCone",
      "outerCone",
      "height",
      "aspect",
      "near",
      "far",
    ],
    interpolations: ["step", "linear", "cubic"],
  },
  materials: {
    terms: ["metalRough"],
    slots: ["baseColor", "normal", "emissive", "occlusion", "metallic", "roughness", "specular"],
    channels: "packed",
    textureTransforms: true,
    wraps: ["repeat", "clamp", "mirror"],
    emissive: true,
    unlit: true,
    doubleSided: true,
    alphaMask: true,
    physicalTerms: ["ior", "transmission", "specularStrength", "sheen", "volume"],
    fallback: "metal",
  },
  images: { types: ["image/png", "image/jpeg", "image/webp", "image/avif", "image/ktx2"] },
  cameras: ["perspective", "orthographic"],
  lights: ["point", "spot", "directional"],
  falloffs: ["inverseSquare"],
  extras: ["scene", "node", "mesh", "primitive", "skin", "material", "texture", "image", "camera", "light", "clip"],
  metadata: ["author", "license", "description", "generator"],
};

/** A large file may put "asset" beyond the head, so any list that only glTF has will do. */
function looksLikeGltfJson(text: string): boolean {
  return /^\s*\{/.test(text) && /"(asset|accessors|bufferViews|buffers|extensionsUsed|scenes|nodes)"\s*:/.test(text);
}

/** The glTF format, knowing further extensions. Give it as a plugin, and it takes the place of the built-in one. */
export function extendGltf(...extensions: GltfExtension[]): Format {
  return defineFormat({
    name: "gltf",
    description: "glTF 2.0, binary (.glb, .vrm) or JSON (.gltf).",
    extensions: ["glb", "gltf", "vrm"],
    recognize: (head) => hasMagic(head, "glTF") || looksLikeGltfJson(peekText(head)),
    read: async (bytes, context) => (await import("./read/mod.ts")).readGltf(bytes, context, extensions),
    writeOptions,
    holds: () => HOLDS,
    write: async (scene, context) => (await import("./write/mod.ts")).writeGltf(scene, context),
  });
}

/** Reads and writes glTF 2.0. */
export const gltf: Format = extendGltf();
