import { type Item, materialsOf, meshesOf, nodesOf, primitivesOf, type Scene, texturesOf } from "../../core/mod.ts";

/** For each object that may have no name, the one that a warning names in its place: its node, mesh or material. */
export function labelsOf(scene: Scene): Map<unknown, Item> {
  const labels = new Map<unknown, Item>();
  for (const node of nodesOf(scene)) {
    for (const part of [node.mesh, node.camera, node.light]) if (part) labels.set(part, part.name ? part : node);
  }
  for (const mesh of meshesOf(scene)) {
    for (const primitive of primitivesOf(mesh)) labels.set(primitive, labels.get(mesh) ?? mesh);
  }
  for (const material of materialsOf(scene)) {
    for (const [, texture] of texturesOf(material)) labels.set(texture, material);
  }
  return labels;
}
