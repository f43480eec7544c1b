import * as v from "valibot";
import { defineFormat, type Format, type Holds } from "../../../core/mod.ts";
import { hasMagic } from "../../../core/io/mod.ts";
import { BIG_ENDIAN_START, VERSION_START } from "./magic.ts";

const flag = (description: string, fallback: boolean) =>
  v.optional(v.pipe(v.boolean(), v.description(description)), fallback);
const wholeNumber = (description: string, highest: number) =>
  v.optional(v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(highest), v.description(description)));

const writeOptions = v.object({
  interleaved: flag("Store each mesh's attributes in one array.", true),
  fixedPoint: flag("Store 16.16 fixed-point numbers in place of floats.", false),
  strips: flag("Store triangle strips in place of lists.", false),
  index32: flag("Keep meshes of over 65,535 vertices whole, with 32-bit indices.", false),
  indexAnimation: flag("Store a key that repeats only once, with an index for each frame.", false),
  frameRate: wholeNumber(
    "Frames a second. By default the source's own rate, raised where its motion needs it.",
    10_000,
  ),
  bonesPerBatch: wholeNumber("The most bones in a batch. By default 8, or more where the source needs it.", 256),
});

/** The writer's checked options. */
export type PodWriteOptions = v.InferOutput<typeof writeOptions>;

function holds({ index32 }: PodWriteOptions): Holds {
  return {
    maxVertices: index32 ? undefined : 0xffff,
    normals: true,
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
      ],
    },
    images: {},
    cameras: ["perspective"],
    lights: ["point", "spot", "directional"],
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
  read: async (bytes, context) => (await import("./read/scene.ts")).readPod(bytes, context),
  writeOptions,
  holds,
  write: async (scene, context) => (await import("./write/scene.ts")).writePod(scene, context),
});
