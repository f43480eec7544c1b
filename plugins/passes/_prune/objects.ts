// Each function removes one kind of unused object, and returns how many.
import { partitionPrimitive } from "../../../core/geometry/partition.ts";
import {
  type Item,
  type Material,
  meshesOf,
  type Node,
  nodesOf,
  primitivesOf,
  type Scene,
  skinsOf,
  texturesOf,
} from "../../../core/mod.ts";
import { editSiblings } from "../../edits/hierarchy.ts";
import { allItemsOf, hasNative, isAnnotated, mapNativePointers } from "../../edits/native_pointers.ts";
import { narrowSkins } from "../../edits/palettes.ts";
import { replacePrimitives } from "../../edits/primitives.ts";
import { allMaterialsOf } from "../../edits/materials_in_use.ts";
import { pinsOf } from "../../edits/pins.ts";
import { propertyTracksOf, removeTracks, tracksOf } from "../../edits/tracks.ts";

/** What the native data of all objects but `doubtful` ones points at, directly or through those. */
function pinnedByNative(scene: Scene, doubtful: Iterable<object> = []): Set<object> {
  if (!hasNative(scene, ({ redundant, pins }) => !redundant || pins)) return new Set();
  const items = allItemsOf(scene), pinned = pinsOf(scene).placed;
  const waiting = new Set(doubtful).difference(pinned);
  for (let owners = [...items.difference(waiting)]; owners.length;) {
    const reached: Partial<Item>[] = [];
    const meaningful = owners.map(({ native }) => ({ native: native?.filter(({ redundant }) => !redundant) }));
    mapNativePointers(meaningful, items, (target) => {
      if (waiting.delete(target)) reached.push(target);
      pinned.add(target);
      return target;
    });
    owners = reached;
  }
  return pinned;
}

/** Spare meshes, and those that draw nothing. */
export function pruneMeshes(scene: Scene): number {
  const before = meshesOf(scene);
  const pinned = pinnedByNative(scene, scene.spareMeshes);
  scene.spareMeshes = scene.spareMeshes.filter((mesh) => pinned.has(mesh));
  for (const mesh of before) {
    replacePrimitives(mesh, (part) => part.indices.length || isAnnotated(part) || pinned.has(part) ? part : []);
  }
  for (const node of nodesOf(scene)) {
    if (!node.mesh || primitivesOf(node.mesh).length || isAnnotated(node.mesh) || pinned.has(node.mesh)) continue;
    delete node.mesh;
    delete node.weights;
  }
  for (const clip of scene.clips) {
    clip.tracks = clip.tracks.filter((track) => track.property !== "weights" || track.target.mesh);
  }
  return before.length - meshesOf(scene).length;
}

export function pruneMaterials(scene: Scene): number {
  const used = new Set<Material | undefined>(primitivesOf(scene).map(({ material }) => material)).add(
    scene.defaultMaterial,
  );
  const spare = scene.materials.filter((material) => !used.has(material));
  const pinned = pinnedByNative(scene, spare);
  const unused = new Set(spare.filter((material) => !pinned.has(material)));
  scene.materials = scene.materials.filter((material) => !unused.has(material));
  const textures = new Set<object>([...unused].flatMap(texturesOf).map(([, texture]) => texture));
  const gone = textures.union(unused);
  removeTracks(scene, ({ target }) => gone.has(target));
  return unused.size;
}

export function pruneImages(scene: Scene): number {
  // Even redundant native data keeps an image: it is how a texture names its other encodings.
  const used = new Set<object>(allMaterialsOf(scene).flatMap(texturesOf).map(([, { image }]) => image));
  const items = allItemsOf(scene);
  mapNativePointers(items, items, (target) => (used.add(target), target));
  const before = scene.images.length;
  scene.images = scene.images.filter((image) => used.has(image));
  return before - scene.images.length;
}

/** Takes the joints that move no vertex out of their skins. Their nodes stay. */
export function pruneJoints(scene: Scene): number {
  const count = (): number => skinsOf(scene).reduce((sum, { joints }) => sum + joints.length, 0);
  const before = count(), { placed, frozen } = pinsOf(scene);
  for (const [skin, primitives] of Map.groupBy(primitivesOf(scene), ({ skin }) => skin)) {
    if (!skin || placed.has(skin) || primitives.some((primitive) => frozen.has(primitive))) continue;
    const parts = primitives.map((primitive) => ({
      primitive,
      joints: partitionPrimitive(primitive, {}, "")[0].joints,
    }));
    narrowSkins(parts, Math.max(1, new Set(parts.flatMap(({ joints }) => joints)).size));
  }
  return before - count();
}

/** Nodes with nothing on them or below them, which no skin, track or native data refers to. */
export function pruneNodes(scene: Scene): number {
  const needed = pinnedByNative(scene);
  for (const { joints } of skinsOf(scene)) for (const joint of joints) needed.add(joint);
  for (const { target } of [...tracksOf(scene), ...propertyTracksOf(scene)]) needed.add(target);
  const empty = new Set<Node>();
  for (const node of nodesOf(scene).reverse()) {
    const carries = node.mesh || node.camera || node.light || isAnnotated(node) || needed.has(node);
    if (!carries && node.children.every((child) => empty.has(child))) empty.add(node);
  }
  editSiblings(scene, (siblings) => siblings.filter((node) => !empty.has(node)));
  return empty.size;
}
