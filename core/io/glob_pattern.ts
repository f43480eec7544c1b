// Apart from the walk over folders, since picomatch takes 30 ms to load and a build remembers what it gave.
// @ts-types="./picomatch.d.ts"
import picomatch from "picomatch/posix.js";

/**
 * A glob as the source of a regular expression, which is to ignore case. In each step, parentheses and brackets may
 * also stand for themselves. With `dot`, wildcards match hidden names.
 */
export function patternOf(glob: string, dot: boolean): string {
  const readings = glob.split("/")
    .map((step) => [...new Set([step, step.replace(/(?<!\\)[()[\]]/g, "\\$&")])])
    .reduce((starts, steps) => starts.flatMap((start) => steps.map((step) => `${start}/${step}`)));
  const patterns = readings.filter(Boolean).map((reading) => picomatch.makeRe(reading, { dot }).source);
  return [`^${glob.replace(/[^\w/]/g, "\\$&")}$`, ...patterns].join("|");
}

export const globRegExp = (glob: string): RegExp => new RegExp(patternOf(glob, false), "i");
