import { DESKTOP_IMAGE_TYPES } from "../_shared/image_types.ts";
import type { FileInParts } from "../../../core/internal.ts";
import { peekText } from "../../../core/io/text.ts";
import { defineFormat, type Format, type Holds, type ReadContext, type Scene } from "../../../core/mod.ts";
import { type OpenGexReadOptions, type OpenGexWriteOptions, readOptions, writeOptions } from "./options.ts";
import { TEXTURE_ATTRIBS, TOP_LEVEL } from "./shared/vocabulary.ts";

/** There is no magic number, so this looks for OpenDDL that has one of the top-level structures. */
function recognize(head: Uint8Array): boolean {
  const text = peekText(head).replace(/"(?:[^"\\\n]|\\.)*"?|\/\/.*|\/\*[^]*?(?:\*\/|$)/g, " ");
  const opening = String.raw`\s*(?:[$%]\w+\s*)?[({]`;
  return new RegExp(String.raw`^\s*[A-Za-z_]\w*${opening}`).test(text) &&
    new RegExp(String.raw`(?:^|\})\s*(?:${[...TOP_LEVEL, "Extension"].join("|")})${opening}`).test(text);
}

function holds({ version }: OpenGexWriteOptions): Holds {
  return {
    modes: ["points", "lines", "triangles"],
    normals: true,
    // Engines differ on how they shade a mesh without normals.
    impliedShading: "none",
    tangents: true,
    uvSets: Infinity,
    colorSets: Infinity,
    customAttributes: true,
    lods: true,
    spareMeshes: true,
    nodes: { shear: true, mirroring: true, visibility: true },
    morphs: "weights",
    skins: { maxJoints: 0xffff },
    animation: {
      properties: ["translation", "rotation", "scale", "weights", "uvOffset", "uvRotation", "uvScale"],
      interpolations: ["step", "linear", "cubic"],
    },
    materials: {
      terms: ["phong", "metalRough"],
      alwaysFirstTerms: version < 3,
      slots: [...new Set(TEXTURE_ATTRIBS.values())],
      textureTransforms: true,
      wraps: version === 3 ? ["repeat", "clamp", "mirror"] : ["repeat"],
      filters: false,
      emissive: true,
      doubleSided: true,
    },
    images: { types: DESKTOP_IMAGE_TYPES },
    cameras: ["perspective"],
    lights: ["point", "spot", "directional"],
    falloffs: ["polynomial", "inverseSquare", "ramp"],
    extras: ["scene", "node", "mesh", "material", "texture", "camera", "light", "clip"],
    metadata: ["author", "license", "description"],
  };
}

async function read(input: Uint8Array | FileInParts, context: ReadContext<OpenGexReadOptions>): Promise<Scene> {
  return (await import("./read/mod.ts")).readOpenGex(input, context);
}

/** The Open Game Engine Exchange format, versions 1.1 to 3.0. */
export const opengex: Format = defineFormat({
  name: "opengex",
  description: "Open Game Engine Exchange text, versions 1.1 to 3.0.",
  extensions: ["ogex"],
  recognize,
  readOptions,
  read: Object.assign(read, { takesParts: true }),
  writeOptions,
  holds,
  write: async (scene, context) => (await import("./write/mod.ts")).writeOpenGex(scene, context),
});
