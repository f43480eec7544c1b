import { type Clip, type Keys, type Limits, type PropertyTrack, sampleTrack, type Track } from "../../core/mod.ts";
import { linearFromCubic, linearFromStep } from "../edits/linear_keys.ts";
import { demandRoomForSharedKeys } from "../edits/room.ts";
import { mapTracks } from "../edits/tracks.ts";

// In radians, or as a share of a track's largest value.
const CURVE_TOLERANCE = 2e-4;

/** Turns the step and cubic tracks that `picks` into linear ones that run the same way. */
export function makeLinear(clips: Clip[], picks: (track: Track | PropertyTrack) => boolean, limits: Limits): void {
  demandRoomForSharedKeys({ clips }, limits);
  const linear = (track: Track | PropertyTrack): Keys =>
    track.interpolation === "step" ? linearFromStep(track) : linearFromCurve(track, limits);
  for (const clip of clips) mapTracks(clip, (track) => picks(track) ? { ...track, ...linear(track) } : track);
}

function linearFromCurve(track: Track | PropertyTrack, limits: Limits): Keys {
  let reach = 1e-6;
  track.times.forEach((time, key) => {
    // Between two keys of 0, a curve can still swing out.
    for (const at of [time, time - 0.3 * (time - track.times[Math.max(0, key - 1)])]) {
      reach = sampleTrack(track, at).reduce((most, value) => Math.max(most, Math.abs(value)), reach);
    }
  });
  return linearFromCubic(track, CURVE_TOLERANCE * reach, limits);
}
