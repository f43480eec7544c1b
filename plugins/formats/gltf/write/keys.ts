// Mends tracks into what a glTF sampler may hold.
import {
  type Clip,
  type Keys,
  type Node,
  normalizeQuat,
  sampleTrack,
  type Track,
  widthOf,
} from "../../../../core/mod.ts";
import { nextFloat32 } from "../file/tables.ts";

/** glTF has no length for an animation but its last key, so one track gains a key that holds until the end. */
export function tracksToFullLength<Kind extends Keys>({ duration }: Clip, all: Kind[]): Kind[] {
  const tracks = all.map((track) => until(duration, track));
  if (tracks.some(({ times }) => times[times.length - 1] >= duration * (1 - 1e-6))) return tracks;
  const cheapest = tracks.reduce((best, track) => track.values.length < best.values.length ? track : best);
  const { times, values, interpolation } = cheapest;
  const width = widthOf(cheapest);
  const perKey = values.length / times.length;
  const longer = { times: new Float64Array(times.length + 1), values: new Float32Array(values.length + perKey) };
  longer.times.set(times);
  longer.times[times.length] = duration;
  longer.values.set(values);
  if (interpolation === "cubic") {
    longer.values.fill(0, values.length - width, values.length);
    longer.values.set(values.subarray(-2 * width, -width), values.length + width);
  } else longer.values.set(values.subarray(-width), values.length);
  return tracks.map((track) => track === cheapest ? { ...track, ...longer } : track);
}

/** A property track may have keys beyond the end of its clip, which would make a glTF animation longer. */
function until<Kind extends Keys>(end: number, track: Kind): Kind {
  const { times, values, interpolation } = track;
  const last = times.findIndex((time) => time > end * (1 + 1e-6));
  if (last < 0) return track;
  const [width, perKey] = [widthOf(track), values.length / times.length];
  const count = last > 0 && times[last - 1] >= end ? last : last + 1;
  const cut = { ...track, times: times.slice(0, count), values: values.slice(0, count * perKey) };
  if (count === last) return cut;
  const valueAt = (time: number): number[] => sampleTrack({ ...track, property: "" }, time);
  const value = valueAt(cut.times[last] = end);
  if (interpolation !== "cubic") cut.values.set(value, last * width);
  else {
    const instant = 1e-4 * times[last];
    cut.values.set(
      [...valueAt(end - instant).map((before, k) => (value[k] - before) / instant), ...value],
      last * perKey,
    );
  }
  return cut;
}

/**
 * A track that changes nothing, for a clip that has none: an animation needs a channel. Keys are float32, so it holds
 * a value that rounding leaves alone, where there is one.
 */
export function restingTrack(nodes: Node[]): Track {
  const holding = (target: Node, property: "translation" | "rotation" | "scale"): Track => {
    const values = Float32Array.from(target[property]);
    return { target, property, interpolation: "step", times: Float32Array.of(0), values };
  };
  for (const node of nodes) {
    for (const property of ["translation", "rotation", "scale"] as const) {
      if (node[property].every((value) => Math.fround(value) === value)) return holding(node, property);
    }
  }
  return holding(nodes.find(({ children }) => children.length === 0)!, "scale");
}

/** Times as float32, still strictly rising where rounding would merge two. */
export function risingTimes(times: Keys["times"]): Float32Array {
  if (times instanceof Float32Array) return times;
  const rounded = new Float32Array(times);
  for (let key = 1; key < rounded.length; key++) {
    if (rounded[key] <= rounded[key - 1]) rounded[key] = nextFloat32(rounded[key - 1]);
  }
  return rounded;
}

/** A spline needs two keys. */
export function withoutLoneSpline<Kind extends Keys>(track: Kind): Kind {
  if (track.interpolation !== "cubic" || track.times.length > 1) return track;
  const width = widthOf(track);
  return { ...track, interpolation: "step", values: track.values.subarray(width, 2 * width) };
}

/** A track's values as float32, with rotations of unit length. */
export function keyValues({ values, property, interpolation }: Keys & { property: string }): Float32Array {
  let result = values instanceof Float32Array ? values : new Float32Array(values);
  if (property !== "rotation") return result;
  const [first, step] = interpolation === "cubic" ? [4, 12] : [0, 4];
  for (let at = first; at < values.length; at += step) {
    const squared = values[at] ** 2 + values[at + 1] ** 2 + values[at + 2] ** 2 + values[at + 3] ** 2;
    if (Math.abs(squared - 1) < 1e-3) continue;
    if (result === values) result = result.slice();
    result.set(normalizeQuat(values.subarray(at, at + 4)), at);
  }
  return result;
}
