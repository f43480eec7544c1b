import * as v from "valibot";
import { countedNames } from "../../core/internal.ts";
import {
  type AttributeName,
  counted,
  definePass,
  float32Of,
  type Mesh,
  morphedValues,
  type Pass,
  type Primitive,
} from "../../core/mod.ts";
import { replacePrimitives, trimmed, withCornerStream } from "../edits/primitives.ts";
import { demandRoomForDeltas } from "../edits/room.ts";
import { flag } from "../schemas.ts";
import { materialsOn } from "../edits/materials_in_use.ts";
import { meshesToRework } from "../edits/pools.ts";

/** The options of `tangents`. */
export interface TangentsOptions {
  /** Replaces tangents that are there already. */
  overwrite?: boolean;
  /** Leaves out primitives whose materials have no normal map. */
  onlyMapped?: boolean;
}

type Generator = typeof import("meshoptimizer/tangents").MeshoptTangents;

/** Computes MikkTSpace tangents, from the UV set of the normal map or else the first. */
export const tangents: Pass<TangentsOptions> = definePass({
  name: "tangents",
  description: "Compute MikkTSpace tangents.",
  options: v.object({
    overwrite: flag(false, "Replace tangents that are there already."),
    onlyMapped: flag(false, "Leave out primitives whose materials have no normal map."),
  }),
  async run(scene, context): Promise<void> {
    const { overwrite, onlyMapped } = context.options;
    // The same tangents as the reference implementation, which traps on degenerate triangles and is far slower.
    const { MeshoptTangents: generator } = await import("meshoptimizer/tangents");
    await generator.ready;
    const skipped = new Set<Mesh>(), materialsOf = materialsOn(scene);
    let changed = 0;
    for (const mesh of meshesToRework(scene, context)) {
      replacePrimitives(mesh, (primitive) => {
        const { mode, indices, attributes } = primitive;
        const map = materialsOf(primitive).find(({ textures }) => textures.normal)?.textures.normal;
        const uvs: AttributeName = `uv${map?.uvSet ?? 0}`;
        if (mode !== "triangles" || !indices.length || (attributes.tangent && !overwrite)) return primitive;
        if (!map && (onlyMapped || !attributes.uv0)) return primitive;
        if (!attributes.normal || !attributes[uvs]) {
          skipped.add(mesh);
          return primitive;
        }
        demandRoomForDeltas([primitive], context.limits);
        changed++;
        const own = trimmed(primitive), array = cornerTangents(own, uvs, generator);
        return withTangentDeltas(withCornerStream(own, "tangent", { array, size: 4 }, context.limits), uvs, generator);
      });
    }
    if (changed) context.note("computed-tangents", `computed tangents for ${counted(changed, "primitive")}`);
    if (skipped.size) {
      const meshes = countedNames(skipped, "mesh", "meshes");
      context.warn(
        "skipped-tangents",
        `no normals or UVs to compute tangents from in ${meshes}; the pass normals adds normals`,
      );
    }
  },
});

function cornerTangents(
  primitive: Primitive,
  uvSet: AttributeName,
  generator: Generator,
  morphWeights?: number[],
): Float32Array {
  const [positions, normals, uvs] = (["position", "normal", uvSet] as const).map((name) =>
    morphWeights
      ? new Float32Array(morphedValues(primitive, name, morphWeights))
      : float32Of(primitive.attributes[name]!)
  );
  const indices = new Uint32Array(primitive.indices);
  const corners = generator.generateTangents(indices, positions, 3, normals, 3, uvs, 2, ["Compatible"]);
  // MikkTSpace counts V upwards, and the scene model downwards.
  for (let at = 3; at < corners.length; at += 4) corners[at] = -corners[at];
  return corners;
}

/** A target that bends the surface turns its tangents too. */
function withTangentDeltas(primitive: Primitive, uvSet: AttributeName, generator: Generator): Primitive {
  const { indices } = primitive;
  const base = primitive.attributes.tangent!.array;
  const targets = primitive.targets.map(({ tangent: _stale, ...target }, index) => {
    if (!target.position && !target.normal) return target;
    const corners = cornerTangents(primitive, uvSet, generator, primitive.targets.map((_, at) => Number(at === index)));
    const array = new Float32Array(base.length / 4 * 3);
    for (let corner = 0; corner < indices.length; corner++) {
      for (let k = 0; k < 3; k++) {
        array[indices[corner] * 3 + k] = corners[corner * 4 + k] - base[indices[corner] * 4 + k];
      }
    }
    return array.some((delta) => Math.abs(delta) > 1e-5) ? { ...target, tangent: { array, size: 3 } } : target;
  });
  return { ...primitive, targets };
}
