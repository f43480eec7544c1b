import {
  type Camera,
  counted,
  createNode,
  descendantsOf,
  IDENTITY,
  type Light,
  type Mat4,
  matricesMatch,
  type Node,
  normalizeQuat,
  type Quat,
  remembered,
  type Skin,
  type Vec3,
} from "../../../../core/mod.ts";
import { INSTANCING, LIGHTS, VISIBILITY } from "../file/tables.ts";
import { hiddenLight } from "../native.ts";
import { LOD } from "../shared/extension_table.ts";
import { instantiate } from "./instances.ts";
import { meshLevelsOf } from "./levels.ts";
import type { Accessors } from "./accessors.ts";
import type { Fields } from "../file/fields.ts";
import { affine, type MeshTemplate, readSkin } from "./meshes.ts";
import { readCamera, readLight } from "./optics.ts";
import type { Source } from "./source.ts";

/** The lists are in the file's order, with undefined for what the scene has no use for. */
export interface Hierarchy {
  entries: Fields[];
  nodes: (Node | undefined)[];
  cameras: (Camera | undefined)[];
  lights: (Light | undefined)[];
  skins: (Skin | undefined)[];
  /** The root of each node's tree. */
  tops: Map<Node, Node>;
  /** The children that draw in the place of an instanced node. */
  instances: Map<Node, Node[]>;
  /** The nodes that hide their branch at rest. */
  hidden: Set<Node>;
  /** The numbers of the nodes that became levels of a mesh. */
  dissolved: Set<number>;
}

export function readNodes(source: Source, accessors: Accessors, meshes: MeshTemplate[]): Hierarchy {
  const { root } = source;
  const entries = root.objects("nodes");
  const levels = meshLevelsOf(root, entries, meshes);
  const coarse = new Set([...levels.values()].flat());
  const dissolved = new Set(entries.keys().filter((index) => coarse.has(entries[index])));
  const nodes = entries.map((fields) =>
    source.annotations.apply(placed(fields), fields, [
      LIGHTS,
      VISIBILITY,
      INSTANCING,
      ...levels.has(fields) ? [LOD] : [],
    ])
  );
  const tops = link(entries, nodes);
  for (const index of dissolved) tops.delete(nodes[index]);
  const [cameraEntries, lightEntries] = [root.objects("cameras"), root.extension(LIGHTS)?.objects("lights") ?? []];
  const cameras = cameraEntries.map((fields) => readCamera(source, fields));
  const lights = lightEntries.map((fields) => readLight(source, fields));
  const skinEntries = root.objects("skins");
  const skins = new Map<Fields, Skin>();
  const instances = new Map<Node, Node[]>();
  const used = new Set<unknown>();

  entries.forEach((fields, index) => {
    if (dissolved.has(index)) return;
    const node = nodes[index];
    const camera = fields.reference("camera", cameras);
    const light = fields.extension(LIGHTS)?.reference("light", lights);
    if (camera) used.add(node.camera = camera);
    if (light) used.add(node.light = light);
    const template = fields.reference("mesh", meshes);
    if (!template) return;
    const skin = fields.reference("skin", skinEntries);
    node.mesh = template.withSkin(
      skin && remembered(skins, skin, () => readSkin(source, skin, accessors, nodes)),
      levels.get(fields)?.map((level) => ({
        template: level.requiredReference("mesh", meshes),
        name: level.string("name"),
      })),
    );
    const weights = template.weightsFor(fields);
    if (weights) node.weights = weights;
    const instancing = fields.extension(INSTANCING);
    if (instancing) instances.set(node, instantiate(source, accessors, node, instancing));
  });
  const hidden = new Set(nodes.filter((_, at) => entries[at].extension(VISIBILITY)?.boolean("visible") === false));
  for (const node of descendantsOf([...hidden])) {
    node.visible = false;
    if (node.light) hiddenLight.set(node, true);
  }

  cameras.forEach((camera, at) => {
    if (!used.has(camera)) {
      source.warn("lost-camera", "dropped # that no node has", "camera", cameraEntries[at].pointer);
    }
  });
  lights.forEach((light, at) => {
    if (!used.has(light)) source.warn("lost-light", "dropped # on no node", "light", lightEntries[at].pointer);
  });
  for (const skin of skinEntries) {
    if (!skins.has(skin)) source.warn("lost-skin", "dropped # that no mesh is drawn with", "skin", skin.pointer);
  }
  if (instances.size) {
    const count = [...instances.values()].reduce((sum, children) => sum + children.length, 0);
    source.context.note("added-node", `added ${counted(count, "node")}, one for each GPU instance`);
  }
  const ifUsed = <Thing>(thing: Thing): Thing | undefined => used.has(thing) ? thing : undefined;
  return {
    entries,
    nodes: nodes.map((node, index) => dissolved.has(index) ? undefined : node),
    cameras: cameras.map(ifUsed),
    lights: lights.map(ifUsed),
    skins: skinEntries.map((fields) => skins.get(fields)),
    tops,
    instances,
    hidden,
    dissolved,
  };
}

function placed(fields: Fields): Node {
  const node = createNode();
  const matrix = fields.numbers<Mat4>("matrix", 16);
  if (matrix && !matricesMatch(matrix, IDENTITY)) return Object.assign(node, { matrix: affine(matrix) });
  const rotation = fields.numbers<Quat>("rotation", 4) ?? node.rotation;
  node.translation = fields.numbers<Vec3>("translation", 3) ?? node.translation;
  node.rotation = Math.abs(Math.hypot(...rotation) - 1) < 1e-6 ? rotation : normalizeQuat(rotation);
  node.scale = fields.numbers<Vec3>("scale", 3) ?? node.scale;
  return node;
}

/** Gives nodes their children, demands trees, and returns the root of each node's. */
function link(entries: Fields[], nodes: Node[]): Map<Node, Node> {
  const parents = new Map<Node, Fields>();
  entries.forEach((fields, index) => {
    nodes[index].children = [...new Set(fields.references("children", nodes))];
    for (const child of nodes[index].children) {
      const other = parents.get(child);
      if (other) fields.fail("children", "nodes with no other parent", `a child of ${other.pointer}`);
      parents.set(child, fields);
    }
  });
  const tops = new Map(nodes.filter((node) => !parents.has(node)).map((node) => [node, node]));
  for (const [node, top] of tops) for (const child of node.children) tops.set(child, top);
  const tangled = nodes.find((node) => !tops.has(node));
  if (tangled) parents.get(tangled)!.fail("children", "a tree of nodes", "a cycle");
  return tops;
}
