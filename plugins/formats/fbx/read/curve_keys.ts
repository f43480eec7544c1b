// Decodes an AnimationCurve. A key's flags and four numbers describe the span that follows it.
import { clamp } from "../../../../core/internal.ts";
import { isFiniteArray, type NumberArray } from "../../../../core/mod.ts";
import { arrayIn, asText, childOf, faultAt, type FbxRecord, numberIn } from "../file/document.ts";
import type { FbxObject } from "../file/objects.ts";
import { type Curve, type Extrapolation, Span } from "./curve.ts";
import type { Reading } from "./reading.ts";

const CONSTANT = 0x2, CUBIC = 0x8, HOLDS_NEXT = 0x100, TCB = 0x200, USER = 0x400;
const CLAMPED = 0x1000, TIME_INDEPENDENT = 0x2000, NO_OVERSHOOT = 0x4000;
const WEIGHTED_START = 0x1000000, WEIGHTED_END = 0x2000000;

/** `start` is the tick that becomes time 0. A curve without keys gives undefined. */
export async function readCurve(object: FbxObject, start: number, reading: Reading): Promise<Curve | undefined> {
  const { record } = object;
  const arrays: NumberArray[] = [];
  for (const name of ["KeyTime", "KeyValueFloat", "KeyAttrFlags", "KeyAttrDataFloat", "KeyAttrRefCount"]) {
    arrays.push(await arrayIn(record, name) ?? new Float64Array());
  }
  const [ticks, values, runFlags, runData, runLengths] = arrays;
  const count = ticks.length;
  if (values.length !== count) throw faultAt(record, "a curve", `has ${values.length} values for ${count} times`);
  if (count === 0) return undefined;
  if (!isFiniteArray(ticks) || !isFiniteArray(values) || ticks.some((tick, key) => tick < ticks[key - 1])) {
    throw faultAt(record, "a curve", "has keys that are out of order or not finite");
  }
  const curve: Curve = {
    place: record,
    times: Float64Array.from(ticks).map((tick) => (tick - start) / reading.ticksPerSecond),
    values,
    spans: new Uint8Array(count),
    slopes: new Float64Array(count * 2 + 1),
    weights: new Float64Array(count * 2 + 1).fill(1 / 3),
    before: extrapolationOf(childOf(record, "Pre-Extrapolation")),
    after: extrapolationOf(childOf(record, "Post-Extrapolation")),
    isFlat: false,
  };
  // From 7.2, text spells these floats as the integers that have the same bits.
  const { isText, version } = reading.document;
  const { buffer } = isText && version >= 7200 ? new Int32Array(runData) : new Float32Array(runData);
  const [floats, words] = [new Float32Array(buffer), new Uint32Array(buffer)];
  for (let key = 0, run = 0, runEnd = runLengths[0]; key < count; key++) {
    while (key >= runEnd && run + 1 < runLengths.length) runEnd += runLengths[++run];
    const flags = runFlags[run], at = run * 4;
    if (flags & CONSTANT) curve.spans[key] = flags & HOLDS_NEXT ? Span.next : Span.held;
    else if (flags & CUBIC) {
      if (at + 4 > floats.length) throw faultAt(record, "a curve", `has no tangents for key ${key}`);
      if (flags & WEIGHTED_START) curve.weights[key * 2 + 1] = clamp((words[at + 2] & 0xffff) / 1e4);
      if (flags & WEIGHTED_END) curve.weights[key * 2 + 2] = clamp((words[at + 2] >>> 16) / 1e4);
      curve.spans[key] = Span.cubic;
      setSlopes(curve, key, flags, floats.subarray(at, at + 3));
    } else curve.slopes.fill(chordOf(curve, key) ?? 0, key * 2 + 1, key * 2 + 3);
  }
  if (!isFiniteArray(curve.slopes)) throw faultAt(record, "a curve", "has a tangent that is not a finite number");
  curve.isFlat = count === 1 || (values.every((value) => value === values[0]) && !curve.slopes.some(Boolean));
  return curve;
}

function extrapolationOf(record: FbxRecord | undefined): Extrapolation {
  const type = childOf(record, "Type")?.values[0];
  const repeats = numberIn(record, "Repetition") ?? -1;
  const mode = typeof type === "number" ? String.fromCharCode(type) : asText(type);
  return { mode, repeats: repeats >= 0 ? repeats : Infinity };
}

/** The slope of the straight line from a key to the next, where there is one. */
function chordOf({ times, values }: Curve, key: number): number | undefined {
  return times[key + 1] > times[key] ? (values[key + 1] - values[key]) / (times[key + 1] - times[key]) : undefined;
}

function setSlopes(curve: Curve, key: number, flags: number, data: Float32Array): void {
  const { slopes } = curve;
  const [arriving, leaving] = [key * 2, key * 2 + 1];
  if (flags & TCB) {
    const [tension, continuity, bias] = data;
    const [before, after] = [chordOf(curve, key - 1), chordOf(curve, key)];
    const share = (1 - tension) / (before === undefined || after === undefined ? 1 : 2);
    const [past, future] = [share * (1 + bias) * (before ?? 0), share * (1 - bias) * (after ?? 0)];
    slopes[arriving] = past * (1 - continuity) + future * (1 + continuity);
    slopes[leaving] = past * (1 + continuity) + future * (1 - continuity);
    return;
  }
  slopes[leaving + 1] = data[1];
  if (flags & USER) slopes[leaving] = data[0];
  else {
    // An automatic tangent stores a bias in place of each slope.
    slopes[arriving] = automaticSlope(curve, key, flags, -slopes[arriving]);
    slopes[leaving] = automaticSlope(curve, key, flags, data[0]);
  }
}

function automaticSlope(curve: Curve, key: number, flags: number, bias: number): number {
  const { times, weights } = curve;
  const [before, after] = [chordOf(curve, key - 1), chordOf(curve, key)];
  if (flags & CLAMPED && (before === 0 || after === 0)) return 0;
  const pull = flags & TIME_INDEPENDENT ? 0 : Math.abs(bias) / 100;
  // A bias beyond 500 also adds to the slope outright.
  const excess = 40 * Math.max(0, pull - 5) ** 2;
  if (before === undefined || after === undefined) {
    return flags & NO_OVERSHOOT ? 0 : (before ?? after ?? 0) + Math.sign(bias) * excess;
  }
  const elapsed = (times[key] - times[key - 1]) / (times[key + 1] - times[key - 1]);
  let slope = flags & TIME_INDEPENDENT ? before * elapsed + after * (1 - elapsed) : (before + after) / 2;
  const gap = (bias > 0 ? after : before) - slope;
  slope += gap * pull + Math.sign(Math.abs(gap) > 1e-5 ? gap : bias) * excess;
  if (!(flags & NO_OVERSHOOT)) return slope;
  const sign = Math.sign(slope);
  const steepest = Math.min(sign * before / weights[key * 2], sign * after / weights[key * 2 + 1]);
  return steepest > 0 ? sign * Math.min(Math.abs(slope), steepest) : 0;
}
