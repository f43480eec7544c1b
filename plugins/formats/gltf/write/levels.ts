// MSFT_lod replaces a whole node, so each level of a mesh gets a node that lies in no scene.
import { countedNames } from "../../../../core/internal.ts";
import {
  type AlternateScene,
  counted,
  type Mesh,
  type Node,
  nodesOf,
  type Scene,
  type WriteContext,
} from "../../../../core/mod.ts";
import { isObject, keptExtensionsOf, levelNames, unplacedNodes } from "../native.ts";
import { LOD } from "../shared/extension_table.ts";
import { childFor, posedNodes, redirectTracks, spendOnCarriers } from "./carriers.ts";

const COVERAGE = "MSFT_screencoverage";

/** Turns the levels of the `detailed` meshes into nodes, and returns those that stand in for each node. */
export function spreadLevels(
  scene: Scene,
  detailed: Mesh[],
  pinned: ReadonlySet<object>,
  context: WriteContext<unknown>,
): Map<Node, Node[]> {
  const levels = new Map<Node, Node[]>();
  const coarser = new Map<Mesh | undefined, Mesh[]>(detailed.map((mesh) => [
    mesh,
    mesh.lods.map((primitives, at) => {
      const name = levelNames.get(mesh)?.[at]?.mesh ?? levelName(mesh.name, at);
      return { name, primitives, lods: [], morphNames: mesh.morphNames, extras: mesh.extras };
    }),
  ]));
  const posed = posedNodes(scene);
  const carriers = new Map<Node, Node[]>();
  const bare = scene.spareMeshes.filter((mesh) => coarser.has(mesh));
  const users = nodesOf(scene).filter(({ mesh }) => coarser.has(mesh));
  spendOnCarriers(scene, users, ({ mesh }) => mesh!.lods.length, context.limits);
  for (const node of users) {
    const mesh = node.mesh!;
    const isPlain = node.children.length === 0 && !node.camera && !node.light && !posed.has(node);
    if ((!isPlain && pinned.has(node)) || keptExtensionsOf(node).some(({ name }) => name === LOD)) {
      bare.push(mesh);
      continue;
    }
    const owner = isPlain ? node : childFor(node);
    if (!isPlain) {
      [node.mesh, node.children] = [undefined, [...node.children, owner]];
      // Engines look for the switching distances on the node that has the levels.
      if (isObject(node.extras) && COVERAGE in node.extras) owner.extras = { [COVERAGE]: node.extras[COVERAGE] };
    }
    const { translation, rotation, scale } = owner;
    const standIns = coarser.get(mesh)!.map((level, at) => {
      const name = levelNames.get(mesh)?.[at]?.node ?? levelName(node.name, at);
      return { ...childFor(owner), name, mesh: level, translation, rotation, scale };
    });
    levels.set(owner, standIns);
    carriers.set(node, [owner, ...standIns]);
  }
  for (const mesh of detailed) mesh.lods = [];
  redirectTracks(scene, carriers);
  const unplaced: AlternateScene = { name: "", roots: [...levels.values()].flat() };
  unplacedNodes.set(unplaced, true);
  scene.alternates = [...scene.alternates, unplaced];

  const added = [...carriers].filter(([node, [owner]]) => node !== owner).length;
  if (added) {
    context.note("added-node", `added ${counted(added, "child node")} to draw meshes: a level replaces a whole node`);
  }
  if (bare.length) {
    const meshes = countedNames(new Set(bare), "mesh", "meshes");
    context.warn("lost-lod", `no node is free to hold the levels of ${meshes}; only the most detailed is drawn`);
  }
  return levels;
}

const levelName = (name: string, at: number): string => name && `${name}_lod${at + 1}`;
