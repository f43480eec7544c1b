import { type Keys, sampleTrack, widthOf } from "../../../../core/mod.ts";
import { nextFloat32 } from "../file/tables.ts";

export function timesRise(times: Keys["times"]): boolean {
  for (let key = 1; key < times.length; key++) if (times[key] <= times[key - 1]) return false;
  return times[0] >= 0;
}

/** Keys in order and from time 0 on. Two at one time mark a jump, so the second moves an instant later. */
export function orderedKeys(keys: Keys, property: string): Keys {
  const { interpolation } = keys;
  const perKey = keys.values.length / keys.times.length;
  const order = Uint32Array.from(keys.times.keys()).sort((a, b) => keys.times[a] - keys.times[b] || a - b);
  const times = Float32Array.from(order, (key) => keys.times[key]);
  const values = new Float32Array(keys.values.length);
  order.forEach((key, at) => values.set(keys.values.subarray(key * perKey, (key + 1) * perKey), at * perKey));

  const first = Math.max(0, times.findLastIndex((time) => time < 0) + Number(times.includes(0)));
  if (times[first] < 0) {
    const atZero = sampleTrack({ interpolation, times, values, property }, 0);
    values.set(atZero, first * perKey + (interpolation === "cubic" ? widthOf(keys) : 0));
    times[first] = 0;
  }
  for (let key = first + 1; key < times.length; key++) {
    if (times[key] <= times[key - 1]) times[key] = nextFloat32(times[key - 1]);
  }
  return { interpolation, times: times.subarray(first), values: values.subarray(first * perKey) };
}
