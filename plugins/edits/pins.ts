// Native data with `pins` depends on things that no pass can see, so passes leave what it touches alone.
import { countedNames } from "../../core/internal.ts";
import {
  counted,
  createNode,
  type Item,
  type Mesh,
  meshesOf,
  type Node,
  nodesOf,
  type Primitive,
  primitivesOf,
  remembered,
  type Reporter,
  type Scene,
  type Trs,
} from "../../core/mod.ts";
import { allItemsOf, hasNative, pointedAtBy } from "./native_pointers.ts";

export interface Pins {
  /** What is not pruned, joined or moved: the data's owners, what it points at, and their meshes and nodes. */
  placed: Set<object>;
  /** The primitives whose vertices and storage stay: those that own such data, or whose mesh or node does. */
  frozen: Set<Primitive>;
}

const hasPins = ({ native }: Partial<Item>): boolean => native?.some(({ pins }) => pins) ?? false;

export function pinsOf(scene: Scene): Pins {
  if (!hasNative(scene, ({ pins }) => pins)) return { placed: new Set(), frozen: new Set() };
  const items = allItemsOf(scene), owners = [...items].filter(hasPins);
  const [placed, frozen] = [new Set<object>(owners), new Set<Primitive>()];
  const data = owners.map(({ native }) => ({ native: native!.filter(({ pins }) => pins) }));
  for (const target of pointedAtBy(data, items)) if (items.has(target)) placed.add(target);
  const users = Map.groupBy(nodesOf(scene), ({ mesh }) => mesh);
  for (const mesh of meshesOf(scene)) {
    const [primitives, nodes] = [primitivesOf(mesh), users.get(mesh) ?? []];
    const isFrozen = hasPins(mesh) || nodes.some(hasPins);
    for (const primitive of primitives) if (isFrozen || hasPins(primitive)) frozen.add(primitive);
    const group = [mesh, ...primitives, ...nodes];
    if (group.some((item) => placed.has(item))) { for (const item of group) placed.add(item); }
  }
  return { placed, frozen };
}

/** The meshes whose vertices a pass may change. A note names the others. */
export function editableMeshes(scene: Scene, reporter?: Reporter): Mesh[] {
  const { frozen } = pinsOf(scene);
  const isFrozen = (mesh: Mesh): boolean => frozen.size > 0 && primitivesOf(mesh).some((part) => frozen.has(part));
  const { kept, editable = [] } = Object.groupBy(meshesOf(scene), (mesh) => isFrozen(mesh) ? "kept" : "editable");
  if (kept) {
    const meshes = countedNames(kept, "mesh", "meshes");
    reporter?.note("kept-pinned", `left the vertices of ${meshes} alone, since native data depends on them`);
  }
  return editable;
}

/** The primitives of `editableMeshes`. */
export function editablePrimitives(scene: Scene, reporter?: Reporter): Primitive[] {
  return editableMeshes(scene, reporter).flatMap((mesh) => primitivesOf(mesh));
}

/**
 * No pass can restate pinned data in another space, so a scene that has some is transformed by new roots instead.
 * Returns whether it was.
 */
export function transformByNewRoots(scene: Scene, transform: Partial<Trs>, reporter: Reporter): boolean {
  const { placed } = pinsOf(scene);
  if (!nodesOf(scene).some((node) => placed.has(node))) return false;
  // Scenes may share some roots and not others.
  const wrappers = new Map<Node, Node>();
  for (const owner of [scene, ...scene.alternates]) {
    owner.roots = owner.roots.map((root) =>
      remembered(
        wrappers,
        root,
        () => createNode({ name: root.name && `${root.name}_space`, children: [root], ...transform }),
      )
    );
  }
  reporter.note(
    "added-node",
    `put the transform in ${counted(wrappers.size, "new root")}, since native data pins the scene`,
  );
  return true;
}
