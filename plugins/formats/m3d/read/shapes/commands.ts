import type { Vec2, Vec3 } from "../../../../../core/mod.ts";
import type { M3dDocument, ShapeCommand } from "../../file/document.ts";
import { COMMANDS } from "../../file/tables.ts";
import { rotationOf } from "../skeleton.ts";
import { type Detail, type Patch, polyline } from "./patch.ts";
import { circle, cone, cube, cylinder, polygon, type Ring, ringOf, sphere, torus } from "./solids.ts";
import { CONTROL_SIZE, type Spline, splineCurve, splineSurface } from "./splines.ts";
import type { Loop } from "./trim.ts";

const SURFACE = /^(bez|nurbs)u?n?$/, SPLINE_CURVE = /^(bez|bsp)[12]$/;

/** What the commands since the last curve or surface say about the next. */
export interface Modifiers extends Pick<Spline, "directions" | "longest" | "tolerance"> {
  /** The `trim` and `hole` commands. */
  cuts: ShapeCommand[];
}

/** A curve, surface or solid. Trims name those of their shape by number. */
export interface Element {
  command: ShapeCommand;
  modifiers: Modifiers;
}

export const noModifiers = (): Modifiers => ({ directions: [{ degree: 1 }, { degree: 1 }], cuts: [] });

export function entryPoint({ vertices: { coordinates } }: M3dDocument, entry: number): Vec3 {
  return [coordinates[entry * 4], coordinates[entry * 4 + 1], coordinates[entry * 4 + 2]];
}

const pairOf = ({ uvs }: M3dDocument, entry: number): Vec2 | undefined =>
  entry < 0 ? undefined : [uvs[entry * 2], uvs[entry * 2 + 1]];

/** Applies a command that modifies the next curve or surface, and tells whether it was one. */
export function modify(modifiers: Modifiers, command: ShapeCommand, document: M3dDocument): boolean {
  const { id, values } = command;
  const { directions } = modifiers;
  const { keyword } = COMMANDS[id];
  switch (keyword) {
    case "div":
    case "sub":
      directions.forEach((direction, at) => direction.resolution = values[at] ?? values[0]);
      return true;
    case "len":
      modifiers.longest = values[0];
      return true;
    case "dist":
      modifiers.tolerance = { distance: values[0], angle: values[1] };
      return true;
    case "sp":
      for (const entry of values) {
        directions.forEach((way, k) => (way.stops ??= []).push(entryPoint(document, entry)[k]));
      }
      return true;
    case "trim":
    case "hole":
      modifiers.cuts.push(command);
      return true;
    case "degu":
    case "deg":
      values.forEach((degree, at) => directions[at].degree = degree);
      return true;
    case "rangeu":
    case "range":
      values.forEach((entry, at) => directions[at].range = pairOf(document, entry));
      return true;
    case "paru":
    case "parv":
      directions[keyword === "paru" ? 0 : 1].knots = values;
      return true;
    default:
      // These ask for triangle edges in certain places, and leave the surface as it is.
      return keyword === "scrv" || keyword === "conn";
  }
}

