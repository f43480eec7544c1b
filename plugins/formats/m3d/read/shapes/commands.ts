import type { Vec2, Vec3 } from "../../../../../core/mod.ts";
import type { M3dDocument, ShapeCommand } from "../../file/document.ts";
import { COMMANDS } from "../../file/tables.ts";
import { rotationOf } from "../skeleton.ts";
import { type Detail, type Patch, polyline } from "./patch.ts";
import { circle, cone, cube, cylinder, polygon, type Ring, ringOf, sphere, torus } from "./solids.ts";
import { CONTROL_SIZE, type Spline, splineCurve, splineSurface } from "./splines.ts";

/** What the commands since the last curve or surface say about the next. */
export type Modifiers = Pick<Spline, "directions" | "longest">;

export const noModifiers = (): Modifiers => ({ directions: [{ degree: 1 }, { degree: 1 }] });

export function entryPoint({ vertices: { coordinates } }: M3dDocument, entry: number): Vec3 {
  return [coordinates[entry * 4], coordinates[entry * 4 + 1], coordinates[entry * 4 + 2]];
}

const pairOf = ({ uvs }: M3dDocument, entry: number): Vec2 | undefined =>
  entry < 0 ? undefined : [uvs[entry * 2], uvs[entry * 2 + 1]];

/** Applies a command that modifies the next curve or surface, and tells whether it was one. */
export function modify(modifiers: Modifiers, { id, values }: ShapeCommand, document: M3dDocument): boolean {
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
      // These only steer how a surface is cut into triangles.
      return ["dist", "scrv", "sp", "conn"].includes(keyword);
  }
}

/** The patches of a curve, surface or solid. Undefined when its arguments describe none. */
export async function draw(
  command: ShapeCommand,
  modifiers: Modifiers,
  document: M3dDocument,
  detail: Detail,
): Promise<Patch[] | undefined> {
  const { values } = command;
  const { keyword } = COMMANDS[command.id];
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
      const tessellate = keyword.endsWith("1") ? splineCurve : splineSurface;
      const patch = tessellate({ ...modifiers, ...controlsOf(command, document) }, detail);
      return patch && [patch];
    }
  }
}

function controlsOf({ id, values }: ShapeCommand, document: M3dDocument): Omit<Spline, keyof Modifiers> {
  const { keyword, letters } = COMMANDS[id];
  const hasUvs = letters[1] === "T", hasNormals = letters.lastIndexOf("V") > 0;
  const controls = new Float64Array(values.length / letters.length * CONTROL_SIZE);
  for (let from = 0, to = 0; from < values.length; from += letters.length, to += CONTROL_SIZE) {
    const weight = document.vertices.coordinates[values[from] * 4 + 3] || 1;
    controls.set([...entryPoint(document, values[from]).map((value) => value * weight), weight], to);
    if (hasUvs) controls.set(pairOf(document, values[from + 1]) ?? [], to + 4);
    if (hasNormals) controls.set(entryPoint(document, values[from + letters.length - 1]), to + 6);
  }
  return { bezier: keyword.startsWith("bez"), controls, hasUvs, hasNormals };
}
