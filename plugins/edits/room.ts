// A small file can use one mesh or one list of keys so often that a copy for each use would not fit in memory. Edits
// count what they are about to make here, against the limits of the whole job.
import {
  type Keys,
  type Limits,
  type Mesh,
  type Node,
  type Primitive,
  primitivesOf,
  type Scene,
  vertexCount,
} from "../../core/mod.ts";
import { spend, VERTICES_IN_AN_OBJECT } from "../../core/internal.ts";

/** How many plain vertices one of this primitive's counts as, with its morph targets and any unusual number of streams. */
export function weightOfVertex({ attributes, targets }: Primitive): number {
  return 1 + targets.length + (Object.keys(attributes).length >> 4);
}

/** How many plain keys a track's values count as. One key of morph weights can be very wide. */
export function weightOfKeys({ times, values }: Keys): number {
  return Math.max(times.length, Math.ceil(values.length / 4));
}

/** Counts a copy of its mesh for each of these nodes, apart from what the scene holds already. */
export function demandRoomForCopies(nodes: Iterable<Node>, limits: Limits): void {
  const held = new Set<ArrayBufferView>();
  let vertices = 0, triangles = 0;
  for (const [mesh, { length: uses }] of Map.groupBy(nodes, (node): Mesh | undefined => node.mesh)) {
    const counted = new Set<ArrayBufferView>();
    for (const primitive of mesh ? primitivesOf(mesh) : []) {
      const { indices, attributes: { position: { array } } } = primitive;
      triangles += (uses - 1) * Math.ceil(indices.length / 3);
      if (counted.has(array)) vertices += (uses - 1) * VERTICES_IN_AN_OBJECT;
      else {
        const size = Math.max(VERTICES_IN_AN_OBJECT, vertexCount(primitive) * weightOfVertex(primitive));
        vertices += (held.has(array) ? uses : uses - 1) * size;
      }
      counted.add(array);
      held.add(array);
    }
  }
  spend(limits, "vertices", vertices, "vertices in copies of instanced meshes");
  spend(limits, "triangles", triangles, "triangles in copies of instanced meshes");
}

/** Counts a copy of their keys for the tracks that share them with another. */
export function demandRoomForSharedKeys({ clips }: Pick<Scene, "clips">, limits: Limits): void {
  const held = new Set<Keys["values"]>();
  let keys = 0;
  for (const { tracks, propertyTracks = [] } of clips) {
    for (const track of [...tracks, ...propertyTracks]) {
      if (held.has(track.values)) keys += weightOfKeys(track);
      held.add(track.values);
    }
  }
  spend(limits, "keys", keys, "keys in copies for the tracks that share them");
}

/** Counts a visit to every triangle for each morph target. Up to two a vertex are free: a real surface has no more. */
export function demandRoomForDeltas(primitives: readonly Primitive[], limits: Limits): void {
  const visits = primitives.reduce((sum, primitive) => {
    const surplus = Math.max(0, primitive.indices.length / 3 - 2 * vertexCount(primitive));
    return sum + surplus * primitive.targets.filter(({ position, normal }) => position ?? normal).length;
  }, 0);
  spend(limits, "triangles", visits, "triangles to shade, counting every morph target");
}
