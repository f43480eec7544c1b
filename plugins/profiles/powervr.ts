import * as v from "valibot";
import { defineProfile, type Profile } from "../../core/mod.ts";
import { wholeBetween } from "../schemas.ts";

const options = v.object({
  bonesPerBatch: v.optional(wholeBetween(3, 256, "The bones that your skinning shader holds."), 8),
});

const forPod = {
  formats: ["pod"],
  options,
  // The loader refuses fixed point, and OpenGL ES 2 has no 32-bit indices.
  writeOptions: { fixedPoint: false, index32: false, interleaved: true },
  configure: ({ bonesPerBatch }: v.InferOutput<typeof options>) => ({
    holds: { skins: { maxTriangleJoints: bonesPerBatch } },
    writeOptions: { bonesPerBatch },
  }),
};

/** For the PowerVR SDK's PVRTModelPOD. */
export const powervr: Profile = defineProfile({
  ...forPod,
  name: "powervr",
  description: "The PowerVR SDK's PVRTModelPOD: 16-bit indices, and bones in batches.",
});

/** For cocos3d, which loads through PVRTModelPOD. */
export const cocos3d: Profile = defineProfile({
  ...forPod,
  name: "cocos3d",
  description: "cocos3d: as powervr, with floats, and pictures whose sides are powers of two.",
  // It never applies a mesh's unpack matrix, and clamps a texture of any other size.
  holds: { floatStreams: true, images: { types: ["image/png", "image/jpeg", "image/x-pvr"], powerOfTwo: true } },
});
