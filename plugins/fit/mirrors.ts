import { countedNames } from "../../core/internal.ts";
import {
  compose,
  determinant,
  type Mesh,
  multiply,
  type Node,
  poseOf,
  type Reporter,
  type Scene,
  skinsOf,
} from "../../core/mod.ts";
import { MatrixBaker } from "../edits/bake_matrix.ts";
import { detachMeshes } from "../edits/hierarchy.ts";
import { mapPrimitives } from "../edits/primitives.ts";
import { tracksOf } from "../edits/tracks.ts";

const MIRROR = compose({ scale: [-1, 1, 1] });

/** Gives each mirrored node a mirrored copy of its mesh, under a second mirror that cancels the first. */
export function bakeMirrors(scene: Scene, format: string, report: Reporter): void {
  const mirrored = [...poseOf(scene).world].filter(([node, world]) => node.mesh && determinant(world) < 0)
    .map(([node]) => node);
  if (mirrored.length === 0) return;
  const scaleMatters = new Set<unknown>(skinsOf(scene).flatMap((skin) => skin.joints));
  for (const { property, target } of tracksOf(scene)) if (property === "scale") scaleMatters.add(target);
  const isBusy = (node: Node): unknown => node.children.length || node.camera || node.light || scaleMatters.has(node);
  const holders = detachMeshes(scene, mirrored.filter(isBusy));
  const baker = new MatrixBaker(MIRROR);
  const copies = new Map<Mesh, Mesh>();
  for (const node of mirrored) {
    const holder = holders.get(node) ?? node;
    if (holder !== node) node.children.push(holder);
    if (holder.matrix) holder.matrix = multiply(holder.matrix, MIRROR);
    else holder.scale = [-holder.scale[0], holder.scale[1], holder.scale[2]];
    const mesh = holder.mesh!;
    if (!copies.has(mesh)) copies.set(mesh, mapPrimitives(mesh, (primitive) => baker.rebound(primitive)));
    holder.mesh = copies.get(mesh);
  }
  const nodes = countedNames(mirrored, "node");
  report.note("baked-transform", `${format} cannot mirror a mesh; baked the mirror into the vertices of ${nodes}`);
}
