import { countedNames } from "../../core/internal.ts";
import { type Holds, type Node, nodesOf, type PassContext, type Scene, skinsOf } from "../../core/mod.ts";
import { carriesSomething } from "../edits/hierarchy.ts";
import { tracksOf } from "../edits/tracks.ts";

/** The nodes that hold nothing. Unlike those that fit itself empties, they are a loss when they go. */
export function markersOf(scene: Scene): Set<Node> {
  return new Set(nodesOf(scene).filter((node) => !carriesSomething(node)));
}

/** Lowers the hierarchy to the transforms that the target's nodes can have. */
export async function fitNodes(
  scene: Scene,
  format: string,
  holds: Holds,
  context: Omit<PassContext, "options">,
): Promise<void> {
  if (holds.nodes && !holds.nodes.mirroring && nodesOf(scene).some(mayMirror)) {
    (await import("./mirrors.ts")).bakeMirrors(scene, format, context);
  }
  if (!holds.nodes?.shear && nodesOf(scene).some((node) => node.matrix)) {
    (await import("./shear.ts")).decomposeMatrices(scene, format, context);
  }
}

function mayMirror({ matrix, scale }: Node): boolean {
  return matrix !== undefined || scale.some((factor) => factor < 0);
}

/** Puts every mesh on a root with no transform, and drops the nodes that nothing needs. */
export async function removeHierarchy(
  scene: Scene,
  format: string,
  markers: ReadonlySet<Node>,
  context: Omit<PassContext, "options">,
): Promise<void> {
  const { flattenHierarchy } = await import("../edits/flatten_hierarchy.ts");
  const groups = flattenHierarchy(scene, context.limits);
  if (groups.length) {
    context.note(
      "baked-transform",
      `${format} has no hierarchy; baked ${countedNames(groups, "group")} into the meshes`,
    );
  }
  const needed = new Set<unknown>(skinsOf(scene).flatMap((skin) => skin.joints));
  for (const { target } of tracksOf(scene)) needed.add(target);
  const isEmpty = (node: Node): boolean => !carriesSomething(node) && !needed.has(node) && node.children.length === 0;
  const empty = new Set<Node>();
  for (const owner of [scene, ...scene.alternates]) {
    for (const root of owner.roots.filter(isEmpty)) empty.add(root);
    owner.roots = owner.roots.filter((root) => !empty.has(root));
  }
  const lost = empty.intersection(markers);
  if (lost.size) {
    context.warn(
      "lost-node",
      `${format} has no hierarchy; dropped ${countedNames(lost, "empty node")}, which drew nothing`,
    );
  }
}
