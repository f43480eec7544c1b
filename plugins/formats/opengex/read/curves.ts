import { quote } from "../../../../core/mod.ts";
import { type Curve, EXTRA_KEYS, type Shape, type Spline, stepGap, widthOfCurve } from "../shared/curve.ts";
import type { CustomStructure } from "../file/mod.ts";
import type { Factor } from "../shared/stack.ts";
import { childrenOf } from "../shared/tree.ts";
import { readMatrices } from "./matrices.ts";
import type { FloatData, Source } from "./source.ts";

const KEY_KINDS = ["value", ...EXTRA_KEYS.bezier, ...EXTRA_KEYS.tcb];

type KeysByKind = Map<string, CustomStructure>;

function keysIn(parent: CustomStructure, source: Source): KeysByKind {
  const keys = new Map(childrenOf(parent, "Key").map((key) => [source.choice(key, "kind", KEY_KINDS), key]));
  if (!keys.has("value")) throw source.error(parent, `has no Key of the kind "value"`);
  return keys;
}

/** A track's key times as the file gives them: at least one, and never falling. */
export function keyTimesOf(track: CustomStructure, source: Source): FloatData["values"] {
  const key = keysIn(source.required(track, "Time"), source).get("value")!;
  const data = source.finiteData(key);
  const times = data.values;
  // Decimal commas in both times and values would double both counts, and could pass unnoticed.
  source.refuseDecimalCommas(data);
  if (times.length === 0) throw source.error(key, "holds no times");
  for (let at = 1; at < times.length; at++) {
    if (times[at] < times[at - 1]) {
      throw source.error(key, `has the time ${times[at]} after ${times[at - 1]}; expected rising times`);
    }
  }
  return times;
}

/** A track's keys, with values in the file's units and times passed through `toSeconds`. */
export function readSplines(
  track: CustomStructure,
  factor: Factor,
  source: Source,
  toSeconds: (time: number) => number,
): Pick<Curve, "time" | "value"> {
  const [time, value] = [source.required(track, "Time"), source.required(track, "Value")];
  const [timeKeys, valueKeys] = [keysIn(time, source), keysIn(value, source)];
  const count = source.floatData(timeKeys.get("value")!).values.length;
  let timeShape: Shape = source.choice(time, "curve", ["linear", "bezier", "tcb"]);
  let valueShape: Shape = source.choice(value, "curve", ["linear", "constant", "bezier", "tcb"]);
  if (timeShape === "tcb") {
    // The 3ds Max exporter puts this word on the Time of a rotation, though it means the Value.
    [timeShape, valueShape] = ["linear", "tcb"];
    for (const [kind, key] of timeKeys) if (!valueKeys.has(kind)) valueKeys.set(kind, key);
  }

  const spline = (parent: CustomStructure, keys: KeysByKind, shape: Shape, width: number): Spline => {
    const read = (kind: string): Float64Array => {
      const key = keys.get(kind);
      if (!key) throw source.error(parent, `is a ${shape} curve, but has no Key of the kind ${quote(kind)}`);
      const size = EXTRA_KEYS.tcb.includes(kind) ? 1 : width;
      const values = new Float64Array(size === 16 ? readMatrices(key, source) : source.finiteData(key).values);
      if (values.length === count * size) return parent === time ? values.map(toSeconds) : values;
      source.refuseDecimalCommas(source.floatData(key), count * size);
      throw source.error(key, `holds ${values.length} values; expected ${size} for each of ${count} times`);
    };
    return { shape, values: read("value"), extras: EXTRA_KEYS[shape].map(read) };
  };
  return {
    time: spline(time, timeKeys, timeShape, 1),
    value: spline(value, valueKeys, valueShape, factor.value.length),
  };
}

/** A linear curve that changes only between very close keys is a constant one, spelt for readers that have none. */
export function recogniseSteps(curve: Curve): Curve {
  if (curve.time.shape !== "linear" || curve.value.shape !== "linear") return curve;
  const [times, values, width] = [curve.time.values, curve.value.values, widthOfCurve(curve)];
  const isClose = (key: number): boolean => times[key] - times[key - 1] <= 2.5 * stepGap(times[key]);
  const kept = [0];
  let steps = 0;
  for (let key = 1; key < times.length; key++) {
    let changes = false;
    for (let at = key * width; at < (key + 1) * width; at++) changes ||= values[at] !== values[at - width];
    if (changes && !isClose(key)) return curve;
    if (changes || !isClose(key + 1)) kept.push(key);
    steps += Number(changes);
  }
  if (steps === 0) return curve;
  const keptValues = new Float64Array(kept.length * width);
  kept.forEach((key, at) => keptValues.set(values.subarray(key * width, (key + 1) * width), at * width));
  return {
    ...curve,
    time: { ...curve.time, values: Float64Array.from(kept, (key) => times[key]) },
    value: { shape: "constant", values: keptValues, extras: [] },
  };
}
