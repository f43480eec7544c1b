import * as v from "valibot";
import {
  type Attribute,
  CORNERS,
  counted,
  definePass,
  type IndexArray,
  type Pass,
  type Primitive,
  remapVertices,
  remembered,
  vertexCount,
} from "../../core/mod.ts";
import { type Classes, classifyRepeats } from "../edits/equal_vertices.ts";
import { kindOf } from "./_shared/kinds.ts";
import { adoptVertices, allStreamsOf, renumber, withoutDegenerates } from "../edits/primitives.ts";
import { between } from "../schemas.ts";
import { classifyNearby } from "./_weld/nearby.ts";
import { sparingStream } from "./_weld/spared.ts";
import { impliedNormalsOf, impliesNormals } from "../edits/implied_normals.ts";
import { editablePrimitives } from "../edits/pins.ts";
import { drawingDifferently, poolsToRework, readyPrimitives } from "../edits/pools.ts";

/** The options of `weld`: how far each component may differ, in a stream and its morph deltas. All default to 0. */
export interface WeldOptions {
  /** For positions, in the mesh's own units. */
  positionTolerance?: number;
  /** For normals and tangents. */
  normalTolerance?: number;
  /** For UVs. */
  uvTolerance?: number;
  /** For colours. */
  colorTolerance?: number;
  /** For skin weights. The joints must be the same. */
  weightTolerance?: number;
}

const tolerance = (streams: string): v.OptionalSchema<v.GenericSchema<number>, number> =>
  v.optional(between(0, Infinity, `How far a component of ${streams} may differ.`), 0);

/** Merges the vertices of a primitive that are the same in every stream and morph target. */
export const weld: Pass<WeldOptions> = definePass({
  name: "weld",
  description: "Merge vertices that are the same in every attribute and morph target.",
  options: v.object({
    positionTolerance: tolerance("positions"),
    normalTolerance: tolerance("normals and tangents"),
    uvTolerance: tolerance("UVs"),
    colorTolerance: tolerance("colours"),
    weightTolerance: tolerance("skin weights"),
  }),
  run(scene, context): void {
    let merged = 0, collapsed = 0, spared = 0;
    const primitives = editablePrimitives(scene, context);
    // Each of those has normals of its own over the whole pool.
    if (primitives.some(impliesNormals)) readyPrimitives(scene, context);
    for (const pool of poolsToRework(primitives, context)) {
      let classes = classesOf(pool, context.options);
      const sparing = classes && context.options.positionTolerance > 0 &&
        sparingStream(drawingDifferently(pool), classes);
      if (sparing) [classes, spared] = [classesOf(pool, context.options, sparing), spared + 1];
      if (!classes || classes.firsts.length === classes.classOf.length) continue;
      merged += classes.classOf.length - classes.firsts.length;
      collapsed += mergeVertices(pool, classes, context.options.positionTolerance > 0);
    }
    if (merged) context.note("welded-vertices", `merged away ${counted(merged, "vertex", "vertices")}`);
    if (spared) {
      context.note(
        "kept-detail",
        `kept the parts of ${counted(spared, "primitive")} that positionTolerance would erase`,
      );
    }
    if (collapsed) {
      const elements = counted(collapsed, "triangle or line", "triangles or lines");
      context.warn("lost-primitive", `dropped ${elements} with corners within positionTolerance of each other`);
    }
  },
});

/** Vertices that differ in `apart` never merge. Undefined when none do. */
function classesOf(pool: Primitive[], options: WeldOptions, apart?: Attribute): Classes | undefined {
  const [primitive] = pool, all = allStreamsOf(primitive);
  for (const smooth of drawingDifferently(pool.filter(impliesNormals))) all.push(["normal", impliedNormalsOf(smooth)]);
  if (apart) all.push(["custom:apart", apart]);
  const streams = all.map(([name, attribute]) => {
    const kind = kindOf(name);
    return { name, attribute, tolerance: kind && options[`${kind}Tolerance`] || 0 };
  });
  const exact = streams.filter(({ tolerance }) => tolerance === 0).map(({ attribute }) => attribute);
  if (exact.length === streams.length) return classifyRepeats(exact);
  const loose = streams.filter(({ tolerance }) => tolerance > 0)
    .sort((a, b) => Number(b.name === "position") - Number(a.name === "position"));
  return classifyNearby(exact, loose, vertexCount(primitive));
}

/** Returns how many elements it dropped. */
function mergeVertices(pool: Primitive[], { classOf, firsts }: Classes, dropsCollapsed: boolean): number {
  const welded = remapVertices(pool[0], firsts, pool[0].indices);
  const known = new Map<IndexArray, IndexArray>();
  const renumbered = (old: IndexArray): IndexArray =>
    remembered(known, old, () => renumber(old, classOf, firsts.length));
  let collapsed = 0;
  for (const primitive of pool) {
    const { indices: old, polygons, mode } = primitive;
    const all = renumbered(old);
    const indices = dropsCollapsed ? withoutDegenerates({ mode, indices: all }) : all;
    collapsed += (all.length - indices.length) / CORNERS[mode];
    adoptVertices(primitive, welded, indices);
    if (polygons?.triangles === old && indices === all) {
      primitive.polygons = { sizes: polygons.sizes, corners: renumbered(polygons.corners), triangles: indices };
    }
  }
  return collapsed;
}
