import type { NumberArray } from "../../../core/mod.ts";

/** The largest power of two that is no more than `value`; 0 for 0. */
export function powerOfTwoBelow(value: number): number {
  return 2 ** Math.floor(Math.log2(value));
}

/** The nearest multiples of a power of two no larger than `largestStep`. Such floats end in zero bytes, which compress. */
export function roundedTo<Values extends NumberArray>(values: Values, largestStep: number): Values {
  const step = powerOfTwoBelow(largestStep);
  if (!(step > 0 && step < Infinity)) return values;
  const rounded = values.slice() as Values;
  // Adding 0 turns -0 into 0.
  for (let at = 0; at < rounded.length; at++) rounded[at] = Math.round(rounded[at] / step) * step + 0;
  return rounded;
}
