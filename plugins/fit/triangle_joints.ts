import { tidyInfluences } from "../../core/geometry/mod.ts";
import { countedNames } from "../../core/internal.ts";
import {
  counted,
  type Mesh,
  meshesOf,
  type Primitive,
  primitivesOf,
  type Reporter,
  type Scene,
  valuesOf,
} from "../../core/mod.ts";

/** Drops the lightest influences of each triangle that bends on more than `limit` joints. Weights must be tidy. */
export function fitTriangleJoints(scene: Scene, format: string, limit: number, report: Reporter): void {
  const cut = new Set<Mesh>();
  for (const mesh of meshesOf(scene)) {
    const skinned = primitivesOf(mesh).filter(({ skin }) => skin);
    // Vertices with equal influences change alike, or seams would open.
    const kept = new Map<string, number>();
    for (const primitive of skinned) findCuts(primitive, limit, kept);
    if (kept.size === 0) continue;
    for (const primitive of skinned) applyCuts(primitive, kept);
    cut.add(mesh);
  }
  if (cut.size === 0) return;
  const meshes = countedNames(cut, "mesh", "meshes");
  report.warn(
    "lost-influences",
    `${format} has ${
      counted(limit, "joint")
    } on a triangle; dropped the lightest in ${meshes}, which will bend a little differently`,
  );
}

function influenceKey({ attributes: { joints, weights } }: Primitive, vertex: number): string {
  const [start, end] = [vertex * joints!.size, (vertex + 1) * joints!.size];
  return `${joints!.array.subarray(start, end)} ${weights!.array.subarray(start, end)}`;
}

/** Enters in `kept` how many influences the vertices of crowded triangles may keep. Each keeps its heaviest. */
function findCuts(primitive: Primitive, limit: number, kept: Map<string, number>): void {
  const { mode, indices, attributes } = primitive;
  const { array: joints, size } = attributes.joints!;
  if (mode !== "triangles" || 3 * size <= limit) return;
  const weights = valuesOf(attributes.weights!);
  const used = new Set<number>();
  const counts = [0, 0, 0];
  for (let first = 0; first < indices.length; first += 3) {
    for (counts.fill(size);;) {
      used.clear();
      let [lightest, least] = [-1, Infinity];
      for (let corner = 0; corner < 3; corner++) {
        const start = indices[first + corner] * size;
        while (counts[corner] > 1 && !(weights[start + counts[corner] - 1] > 0)) counts[corner]--;
        for (let k = 0; k < counts[corner]; k++) used.add(joints[start + k]);
        const last = weights[start + counts[corner] - 1];
        if (counts[corner] > 1 && last < least) [lightest, least] = [corner, last];
      }
      if (used.size <= limit || lightest < 0) break;
      const key = influenceKey(primitive, indices[first + lightest]);
      kept.set(key, Math.min(kept.get(key) ?? size, --counts[lightest]));
    }
  }
}

function applyCuts(primitive: Primitive, kept: ReadonlyMap<string, number>): void {
  const weights = primitive.attributes.weights!;
  const { size } = weights;
  const array = weights.array.slice();
  for (let vertex = 0; vertex * size < array.length; vertex++) {
    array.fill(0, vertex * size + (kept.get(influenceKey(primitive, vertex)) ?? size), (vertex + 1) * size);
  }
  const attributes = { ...primitive.attributes, weights: { ...weights, array } };
  primitive.attributes = tidyInfluences({ ...primitive, attributes }).primitive.attributes;
}
