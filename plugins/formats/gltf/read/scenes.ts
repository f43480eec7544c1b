import { type AlternateScene, descendantsOf, type Node, type Scene } from "../../../../core/mod.ts";
import { sceneNumber, unplacedNodes } from "../native.ts";
import type { Fields } from "../file/fields.ts";
import type { Hierarchy } from "./nodes.ts";
import type { Source } from "./source.ts";

/** Fills in the roots of every scene, and those of nodes that are in none. Returns the file's scenes. */
export function arrangeScenes(scene: Scene, source: Source, { nodes, tops, skins }: Hierarchy): AlternateScene[] {
  const entries = source.root.objects("scenes");
  const trees = nodes.filter((node): node is Node => node !== undefined && tops.get(node) === node);
  if (entries.length === 0) {
    scene.roots = trees;
    return [];
  }
  const main = source.root.reference("scene", entries) ?? entries[0];

  const rootsOf = (fields: Fields): Node[] => {
    const listed = fields.references("nodes", nodes) as Node[];
    if (listed.some((node) => tops.get(node) !== node)) {
      source.warn("mended-values", "replaced child nodes listed by # with their roots", "scene", fields.pointer);
    }
    return [...new Set(listed.map((node) => tops.get(node)!))];
  };
  scene.roots = skins.some(Boolean) ? withJoints(rootsOf(main), tops) : rootsOf(main);
  source.annotations.apply(scene, main);
  scene.alternates = entries.filter((fields) => fields !== main)
    .map((fields) => source.annotations.apply({ name: "", roots: rootsOf(fields) }, fields));
  const scenes = scene.alternates.toSpliced(entries.indexOf(main), 0, scene);
  if (main !== entries[0]) sceneNumber.set(scene, entries.indexOf(main));

  const placed = new Set([scene, ...scene.alternates].flatMap(({ roots }) => roots));
  const unplaced: AlternateScene = { name: "", roots: trees.filter((node) => !placed.has(node)) };
  unplacedNodes.set(unplaced, true);
  if (unplaced.roots.length) scene.alternates.push(unplaced);
  return scenes;
}

/** Some exporters leave the skeleton out of the scene that draws its skin. */
function withJoints(roots: Node[], tops: Map<Node, Node>): Node[] {
  const meshes = new Set(descendantsOf(roots).map(({ mesh }) => mesh));
  const skins = new Set([...meshes].flatMap((mesh) => mesh?.primitives.map(({ skin }) => skin) ?? []));
  return [
    ...new Set(
      roots.concat([...skins].flatMap((skin) => skin?.joints.flatMap((joint) => tops.get(joint) ?? []) ?? [])),
    ),
  ];
}
