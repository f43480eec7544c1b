import * as v from "valibot";
import { defineFormat, type Format, type Holds } from "../../../core/mod.ts";
import { peekText } from "../../../core/io/mod.ts";
import { TEXTURE_ATTRIBS, TOP_LEVEL } from "./vocabulary.ts";

export interface OpenGexReadOptions {
  tolerance: number;
  aspect?: number;
}

export interface OpenGexWriteOptions {
  version: 1 | 2 | 3;
  up?: "y" | "z";
  floats: "decimal" | "hex";
}

const readOptions = v.object({
  tolerance: v.optional(
    v.pipe(
      v.number(),
      v.minValue(1e-6),
      v.maxValue(0.1),
      v.description("Error allowed where a curve must be resampled: radians, or a share of the motion's size."),
    ),
    0.0005,
  ),
  aspect: v.optional(
    v.pipe(
      v.number(),
      v.minValue(0.01),
      v.maxValue(100),
      v.description("Width over height of cameras that give only a horizontal angle. 16:9 by default."),
    ),
  ),
});

const writeOptions = v.object({
  version: v.optional(
    v.pipe(
      v.picklist([1, 2, 3]),
      v.description("OpenGEX version. Readers of 2 and 3 both accept 2; only 3 has wrap modes and doubles."),
    ),
    2,
  ),
  up: v.optional(
    v.pipe(v.picklist(["y", "z"]), v.description("The up axis. By default that of an OpenGEX source, or else z.")),
  ),
  floats: v.optional(
    v.pipe(v.picklist(["decimal", "hex"]), v.description("How floats are spelt. Both read back exactly.")),
    "decimal",
  ),
});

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
      emissive: true,
      doubleSided: true,
    },
    images: {},
    cameras: ["perspective"],
    lights: ["point", "spot", "directional"],
    extras: ["scene", "node", "mesh", "material", "texture", "camera", "light", "clip"],
    metadata: ["author", "license", "description"],
  };
}

/** The Open Game Engine Exchange format, versions 1.1 to 3.0. */
export const opengex: Format = defineFormat({
  name: "opengex",
  description: "Open Game Engine Exchange text, versions 1.1 to 3.0.",
  extensions: ["ogex"],
  recognize,
  readOptions,
  read: async (bytes, context) => (await import("./read/scene.ts")).readScene(bytes, context),
  writeOptions,
  holds,
  write: async (scene, context) => (await import("./write/scene.ts")).writeScene(scene, context),
});
