// Gathers nodes that draw one mesh into a single node with EXT_mesh_gpu_instancing.
import { countedNames } from "../../../../core/internal.ts";
import {
  arrayLike,
  type Attribute,
  compose,
  counted,
  createNode,
  decompose,
  determinant,
  hasShear,
  type Mat4,
  multiply,
  type Node,
  nodesOf,
  parentsOf,
  remembered,
  type Scene,
  type WriteContext,
} from "../../../../core/mod.ts";
import { editSiblings } from "../../../edits/hierarchy.ts";
import { serialOf } from "../../../edits/sharing.ts";
import { removeOrphanTracks } from "../../../edits/tracks.ts";
import { forgetExtensions, instanceAttributes, instanceBatch, keptExtensionsOf } from "../native.ts";
import type { GltfWriteOptions } from "../options.ts";
import { drawnInstances, posedNodes, redirectTracks } from "./carriers.ts";
import { motionPrints } from "./motion_prints.ts";

const FEATURES = "EXT_instance_features";

/** Where a node lies in the nearest ancestor that can move, or else in the scenes that draw it. */
interface Place {
  frame: Node | string;
  matrix: Mat4;
}

/** Replaces the `wanted` nodes, where they can be instances, with nodes that have `drawnInstances`. */
export function gatherInstances(
  scene: Scene,
  wanted: Node[],
  pinned: ReadonlySet<object>,
  context: WriteContext<GltfWriteOptions>,
): void {
  const { instancing, minInstances } = context.options;
  const nodes = nodesOf(scene);
  const [parents, posed] = [parentsOf(scene), posedNodes(scene)];
  const places = placesOf(scene, nodes, parents, (node) => posed.has(node) || pinned.has(node));
  const [weighing, switching] = [motionPrints(scene, "weights"), motionPrints(scene, "visible")];
  const showingOf = (node: Node): string => node.visible + switching(node);
  const candidates = instancing === false ? [] : wanted.filter((node) => {
    // An instance that the source had stays one, wherever it has been moved.
    if (instanceBatch.get(node)) return !posed.has(node);
    // Engines do not turn the faces of a mirrored instance round.
    const { matrix } = places.get(node)!;
    const { primitives, lods } = node.mesh!;
    const isFree = !posed.has(node) && !pinned.has(node) && !lods.length && !primitives.some(({ skin }) => skin);
    return isFree && determinant(matrix) > 0 && !hasShear(matrix);
  });
  const batches = Map.groupBy(candidates, (node) => {
    const { frame, matrix } = places.get(node)!;
    const where = hasShear(matrix) ? parents.get(node)! : frame;
    const look = [serialOf(node.mesh!), node.weights, weighing(node), showingOf(node)];
    return [instanceBatch.get(node), typeof where === "string" ? where : `@${serialOf(where)}`, ...look].join("|");
  });

  const carriers = new Map<Node, Node[]>();
  const gathered = new Set<Node>();
  for (const batch of batches.values()) {
    const [first] = batch;
    if (batch.length < minInstances && !instanceBatch.get(first)) continue;
    const parent = parents.get(first);
    // Under a parent that mirrors, a node may have to mirror back, which an instance cannot.
    const staysPut = (node: Node): boolean => Boolean(instanceBatch.get(node)) || determinant(compose(node)) > 0;
    const areSiblings = batch.every((node) => parents.get(node) === parent && staysPut(node));
    const canHost = areSiblings && parent && !parent.mesh && !gathered.has(parent) &&
      showingOf(parent) === showingOf(first);
    const transforms = batch.map((node) => areSiblings ? node : decompose(places.get(node)!.matrix));
    const host = canHost ? parent : createNode({ name: first.mesh!.name, visible: first.visible });
    if (!canHost) {
      // Float32 places are finest near their origin.
      host.translation = transforms[0].translation;
      const frame = areSiblings && parent || places.get(first)!.frame;
      if (typeof frame !== "string") frame.children = [...frame.children, host];
      else for (const at of frame.split(" ")) [scene, ...scene.alternates][Number(at)].roots.push(host);
    }
    Object.assign(host, { mesh: first.mesh, weights: first.weights });
    const origin = canHost ? [0, 0, 0] : host.translation;
    drawnInstances.set(host, {
      transforms: transforms.map(({ translation: [x, y, z], rotation, scale }) => (
        { translation: [x - origin[0], y - origin[1], z - origin[2]], rotation, scale }
      )),
      attributes: customStreamsOf(batch),
    });
    carriers.set(first, [host]);
    if (canHost) forgetSwitches(scene, host);
    for (const node of batch) gathered.add(node);
  }
  redirectTracks(scene, carriers);
  report(wanted, gathered, context);
  dropIdleFeatures(nodes, context);

  for (const node of gathered) node.mesh = node.weights = undefined;
  const isSpent = (node: Node): boolean =>
    gathered.has(node) && !node.children.length && !node.camera && !node.light && node.extras === undefined &&
    !node.native?.some(({ pins }) => pins);
  editSiblings(scene, (siblings) => siblings.filter((node) => !isSpent(node)));
  // A clip that this leaves empty still has its name and length.
  const { clips } = scene;
  removeOrphanTracks(scene);
  scene.clips = clips;
}

