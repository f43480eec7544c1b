import * as v from "valibot";
import { spend } from "../../core/internal.ts";
import {
  counted,
  definePass,
  type Limits,
  type Pass,
  type PropertyTrack,
  type Scene,
  type Track,
} from "../../core/mod.ts";
import { demandRoomForSharedKeys } from "../edits/room.ts";
import { sampleAtRate, weightAtRate } from "./_resample/at_rate.ts";
import { reduceKeys } from "./_resample/reduce.ts";
import { linearFromCubic } from "../edits/linear_keys.ts";
import { between } from "../schemas.ts";
import { trackTolerances } from "../edits/tolerance/mod.ts";
import { countKeys, mapTracks, propertyTracksOf, tracksOf } from "../edits/tracks.ts";

const DEFAULT_ERROR = 1e-4;

/** The options of `resample`. With none, `maxError` is 0.0001, or less where what moves is small. */
export interface ResampleOptions {
  /** Frames a second. Linear and cubic tracks get a linear key on each frame. */
  rate?: number;
  /** Drops keys while a track stays this close: in radians for a rotation, and otherwise in the track's own unit. */
  maxError?: number;
}

/** Samples tracks at a rate, drops needless keys, or both. Steps, full turns and each track's ends are kept. */
export const resample: Pass<ResampleOptions> = definePass({
  name: "resample",
  description: "Sample animation at a rate, or keep fewer keys within an error.",
  options: v.object({
    rate: v.optional(between(0.001, 100_000, "Frames a second at which linear and cubic tracks are sampled.")),
    maxError: v.optional(
      between(0, Infinity, "How far a track may stray, in radians or its own unit; 0.0001 if no option is given."),
    ),
  }),
  run(scene, context): void {
    const { rate, maxError } = context.options;
    demandRoomForSharedKeys(scene, context.limits);
    if (rate) {
      const sampled = [...tracksOf(scene), ...propertyTracksOf(scene)].filter(({ interpolation }) =>
        interpolation !== "step"
      );
      const keys = sampled.reduce((sum, track) => sum + weightAtRate(track, rate), 0);
      spend(context.limits, "keys", keys, "keys in resampled clips");
    }
    const toleranceOf = trackTolerances(scene, context.limits);
    const before = keysIn(scene);
    for (const clip of scene.clips) {
      if (rate) clip.frameRate = rate;
      mapTracks(clip, (track) => {
        if (rate && track.interpolation !== "step") track = { ...track, ...sampleAtRate(track, rate) };
        if (rate && maxError === undefined) return track;
        return reduced(track, maxError ?? Math.min(DEFAULT_ERROR, toleranceOf(track)), context.limits);
      });
    }
    if (before) context.note("resampled", `turned ${counted(before, "key")} into ${keysIn(scene)}`);
  },
});

function keysIn(scene: Scene): number {
  return countKeys(tracksOf(scene)) + countKeys(propertyTracksOf(scene));
}

function reduced<Kind extends Track | PropertyTrack>(track: Kind, maxError: number, limits: Limits): Kind {
  if (track.interpolation !== "cubic") return { ...track, ...reduceKeys(track, maxError) };
  // Following a curve more closely than float32 can would only make keys without end.
  if (track.values.some((value) => maxError < 1e-6 * Math.abs(value))) return track;
  const linear = reduceKeys({ ...track, ...linearFromCubic(track, maxError / 3, limits) }, maxError / 2);
  return linear.times.length <= track.times.length ? { ...track, ...linear } : track;
}
