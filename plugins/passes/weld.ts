import * as v from "valibot";
import {
  CORNERS,
  counted,
  definePass,
  type IndexArray,
  type Pass,
  type Primitive,
  primitivesOf,
  remapVertices,
  remembered,
  vertexCount,
} from "../../core/mod.ts";
import { type Classes, classify } from "../edits/equal_vertices.ts";
import { kindOf } from "./_shared/kinds.ts";
import { adoptVertices, allStreamsOf, renumber, withoutDegenerates } from "../edits/primitives.ts";
import { between } from "../schemas.ts";
import { vertexPools } from "../edits/sharing.ts";
import { classifyNearby } from "./_weld/nearby.ts";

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
    let merged = 0, collapsed = 0;
    for (const pool of vertexPools(primitivesOf(scene))) {
      const classes = classesOf(pool[0], context.options);
      if (classes.firsts.length === classes.classOf.length) continue;
      merged += classes.classOf.length - classes.firsts.length;
      collapsed += mergeVertices(pool, classes, context.options.positionTolerance > 0);
    }
    if (merged) context.note("welded-vertices", `merged away ${counted(merged, "vertex", "vertices")}`);
    if (collapsed) {
      const elements = counted(collapsed, "triangle or line", "triangles or lines");
      context.warn("lost-primitive", `dropped ${elements} with corners within positionTolerance of each other`);
    }
  },
});

function classesOf(primitive: Primitive, options: WeldOptions): Classes {
  const streams = allStreamsOf(primitive).map(([name, attribute]) => {
    const kind = kindOf(name);
    return { name, attribute, tolerance: kind && options[`${kind}Tolerance`] || 0 };
  });
  const exact = streams.filter(({ tolerance }) => tolerance === 0).map(({ attribute }) => attribute);
  if (exact.length === streams.length) return classify(exact);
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
