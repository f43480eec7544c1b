// The shapes of option that passes and formats have in common.
import * as v from "valibot";

/** A number from `min` to `max`. */
export function between(min: number, max: number, description: string): v.GenericSchema<number> {
  return v.pipe(v.number(), v.minValue(min), v.maxValue(max), v.description(description));
}

/** A whole number from `min` to `max`. */
export function wholeBetween(min: number, max: number, description: string): v.GenericSchema<number> {
  return v.pipe(v.number(), v.integer(), v.minValue(min), v.maxValue(max), v.description(description));
}

/** A switch with a default. */
export function flag(fallback: boolean, description: string): v.OptionalSchema<v.GenericSchema<boolean>, boolean> {
  return v.optional(v.pipe(v.boolean(), v.description(description)), fallback);
}

/** How many bits a kind of stream gets: from `least` to 16, or 0 to leave it as it is. */
export function bitsOf(streams: string, least: number): v.GenericSchema<number> {
  return v.pipe(
    v.number(),
    v.integer(),
    v.check((bits) => bits === 0 || (bits >= least && bits <= 16), `expected 0, or from ${least} to 16`),
    v.description(`Bits for ${streams}, from ${least} to 16; 0 leaves them.`),
  );
}
