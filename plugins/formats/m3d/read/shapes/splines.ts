// Rational curves and surfaces, with the meanings that Wavefront OBJ gives them. A Bézier chain is treated as the
// B-spline whose inner knots each repeat `degree` times.
import { clamp, dot } from "../../../../../core/internal.ts";
import type { Vec2, Vec3 } from "../../../../../core/mod.ts";
import { along, type Detail, grid, type Patch, polyline, unit } from "./patch.ts";

/** The numbers of a control point: x, y and z times the weight, the weight, u, v and a normal. */
export const CONTROL_SIZE = 9;
/** The cost of a sample grows with the square of the degree. OBJ itself stops at 20. */
const MAX_DEGREE = 32;
const LEAST_STEPS = 4;

/** What the commands before a curve or surface say about one of its directions. */
export interface Direction {
  degree: number;
  knots?: number[];
  range?: Vec2;
  /** Steps in each span, over the degree. */
  resolution?: number;
  /** Parameter values that must be sampled. */
  stops?: number[];
}

export interface Spline {
  bezier: boolean;
  controls: Float64Array;
  hasUvs: boolean;
  hasNormals: boolean;
  directions: [Direction, Direction];
  /** The longest that a segment should be. */
  longest?: number;
  /** How far a segment may be from the true curve, and by how many degrees it may turn from the next. */
  tolerance?: { distance: number; angle: number };
}

/** A surface's whole grid, with the parameter values of its columns and rows. */
export interface Sheet {
  patch: Patch;
  us: number[];
  vs: number[];
}

interface Basis {
  degree: number;
  knots: number[];
  count: number;
}

/** Undefined when the knots, the degree and the number of control points do not agree. */
export function splineCurve(spline: Spline, detail: Detail): Patch | undefined {
  const { controls, directions: [direction] } = spline;
  const basis = basisOf(direction, spline.bezier, controls.length / CONTROL_SIZE);
  if (!basis) return undefined;
  const steps = stepsOf(spline, 0, basis, 1, basis.degree === 1, detail);
  return polyline(steps.length - 1, detail, (step) => pointIn(blend(controls, CONTROL_SIZE, basis, steps[step])));
}

/** Undefined for the same reasons. Control points run along U first. */
export function splineSurface(spline: Spline, detail: Detail): Sheet | undefined {
  const { controls, bezier, directions } = spline;
  const total = controls.length / CONTROL_SIZE;
  const counts = directions.map(({ knots, degree }) =>
    knots && (bezier ? (knots.length - 1) * degree + 1 : knots.length - degree - 1)
  );
  const least = directions.map(({ degree }) => degree + 1);
  const square = total !== least[0] * least[1] && Number.isInteger(Math.sqrt(total));
  const width = counts[0] ?? (counts[1] ? total / counts[1] : square ? Math.sqrt(total) : least[0]);
  const across = basisOf(directions[0], bezier, width), up = basisOf(directions[1], bezier, total / width);
  if (!across || !up) return undefined;
  const us = stepsOf(spline, 0, across, 1, false, detail), vs = stepsOf(spline, 1, up, width, false, detail);
  let rowControls = controls;
  const patch = grid(us.length - 1, vs.length - 1, detail, (column, row) => {
    if (column === 0) rowControls = blend(controls, width * CONTROL_SIZE, up, vs[row]);
    const value = blend(rowControls, CONTROL_SIZE, across, us[column]);
    return {
      point: pointIn(value),
      uv: spline.hasUvs ? [value[4], value[5]] : [shareOf(us, column), shareOf(vs, row)],
      normal: spline.hasNormals ? [value[6], value[7], value[8]] : undefined,
    };
  });
  return { patch, us, vs };
}

const pointIn = (value: Float64Array): Vec3 => [value[0] / value[3], value[1] / value[3], value[2] / value[3]];
const shareOf = (steps: number[], at: number): number => (steps[at] - steps[0]) / (steps.at(-1)! - steps[0]);

