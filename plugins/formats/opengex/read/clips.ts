import type { Clip } from "../../../../core/mod.ts";
import { FRAME_RATE } from "../native.ts";
import type { CustomStructure } from "../file/mod.ts";
import { childrenOf } from "../shared/tree.ts";
import { readAttribs, takeAttribs } from "./attribs.ts";
import { keyTimesOf } from "./curves.ts";
import { adopt, ownExtension } from "./extensions.ts";
import { locate, type Reading } from "./reading.ts";

/** Makes the scene's clips, still without tracks. A clip spans all `Animation`s in `owners` that have its index. */
export function readClips(owners: readonly CustomStructure[], reading: Reading): void {
  const { source, metrics, scene } = reading;
  const firstAnimations = new Map<number, CustomStructure>();
  const ranges = new Map<number, [number, number]>();
  for (const animation of owners.flatMap((owner) => childrenOf(owner, "Animation"))) {
    const times = childrenOf(animation, "Track").map((track) => keyTimesOf(track, source));
    const begin = source.float(animation, "begin") ?? times.reduce((least, keys) => Math.min(least, keys[0]), Infinity);
    const end = source.float(animation, "end") ?? times.reduce((most, keys) => Math.max(most, keys.at(-1)!), -Infinity);
    if (begin === Infinity) continue;
    const index = source.unsigned(animation, "clip") ?? 0;
    const [earliest, latest] = ranges.get(index) ?? [begin, begin];
    const range: [number, number] = [Math.min(earliest, begin), Math.max(latest, begin, end)];
    if (!Number.isFinite(Math.fround((range[1] - range[0]) * metrics.time))) {
      throw source.error(animation, "lasts longer than a float can tell");
    }
    if (!ranges.has(index)) firstAnimations.set(index, animation);
    ranges.set(index, range);
  }
  const described = new Map(childrenOf(source, "Clip").map((clip) => [source.unsigned(clip, "index") ?? 0, clip]));
  for (const index of [...new Set([...ranges.keys(), ...described.keys()])].sort((a, b) => a - b)) {
    const [begin, end] = ranges.get(index) ?? [0, 0];
    const clip: Clip = { name: "", duration: (end - begin) * metrics.time, tracks: [] };
    if (described.has(index)) describe(clip, described.get(index)!, reading);
    if (ranges.has(index)) locate(clip, firstAnimations.get(index)!, reading);
    reading.clips.set(index, { place: scene.clips.push(clip) - 1, start: begin * metrics.time });
  }
}

function describe(clip: Clip, structure: CustomStructure, reading: Reading): void {
  clip.name = reading.source.nameOf(structure);
  const rate = takeAttribs(clip, readAttribs(structure, reading), [], ["rate"]).params.get("rate");
  const frameRate = (rate ?? 0) / reading.metrics.time;
  if (rate !== undefined) FRAME_RATE.set(clip, frameRate);
  if (frameRate > 0 && ownExtension(structure, "rate", reading) !== "from keys") clip.frameRate = frameRate;
  adopt(clip, structure, reading);
}
