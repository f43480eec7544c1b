import * as v from "valibot";
import { defineProfile, type Profile } from "../../core/mod.ts";
import { wholeBetween } from "../schemas.ts";

/** Of a vertex shader's 128 constants, a joint takes three. These leave 20 for the material, which needs 5 or more. */
const GPU_JOINTS = 36;

/** For Away3D 4 and awayjs-parsers. */
export const away3d: Profile = defineProfile({
  name: "away3d",
  description: "Away3D and AwayJS: no compression, and a skeleton that the GPU can skin.",
  formats: ["awd"],
  options: v.object({
    maxJoints: v.optional(
      wholeBetween(2, 65535, "Joints in the skeleton. Above 41, or fewer when lit, Away3D skins on the CPU."),
      GPU_JOINTS,
    ),
  }),
  writeOptions: { compression: "none", streaming: false, precision: "single", rootMotion: false, restClip: true },
  // The writer puts a still joint above a root that moves.
  configure: ({ maxJoints }) => ({ holds: { skins: { maxInfluences: 4, maxSkeletonJoints: maxJoints - 1 } } }),
});
