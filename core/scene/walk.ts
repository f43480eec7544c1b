import type { ItemKind } from "../plugin/holds.ts";
import type { Image, Item, Material, Mesh, Node, Primitive, Scene, Skin, Texture, TextureSlot } from "./model.ts";

const distinct = <T>(items: (T | undefined)[]): T[] => [...new Set(items)].filter((item) => item !== undefined);

// Each of these starts from the list before, so that `itemsOf` walks the tree once.
const meshesWith = (scene: Scene, nodes: Node[]): Mesh[] =>
  distinct(nodes.map((node) => node.mesh).concat(scene.spareMeshes));
const skinsIn = (primitives: Primitive[]): Skin[] => distinct(primitives.map((primitive) => primitive.skin));
const materialsWith = (scene: Scene, primitives: Primitive[]): Material[] =>
  distinct([...scene.materials, ...primitives.map((primitive) => primitive.material)]);
const texturesIn = (materials: Material[]): Texture[] => materials.flatMap(texturesOf).map(([, texture]) => texture);
const imagesWith = (scene: Scene, textures: Texture[]): Image[] =>
  distinct([...scene.images, ...textures.map((texture) => texture.image)]);

/** The given nodes and all below them, each once, depth first and parents before children. */
export function descendantsOf(roots: readonly Node[]): Node[] {
  const found = new Set<Node>();
  const pending = roots.toReversed();
  for (let node; (node = pending.pop());) {
    if (found.has(node)) continue;
    found.add(node);
    for (let at = node.children.length - 1; at >= 0; at--) pending.push(node.children[at]);
  }
  return [...found];
}

/** Every node, parents first. Those of alternate scenes are included; `descendantsOf(scene.roots)` leaves them out. */
export function nodesOf(scene: Scene): Node[] {
  return descendantsOf(scene.roots.concat(scene.alternates.flatMap((alternate) => alternate.roots)));
}

/** The parent of each node that has one. */
export function parentsOf(scene: Scene): Map<Node, Node> {
  const parents = new Map<Node, Node>();
  for (const node of nodesOf(scene)) for (const child of node.children) parents.set(child, node);
  return parents;
}

/** Every mesh once, drawn or spare. */
export function meshesOf(scene: Scene): Mesh[] {
  return meshesWith(scene, nodesOf(scene));
}

/** Every primitive of a scene or of one mesh, at all levels of detail. */
export function primitivesOf(owner: Scene | Mesh): Primitive[] {
  return primitivesIn("roots" in owner ? meshesOf(owner) : [owner]);
}

function primitivesIn(meshes: Mesh[]): Primitive[] {
  // Plain loops: every step of a job walks the scene, and flatMap is several times slower.
  const primitives: Primitive[] = [];
  for (const mesh of meshes) {
    for (const primitive of mesh.primitives) primitives.push(primitive);
    for (const level of mesh.lods) for (const primitive of level) primitives.push(primitive);
  }
  return primitives;
}

/** Every skin once. */
export function skinsOf(scene: Scene): Skin[] {
  return skinsIn(primitivesOf(scene));
}

/** Every material once: the listed ones, then any others in use. */
export function materialsOf(scene: Scene): Material[] {
  return materialsWith(scene, primitivesOf(scene));
}

/** The slots of a material that hold a texture. */
export function texturesOf(material: Material): [TextureSlot, Texture][] {
  return (Object.entries(material.textures) as [TextureSlot, Texture][]).filter(([, texture]) => texture !== undefined);
}

/** Every image once: the listed ones, then any others in use. */
export function imagesOf(scene: Scene): Image[] {
  return imagesWith(scene, texturesIn(materialsOf(scene)));
}

/** Everything that can carry extras or native data, by kind. */
export function itemsOf(scene: Scene): Record<ItemKind, Partial<Item>[]> {
  const nodes = nodesOf(scene);
  const meshes = meshesWith(scene, nodes);
  const primitives = primitivesIn(meshes);
  const materials = materialsWith(scene, primitives);
  const textures = texturesIn(materials);
  return {
    scene: [scene, ...scene.alternates],
    node: nodes,
    mesh: meshes,
    primitive: primitives,
    skin: skinsIn(primitives),
    material: materials,
    texture: textures,
    image: imagesWith(scene, textures),
    camera: distinct(nodes.map((node) => node.camera)),
    light: distinct(nodes.map((node) => node.light)),
    clip: scene.clips,
  };
}
