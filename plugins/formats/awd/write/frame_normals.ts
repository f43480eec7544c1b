// Vertex frames hold only positions, and Away3D derives their normals.
import { smoothNormals } from "../../../../core/geometry/smooth_normals.ts";
import { counted, type Mesh, morphedValues, type Primitive, quote, type Reporter } from "../../../../core/mod.ts";

/** The cosine of about one degree. */
const SAME_DIRECTION = 0.9998;

/** Warns when a morph target of one of the meshes has normals other than those that Away3D will derive. */
export function reportFrameNormals(meshes: Iterable<Mesh>, reporter: Reporter): void {
  const reshaded = [...new Set(meshes)].filter(({ primitives }) => primitives.some(hasOwnNormals));
  if (reshaded.length === 0) return;
  const which = `${counted(reshaded.length, "mesh", "meshes")}, such as ${quote(reshaded[0].name)}`;
  reporter.warn("lost-attribute", `AWD's vertex clips hold no normals; derived ones replace those of ${which}`);
}

function hasOwnNormals(part: Primitive): boolean {
  if (!part.attributes.normal) return false;
  return part.targets.some((_, target) => {
    const weights = part.targets.map((_, at) => Number(at === target));
    const own = morphedValues(part, "normal", weights);
    const derived = smoothNormals(morphedValues(part, "position", weights), part.indices);
    for (let at = 0; at < own.length; at += 3) {
      const lengths = Math.hypot(own[at], own[at + 1], own[at + 2]) *
        Math.hypot(derived[at], derived[at + 1], derived[at + 2]);
      const dot = own[at] * derived[at] + own[at + 1] * derived[at + 1] + own[at + 2] * derived[at + 2];
      // Too short a normal is the rounding of none at all.
      if (lengths > 1e-3 && dot < SAME_DIRECTION * lengths) return true;
    }
    return false;
  });
}
