import * as v from "valibot";
import { counted, definePass, float32Of, type Pass, type Primitive } from "../../core/mod.ts";
import { demandRoomForDeltas } from "../edits/room.ts";
import { deriveNormalDeltas } from "./_normals/deltas.ts";
import { replacePrimitives, trimmed, withCornerStream } from "../edits/primitives.ts";
import { between, flag } from "../schemas.ts";
import { surfaceOf } from "../edits/joined_surface.ts";
import { withImpliedNormals } from "../edits/implied_normals.ts";
import { meshesToRework } from "../edits/pools.ts";

/** The options of `normals`. */
export interface NormalsOptions {
  /**
   * In degrees. Faces that meet at a sharper angle keep a hard edge: 0 is flat and 180 smooth. By default it is 60, and a
   * primitive whose `shading` is smooth gets the normals that it was shaded with.
   */
  creaseAngle?: number;
  /** Replaces sound normals too. */
  overwrite?: boolean;
}

/** Computes the normals that triangles lack, and those that are zero or not finite. */
export const normals: Pass<NormalsOptions> = definePass({
  name: "normals",
  description: "Compute missing or broken normals.",
  options: v.object({
    creaseAngle: v.optional(
      between(0, 180, "Degrees between faces above which an edge is hard; 0 is flat, and 60 if not given."),
    ),
    overwrite: flag(false, "Replace sound normals too."),
  }),
  async run(scene, context): Promise<void> {
    const { creaseAngle, overwrite } = context.options;
    const isWanting = (primitive: Primitive): boolean => overwrite || !hasSoundNormals(primitive);
    let changed = 0;
    for (const mesh of meshesToRework(scene, context)) {
      const results = new Map<Primitive, Primitive>();
      for (const all of [mesh.primitives, ...mesh.lods]) {
        const originals = all.filter(({ mode, indices }) => mode === "triangles" && indices.length);
        if (!originals.some(isWanting)) continue;
        demandRoomForDeltas(originals, context.limits);
        const level = originals.map(trimmed);
        const { MeshoptTangents } = await import("meshoptimizer/tangents");
        await MeshoptTangents.ready;
        const { positions, indices, starts } = surfaceOf(level);
        const computed = MeshoptTangents.generateNormals(indices, positions, 3, (creaseAngle ?? 60) * Math.PI / 180);
        const fresh = new Set<Primitive>();
        const shaded = level.map((primitive, at) => {
          if (!isWanting(primitive)) return primitive;
          const own = computed.subarray(3 * starts[at].corner, 3 * (starts[at].corner + primitive.indices.length));
          const kept = overwrite ? undefined : primitive.attributes.normal;
          const wanted = creaseAngle === undefined && !overwrite
            ? withImpliedNormals(primitive).attributes.normal
            : kept;
          settleCorners(own, primitive, wanted && float32Of(wanted));
          const result = withCornerStream(primitive, "normal", { array: own, size: 3 }, context.limits);
          if (!kept) fresh.add(result);
          results.set(originals[at], result);
          return result;
        });
        if (fresh.size && mesh.morphNames.length) deriveNormalDeltas(shaded, fresh);
      }
      replacePrimitives(mesh, (primitive) => results.get(primitive) ?? primitive);
      changed += results.size;
    }
    if (changed) context.note("computed-normals", `computed normals for ${counted(changed, "primitive")}`);
  },
});

function isSound(vectors: Float32Array, at: number): boolean {
  const squared = vectors[at] ** 2 + vectors[at + 1] ** 2 + vectors[at + 2] ** 2;
  return squared > 1e-20 && squared < Infinity;
}

function hasSoundNormals({ attributes: { normal }, indices }: Primitive): boolean {
  if (!normal) return false;
  const vectors = float32Of(normal);
  for (let at = 0; at < indices.length; at++) if (!isSound(vectors, indices[at] * 3)) return false;
  return true;
}

/** Puts back the sound normals of `kept`, and points the corners of triangles that have no area along +Y. */
function settleCorners(corners: Float32Array, { indices }: Primitive, kept: Float32Array | undefined): void {
  for (let corner = 0, at = 0; corner < indices.length; corner++, at += 3) {
    const from = indices[corner] * 3;
    if (kept && isSound(kept, from)) { for (let k = 0; k < 3; k++) corners[at + k] = kept[from + k]; }
    else if (!isSound(corners, at)) corners.set([0, 1, 0], at);
  }
}
