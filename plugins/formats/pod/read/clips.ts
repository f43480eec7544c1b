// Motions to rest transforms and clips.
import { animateByMatrices } from "../../../../core/animation/matrix_tracks.ts";
import { OBJECT_BYTES, spend } from "../../../../core/internal.ts";
import {
  type Camera,
  type Clip,
  createNode,
  decompose,
  hasShear,
  type Limits,
  type Node,
  normalizeQuat,
  type Track,
  type Trs,
} from "../../../../core/mod.ts";
import { spendBytes } from "../../_shared/costs.ts";
import type { Annotation } from "../shared/annotation.ts";
import type { Numbers, PodScene } from "../file/document.ts";
import { DEFAULT_FPS } from "../file/enums.ts";
import { channelsOf, keyAt, matrixAt, type Motion, staysAt, TRS, trsAt, WIDTHS } from "../shared/motion.ts";

/** Exporters' matrices are rounded, fixed-point ones coarsely. */
const SHEAR_TOLERANCE = 1e-4;

/** A clip and the frames that it is cut from. */
interface Span {
  clip: Clip;
  first: number;
  last: number;
  times?: Float32Array;
}

/** How many of a motion's channels may leave their rest. */
export function restlessChannelsOf(motion: Motion, rest?: Motion): number {
  const resting = new Map(rest && channelsOf(rest));
  return channelsOf(motion).filter(([channel, keys]) =>
    keys.length > WIDTHS[channel] || (rest && !(resting.has(channel) && staysAt(keys, channel, resting.get(channel)!)))
  ).length;
}

/** Cuts the timeline into clips. A channel gets a track only in the clips where it leaves its rest. */
export class ClipCutter {
  readonly #spans: Span[];
  readonly #annotated: boolean;
  readonly #fps: number;
  readonly #limits: Limits;
  readonly #offset?: number;

  constructor({ frameCount = 0, fps, offset }: PodScene, clips: Annotation["clips"], limits: Limits) {
    this.#offset = offset;
    this.#fps = fps || DEFAULT_FPS;
    this.#limits = limits;
    this.#annotated = clips !== undefined;
    const last = Math.max(0, frameCount - 1);
    this.#spans = (clips ?? [{ name: "", first: 0, last, duration: last / this.#fps }]).map(
      ({ first, last, ...clip }) => ({ first, last, clip: { ...clip, frameRate: this.#fps, tracks: [] } }),
    );
  }

  get clips(): Clip[] {
    return this.#spans.map(({ clip }) => clip).filter(({ tracks }) => this.#annotated || tracks.length > 0);
  }

  /** Counts the keys of `channels` that do not stay at rest, in every clip. Call it before any is cut. */
  reserve(channels: number): void {
    const frames = this.#spans.reduce((sum, { first, last }) => sum + last - first + 1, 0);
    spend(this.#limits, "keys", channels * frames, "keys in the clips", { offset: this.#offset });
    spendBytes(this.#limits, channels * this.#spans.length * OBJECT_BYTES, { offset: this.#offset });
  }

  /** Gives `node` its rest transform and tracks. A moving shear takes a second node, which is added above it. */
  place(node: Node, motion: Motion, rest?: Motion): Node {
    if ("matrix" in motion) return this.#placeByMatrices(node, motion.matrix, matrixAt(rest ?? motion, 0));
    const pose = rest && "matrix" in rest ? decompose(matrixAt(rest, 0)) : trsAt(rest ?? motion, 0);
    Object.assign(node, pose, rest && { rotation: normalizeQuat(pose.rotation) });
    for (const property of TRS) {
      for (const span of this.#spansAwayFrom(motion[property], property, node[property])) {
        span.clip.tracks.push({ target: node, property, ...this.#cut(motion[property], property, span) });
      }
    }
    return node;
  }

  zoom(camera: Camera, frames: Numbers): void {
    if (!this.#annotated) camera.yfov = frames[0];
    for (const span of this.#spansAwayFrom(frames, "yfov", [camera.yfov])) {
      span.clip.tracks.push({ target: camera, property: "yfov", ...this.#cut(frames, "yfov", span) });
    }
  }

  #spansAwayFrom(keys: Numbers, channel: keyof typeof WIDTHS, rest: Numbers): Span[] {
    if (keys.length === WIDTHS[channel] && staysAt(keys, channel, rest)) return [];
    return this.#spans.filter(({ first, last }) => !staysAt(keys, channel, rest, first, last));
  }

  #cut(keys: Numbers, channel: keyof Trs | "yfov", span: Span): Pick<Track, "interpolation" | "times" | "values"> {
    const opening = keyAt(keys, channel, span.first);
    const times = this.#timesOf(span);
    if (staysAt(keys, channel, opening, span.first, span.last)) {
      // Two keys, so that the clip keeps its length in formats that take it from the last key.
      const ends = Float32Array.from(new Set([0, times.at(-1)!]));
      return { interpolation: "linear", times: ends, values: Float32Array.from([...ends].flatMap(() => opening)) };
    }
    const values = new Float32Array(times.length * opening.length);
    for (let at = 0; at < values.length; at++) values[at] = keys[span.first * opening.length + at];
    return { interpolation: "linear", times, values };
  }

  /** A clip may end between two frames, and its last frame then shows that end. */
  #timesOf(span: Span): Float32Array {
    if (span.times) return span.times;
    const times = new Float32Array(span.last - span.first + 1).map((_, frame) => frame / this.#fps);
    const end = times.length - 1;
    if (end > 0 && Math.fround(span.clip.duration) > times[end - 1]) {
      times[end] = Math.min(times[end], span.clip.duration);
    } else span.clip.duration = Math.max(span.clip.duration, times[end]);
    return span.times = times;
  }

  #placeByMatrices(node: Node, matrices: Numbers, rest: readonly number[]): Node {
    const spans = this.#spansAwayFrom(matrices, "matrix", rest);
    if (spans.length === 0) return Object.assign(node, { matrix: rest });
    const shears = (frame: number): boolean => hasShear(keyAt(matrices, "matrix", frame), SHEAR_TOLERANCE);
    const sheared = hasShear(rest, SHEAR_TOLERANCE) ||
      spans.some((span) => this.#timesOf(span).some((_, frame) => shears(span.first + frame)));
    const outer = sheared ? createNode({ name: `${node.name}-shear`, children: [node] }) : node;
    const tracksOf = (times: Float32Array, matrixAt: (time: number) => readonly number[]): Track[] =>
      animateByMatrices(outer, { times, matrixAt, between: "step" }, this.#limits, sheared ? node : undefined);

    for (const { target, property, values } of tracksOf(Float32Array.of(0), () => rest)) {
      Object.assign(target, { [property]: Array.from(values) });
    }
    for (const span of spans) {
      const times = this.#timesOf(span);
      const frames = new Map(Array.from(times, (time, frame) => [time, span.first + frame]));
      for (const track of tracksOf(times, (time) => keyAt(matrices, "matrix", frames.get(time)!))) {
        const property = track.property as keyof Trs;
        if (staysAt(track.values, property, (track.target as Node)[property])) continue;
        span.clip.tracks.push({ ...track, times });
      }
    }
    return outer;
  }
}
