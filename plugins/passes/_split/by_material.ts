import { KEYS_IN_A_TRACK, spend, VERTICES_IN_AN_OBJECT } from "../../../core/internal.ts";
import {
  createNode,
  type Limits,
  type Mesh,
  meshesOf,
  type Node,
  nodesOf,
  type Primitive,
  primitivesOf,
  type Scene,
} from "../../../core/mod.ts";
import { pinsOf } from "../../edits/pins.ts";
import { propertyTracksOf, tracksOf } from "../../edits/tracks.ts";

/** Gives each material of a mesh that has several a mesh of its own, on a new child node. Returns the nodes added. */
export function splitByMaterial(scene: Scene, limits: Limits): number {
  const { placed } = pinsOf(scene);
  const pieces = new Map(meshesOf(scene).map((mesh) => [mesh, placed.has(mesh) ? [mesh] : piecesOf(mesh)]));
  const heirCount = ({ mesh }: Node): number => mesh && pieces.get(mesh)!.length > 1 ? pieces.get(mesh)!.length : 0;
  const nodes = nodesOf(scene).reduce((sum, node) => sum + heirCount(node), 0);
  const tracks = [...tracksOf(scene), ...propertyTracksOf(scene)].reduce(
    (sum, track) => sum + (track.property === "weights" || track.property === "visible" ? heirCount(track.target) : 0),
    0,
  );
  spend(limits, "vertices", nodes * VERTICES_IN_AN_OBJECT, "room for a node for each material of each instance");
  spend(limits, "keys", tracks * KEYS_IN_A_TRACK, "room for the tracks of a node for each material");
  const heirs = new Map<Node, Node[]>();
  for (const node of nodesOf(scene)) {
    const meshes = node.mesh && pieces.get(node.mesh)!;
    if (!meshes || meshes.length < 2) continue;
    const { visible, weights } = node;
    const children = meshes.map((mesh) => createNode({ name: mesh.name, mesh, visible, ...(weights && { weights }) }));
    heirs.set(node, children);
    node.children = node.children.concat(children);
    delete node.mesh;
    delete node.weights;
  }
  scene.spareMeshes = scene.spareMeshes.flatMap((mesh) => pieces.get(mesh)!);
  for (const clip of scene.clips) {
    clip.tracks = clip.tracks.flatMap((track) =>
      track.property === "weights" && heirs.has(track.target)
        ? heirs.get(track.target)!.map((target) => ({ ...track, target }))
        : track
    );
    clip.propertyTracks &&= clip.propertyTracks.flatMap((track) =>
      track.property === "visible" && heirs.has(track.target)
        ? heirs.get(track.target)!.map((target) => ({ ...track, target }))
        : track
    );
  }
  return nodes;
}

function piecesOf(mesh: Mesh): Mesh[] {
  const materials = [...new Set(primitivesOf(mesh).map(({ material }) => material))];
  if (materials.length < 2) return [mesh];
  const levels = [mesh.primitives, ...mesh.lods].map((level) => Map.groupBy(level, ({ material }) => material));
  return materials.map((material, number) => {
    const [primitives, ...lods] = levels.map((level): Primitive[] => level.get(material) ?? []);
    const name = `${mesh.name || "mesh"}_${material?.name || number}`;
    return { ...mesh, name, primitives, lods, morphNames: [...mesh.morphNames] };
  });
}
