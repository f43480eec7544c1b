import * as v from "valibot";
import { frameRateOf } from "../../core/animation/timing.ts";
import {
  type Clip,
  definePass,
  type Keys,
  MeshkilnError,
  type Pass,
  type PassContext,
  quote,
  type Scene,
} from "../../core/mod.ts";
import { cutKeys } from "../edits/cut_keys.ts";
import { removeClips } from "../edits/mod.ts";
import { glob, matchNames, renamed } from "../edits/name_match.ts";
import { demandRoomForSharedKeys } from "../edits/room.ts";

/** The options of {@link clips}. It cuts or renames first, and then keeps and drops. */
export interface ClipsOptions {
  /** A glob on the names of the clips to rename, or of those to cut from. All, or the first, when absent. */
  match?: string;
  /** Their new name, in which `*` stands for the old one. */
  rename?: string;
  /** The name of a clip to add, made of a range of another. `*` stands for that one's name; its own name trims it. */
  cut?: string;
  /** Where the range starts, in seconds. 0 when absent. */
  from?: number;
  /** Where the range ends, in seconds. The clip's end when absent. */
  to?: number;
  /** The range as its first and last frame, counting from 0. */
  frames?: [first: number, last: number];
  /** The frames a second that `frames` counts in. The source's when absent. */
  rate?: number;
  /** A glob on the names of the only clips to keep. */
  keep?: string;
  /** A glob on the names of clips to remove. */
  drop?: string;
}

const name = (description: string) => v.optional(v.pipe(v.string(), v.description(description)));
const moment = v.pipe(v.number(), v.finite(), v.minValue(0));

/** Keeps, drops and renames clips, and cuts a range of one into a clip of its own that moves exactly alike. */
export const clips: Pass<ClipsOptions> = definePass({
  name: "clips",
  description: "Keep, drop or rename clips, or cut a range into a clip of its own.",
  options: v.pipe(
    v.object({
      match: glob("The clips to rename (all by default) or to cut from (the first by default)."),
      rename: name("Their new name; `*` stands for the old one."),
      cut: name("The name of a clip to make from a range of another."),
      from: v.optional(v.pipe(moment, v.description("Where the range starts, in seconds."))),
      to: v.optional(v.pipe(moment, v.description("Where the range ends, in seconds."))),
      frames: v.optional(v.pipe(v.strictTuple([moment, moment]), v.description("The range as [FIRST,LAST], from 0."))),
      rate: v.optional(v.pipe(moment, v.gtValue(0), v.description("Frames a second; the source's by default."))),
      keep: glob("The only clips to keep."),
      drop: glob("Clips to remove."),
    }),
    v.rawCheck(({ dataset, addIssue }) => {
      const message = dataset.typed && misuseOf(dataset.value);
      if (message) addIssue({ message });
    }),
  ),
  run(scene, context): void {
    const { match, rename, cut, keep, drop } = context.options;
    const matching = (glob?: string): Clip[] => matchNames(scene.clips, glob, "clip", context);
    if (cut !== undefined) {
      const sources = matching(match ?? "*");
      const clips = match === undefined ? sources.slice(0, 1) : sources;
      demandRoomForSharedKeys({ clips }, context.limits);
      for (const source of clips) addCut(scene, source, context);
    }
    if (rename !== undefined) { for (const clip of matching(match)) clip.name = renamed(clip.name, rename); }
    // A misspelt name must not cost every clip.
    const kept = new Set(keep === undefined ? [] : matching(keep));
    if (kept.size) removeClips(scene, (clip) => !kept.has(clip));
    const dropped = new Set(drop === undefined ? [] : matching(drop));
    removeClips(scene, (clip) => dropped.has(clip));
  },
});

