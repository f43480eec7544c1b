// Data that was stored in few bits needs few digits. Rounding it to a decimal grid is enough, since the printer finds
// the shortest spelling of each float.

import { type Attribute, fullScale } from "../../../../core/mod.ts";

/** The decimals that keep an attribute stored as integers within a quarter of its step. Undefined for floats. */
export function decimalsOf({ array, normalized, scale = [1] }: Attribute): number | undefined {
  const full = fullScale(array);
  if (full === undefined) return undefined;
  const step = Math.min(...scale.map((factor) => Math.abs(factor) || Infinity)) / (normalized ? full : 1);
  const decimals = Math.max(0, Math.ceil(-Math.log10(step / 2)));
  // A component that does not vary has only its offset, whose digits all count.
  return step === Infinity || decimals > 20 ? undefined : decimals;
}

export function roundTo(decimals: number | undefined, values: Float32Array | Float64Array): void {
  if (decimals === undefined) return;
  const factor = 10 ** decimals;
  for (let at = 0; at < values.length; at++) values[at] = Math.round(values[at] * factor) / factor + 0;
}
