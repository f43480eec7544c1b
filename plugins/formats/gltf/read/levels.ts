// MSFT_lod replaces whole nodes. Where those differ in nothing but their mesh, they are levels of one mesh.
import { remembered } from "../../../../core/mod.ts";
import type { Fields } from "../file/fields.ts";
import { INSTANCING, POINTER } from "../file/tables.ts";
import { LOD } from "../shared/extension_table.ts";
import type { MeshTemplate } from "./meshes.ts";

const OWN_FIELDS = ["children", "camera", "skin", "weights", "matrix", "translation", "rotation", "scale"];

/** For each node that has them, the nodes whose meshes become its mesh's levels. */
export function meshLevelsOf(root: Fields, nodes: Fields[], meshes: MeshTemplate[]): Map<Fields, Fields[]> {
  const owners = nodes.filter((node) => node.extension(LOD) && node.has("mesh"));
  if (owners.length === 0) return new Map();
  const placed = new Set([
    ...nodes.flatMap((node) => node.references("children", nodes)),
    ...root.objects("scenes").flatMap((scene) => scene.references("nodes", nodes)),
    ...root.objects("skins").flatMap((skin) => skin.references("joints", nodes)),
  ]);
  const motions = motionsOf(root, nodes);
  // Texts are compared by number, since one mesh's extras may stand behind a great many nodes.
  const numbers = new Map<string, number>();
  const numberOf = (json: unknown): number => remembered(numbers, JSON.stringify(json), () => numbers.size);
  const ofMeshes = meshes.map(({ fields: { json }, morphCount }) =>
    numberOf([json.weights, json.extras, json.extensions, morphCount])
  );
  const likenesses = new Map<Fields, number>();
  const likenessOf = (node: Fields): number =>
    remembered(likenesses, node, () => {
      const { [LOD]: _levels, ...extensions } = node.objectOrEmpty("extensions").json;
      const fields = OWN_FIELDS.map((key) => node.json[key]);
      return numberOf([fields, extensions, node.reference("mesh", ofMeshes), motions.get(node)?.sort()]);
    });
  const levels = new Map<Fields, Fields[]>();
  for (const owner of owners) {
    const extension = owner.extension(LOD)!;
    const coarser = extension.list("ids").map((id) => nodes[id as number]);
    const isLevel = (node?: Fields): boolean =>
      node !== undefined && !placed.has(node) && !node.has("extras") && !node.extension(LOD) &&
      likenessOf(node) === likenessOf(owner);
    if (Object.keys(extension.json).length > 1 || owner.extension(INSTANCING)) continue;
    if (coarser.every(isLevel)) levels.set(owner, coarser);
  }
  // A node that another keeps whole cannot also dissolve into a mesh.
  const whole = new Set(
    nodes.filter((node) => !levels.has(node)).flatMap((node) => node.extension(LOD)?.list("ids") ?? [])
      .map((id) => nodes[id as number]),
  );
  return [...levels.values()].flat().some((node) => whole.has(node)) ? new Map() : levels;
}

/** The channels that move each node, as texts that are equal for equal motion. */
function motionsOf(root: Fields, nodes: Fields[]): Map<Fields, string[]> {
  const motions = new Map<Fields, string[]>();
  root.objects("animations").forEach((animation, at) => {
    for (const channel of animation.objects("channels")) {
      const target = channel.requiredObject("target");
      const pointed = /^\/nodes\/(\d+)\/(.*)/.exec(target.extension(POINTER)?.string("pointer") ?? "");
      const [, node, path] = pointed ?? [, target.number("node"), target.string("path")];
      remembered(motions, nodes[Number(node)], () => []).push(`${at} ${path} ${channel.count("sampler")}`);
    }
  });
  return motions;
}
