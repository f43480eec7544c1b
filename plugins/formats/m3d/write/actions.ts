import { countedNames, KEYS_IN_A_FRAME, spend } from "../../../../core/internal.ts";
import {
  angleBetween,
  checkLimit,
  type Clip,
  MeshkilnError,
  type Node,
  normalizeQuat,
  type Quat,
  quote,
  type Reporter,
  sampleTrack,
  type Track,
  widthOf,
} from "../../../../core/mod.ts";
import { lastKeyAtOrBefore } from "../../../../core/scene/sample.ts";
import type { Action, Bone } from "../file/document.ts";
import type { Lowering } from "./lowering.ts";
import type { Pool } from "./pool.ts";

/** raylib makes one pose for each whole step of this many milliseconds. */
const SHORTEST = 17;
const VISIBLE_ANGLE = Math.PI / 180;
const LONGEST = 2 ** 32 - 1;
const MAX_FRAMES = 0xffff;

/** A clip on whole milliseconds. The tracks are linear, and timed in those. */
export interface Timeline {
  name: string;
  frames: Uint32Array;
  tracks: Track[];
}

export function timelinesOf(clips: Clip[], lowering: Lowering): Timeline[] {
  // A bone has two tracks at most, and a frame for each of their keys.
  const tracks = clips.flatMap(({ tracks }) => tracks).filter(({ target }) => lowering.bones.has(target as Node));
  const keys = tracks.reduce((sum, { times }) => sum + Math.min(times.length, MAX_FRAMES), 0);
  checkLimit(lowering.context.limits, "keys", Math.floor(keys / 2), "keys in the frames of the clips");
  return clips.map((clip, index) => timelineOf(clip, index, lowering));
}

function timelineOf(clip: Clip, index: number, { context, names, bones }: Lowering): Timeline {
  if (Math.round(clip.duration * 1000) > LONGEST) {
    throw new MeshkilnError(
      "unsupported",
      `clip ${quote(clip.name)} lasts ${clip.duration} s; m3d holds ${LONGEST} ms`,
    );
  }
  const duration = Math.max(SHORTEST, Math.round(clip.duration * 1000));
  const tracks = clip.tracks.filter(({ target }) => bones.has(target as Node)).map(onMilliseconds);
  const times = new Set([0, duration]);
  for (const track of tracks) for (const time of track.times) times.add(Math.min(time, LONGEST));
  // Added frames are spread more thinly where they would crowd out the keys.
  const { frameStep } = context.options, room = MAX_FRAMES - times.size;
  const step = frameStep * Math.ceil(duration / frameStep / room);
  for (let time = step; frameStep && room > 0 && time < duration; time += step) times.add(time);
  let frames = Uint32Array.from(times).sort();
  if (frames.length > MAX_FRAMES) {
    context.warn(
      "lost-animation",
      `m3d holds ${MAX_FRAMES} frames; thinned the ${frames.length} of ${quote(clip.name)}`,
    );
    const all = frames;
    frames = Uint32Array.from(
      { length: MAX_FRAMES },
      (_, at) => all[Math.round(at * (all.length - 1) / (MAX_FRAMES - 1))],
    );
  }
  const movers = new Set(tracks.map(({ target }) => target)).size;
  spend(
    context.limits,
    "keys",
    (movers + KEYS_IN_A_FRAME) * frames.length,
    `keys in the frames of ${quote(clip.name)}`,
  );
  return { name: names.required(clip.name, "a", index), frames, tracks };
}

/**
 * raylib's reader corrects its blend factor anew for each bone that turns between two frames, and the corrections add
 * up. A turn of `angle` radians shifts the factor by up to about angle² / 250.
 */
