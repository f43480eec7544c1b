// Lights and cameras as they stand at one moment, and the places that they are judged from.
import type { Vec3 } from "../math/types.ts";
import type { Camera, Clip, Light, Node, Scene } from "../scene/model.ts";
import { poseOf } from "../scene/pose.ts";
import { withProperty } from "../scene/properties.ts";
import { sampleTrack } from "../scene/sample.ts";
import { descendantsOf } from "../scene/walk.ts";
import type { Surface } from "./surface.ts";

/** A light or a camera in the scene's space. */
export interface Placed<Optic> {
  optic: Optic;
  node: Node;
  position: Vec3;
  forward: Vec3;
  up: Vec3;
}

export interface Optics {
  lights: Placed<Light>[];
  cameras: Placed<Camera>[];
}

export const between = (from: Vec3, to: Vec3): Vec3 => [to[0] - from[0], to[1] - from[1], to[2] - from[2]];

export const distanceOf = (a: Vec3, b: Vec3): number =>
  Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);

export const opticNodesOf = (scene: Scene): Node[] =>
  descendantsOf(scene.roots).filter((node) => node.light ?? node.camera);

/** The lights and cameras of `nodes`, at rest or `time` seconds into `clip`. */
export function opticsAt(scene: Scene, nodes: readonly Node[], clip?: Clip, time: number = 0): Optics {
  const { world } = poseOf(scene, clip, time);
  const moved = new Map<object, object>(
    nodes.flatMap(({ light, camera }) => [light, camera])
      .filter((optic) => optic !== undefined).map((optic) => [optic, optic]),
  );
  for (const track of [...clip?.tracks ?? [], ...clip?.propertyTracks ?? []]) {
    const before = moved.get(track.target);
    if (!before) continue;
    moved.set(track.target, withProperty(before, track.property, sampleTrack(track, Math.min(time, clip!.duration))));
  }
  const place = <Optic extends object>(node: Node, optic?: Optic): Placed<Optic>[] => {
    if (!optic) return [];
    const m = world.get(node)!;
    const axis = (at: number, sign: number): Vec3 => {
      const factor = sign / Math.hypot(m[at], m[at + 1], m[at + 2]);
      return [m[at] * factor || 0, m[at + 1] * factor || 0, m[at + 2] * factor || 0];
    };
    const position: Vec3 = [m[12], m[13], m[14]];
    return [{ optic: moved.get(optic) as Optic, node, position, forward: axis(8, -1), up: axis(4, 1) }];
  };
  return {
    lights: nodes.flatMap((node) => place(node, node.light)),
    cameras: nodes.flatMap((node) => place(node, node.camera)),
  };
}

/** Up to about `most` middles of triangles of each surface, evenly spread over their numbers. */
export function landmarksOf(surfaces: readonly Surface[], most: number): Vec3[] {
  return surfaces.flatMap(({ corners, positions, drawOf }) =>
    Array.from({ length: Math.min(most, drawOf.length) }, (_, at): Vec3 => {
      const first = Math.floor((at + 0.5) * Math.max(1, drawOf.length / most)) * 3;
      const mean = (k: number): number =>
        [0, 1, 2].reduce((sum, corner) => sum + positions[corners[first + corner] * 3 + k] / 3, 0);
      return [mean(0), mean(1), mean(2)];
    })
  );
}

/** How far the landmarks are from a position: the least, the median and the most. All are 1 when there are none. */
export function rangesOf(position: Vec3, landmarks: readonly Vec3[]): [number, number, number] {
  const distances = Float64Array.from(landmarks, (landmark) => distanceOf(position, landmark)).filter(Boolean).sort();
  return [distances[0] ?? 1, distances[distances.length >> 1] ?? 1, distances.at(-1) ?? 1];
}
