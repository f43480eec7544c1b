// A motion to a node's transform blocks.
import type { Numbers, PodNode } from "../file/document.ts";
import { CHANNELS } from "../file/enums.ts";
import { channelsOf, keyAt, type Motion, WIDTHS } from "../shared/motion.ts";

export interface ChannelSettings {
  frameCount: number;
  units: number;
  indexAnimation: boolean;
}

const STRETCH_WIDTH = CHANNELS.scale.stride - WIDTHS.scale;

/** `stretch` is what the source file had in the last four values of its scale keys. */
export function writeMotion(motion: Motion, stretch: Numbers | undefined, settings: ChannelSettings): PodNode {
  const { frameCount, units, indexAnimation } = settings;
  const node: PodNode = { animationFlags: 0 };
  const stretchMoves = stretch !== undefined && frameCount > 1 && stretch.length === frameCount * STRETCH_WIDTH;
  for (const [channel, keys] of channelsOf(motion)) {
    const { flag, stride, index } = CHANNELS[channel];
    const animated = keys.length > WIDTHS[channel] || (channel === "scale" && stretchMoves);
    const storedKey = (frame: number): number[] => {
      const key = keyAt(keys, channel, frame);
      if (channel === "rotation") return [0 - key[0], 0 - key[1], 0 - key[2], key[3]];
      if (channel === "translation") return key.map((value) => value / units);
      if (channel === "matrix") return key.map((value, at) => at >= 12 && at < 15 ? value / units : value);
      for (let k = 0; k < STRETCH_WIDTH; k++) key.push(stretch?.[(stretchMoves ? frame * STRETCH_WIDTH : 0) + k] ?? 0);
      return key;
    };
    if (!animated) {
      node[channel] = storedKey(0);
      continue;
    }
    const values = new Float64Array(frameCount * stride);
    for (let frame = 0; frame < frameCount; frame++) values.set(storedKey(frame), frame * stride);
    const indexed = indexAnimation ? indexKeys(values, stride) : undefined;
    node[channel] = indexed?.values ?? values;
    node[index] = indexed?.offsets;
    node.animationFlags! |= flag;
  }
  return node;
}

/** Each distinct key once, and where each frame's starts. Undefined when that saves nothing. */
function indexKeys(keys: Float64Array, stride: number): { values: Float64Array; offsets: Uint32Array } | undefined {
  const known = new Map<string, number>();
  const values = new Float64Array(keys.length);
  const offsets = new Uint32Array(keys.length / stride).map((_, frame) => {
    const key = keys.subarray(frame * stride, (frame + 1) * stride);
    const spelling = key.map(Math.fround).join();
    if (!known.has(spelling)) {
      values.set(key, known.size * stride);
      known.set(spelling, known.size * stride);
    }
    return known.get(spelling)!;
  });
  const length = known.size * stride;
  return length + offsets.length < keys.length ? { values: values.subarray(0, length), offsets } : undefined;
}