/** The patches of a curve, surface or solid. Undefined when its arguments describe none. */
export async function draw(
  { command, modifiers }: Element,
  earlier: Element[],
  document: M3dDocument,
  detail: Detail,
): Promise<Patch[] | undefined> {
  const { values } = command;
  const { keyword } = COMMANDS[command.id];
  if (SURFACE.test(keyword)) {
    const sheet = splineSurface({ ...modifiers, ...controlsOf(command, document) }, detail);
    if (!sheet) return undefined;
    // The cut surface is a second one, of up to the same size.
    if (modifiers.cuts.length) detail.claimVertices(sheet.us.length * sheet.vs.length);
    const loops = await loopsOf(modifiers.cuts, earlier, document, detail);
    return [loops.length ? (await import("./trim.ts")).trimmed(sheet, loops, detail) : sheet.patch];
  }
  if (modifiers.cuts.length) detail.omit(`the trims and holes of ${keyword} commands, which have no parameter plane`);
  const point = (at: number): Vec3 => entryPoint(document, values[at]);
  const ring = (at: number): Ring => ringOf(point(at), rotationOf(document, values[at + 1]), values[at + 2]);
  switch (keyword) {
    case "line":
      return values.length < 2 ? undefined : [polyline(values.length - 1, detail, point)];
    case "polygon":
      return values.length < 3 ? undefined : [await polygon(values.map((_, at) => point(at)), detail)];
    case "circle":
      return [circle(ring(0), detail)];
    case "cylinder":
      return cylinder(ring(0), ring(3), detail);
    case "shpere":
      return [sphere(point(0), values[1], detail)];
    case "torus":
      return [torus(ring(0), values[3], detail)];
    case "cone":
      return cone(point(0), point(1), point(2), detail);
    case "cube":
      return cube(point(0), point(1), point(2), detail);
    case "bez2":
    case "bsp2":
      // These lie in a surface's parameter plane, not in space.
      return [];
    default: {
      const patch = splineCurve({ ...modifiers, ...controlsOf(command, document) }, detail);
      return patch && [patch];
    }
  }
}

/** Each cut strings pieces of earlier curves together, whose x and y are the surface's u and v. */
async function loopsOf(
  cuts: ShapeCommand[],
  earlier: Element[],
  document: M3dDocument,
  detail: Detail,
): Promise<Loop[]> {
  const pieceOf = async (element?: Element, range?: Vec2): Promise<Patch | undefined> => {
    const keyword = element ? COMMANDS[element.command.id].keyword : "";
    if (!element || !SPLINE_CURVE.test(keyword)) {
      return ["line", "polygon", "circle"].includes(keyword)
        ? (await draw(element!, [], document, detail))?.[0]
        : undefined;
    }
    const { command, modifiers } = element, [own, other] = modifiers.directions;
    const directions: Spline["directions"] = [{ ...own, range: range ?? own.range ?? [-Infinity, Infinity] }, other];
    return splineCurve({ ...modifiers, directions, ...controlsOf(command, document) }, detail);
  };
  const loops: Loop[] = [];
  for (const { id, values } of cuts) {
    const points: number[] = [];
    for (let at = 0; at < values.length; at += 2) {
      const range = pairOf(document, values[at]), backward = range && range[0] > range[1];
      const positions = (await pieceOf(earlier[values[at + 1]], range))?.positions ?? [NaN, NaN, NaN];
      for (let step = 0; step < positions.length; step += 3) {
        const from = backward ? positions.length - 3 - step : step;
        points.push(positions[from], positions[from + 1]);
      }
    }
    if (points.length >= 6 && points.every(Number.isFinite)) {
      loops.push({ hole: COMMANDS[id].keyword === "hole", points });
    } else detail.omit("trims and holes that are no loops of earlier curves, so that too much of a surface shows");
  }
  return loops;
}

function controlsOf({ id, values }: ShapeCommand, document: M3dDocument): Omit<Spline, keyof Modifiers> {
  const { keyword, letters } = COMMANDS[id];
  const hasUvs = letters[1] === "T", hasNormals = letters.lastIndexOf("V") > 0;
  const controls = new Float64Array(values.length / letters.length * CONTROL_SIZE);
  for (let from = 0, to = 0; from < values.length; from += letters.length, to += CONTROL_SIZE) {
    const [, , z] = entryPoint(document, values[from]), w = document.vertices.coordinates[values[from] * 4 + 3] || 1;
    // The SDK's example has the weights of a curve in the parameter plane in z, as OBJ does.
    const weight = keyword.endsWith("2") && w === 1 && z > 0 ? z : w;
    controls.set([...entryPoint(document, values[from]).map((value) => value * weight), weight], to);
    if (hasUvs) controls.set(pairOf(document, values[from + 1]) ?? [], to + 4);
    if (hasNormals) controls.set(entryPoint(document, values[from + letters.length - 1]), to + 6);
  }
  return { bezier: keyword.startsWith("bez"), controls, hasUvs, hasNormals };
}
