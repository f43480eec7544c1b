import { defineFormat, type Format, type Holds } from "../../../core/mod.ts";
import { isAwd } from "./file/container/recognize.ts";
import { sourceRig } from "./shared/bookkeeping.ts";
import type { AwdExtension } from "./shared/extension.ts";
import { readOptions, writeOptions } from "./options.ts";

const HOLDS: Holds = {
  // Away3D would split anything larger as it loads, which shifts materials and breaks vertex clips.
  maxVertices: 65534,
  maxTriangles: 327674,
  normals: true,
  impliedShading: "smooth",
  tangents: true,
  uvSets: 1,
  spareMeshes: true,
  nodes: {},
  morphs: "frames",
  skins: { rigidSkeleton: true, skeletonOf: (root) => sourceRig.get(root) },
  animation: {
    properties: ["translation", "rotation", "weights", "uvOffset", "uvRotation", "uvScale"],
    interpolations: ["step", "linear", "cubic"],
  },
  materials: {
    terms: ["phong"],
    slots: ["baseColor", "normal", "ambient", "specular", "opacity", "occlusion", "emissive", "height", "reflection"],
    wraps: ["repeat", "clamp"],
    emissive: true,
    blendings: ["add", "multiply"],
    unlit: true,
    doubleSided: true,
    alphaMask: true,
  },
  images: { types: ["image/png", "image/jpeg"], powerOfTwo: true, maxSize: 4096 },
  cameras: ["perspective", "orthographic"],
  lights: ["point", "spot", "directional"],
  falloffs: ["ramp"],
  extras: ["scene", "node", "mesh", "primitive", "skin", "material", "image", "clip"],
  // An animation set looks clips up by name, and the reader joins the blocks of one clip by it.
  uniqueNames: ["clip"],
};

/** The AWD format with code for user blocks. Give it as a plugin, and it takes the place of the built-in one. */
export function extendAwd(...extensions: AwdExtension[]): Format {
  return defineFormat({
    name: "awd",
    description: "Away3D's binary scenes, AWD 2.0 and 2.1.",
    extensions: ["awd"],
    recognize: isAwd,
    readOptions,
    read: async (bytes, context) => (await import("./read/mod.ts")).readAwd(bytes, context, extensions),
    readStream: async (stream, context) => (await import("./read/mod.ts")).readAwd(stream, context, extensions),
    writeOptions,
    holds: () => HOLDS,
    write: async (scene, context) => (await import("./write/mod.ts")).writeAwd(scene, context, extensions),
  });
}

/** AWD 2.0 and 2.1, the binary format of Away3D. */
export const awd: Format = extendAwd();
