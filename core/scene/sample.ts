import type { Keys } from "./model.ts";

/** The number of components in one value of a track. */
export function widthOf({ times, values, interpolation }: Keys): number {
  return values.length / times.length / (interpolation === "cubic" ? 3 : 1);
}

/** A track's value at `time`. Pass `out` to reuse an array in a loop. */
export function sampleTrack(track: Keys & { property: string }, time: number, out: number[] = []): number[] {
  const { times, values, interpolation } = track;
  const width = widthOf(track);
  const key = lastKeyAtOrBefore(times, time);
  const stride = interpolation === "cubic" ? 3 * width : width;
  const from = key * stride + (interpolation === "cubic" ? width : 0);
  const to = from + stride;
  const span = times[key + 1] - times[key];
  const s = (time - times[key]) / span;
  if (interpolation === "step" || !(s > 0)) {
    for (let k = 0; k < width; k++) out[k] = values[from + k];
  } else if (interpolation === "cubic") {
    const ease = s * s * (3 - 2 * s);
    for (let k = 0; k < width; k++) {
      const slopes = (1 - s) * values[from + width + k] - s * values[to - width + k];
      out[k] = (1 - ease) * values[from + k] + ease * values[to + k] + span * s * (1 - s) * slopes;
    }
  } else if (track.property === "rotation") slerp(values, from, to, s, out);
  else for (let k = 0; k < width; k++) out[k] = values[from + k] + (values[to + k] - values[from + k]) * s;
  if (track.property === "rotation") {
    const length = Math.sqrt(out[0] * out[0] + out[1] * out[1] + out[2] * out[2] + out[3] * out[3]);
    for (let k = 0; k < 4; k++) out[k] = length > 0 ? out[k] / length : Number(k === 3);
  }
  return out;
}

/** The number of the last key at or before `time`, or 0 before the first. */
export function lastKeyAtOrBefore(times: ArrayLike<number>, time: number): number {
  // Stored times are mostly float32. The slack lets frame / rate reach a step key that was rounded up.
  const reach = time + Math.abs(time) * 1.2e-7;
  let low = 0;
  for (let high = times.length - 1; low < high;) {
    const middle = (low + high + 1) >>> 1;
    if (times[middle] <= reach) low = middle;
    else high = middle - 1;
  }
  return low > 0 && times[low - 1] >= time ? low - 1 : low;
}

function slerp(values: Keys["values"], from: number, to: number, s: number, out: number[]): void {
  let dot = 0;
  for (let k = 0; k < 4; k++) dot += values[from + k] * values[to + k];
  const angle = Math.acos(Math.min(1, Math.abs(dot)));
  const near = angle < 1e-4 ? 1 - s : Math.sin((1 - s) * angle);
  const far = (angle < 1e-4 ? s : Math.sin(s * angle)) * (dot < 0 ? -1 : 1);
  for (let k = 0; k < 4; k++) out[k] = values[from + k] * near + values[to + k] * far;
}