/** A host is about to get the tracks of its first instance, which are equal to its own. */
function forgetSwitches(scene: Scene, host: Node): void {
  for (const clip of scene.clips) clip.propertyTracks &&= clip.propertyTracks.filter(({ target }) => target !== host);
}

function placesOf(
  scene: Scene,
  nodes: Node[],
  parents: Map<Node, Node>,
  canMove: (node: Node) => boolean,
): Map<Node, Place> {
  const scenes = new Map<Node, number[]>();
  [scene, ...scene.alternates].forEach(({ roots }, at) => {
    for (const root of roots) remembered(scenes, root, () => []).push(at);
  });
  const places = new Map<Node, Place>();
  for (const node of nodes) {
    const [parent, matrix] = [parents.get(node), compose(node)];
    const outer = parent && !canMove(parent) ? places.get(parent) : undefined;
    places.set(
      node,
      outer
        ? { ...outer, matrix: multiply(outer.matrix, matrix) }
        : { frame: parent ?? scenes.get(node)!.join(" "), matrix },
    );
  }
  return places;
}

function customStreamsOf(batch: Node[]): Record<string, Attribute> {
  const rows = batch.map((node) => instanceAttributes.get(node));
  const streams = Object.entries(rows.find(Boolean)?.attributes ?? {});
  return Object.fromEntries(streams.map(([semantic, attribute]) => {
    const { size } = attribute;
    const array = arrayLike(attribute.array, batch.length * size);
    rows.forEach((own, at) => {
      array.set(own?.attributes[semantic]?.array.subarray(own.row * size, (own.row + 1) * size) ?? [], at * size);
    });
    return [semantic, { ...attribute, array }];
  }));
}

function dropIdleFeatures(nodes: Node[], context: WriteContext<GltfWriteOptions>): void {
  const idle = nodes.filter((node) =>
    !drawnInstances.get(node) && keptExtensionsOf(node).some(({ name }) => name === FEATURES)
  );
  for (const node of idle) forgetExtensions(node, new Set([FEATURES]));
  if (idle.length) {
    context.warn("lost-native", `dropped ${FEATURES} from ${countedNames(idle, "node")} without instances`);
  }
}

function report(wanted: Node[], gathered: ReadonlySet<Node>, context: WriteContext<GltfWriteOptions>): void {
  const fresh = [...gathered].filter((node) => !instanceBatch.get(node));
  if (fresh.length) {
    context.note("merged-meshes", `made GPU instances, which have no names, of ${countedNames(fresh, "node")}`);
  }
  const stripped = wanted.filter((node) => instanceAttributes.get(node) && !gathered.has(node));
  if (stripped.length) {
    const names = Object.keys(instanceAttributes.get(stripped[0])!.attributes);
    const attributes = countedNames(names.map((name) => ({ name })), "attribute");
    const why = context.options.instancing === false ? "instancing is off" : "they move on their own";
    context.warn("lost-attribute", `${counted(stripped.length, "instance")} lost ${attributes} as plain nodes: ${why}`);
  }
}
