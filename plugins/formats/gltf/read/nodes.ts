import {
  type Camera,
  counted,
  createNode,
  descendantsOf,
  IDENTITY,
  type Mat4,
  matricesMatch,
  type Node,
  normalizeQuat,
  type Quat,
  remembered,
  type Skin,
  type Vec3,
} from "../../../../core/mod.ts";
import { hiddenLight } from "../native.ts";
import type { Accessors } from "./accessors.ts";
import type { Fields } from "../file/fields.ts";
import { affine, type MeshTemplate, readSkin } from "./meshes.ts";
import { readCamera, readLight } from "./optics.ts";
import type { Source } from "./source.ts";

export const LIGHTS = "KHR_lights_punctual";
const VISIBILITY = "KHR_node_visibility";
const INSTANCING = "EXT_mesh_gpu_instancing";

/** Roughly what one more node takes in memory on its way through a conversion. */
const NODE_BYTES = 4096;

export interface Hierarchy {
  /** In the file's order. */
  nodes: Node[];
  /** The root of each node's tree. */
  tops: Map<Node, Node>;
  /** In the file's order, with undefined for one that no node has. */
  cameras: (Camera | undefined)[];
  /** The children that draw in the place of an instanced node. */
  instances: Map<Node, Node[]>;
}

export function readNodes(source: Source, accessors: Accessors, meshes: MeshTemplate[]): Hierarchy {
  const { root } = source;
  const entries = root.objects("nodes");
  const nodes = entries.map((fields) =>
    source.annotations.apply(placed(fields), fields, [LIGHTS, VISIBILITY, INSTANCING])
  );
  const tops = link(entries, nodes);
  const [cameraEntries, lightEntries] = [root.objects("cameras"), root.extension(LIGHTS)?.objects("lights") ?? []];
  const cameras = cameraEntries.map((fields) => readCamera(source, fields));
  const lights = lightEntries.map((fields) => readLight(source, fields));
  const skinEntries = root.objects("skins");
  const skins = new Map<Fields, Skin>();
  const instances = new Map<Node, Node[]>();
  const used = new Set<unknown>();

  entries.forEach((fields, index) => {
    const node = nodes[index];
    const camera = fields.reference("camera", cameras);
    const light = fields.extension(LIGHTS)?.reference("light", lights);
    if (camera) used.add(node.camera = camera);
    if (light) used.add(node.light = light);
    const template = fields.reference("mesh", meshes);
    if (!template) return;
    const skin = fields.reference("skin", skinEntries);
    node.mesh = template.withSkin(skin && remembered(skins, skin, () => readSkin(source, skin, accessors, nodes)));
    const weights = template.weightsFor(fields);
    if (weights) node.weights = weights;
    const instancing = fields.extension(INSTANCING);
    if (instancing) instances.set(node, instantiate(source, accessors, node, instancing.requiredObject("attributes")));
  });
  hide(nodes.filter((_, index) => entries[index].extension(VISIBILITY)?.boolean("visible") === false));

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
  return { nodes, tops, instances, cameras: cameras.map((camera) => used.has(camera) ? camera : undefined) };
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

/** In glTF a hidden node hides all below it; in the model each node has its own flag. */
function hide(branches: Node[]): void {
  for (const node of descendantsOf(branches)) {
    node.visible = false;
    if (node.light) hiddenLight.set(node, true);
  }
}

/** Moves a node's mesh to one child for each instance. */
function instantiate(source: Source, accessors: Accessors, node: Node, streams: Fields): Node[] {
  const sizes = new Map([["TRANSLATION", 3], ["ROTATION", 4], ["SCALE", 3]]);
  let count: number | undefined;
  for (const key of Object.keys(streams.json)) {
    const { array, size } = accessors.attribute(streams, key);
    count ??= array.length / size;
    if (array.length !== count * size) streams.fail(key, `an accessor of ${count} instances`, `${array.length / size}`);
    if (!sizes.has(key)) source.warn("lost-attribute", "dropped # of instances", "custom attribute", streams.at(key));
  }
  source.spend("decompressedBytes", (count ??= 1) * NODE_BYTES, streams);
  const [places, turns, scales] = [...sizes].map(([key, size]) =>
    streams.has(key) && accessors.floats(streams, key, size)
  );
  const vector = (values: Float32Array, at: number): Vec3 => [values[at * 3], values[at * 3 + 1], values[at * 3 + 2]];
  const children = Array.from({ length: count }, (_, at) => {
    const child = createNode({ name: node.name && `${node.name}_${at}`, mesh: node.mesh, weights: node.weights });
    if (places) child.translation = vector(places, at);
    if (turns) child.rotation = normalizeQuat(turns.subarray(at * 4, at * 4 + 4));
    if (scales) child.scale = vector(scales, at);
    return child;
  });
  node.children = node.children.concat(children);
  delete node.mesh;
  delete node.weights;
  return children;
}
