// A node's local transform over the frames of the timeline, in the scene model's units and conventions.
import { compose, type Mat4, multiply, multiplyQuats, type Node, type Quat, type Trs } from "../../../../core/mod.ts";
import type { Numbers } from "../file/document.ts";

/** Each channel has one key, or one for every frame. Matrices hold until the next frame; the others blend. */
export type Motion = Record<keyof Trs, Numbers> | { matrix: Numbers };

export const TRS = ["translation", "rotation", "scale"] as const;
export const WIDTHS = { translation: 3, rotation: 4, scale: 3, matrix: 16, yfov: 1 } as const;
export type Channel = keyof typeof WIDTHS;

export const NO_TRANSFORM: Trs = { translation: [0, 0, 0], rotation: [0, 0, 0, 1], scale: [1, 1, 1] };

/** POD's cameras and lights look down -Y with -Z up. After this quarter turn about X, they look down -Z with +Y up. */
export const TURN_TO_MODEL: Quat = [-Math.SQRT1_2, 0, 0, Math.SQRT1_2];
export const TURN_TO_POD: Quat = [Math.SQRT1_2, 0, 0, Math.SQRT1_2];

/** Differences below this share of a key's size are rounding. */
const NOISE = 1e-6;

export function restOf({ matrix, translation, rotation, scale }: Node): Motion {
  return matrix ? { matrix } : { translation, rotation, scale };
}

export function channelsOf(motion: Motion): [Exclude<Channel, "yfov">, Numbers][] {
  return "matrix" in motion ? [["matrix", motion.matrix]] : TRS.map((channel) => [channel, motion[channel]]);
}

export function isAnimated(motion: Motion): boolean {
  return channelsOf(motion).some(([channel, keys]) => keys.length > WIDTHS[channel]);
}

export function keyAt(keys: Numbers, channel: Channel, frame: number): number[] {
  const width = WIDTHS[channel];
  const key: number[] = [];
  for (let at = keys.length > width ? frame * width : 0; key.length < width; at++) key.push(keys[at]);
  return key;
}

export function trsAt(motion: Record<keyof Trs, Numbers>, frame: number): Trs {
  const [translation, rotation, scale] = TRS.map((channel) => keyAt(motion[channel], channel, frame));
  return { translation, rotation, scale } as unknown as Trs;
}

export function matrixAt(motion: Motion, frame: number): Mat4 {
  return "matrix" in motion ? keyAt(motion.matrix, "matrix", frame) : compose(trsAt(motion, frame));
}

/** Whether the channel is at `key` in all the frames from `first` to `last`. */
export function staysAt(keys: Numbers, channel: Channel, key: Numbers, first = 0, last = Infinity): boolean {
  const width = WIDTHS[channel];
  let size = 0;
  for (let k = 0; k < width; k++) size = Math.max(size, Math.abs(key[k]));
  const [start, end] = keys.length > width ? [first * width, Math.min(keys.length, (last + 1) * width)] : [0, width];
  for (let at = start; at < end; at += width) {
    let [apart, opposite] = [0, 0];
    for (let k = 0; k < width; k++) {
      // A far translation must not hide a small turn in the same matrix.
      const weight = channel === "matrix" && k < 12 ? size / Math.max(1e-30, Math.abs(key[k]), Math.min(size, 1)) : 1;
      apart = Math.max(apart, Math.abs(keys[at + k] - key[k]) * weight);
      opposite = Math.max(opposite, Math.abs(keys[at + k] + key[k]));
    }
    if (!((channel === "rotation" ? Math.min(apart, opposite) : apart) <= NOISE * size)) return false;
  }
  return true;
}

/** The channel as a single key if it never moves. */
export function collapsed(keys: Numbers, channel: Channel): Numbers {
  const first = keyAt(keys, channel, 0);
  return staysAt(keys, channel, first) ? first : keys;
}

/** Negates, in place, each quaternion that lies opposite the one before, for programs that blend them naively. */
export function alignQuaternions(keys: Float64Array | number[]): void {
  for (let at = 4; at < keys.length; at += 4) {
    let dot = 0;
    for (let k = 0; k < 4; k++) dot += keys[at + k] * keys[at - 4 + k];
    if (dot < 0) { for (let k = 0; k < 4; k++) keys[at + k] *= -1; }
  }
}

export function mapKeys(keys: Numbers, channel: Channel, change: (key: number[]) => Numbers): Numbers {
  const width = WIDTHS[channel];
  if (keys.length === width) return change(keyAt(keys, channel, 0));
  const changed = new Float64Array(keys.length);
  for (let at = 0; at < keys.length; at += width) changed.set(change(keyAt(keys, channel, at / width)), at);
  return changed;
}

/** The motion followed, in its own space, by one of the two quarter turns. These swap the scales along Y and Z. */
export function turned(motion: Motion, turn: Quat): Motion {
  if ("matrix" in motion) {
    const quarter = compose({ rotation: turn }).map(Math.round);
    return { matrix: mapKeys(motion.matrix, "matrix", (matrix) => multiply(matrix, quarter)) };
  }
  return {
    translation: motion.translation,
    rotation: mapKeys(motion.rotation, "rotation", ([x, y, z, w]) => multiplyQuats([x, y, z, w], turn)),
    scale: mapKeys(motion.scale, "scale", ([x, y, z]) => [x, z, y]),
  };
}
