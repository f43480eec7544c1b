// Morph targets as parameters. A face has one parameter at most, and each of its corners a place at that one's maximum.
import { countedNames } from "../../../../core/internal.ts";
import {
  arrayLike,
  compactVertices,
  CORNERS,
  descendantsOf,
  type Mesh,
  type Node,
  type Primitive,
  type Scene,
  streamsOf,
  valuesOf,
} from "../../../../core/mod.ts";
import { applyMorphs } from "../../../edits/morphs.ts";
import { NONE } from "../file/document.ts";
import { PARAMETER, PARAMETER_NAMES } from "../native.ts";
import type { Lowering } from "./lowering.ts";

/** Leaves the scene without morph targets. Those that were parameters before become such again unasked. */
export function lowerMorphs(scene: Scene, context: Lowering["context"]): void {
  const morphing = descendantsOf(scene.roots).filter(({ mesh }) => mesh?.morphNames.length);
  const former = new Set(PARAMETER_NAMES.get(scene));
  const wereParameters = ({ morphNames }: Mesh): boolean => morphNames.every((name) => former.has(name));
  const unwanted = new Set(morphing.filter(({ mesh }) => !context.options.parameters && !wereParameters(mesh!)));
  const lost = applyMorphs(scene, [...unwanted], context.limits);
  if (lost) context.warn("lost-morph", `dropped ${lost}, so the shape at rest remains; m3d:parameters keeps targets`);
  for (const node of morphing) if (!unwanted.has(node)) stretchFaces(scene, node, context);
}

function stretchFaces(scene: Scene, node: Node, context: Lowering["context"]): void {
  const mesh = node.mesh!, { weights = [] } = node;
  const { owners, overlapping } = shareFaces(mesh);
  const which = countedNames([mesh], "mesh", "meshes");
  if (overlapping.length) {
    const names = countedNames(overlapping.map((target) => ({ name: mesh.morphNames[target] })), "morph target");
    context.warn(
      "lost-morph",
      `a face has one parameter; dropped ${names} of ${which}, whose faces an earlier one moves`,
    );
  }
  const changes = mesh.primitives.flatMap(({ targets }) => targets.flatMap(streamsOf));
  if (changes.some(([name, delta]) => name !== "position" && valuesOf(delta).some((value) => Math.abs(value) > 1e-6))) {
    context.warn(
      "lost-morph",
      `parameters move only positions, so ${which} will keep the shading that it has at rest`,
    );
  }
  applyMorphs(scene, [node], context.limits);
  const primitives = node.mesh!.primitives.flatMap((resting, at) => {
    const { targets } = mesh.primitives[at], used = new Set(owners[at]);
    return Array.from(used, (target) => {
      const targeted = { ...resting, targets: target === NONE ? [] : [targets[target]] };
      const part = used.size === 1 ? targeted : facesOwnedBy(target, owners[at], targeted);
      if (target !== NONE) {
        const { position } = part.attributes, rest = valuesOf(position), delta = valuesOf(part.targets[0].position!);
        const remainder = 1 - (weights[target] ?? 0), maxima = rest.map((value, k) => value + remainder * delta[k]);
        PARAMETER.set(part, { name: mesh.morphNames[target], positions: position.array, maxima });
      } else if (PARAMETER.get(part)?.maxima) PARAMETER.set(part, undefined);
      return { ...part, targets: [] };
    });
  });
  node.mesh = { ...node.mesh!, primitives };
}

/** For each face of each primitive, the target that moves it. One that shares a face would tear, so it gets none. */
function shareFaces({ primitives, morphNames }: Mesh): { owners: Int32Array[]; overlapping: number[] } {
  const owners = primitives.map(({ indices, mode }) => new Int32Array(indices.length / CORNERS[mode]).fill(NONE));
  const overlapping = [...morphNames.keys()].filter((target) => {
    const moved = primitives.map((primitive) => facesMoved(primitive, target, morphNames[target]));
    if (moved.some((faces, at) => faces?.some((moves, face) => moves && owners[at][face] !== NONE))) return true;
    moved.forEach((faces, at) => faces?.forEach((moves, face) => moves && (owners[at][face] = target)));
    return false;
  });
  return { owners, overlapping };
}

function facesMoved(primitive: Primitive, target: number, name: string): Uint8Array | undefined {
  const { indices, mode, targets } = primitive, { position } = targets[target];
  if (!position) return undefined;
  const delta = valuesOf(position), faces = new Uint8Array(indices.length / CORNERS[mode]);
  const own = PARAMETER.get(primitive);
  if (own?.name === name && own.positions.length === delta.length) return faces.fill(1);
  for (let at = 0; at < indices.length; at++) {
    const first = indices[at] * 3;
    if (delta[first] || delta[first + 1] || delta[first + 2]) faces[Math.floor(at / CORNERS[mode])] = 1;
  }
  return faces;
}

function facesOwnedBy(target: number, owners: Int32Array, primitive: Primitive): Primitive {
  const { indices, mode } = primitive, picked = arrayLike(indices, indices.length);
  let length = 0;
  for (let at = 0; at < indices.length; at++) {
    if (owners[Math.floor(at / CORNERS[mode])] === target) picked[length++] = indices[at];
  }
  return compactVertices(primitive, picked.subarray(0, length));
}
