import {
  invert,
  type Mat4,
  multiply,
  quote,
  type Reporter,
  transformPoint,
  type Vec2,
  type Vec3,
} from "../../../../core/mod.ts";
import type { CustomStructure } from "../file/mod.ts";
import { shortestForFloat } from "../file/rounding.ts";
import { childrenOf } from "../shared/tree.ts";
import type { Source } from "./source.ts";

export interface Metrics {
  distance: number;
  angle: number;
  time: number;
  /** The quarter turn that takes the file's axes to the scene's. */
  turn: 0 | 1;
  forward?: string;
  /** From the file's primaries to those of sRGB, where they differ. */
  colorMatrix?: Mat4;
}

const SRGB: Record<string, Vec2> = { red: [0.64, 0.33], green: [0.3, 0.6], blue: [0.15, 0.06], white: [0.3127, 0.329] };

export function readMetrics(source: Source, reporter: Reporter): Metrics {
  const metrics: Metrics = { distance: 1, angle: 1, time: 1, turn: 1 };
  const primaries = { ...SRGB };
  let unusualPrimary: CustomStructure | undefined;
  for (const metric of childrenOf(source, "Metric")) {
    const key = source.word(metric, "key");
    const axis = (...choices: string[]): string => {
      const name = source.string(metric);
      if (choices.includes(name)) return name;
      throw source.error(metric, `gives ${quote(name)} for ${key}; expected one of ${choices.map(quote).join(", ")}`);
    };
    if (key === "up") metrics.turn = axis("y", "z") === "z" ? 1 : 0;
    else if (key === "forward") metrics.forward = axis("x", "y", "z", "-x", "-y", "-z");
    else if (key === "distance" || key === "angle" || key === "time") {
      // The author meant 0.01, and not the float next to it.
      metrics[key] = shortestForFloat(source.numbers(metric, 1)[0]);
      if (!(metrics[key] > 0)) throw source.error(metric, `gives ${metrics[key]} for ${key}; expected more than 0`);
    } else if (Object.hasOwn(SRGB, key)) {
      const [x, y] = source.numbers(metric, 2);
      primaries[key] = [x, y];
      if (Math.hypot(x - SRGB[key][0], y - SRGB[key][1]) > 1e-4) unusualPrimary = metric;
    } else reporter.warn("lost-native", `OpenGEX has no metric ${quote(key)}; nothing was scaled by it`);
  }
  if (unusualPrimary) {
    const toXyz = rgbToXyz(primaries);
    if (!toXyz) throw source.error(unusualPrimary, "gives chromaticities that span no colour space");
    metrics.colorMatrix = multiply(invert(rgbToXyz(SRGB)!)!, toXyz);
  }
  return metrics;
}

function rgbToXyz({ red, green, blue, white }: Record<string, Vec2>): Mat4 | undefined {
  const xyz = ([x, y]: Vec2): Vec3 => [x / y, 1, (1 - x - y) / y];
  const scaled = (amounts: Vec3): Mat4 =>
    [red, green, blue].flatMap((primary, at) => [...xyz(primary).map((value) => value * amounts[at]), 0])
      .concat(0, 0, 0, 1);
  const inverse = invert(scaled([1, 1, 1]));
  const matrix = inverse && scaled(transformPoint(inverse, xyz(white)));
  return matrix?.every(Number.isFinite) ? matrix : undefined;
}

/** Takes colours of `size` components to sRGB's primaries, in place. */
export function convertColors(colors: { length: number; [at: number]: number }, size: number, metrics: Metrics): void {
  const m = metrics.colorMatrix;
  for (let at = 0; m && at < colors.length; at += size) {
    const r = colors[at], g = colors[at + 1], b = colors[at + 2];
    for (let k = 0; k < 3; k++) colors[at + k] = Math.max(0, m[k] * r + m[4 + k] * g + m[8 + k] * b);
  }
}
