import type { Clip, Keys } from "../scene/model.ts";
import { widthOf } from "../scene/sample.ts";

const HIGHEST_RATE = 240;
const USUAL_RATES = [30, 24, 25, 60];

/** Whether a track holds one value throughout, to within `tolerance` in each component. */
export function isConstant(keys: Keys, tolerance: number = 0): boolean {
  const { values } = keys;
  const width = widthOf(keys);
  const cubic = keys.interpolation === "cubic";
  return values.every((value, at) => {
    const isTangent = cubic && Math.floor(at / width) % 3 !== 1;
    return Math.abs(value - (isTangent ? 0 : values[(cubic ? width : 0) + at % width])) <= tolerance;
  });
}

/**
 * The whole number of frames a second at which the clips were keyed, so that every key falls on a frame. Undefined
 * when no rate up to 240 fits. Sparse keys get a usual rate that fits, in place of a very low one.
 */
export function frameRateOf(clips: readonly Clip[]): number | undefined {
  const timeLists = [...new Set(clips.flatMap(({ tracks }) => tracks.map(({ times }) => times)))];
  const fits = (rate: number): boolean => {
    // A share of a frame, but never of a long one, since a low rate may be raised below.
    const slack = 0.002 * Math.min(1, rate / 24);
    return timeLists.every((times) => times.every((time) => Math.abs(time * rate - Math.round(time * rate)) < slack));
  };
  for (let rate = 1; rate <= HIGHEST_RATE; rate++) {
    if (!fits(rate)) continue;
    const keyedEveryFrame = timeLists.some((times) =>
      times.length > 2 && times.length > Math.round(times.at(-1)! * rate)
    );
    return keyedEveryFrame || rate >= 24
      ? rate
      : USUAL_RATES.find((usual) => usual % rate === 0) ?? rate * Math.ceil(24 / rate);
  }
  return undefined;
}