function basisOf({ degree, knots: given }: Direction, bezier: boolean, count: number): Basis | undefined {
  const spans = bezier ? (count - 1) / degree : count - degree;
  if (degree < 1 || degree > MAX_DEGREE || !Number.isInteger(spans) || spans < 1) return undefined;
  const breaks = given ?? Array.from({ length: spans + 1 }, (_, at) => at / spans);
  const repeatsOf = (at: number): number => at === 0 || at === breaks.length - 1 ? degree + 1 : bezier ? degree : 1;
  const knots = given && !bezier ? given : breaks.flatMap((knot, at) => Array<number>(repeatsOf(at)).fill(knot));
  const rising = knots.every((knot, at) => Number.isFinite(knot) && (at === 0 || knot >= knots[at - 1]));
  const valid = rising && knots.length === count + degree + 1 && knots[degree] < knots[count];
  return valid ? { degree, knots, count } : undefined;
}

/** The parameter values to sample. Every knot is one of them, so that creases stay sharp. */
function stepsOf(
  spline: Spline,
  which: 0 | 1,
  basis: Basis,
  stride: number,
  straight: boolean,
  detail: Detail,
): number[] {
  const { degree, knots, count } = basis;
  const { range = [0, 1], resolution, stops = [] } = spline.directions[which];
  let low = Math.max(knots[degree], Math.min(...range)), high = Math.min(knots[count], Math.max(...range));
  if (!(low < high)) [low, high] = [knots[degree], knots[count]];
  const inner = [...knots, ...stops].filter((knot) => knot > low && knot < high).sort((a, b) => a - b);
  const breaks = [...new Set([low, ...inner, high])];
  const spans = breaks.length - 1;
  let each = straight ? 1 : Math.max(LEAST_STEPS, Math.ceil(detail.segments / spans));
  if (resolution !== undefined) each = Math.ceil(resolution * degree);
  else if (spline.longest) each = Math.ceil(degree * extremesOf(spline.controls, count, stride).leg / spline.longest);
  else if (spline.tolerance) {
    const { distance, angle } = spline.tolerance, { bend, turn } = extremesOf(spline.controls, count, stride);
    const forDistance = distance > 0 ? Math.sqrt(degree * (degree - 1) * bend / (8 * distance)) : 0;
    each = Math.ceil(Math.max(forDistance, angle > 0 ? degree * turn * 180 / Math.PI / angle : 0));
    if (degree === 1) each = 1;
  }
  if (!(each >= 1)) each = 1;
  detail.checkSegments(each * spans);
  return Array.from({ length: each * spans + 1 }, (_, step) => {
    const span = Math.floor(step / each);
    return span === spans ? high : breaks[span] + (breaks[span + 1] - breaks[span]) * (step % each) / each;
  });
}

/** Of the control polygon in one direction: its longest leg, and the largest change and angle between two legs. */
function extremesOf(controls: Float64Array, count: number, stride: number): Record<"leg" | "bend" | "turn", number> {
  const pointAt = (index: number): Vec3 => pointIn(controls.subarray(index * CONTROL_SIZE));
  const legAt = (index: number): Vec3 => along(pointAt(index + stride), pointAt(index), -1);
  let leg = 0, bend = 0, turn = 0;
  for (let index = 0; index < controls.length / CONTROL_SIZE; index++) {
    const following = count - 1 - Math.floor(index / stride) % count;
    if (following > 0) leg = Math.max(leg, Math.hypot(...legAt(index)));
    if (following < 2) continue;
    const here = legAt(index), next = legAt(index + stride);
    bend = Math.max(bend, Math.hypot(...along(next, here, -1)));
    turn = Math.max(turn, Math.acos(clamp(dot(unit(here), unit(next)), -1, 1)));
  }
  return { leg, bend, turn };
}

/** De Boor's algorithm, on `basis.count` values of `size` numbers each. */
function blend(values: Float64Array, size: number, { degree, knots, count }: Basis, t: number): Float64Array {
  let span = degree;
  for (let high = count - 1; span < high;) {
    const middle = span + high + 1 >> 1;
    if (knots[middle] <= t && knots[middle] < knots[count]) span = middle;
    else high = middle - 1;
  }
  const work = values.slice((span - degree) * size, (span + 1) * size);
  for (let level = 1; level <= degree; level++) {
    for (let j = degree; j >= level; j--) {
      const start = knots[span - degree + j], share = (t - start) / (knots[span + 1 + j - level] - start);
      for (let at = j * size; at < (j + 1) * size; at++) work[at] = (1 - share) * work[at - size] + share * work[at];
    }
  }
  return work.subarray(degree * size);
}