export function reportSparseFrames(timelines: Timeline[], reporter: Reporter): void {
  const sparse = timelines.filter(({ frames, tracks }) => {
    const rotations = tracks.filter(({ property }) => property === "rotation");
    return frames.subarray(1).some((end, frame) => {
      if (end - frames[frame] <= 2 * SHORTEST) return false;
      let shift = 0;
      return rotations.some((track) => {
        const at = (time: number): Quat => normalizeQuat(sampleTrack(track, time));
        const angle = angleBetween(at(frames[frame]), at(end)), error = shift * angle;
        shift += angle * angle / 250;
        return error > VISIBLE_ANGLE;
      });
    });
  });
  if (sparse.length === 0) return;
  const which = countedNames(sparse, "clip");
  reporter.note(
    "raylib-limit",
    `raylib will turn bones unevenly between the far-apart keys of ${which}; m3d:frameStep=${SHORTEST} cures that`,
  );
}

/**
 * Moves each key to the nearest millisecond with its value intact, so that holds stay still and extremes are reached.
 * A jump (a step key, or keys within one millisecond) becomes a ramp that ends no later than the jump did.
 */
function onMilliseconds(track: Track): Track {
  const source = track.times, width = widthOf(track), stepped = track.interpolation === "step";
  const times: number[] = [], keys: number[] = [];
  // The slack is for times such as 1.01 that a float holds as slightly less.
  const atOrBefore = (key: number): number => Math.floor(source[key] * 1000 * (1 + 2e-7));
  const nearest = (key: number): number => Math.round(source[key] * 1000);
  const timeOf = stepped ? atOrBefore : nearest;
  for (let first = 0, last = 0; first < source.length; first = ++last) {
    while (last + 1 < source.length && timeOf(last + 1) === timeOf(first)) last++;
    const before = stepped ? first - 1 : last > first ? first : -1;
    const latest = times.at(-1) ?? -1;
    const time = before < 0 ? timeOf(last) : Math.max(latest + 1, atOrBefore(last));
    if (before >= 0 && time - 1 > latest) {
      times.push(time - 1);
      keys.push(before);
    }
    times.push(time);
    keys.push(last);
  }
  const values = new Float64Array(keys.length * width);
  keys.forEach((key, at) => values.set(track.values.subarray(key * width, (key + 1) * width), at * width));
  return { ...track, interpolation: "linear", times: Float64Array.from(times), values };
}

/** The first frame lists every bone that has a track, and later ones those that changed. */
export function actionOf({ name, frames, tracks }: Timeline, rest: Bone[], pool: Pool, lowering: Lowering): Action {
  const movers = Array.from(
    Map.groupBy(tracks, ({ target }) => lowering.bones.get(target as Node)!),
    ([bone, own]) => ({
      bone,
      position: rest[bone].position,
      orientation: rest[bone].orientation,
      translation: own.find(({ property }) => property === "translation"),
      rotation: own.find(({ property }) => property === "rotation"),
    }),
  ).sort((a, b) => a.bone - b.bone);
  const counts = new Uint32Array(frames.length), transforms = new Int32Array(movers.length * frames.length * 3);
  const sample: number[] = [];
  let at = 0;
  frames.forEach((time, frame) => {
    for (const mover of movers) {
      const { translation, rotation } = mover;
      const position = translation ? pool.point(sampleTrack(translation, time, sample)) : mover.position;
      const orientation = rotation ? pool.quaternion(rotationAt(rotation, time, sample)) : mover.orientation;
      if (frame > 0 && position === mover.position && orientation === mover.orientation) continue;
      counts[frame]++;
      transforms[at++] = mover.bone;
      transforms[at++] = mover.position = position;
      transforms[at++] = mover.orientation = orientation;
    }
  });
  return { name, duration: frames.at(-1)!, times: frames, counts, transforms: transforms.subarray(0, at) };
}

/** Between equal keys the result is exactly theirs, so that a bone at rest stays out of the frames. */
function rotationAt(track: Track, time: number, sample: number[]): ArrayLike<number> {
  const { times, values } = track;
  const key = lastKeyAtOrBefore(times, time), at = key * 4;
  let still = true;
  for (let k = at; time > times[key] && key + 1 < times.length && k < at + 4; k++) {
    still &&= values[k] === values[k + 4];
  }
  return still ? normalizeQuat(values.subarray(at, at + 4)) : sampleTrack(track, time, sample);
}
