// Lays the clips end to end and samples every frame.
import { spend } from "../../../../core/internal.ts";
import {
  type Camera,
  checkLimit,
  type Clip,
  decompose,
  type Limits,
  type Mat4,
  type Node,
  remembered,
  sampleTrack,
  type Track,
} from "../../../../core/mod.ts";
import type { Numbers } from "../file/document.ts";
import {
  alignQuaternions,
  type Channel,
  collapsed,
  matrixAt,
  type Motion,
  staysAt,
  TRS,
  WIDTHS,
} from "../shared/motion.ts";
import type { Binding } from "./binding.ts";
import { ON_FRAME } from "./frame_rate.ts";

export interface Span {
  clip: Clip;
  first: number;
  last: number;
}

export class Timeline {
  readonly spans: Span[] = [];
  readonly frameCount: number;
  readonly #fps: number;
  readonly #limits: Limits;
  readonly #tracks = new Map<unknown, { span: Span; track: Track }[]>();

  /** With a bind frame the clips start at frame 1, which shows the rest pose when there are none. */
  constructor(clips: readonly Clip[], fps: number, { hasBindFrame, bindLocals }: Binding, limits: Limits) {
    this.#fps = fps;
    this.#limits = limits;
    let next = hasBindFrame ? 1 : 0;
    for (const clip of clips) {
      const frames = clip.duration * fps;
      const span = { clip, first: next, last: next + Math.max(0, Math.ceil(frames * (1 - 1e-7) - ON_FRAME)) };
      this.spans.push(span);
      next = span.last + 1;
      for (const track of clip.tracks) remembered(this.#tracks, track.target, () => []).push({ span, track });
    }
    this.frameCount = Math.max(next, hasBindFrame ? 2 : 0);
    // At least these channels get a key in every frame.
    let channels = bindLocals.keys().filter((node) => !this.#tracks.has(node)).toArray().length;
    for (const own of this.#tracks.values()) channels += new Set(own.map(({ track }) => track.property)).size;
    const what = `keys in ${this.frameCount} frames at ${fps} a second`;
    checkLimit(limits, "keys", this.frameCount * Math.max(1, channels), what);
  }

  /** `bind` is the node's local matrix in the bind frame, where that is not its rest. */
  motionOf(node: Node, asMatrices: boolean, bind?: Mat4): Motion {
    if (node.matrix) return { matrix: this.#sample(node, "matrix", node.matrix, bind) };
    const opening = bind && decompose(bind);
    const [translation, rotation, scale] = TRS.map((channel) =>
      this.#sample(node, channel, node[channel], opening?.[channel])
    );
    if (!asMatrices) return { translation, rotation, scale };
    const matrix = this.#allocate("matrix");
    for (let frame = 0; frame < this.frameCount; frame++) {
      matrix.set(matrixAt({ translation, rotation, scale }, frame), frame * WIDTHS.matrix);
    }
    return { matrix: collapsed(matrix, "matrix") };
  }

  /** Undefined when the camera's field of view is always at rest. */
  zoomOf(camera: Camera): Numbers | undefined {
    const frames = this.#sample(camera, "yfov", [camera.yfov]);
    if (staysAt(frames, "yfov", [camera.yfov])) return undefined;
    return frames.length > 1 ? frames : this.#allocate("yfov").fill(frames[0]);
  }

  #allocate(channel: Channel): Float64Array {
    spend(this.#limits, "keys", this.frameCount, `keys in ${this.frameCount} frames`);
    return new Float64Array(this.frameCount * WIDTHS[channel]);
  }

  #sample(target: Node | Camera, channel: Channel, rest: Numbers, bind?: Numbers): Numbers {
    const tracks = this.#tracks.get(target)?.filter(({ track }) => track.property === channel) ?? [];
    const opening = bind && !staysAt(bind, channel, rest) ? bind : undefined;
    if (tracks.length === 0 && !opening) return rest;
    const width = WIDTHS[channel];
    const frames = this.#allocate(channel);
    for (let at = 0; at < frames.length; at++) frames[at] = rest[at % width];
    if (opening) frames.set(opening);
    const key: number[] = [];
    for (const { span: { first, last }, track } of tracks) {
      // A step that was rounded to just after its frame must still be taken in that frame.
      const lead = track.interpolation === "step" ? ON_FRAME : 0;
      for (let frame = first; frame <= last; frame++) {
        const time = (frame - first + lead) / this.#fps;
        // Rounded as the keys' own times were, so that a key on a frame is copied exactly.
        sampleTrack(track, track.times instanceof Float32Array ? Math.fround(time) : time, key);
        for (let k = 0; k < width; k++) frames[frame * width + k] = key[k];
      }
    }
    if (channel === "rotation") alignQuaternions(frames);
    return collapsed(frames, channel);
  }
}
