// What OBJ, STL and PLY have in common: bare geometry with no unit, sRGB vertex colours and faces of any size.
import { clamp, countedNames } from "../../../core/internal.ts";
import {
  type Attribute,
  CORNERS,
  createMesh,
  createNode,
  float32Of,
  type Image,
  imagesOf,
  type IndexArray,
  linearToSrgb,
  type Node,
  type Primitive,
  type Reporter,
  type Scene,
} from "../../../core/mod.ts";
import type { TextBuffer } from "./text_buffer.ts";

/** Float32 may move a vertex by this share of the model's size. */
const FLOAT32_SLACK = 1e-5;

/** Positions as float32, unless they lie so far from the origin that it would bend them, as surveys do. */
export function narrowPositions(values: Float64Array): Attribute {
  let [size, reach] = [0, 0];
  for (let axis = 0; axis < 3; axis++) {
    let [low, high] = [Infinity, -Infinity];
    for (let at = axis; at < values.length; at += 3) {
      if (values[at] < low) low = values[at];
      if (values[at] > high) high = values[at];
    }
    [size, reach] = [Math.max(size, high - low), Math.max(reach, high, -low)];
  }
  return { array: size > 0 && reach * 2 ** -24 > size * FLOAT32_SLACK ? values : new Float32Array(values), size: 3 };
}

export function nodeWith(name: string, primitives: Primitive[]): Node {
  return createNode({ name, mesh: createMesh({ name, primitives }) });
}

/** A primitive's vertex colours times `tint`, in sRGB with alpha: four numbers a vertex. */
export function srgbColorsOf({ attributes }: Primitive, tint: readonly number[] = [1, 1, 1, 1]): Float32Array {
  const { position, color0 } = attributes;
  const colors = new Float32Array(position.array.length / 3 * 4);
  const [values, size] = color0 ? [float32Of(color0), color0.size] : [[], 0];
  for (let at = 0; at < colors.length; at++) {
    const k = at & 3, linear = clamp(tint[k] * (k < size ? values[(at >> 2) * size + k] : 1));
    colors[at] = k === 3 ? linear : linearToSrgb(linear);
  }
  return colors;
}

export function fadesByVertex({ attributes: { color0 } }: Primitive): boolean {
  return color0?.size === 4 && float32Of(color0).some((value, at) => at % 4 === 3 && value < 1);
}

/** A primitive's elements: its polygons where they still count, and otherwise its points, lines or triangles. */
export function facesOf({ mode, indices, polygons }: Primitive): { corners: IndexArray; sizes: IndexArray } {
  if (polygons?.triangles === indices) return polygons;
  return { corners: indices, sizes: new Uint8Array(indices.length / CORNERS[mode]).fill(CORNERS[mode]) };
}

/** Spells `count` numbers, each after a space, so that they read back exactly. */
export function spellNumbers(out: TextBuffer, values: ArrayLike<number>, start: number, count: number): void {
  for (let at = start; at < start + count; at++) {
    out.text(" ");
    if (Math.fround(values[at]) === values[at]) out.float32(values[at]);
    else out.text(String(values[at]));
  }
}

/** A name that can stand at the end of a line. */
export function oneLine(name: string): string {
  return name.replace(/[\p{Cc}\s]+/gu, " ").replace(/ #(?= |$)|\\ ?$/g, "_").trim();
}

/** For a format that names a picture only where something uses it. */
export function reportUnusedImages(scene: Scene, used: ReadonlySet<Image>, format: string, report: Reporter): void {
  const unused = imagesOf(scene).filter((image) => !used.has(image));
  if (unused.length === 0) return;
  const names = countedNames(unused, "image");
  report.warn("lost-texture", `${format} has no place for ${names}, which nothing shows; the pass prune removes them`);
}