function misuseOf({ match, rename, cut, from, to, frames, rate, keep, drop }: ClipsOptions): string | undefined {
  if ((rename ?? cut ?? keep ?? drop) === undefined) return "give keep, drop, rename or cut";
  if (rename !== undefined && cut !== undefined) return "give rename or cut, not both";
  if (match !== undefined && (rename ?? cut) === undefined) {
    return "match goes with rename or cut; keep and drop are globs";
  }
  if (cut === undefined && (from ?? to ?? frames ?? rate) !== undefined) {
    return "a range needs cut, to name the new clip";
  }
  if (frames && (from ?? to) !== undefined) return "give frames, or from and to, not both";
  const [start, end] = frames ?? [from ?? 0, to ?? Infinity];
  if (end < start) return "the range ends before it starts";
}

function addCut(scene: Scene, source: Clip, context: PassContext<ClipsOptions>): void {
  const { frames, from = 0, to = source.duration, rate: frameRate = source.frameRate } = context.options;
  const [name, clip] = [renamed(source.name, context.options.cut!), `clip ${quote(source.name)}`];
  const keyedRate = frameRate ?? frameRateOf([source]);
  if (frames && !frameRate) {
    const hint = keyedRate ? `; its keys fit rate=${keyedRate}` : "";
    throw new MeshkilnError("bad-option", `${clip} has no frame rate, so frames needs rate=NUMBER${hint}`);
  }
  const [start, wantedEnd] = frames?.map((frame) => frame / frameRate!) ?? [from, to];
  const inUnits = (time: number): string =>
    frames ? `frame ${Number((time * frameRate!).toFixed(2))}` : `${Number(time.toPrecision(6))} s`;
  const isLate = (time: number): boolean => time > source.duration * (1 + 1e-6);
  const ending = `${clip} ends at ${inUnits(source.duration)}`;
  if (isLate(start)) throw new MeshkilnError("bad-option", `${ending}, before the cut starts at ${inUnits(start)}`);
  if (isLate(wantedEnd)) {
    context.warn("short-clip", `${ending}, so ${quote(name)} stops short of ${inUnits(wantedEnd)}`);
  }
  if (name !== source.name && scene.clips.some((other) => other.name === name)) {
    throw new MeshkilnError("bad-option", `there is a clip ${quote(name)} already; give cut another name`);
  }
  const end = isLate(wantedEnd) ? Math.max(start, source.duration) : wantedEnd;
  const cutTrack = <Kind extends Keys & { property: string }>(track: Kind): Kind => {
    const keys = cutKeys(track, start, end);
    return { ...track, ...keys, times: keyedRate ? onFrames(keys.times, keyedRate, end) : keys.times };
  };
  const result: Clip = {
    name,
    duration: end - start,
    tracks: source.tracks.map(cutTrack),
    ...source.propertyTracks && { propertyTracks: source.propertyTracks.map(cutTrack) },
    ...frameRate && { frameRate },
    ...source.extras !== undefined && { extras: structuredClone(source.extras) },
  };
  result.duration = result.tracks.reduce((most, { times }) => Math.max(most, times.at(-1)!), result.duration);
  if (name === source.name) scene.clips[scene.clips.indexOf(source)] = result;
  else scene.clips.push(result);
  // It may count in the old clip's times.
  const kinds = new Set(source.native?.flatMap(({ kind, redundant }) => redundant ? [] : kind));
  if (name === source.name && kinds.size) {
    context.warn(
      "lost-native",
      `trimming ${clip} dropped its ${[...kinds].join(", ")}; give cut another name to keep the whole clip`,
    );
  }
  context.note("cut-clip", `cut ${quote(name)} from ${clip}, ${inUnits(start)} to ${inUnits(end)}`);
}

/** Late float32 times are too coarse for an early place: moved to the start, a step would come a frame late. */
function onFrames(times: Keys["times"], rate: number, latest: number): Keys["times"] {
  const snapped = times.map((time) => {
    const frameTime = Math.round(time * rate) / rate;
    return Math.abs(time - frameTime) <= 1.2e-7 * latest ? frameTime : time;
  });
  return snapped.every((time, key) => key === 0 || time > snapped[key - 1]) ? snapped : times;
}
