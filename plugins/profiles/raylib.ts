import * as v from "valibot";
import { defineProfile, type Narrowing, type Profile } from "../../core/mod.ts";
import { wholeBetween } from "../schemas.ts";

/** A vertex numbers its bones in one byte. */
const MOST_BONES = 255;
/** The milliseconds between the poses that raylib takes from an M3D clip. */
const POSE_STEP = 17;

const GLB: Narrowing = {
  maxVertices: 0xffff,
  impliedShading: "none",
  colorSets: 1,
  customAttributes: false,
  floatStreams: true,
  lods: false,
  spareMeshes: false,
  alternates: false,
  // raylib bakes each node into its vertices, but turns mirrored meshes inside out and garbles tangents in doing so.
  nodes: false,
  // 5.5 crashes on a mesh without weights in an animated model, and 6.0 on a first joint without a parent.
  skins: { maxInfluences: 4, everyMesh: true, armature: true },
  // A bone has one kind of interpolation for all its tracks, and one that is past its last key jumps to its second.
  animation: {
    properties: ["translation", "rotation"],
    otherProperties: [],
    interpolations: ["linear"],
    fullTracks: true,
  },
  materials: {
    slots: ["baseColor", "normal", "emissive", "occlusion", "metallic", "roughness"],
    textureTransforms: false,
    wraps: ["repeat"],
    doubleSided: false,
    alphaMask: false,
    physicalTerms: [],
  },
  images: { types: ["image/png"] },
  cameras: [],
  lights: [],
  native: false,
};

/** For raylib 5.5 and 6, as they are built by default. */
export const raylib: Profile = defineProfile({
  name: "raylib",
  description: "raylib 5.5 and 6: one rigid skeleton, floats, PNG and sRGB colours.",
  formats: ["glb", "m3d"],
  options: v.object({
    maxJoints: v.optional(
      wholeBetween(2, 256, "The bones that your shader skins on the GPU: 128 or 64 in raylib's examples."),
    ),
    uvSets: v.optional(wholeBetween(1, 2, "UV sets in a GLB. Only a shader of your own reads the second."), 1),
  }),
  holds: { modes: ["triangles"], morphs: false, materials: { alwaysBlends: true }, uniqueNames: ["clip"] },
  // raylib draws colour factors as they stand, with no sRGB step.
  writeOptions: { colors: "srgb" },
  configure({ maxJoints = Infinity, uvSets }, extension) {
    if (extension === "m3d") {
      return {
        // raylib adds a bone for the vertices that have none.
        holds: { skins: { maxSkeletonJoints: Math.min(MOST_BONES, maxJoints - 1) } },
        writeOptions: { influences: 4, frameStep: POSE_STEP, compact: false, polygons: false, maps: "raylib" },
      };
    }
    return {
      holds: { ...GLB, uvSets, skins: { ...GLB.skins, maxSkeletonJoints: Math.min(MOST_BONES, maxJoints) } },
      writeOptions: { draco: false, meshopt: false, meshoptFilters: false, instancing: false },
    };
  },
});
