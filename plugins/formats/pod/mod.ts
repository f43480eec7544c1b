import { DESKTOP_IMAGE_TYPES } from "../_shared/image_types.ts";
import { type FileInParts, PHYSICAL_SLOTS } from "../../../core/internal.ts";
import { hasMagic } from "../../../core/io/bytes.ts";
import { defineFormat, type Format, type Holds, type ReadContext, type Scene } from "../../../core/mod.ts";
import { BIG_ENDIAN_START, VERSION_START } from "./file/magic.ts";
import { SOURCE_MESH } from "./native.ts";
import { type PodWriteOptions, writeOptions } from "./options.ts";

async function read(input: Uint8Array | FileInParts, context: ReadContext): Promise<Scene> {
  return (await import("./read/mod.ts")).readPod(input, context);
}

function holds({ index32 }: PodWriteOptions): Holds {
  return {
    maxVertices: index32 ? undefined : 0xffff,
    normals: true,
    // Engines cannot light a mesh without normals.
    impliedShading: "none",
    tangents: true,
    uvSets: 8,
    colorSets: 1,
    spareMeshes: true,
    nodes: { shear: true, mirroring: true },
    skins: { maxInfluences: 4 },
    animation: {
      properties: ["translation", "rotation", "scale", "yfov"],
      interpolations: ["step", "linear", "cubic"],
    },
    materials: {
      terms: ["phong", "metalRough"],
      alwaysFirstTerms: true,
      filters: false,
      slots: [
        "baseColor",
        "ambient",
        "specular",
        "normal",
        "emissive",
        "shininess",
        "opacity",
        "reflection",
        "refraction",
        "metallic",
        "roughness",
        PHYSICAL_SLOTS.specularStrength,
      ],
      emissive: true,
      blendings: ["add", "multiply"],
      physicalTerms: ["ior", "specularStrength"],
    },
    images: { types: DESKTOP_IMAGE_TYPES },
    cameras: ["perspective"],
    lights: ["point", "spot", "directional"],
    falloffs: ["polynomial", "inverseSquare"],
    extras: ["scene", "node", "material", "clip"],
    metadata: ["author", "license", "description"],
  };
}

/** PowerVR POD, version 2.0. */
export const pod: Format = defineFormat({
  name: "pod",
  description: "PowerVR POD scenes, with their textures beside them.",
  extensions: ["pod"],
  recognize: (head) => hasMagic(head, `${VERSION_START}AB.POD.`) || hasMagic(head, BIG_ENDIAN_START),
  read: Object.assign(read, { takesParts: true }),
  drawCalls(primitive): number {
    const batches = SOURCE_MESH.get(primitive)?.batches;
    return batches?.indices === primitive.indices ? Math.max(1, batches.starts.length) : 1;
  },
  writeOptions,
  holds,
  write: async (scene, context) => (await import("./write/mod.ts")).writePod(scene, context),
});
