import { createNode, IDENTITY, matricesMatch, type Node, remembered } from "../../../../core/mod.ts";
import { CLEARED_FLAGS, ROLE } from "../native.ts";
import type { CustomStructure } from "../file/mod.ts";
import { type Stack, stackMatrix, turnStack } from "../shared/stack.ts";
import { isCustom } from "../shared/tree.ts";
import { NODES, RENDER_FLAGS } from "../shared/vocabulary.ts";
import { adopt } from "./extensions.ts";
import { placeNode } from "./node_motion.ts";
import type { Reading } from "./reading.ts";
import type { Source } from "./source.ts";
import { readStacks } from "./stacks.ts";

export interface NodeEntry {
  structure: CustomStructure;
  parent?: CustomStructure;
}

/** One node's use of an object. */
export interface Instance {
  structure: CustomStructure;
  /** The node that is to carry the mesh, camera or light. */
  node: Node;
  weights: Stack;
}

const OBJECTS = new Map(["Geometry", "Camera", "Light"].map((kind) => [`${kind}Node`, `${kind}Object`]));

/** All node structures, parents first. */
export function listNodes(source: Source): NodeEntry[] {
  const within = (parent?: CustomStructure): NodeEntry[] =>
    (parent ?? source).children.filter(isCustom).filter(({ identifier }) => NODES.has(identifier))
      .map((structure) => ({ structure, parent }));
  const entries = within();
  for (const { structure } of entries) for (const entry of within(structure)) entries.push(entry);
  return entries;
}

/** Builds the hierarchy and its motion, and returns the instances of each object. */
export function readNodes(entries: readonly NodeEntry[], reading: Reading): Map<CustomStructure, Instance[]> {
  const { source, scene, frames, metrics: { turn } } = reading;
  const instances = new Map<CustomStructure, Instance[]>();
  const lensTurn = reading.context.options.lookAxis === "y" ? turn - 1 : turn;
  /** The nodes that are turned for a camera or light. */
  const aimed = new Set<CustomStructure | undefined>();
  // Reading a stack counts it, so all are read before the first is sampled.
  const allStacks = entries.map(({ structure }) => readStacks(structure, reading));
  for (const [at, { structure, parent }] of entries.entries()) {
    const node = adopt(createNode({ name: source.nameOf(structure) }), structure, reading);
    (parent ? frames.get(parent)!.children : scene.roots).push(node);
    if (structure.identifier === "BoneNode") ROLE.set(node, "bone");
    const stacks = allStacks[at];
    const object = objectOf(structure, source);
    const hasObjectTransform = object &&
      (stacks.object.motions.size > 0 || !matricesMatch(stackMatrix(stacks.object), IDENTITY));
    const aim = object && object.identifier !== "GeometryObject" ? lensTurn : 0;
    if (aim && !hasObjectTransform) aimed.add(structure);

    const turns = { before: aimed.has(parent) ? -lensTurn : 0, after: aimed.has(structure) ? lensTurn : 0 };
    let carrier = placeNode(node, { ...turnStack(stacks.own, turn), ...turns }, reading);
    frames.set(structure, carrier);
    if (!object) continue;
    if (hasObjectTransform) {
      const holder = createNode({ name: node.name && `${node.name}.object` });
      ROLE.set(holder, "object");
      carrier.children.push(holder);
      carrier = placeNode(holder, { ...turnStack(stacks.object, turn), after: aim }, reading);
    }
    applyFlags(carrier, structure, object, source);
    remembered(instances, object, () => []).push({ structure, node: carrier, weights: stacks.weights });
  }
  return instances;
}

function objectOf(node: CustomStructure, source: Source): CustomStructure | undefined {
  const wanted = OBJECTS.get(node.identifier);
  if (!wanted || (source.isCut(node) && !source.optional(node, "ObjectRef"))) return undefined;
  const reference = source.required(node, "ObjectRef");
  const [object, extra] = source.targets(reference, wanted);
  if (!object && source.isDangling(reference)) return undefined;
  if (!object || extra !== undefined) {
    throw source.error(reference, `is ${object ? "a list" : "null or empty"}; expected one reference to a ${wanted}`);
  }
  return object;
}

function applyFlags(node: Node, structure: CustomStructure, object: CustomStructure, source: Source): void {
  const isSet = (key: string): boolean => source.flag(structure, key) ?? source.flag(object, key) ?? true;
  if (object.identifier === "GeometryObject") node.visible = isSet("visible");
  const cleared = RENDER_FLAGS.filter((key) => !isSet(key));
  if (cleared.length) CLEARED_FLAGS.set(node, cleared);
}
