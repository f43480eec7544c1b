import { counted, type Node } from "../../../../core/mod.ts";
import { CLEARED_FLAGS, ROLE } from "../native.ts";
import type { CustomStructure, Structure } from "../file/mod.ts";
import { type Stack, stackOf, turnStack } from "../shared/stack.ts";
import { custom, named, type Properties, references } from "./build.ts";
import { annotate } from "./extensions.ts";
import type { Content, Objects } from "./objects.ts";
import { carriesNothing, isBareHelper, stackOfNode, stackOfWeights } from "./stacks.ts";
import { canBeObjectTransform, stackStructures } from "./transforms.ts";
import type { Writing } from "./writing.ts";

/** One node structure to be. */
interface Plan {
  name: string;
  isBone?: boolean;
  stack: Stack;
  /** Whether its parent keeps the file's axes for a camera or light. */
  isUnderAimed: boolean;
  /** The node of the scene whose mesh, camera or light it shows, and which of those. */
  carrier: Node;
  content?: Content;
  objectStack?: Stack;
}

/** The top-level node structures, with all below them. */
export function nodeStructures(objects: Objects, writing: Writing): Structure[] {
  const { scene, joints, stillJoints, labels, written, context } = writing;
  const roots: Structure[] = [];
  const pending = scene.roots.filter((node) => !stillJoints.has(node)).map((node) => ({
    node,
    siblings: roots,
    isUnderAimed: false,
  }));
  let added = 0;
  for (const { node, siblings, isUnderAimed } of pending) {
    const { stack, frame } = stackOfNode(node, writing);
    const isBone = joints.has(frame) || (ROLE.get(node) === "bone" && carriesNothing(frame));
    const holder = isBone ? undefined : objectHolder(node, frame, objects, writing);
    const carrier = holder?.frame ?? frame;
    const contents = contentsOf(carrier, objects);
    // A bone shows nothing, and any other node one thing. The rest goes into children.
    const content = isBone ? undefined : contents.shift();
    const plan = { name: node.name, isBone, stack, isUnderAimed, carrier, content, objectStack: holder?.stack };
    const structure = annotate(nodeStructure(plan, objects, writing), node, writing);
    written.set(frame, structure.name = labels.take("node", node));
    siblings.push(structure);

    const below = { siblings: structure.children, isUnderAimed: isAimed(plan) };
    for (const each of contents) {
      const name = each.item.name || node.name;
      const child = nodeStructure({ ...below, name, stack: stackOf(), carrier, content: each }, objects, writing);
      below.siblings.push({ ...child, name: labels.take("node") });
      added++;
    }
    for (const child of frame.children) if (child !== holder?.node) pending.push({ node: child, ...below });
  }
  if (added) {
    context.note(
      "added-node",
      `added ${counted(added, "child node")}, since an OpenGEX node shows one object and a bone none`,
    );
  }
  return roots;
}

function contentsOf(carrier: Node, objects: Objects): Content[] {
  const { mesh, camera, light } = carrier;
  const contents: Content[] = mesh
    ? objects.parts.of(mesh).map((part) => ({ kind: "Geometry", item: mesh, part }))
    : [];
  if (camera) contents.push({ kind: "Camera", item: camera });
  if (light) contents.push({ kind: "Light", item: light, carrier });
  return contents;
}

/** The child that the reader made for an object transform, if it can become one again. */
function objectHolder(
  owner: Node,
  ownFrame: Node,
  objects: Objects,
  writing: Writing,
): { node: Node; frame: Node; stack: Stack } | undefined {
  const node = ownFrame.children.find((child) => ROLE.get(child) === "object");
  if (!node || !carriesNothing(ownFrame) || !isBareHelper(node, owner, "object")) return undefined;
  const { stack, frame } = stackOfNode(node, writing);
  const isLeaf = frame.children.length === 0 && !writing.joints.has(frame) && contentsOf(frame, objects).length === 1;
  return isLeaf && canBeObjectTransform(stack) ? { node, frame, stack } : undefined;
}

const looksAlongZ = (content?: Content): boolean => content !== undefined && content.kind !== "Geometry";
const isAimed = ({ content, objectStack }: Plan): boolean => looksAlongZ(content) && !objectStack;

function nodeStructure(plan: Plan, objects: Objects, writing: Writing): CustomStructure {
  const { name, isBone, stack, isUnderAimed, carrier, content, objectStack } = plan;
  const { turn, written } = writing;
  const inFileAxes = (given: Stack, before: boolean, after: boolean): Stack => ({
    ...turnStack(given, turn),
    before: given.before - (before ? turn : 0),
    after: given.after + (after ? turn : 0),
  });
  const transforms = stackStructures({
    own: inFileAxes(stack, isUnderAimed, isAimed(plan)),
    object: objectStack && inFileAxes(objectStack, false, looksAlongZ(content)),
    weights: content?.kind === "Geometry" ? stackOfWeights(carrier, writing) : undefined,
  }, writing);
  if (!content) return custom(isBone ? "BoneNode" : "Node", {}, named(name).concat(transforms));

  const cleared = (flag: string): false | undefined => CLEARED_FLAGS.get(carrier)?.includes(flag) ? false : undefined;
  const flags: Record<Content["kind"], Properties> = {
    Geometry: {
      visible: carrier.visible ? undefined : false,
      shadow: cleared("shadow"),
      motion_blur: cleared("motion_blur"),
    },
    Light: { shadow: cleared("shadow") },
    Camera: {},
  };
  const materials = (content.kind === "Geometry" ? content.part.materials : [])
    .map((material, index) => custom("MaterialRef", { index }, [references([written.get(material)!])]));
  return custom(
    `${content.kind}Node`,
    flags[content.kind],
    named(name).concat(objects.refer(content, name), materials, transforms),
  );
}
