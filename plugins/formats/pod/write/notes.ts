// Gathers what the reader needs to undo the writer's changes.
import type { Material, Mesh, Scene } from "../../../../core/mod.ts";
import type { Annotation } from "../shared/annotation.ts";
import type { PodScene } from "../file/document.ts";
import { isTinted } from "../shared/materials.ts";
import { channelsOf, isAnimated, keyAt, matrixAt, type Motion, staysAt } from "../shared/motion.ts";
import type { Rig } from "./rig.ts";
import type { Timeline } from "./timeline.ts";

export function annotationOf(
  scene: Scene,
  file: PodScene,
  rig: Rig,
  timeline: Timeline,
  materials: Material[],
): Annotation {
  const { author, license, description } = scene.metadata;
  const rest = rig.nodes.flatMap(({ motion, rest }, node) =>
    rest && !startsAt(motion, rest)
      ? [{ node, ...Object.fromEntries(channelsOf(rest).map(([channel, key]) => [channel, Array.from(key)])) }]
      : []
  ) as Annotation["rest"];
  const clips = timeline.spans.map(({ clip: { name, duration, extras }, first, last }) => ({
    name,
    first,
    last,
    duration,
    extras,
  }));
  return {
    name: scene.name,
    metadata: author || license || description ? { author, license, description } : undefined,
    clips: rest?.length || !timelineSaysAll(clips, file, rig) ? clips : undefined,
    rest,
    helpers: rig.nodes.flatMap(({ rest, node: owner, reversed }, node) =>
      rest ? [] : [{ node, owner: rig.numberOf(owner), reversed: reversed || undefined }]
    ),
    names: namesOf(rig),
    tinted: materials.flatMap((material, at) => isTinted(material) ? [at] : []),
  };
}

function startsAt(motion: Motion, rest: Motion): boolean {
  if ("matrix" in motion) return staysAt(keyAt(motion.matrix, "matrix", 0), "matrix", matrixAt(rest, 0));
  return channelsOf(motion).every(([channel, keys], at) =>
    staysAt(keyAt(keys, channel, 0), channel, channelsOf(rest)[at][1])
  );
}

/** Whether a reader that takes all the frames as one unnamed clip, if anything moves, gets the scene's clips. */
function timelineSaysAll(clips: NonNullable<Annotation["clips"]>, file: PodScene, rig: Rig): boolean {
  const { cameras, fps = 1 } = file;
  const moves = rig.nodes.some(({ motion }) => isAnimated(motion)) || cameras.some(({ fovFrames }) => fovFrames);
  if (clips.length !== 1) return clips.length === 0 && !moves;
  const [{ name, first, last, duration, extras }] = clips;
  const zoomsFromRest = cameras.every(({ fov = 0, fovFrames }) => staysAt([fovFrames?.[0] ?? fov], "yfov", [fov]));
  return moves && zoomsFromRest && !name && extras === undefined && first === 0 &&
    Math.abs(duration * fps - last) < 0.01;
}

/** The reader names a mesh after the first node that draws it, and a camera or light after its own. */
function namesOf(rig: Rig): Annotation["names"] {
  const named = new Set<Mesh>();
  return rig.nodes.flatMap(({ node: owner, geometry, lens }, node) => {
    const mesh = geometry && !named.has(owner.mesh!) ? owner.mesh : undefined;
    if (mesh) named.add(mesh);
    const name = (mesh ?? lens)?.name;
    return name && name !== owner.name ? [{ node, name }] : [];
  });
}
