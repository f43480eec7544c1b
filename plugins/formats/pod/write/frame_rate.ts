// Chooses how many frames a second stand in for the clips' keys.
import { frameRateOf, isConstant } from "../../../../core/animation/timing.ts";
import {
  angleBetween,
  boundsOf,
  type Clip,
  counted,
  type Node,
  parentsOf,
  poseOf,
  sampleTrack,
  type Scene,
  type Track,
  type WriteContext,
} from "../../../../core/mod.ts";
import { DEFAULT_FPS } from "../file/enums.ts";
import { SOURCE_FILE } from "../native.ts";
import type { PodWriteOptions } from "../options.ts";

const HIGHEST_RATE = 240;
/** At this rate, a step that is spread over one frame is over before a screen can show it twice. */
const RATE_FOR_STEPS = 120;
/** How near a whole frame a key must be, in frames, to count as on it. */
export const ON_FRAME = 0.002;
/** Errors, as shares of the model's size: one that shows, the one aimed for, and one not worth a word. */
const [VISIBLE, TOLERANCE, NEGLIGIBLE] = [5e-3, 1e-3, 1e-5];
/** A turn or a change of scale is taken to act on a part of half the model's size. */
const LEVER = 0.5;

/** The nodes that only ever jump. POD can hold those exactly, as matrices, which it does not blend. */
export function steppedNodesOf(clips: readonly Clip[]): Set<Node> {
  const moving = movingTracksOf(clips).filter(({ property }) => property !== "yfov");
  const blending = new Set(moving.filter(({ interpolation }) => interpolation !== "step").map(({ target }) => target));
  return new Set(moving.map(({ target }) => target as Node).filter((node) => !blending.has(node)));
}

export function chooseFrameRate(scene: Scene, stepped: Set<Node>, context: WriteContext<PodWriteOptions>): number {
  const moving = movingTracksOf(scene.clips);
  const source = SOURCE_FILE.get(scene);
  const sourceRate = source && (source.fps || DEFAULT_FPS);
  // The reader moves a clip's last frame to its true end, and writing moves that key back.
  const endings = new Set(scene.clips.map(({ duration }) => Math.fround(duration)));
  const isOnFrames = ({ times }: Track, rate: number): boolean =>
    times.every((time) => isOnFrame(time, rate) || (rate === sourceRate && endings.has(time)));
  const keepsSourceRate = sourceRate && moving.every((track) => isOnFrames(track, sourceRate));
  const statedRate = scene.clips.map(({ frameRate = 0 }) => frameRate).find((rate) =>
    Number.isInteger(rate) && rate > 0 && rate <= HIGHEST_RATE && moving.every((track) => isOnFrames(track, rate))
  );
  const base = context.options.frameRate ??
    (keepsSourceRate
      ? sourceRate
      : statedRate ?? frameRateOf([{ name: "", duration: 0, tracks: moving }]) ?? DEFAULT_FPS);

  const gauge = new ErrorGauge(scene);
  const assess = (rate: number): { rate: number; error: number; smeared: number } => {
    const inexact = moving.filter((track) =>
      !isOnFrames(track, rate) || (track.interpolation !== "linear" && !stepped.has(track.target as Node))
    );
    const curves = inexact.filter(({ interpolation }) => interpolation !== "step");
    const error = curves.reduce((most, track) => Math.max(most, gauge.errorOf(track, rate)), 0);
    return { rate, error, smeared: inexact.length - curves.length };
  };
  const seconds = scene.clips.reduce((sum, { duration }) => sum + duration, 0);
  const channels = new Set(moving.map(({ target }) => target)).size * 3;
  const mayRise = (rate: number): boolean =>
    !context.options.frameRate && rate <= HIGHEST_RATE && seconds * rate * channels <= context.limits.keys;

  // Multiples of the source's rate keep its keys on frames.
  let chosen = assess(base);
  while ((chosen.error > TOLERANCE || (chosen.smeared && chosen.rate < RATE_FOR_STEPS)) && mayRise(chosen.rate * 2)) {
    chosen = assess(chosen.rate * 2);
  }
  const { rate, error, smeared } = chosen;
  const sampling = `sampled the clips at ${rate} frames a second`;
  const drift = `motion is off by up to ${(error * 100).toPrecision(2)}% of the model's size`;
  if (error > VISIBLE) {
    context.warn("lost-precision", `${sampling}; ${drift}; raise the option frameRate to lessen that`);
  } else if (error > NEGLIGIBLE || rate !== base) context.note("resampled", `${sampling}; ${drift}`);
  if (smeared) {
    const tracks = counted(smeared, "step track");
    context.warn("lost-precision", `${sampling}; the jumps of ${tracks} are off by up to one frame`);
  }
  return rate;
}

function movingTracksOf(clips: readonly Clip[]): Track[] {
  return clips.flatMap(({ tracks }) => tracks.filter((track) => !isConstant(track)));
}

function isOnFrame(time: number, rate: number): boolean {
  // Float32 times of a long clip are coarser than ON_FRAME.
  return Math.abs(time * rate - Math.round(time * rate)) < ON_FRAME + time * rate * 1e-7;
}

/** Measures how far frames that are joined by straight lines stray from a track. */
class ErrorGauge {
  readonly #scene: Scene;
  #reach?: (node: Node) => number;

  constructor(scene: Scene) {
    this.#scene = scene;
  }

  errorOf(track: Track, rate: number): number {
    const { times, property } = track;
    const factor = property === "translation" ? (this.#reach ??= this.#measureReach())(track.target as Node) : LEVER;
    let worst = 0;
    const probe = (time: number): void => {
      const frame = Math.floor(time * rate);
      const ends = Float64Array.of(frame / rate, (frame + 1) / rate);
      const values = Float64Array.from([...sampleTrack(track, ends[0]), ...sampleTrack(track, ends[1])]);
      const [wanted, got] = [track, { property, interpolation: "linear" as const, times: ends, values }]
        .map((keys) => sampleTrack(keys, time));
      const distance = property === "rotation"
        ? angleBetween(wanted, got)
        : Math.hypot(...wanted.map((value, k) => value - got[k]));
      worst = Math.max(worst, distance * factor / (property === "scale" ? Math.max(1, Math.hypot(...wanted)) : 1));
    };
    // A line strays most at a key; a curve also in the frames beside one, where it bends most.
    for (let key = 0; key < times.length; key++) {
      probe(times[key]);
      if (track.interpolation !== "cubic") continue;
      const frame = Math.round(times[key] * rate);
      for (const offset of [-0.5, -0.25, 0.25, 0.5]) probe(Math.max(0, frame + offset) / rate);
      if (key > 0) probe((Math.floor((times[key - 1] + times[key]) / 2 * rate) + 0.5) / rate);
    }
    return worst;
  }

  /** What one unit of a node's translation is, as a share of the model's size. */
  #measureReach(): (node: Node) => number {
    const pose = poseOf(this.#scene);
    const parents = parentsOf(this.#scene);
    const bounds = boundsOf(this.#scene, pose);
    const size = bounds && Math.hypot(...bounds.max.map((high, k) => high - bounds.min[k])) || 1;
    return (node) => {
      const m = pose.world.get(parents.get(node)!);
      return (m ? Math.max(...[0, 4, 8].map((at) => Math.hypot(m[at], m[at + 1], m[at + 2]))) : 1) / size;
    };
  }
}
