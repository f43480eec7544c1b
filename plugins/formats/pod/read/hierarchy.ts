// The file's flat list of nodes as a checked tree, with each node's motion.
import { checkLimit, createNode, type Limits, type Mat4, multiply, type Node, quote } from "../../../../core/mod.ts";
import type { Annotation } from "../shared/annotation.ts";
import type { PodNode, PodScene } from "../file/document.ts";
import type { Role } from "../file/enums.ts";
import { matrixAt, type Motion } from "../shared/motion.ts";
import { STRETCH } from "../native.ts";
import { malformed } from "../file/parse.ts";
import { readUserData } from "../shared/user_data.ts";
import { keyCountOf, readMotion, readStretch } from "./channels.ts";

/** A node of the file on its way into the scene. */
export interface Entry {
  record: PodNode;
  role: Role;
  parent?: Entry;
  children: Entry[];
  motion: Motion;
  /** One key in each channel. Absent where the node rests as in frame 0. */
  rest?: Motion;
  /** The world matrix in frame 0, which is the bind pose. */
  bindWorld: Mat4;
  /** A helper that the writer added has its owner's node, and is no part of the scene itself. */
  node: Node;
  helper?: { owner: Entry; reversed: boolean };
  /** The name of its mesh, light or camera. */
  carriedName: string;
}

export function readHierarchy(scene: PodScene, annotation: Annotation, units: number, limits: Limits): Entry[] {
  const { nodes, lights, cameras, meshNodeCount = 0, frameCount = 0 } = scene;
  const roleEnds = [meshNodeCount, meshNodeCount + lights.length, meshNodeCount + lights.length + cameras.length];
  if (meshNodeCount > nodes.length) {
    throw malformed("the scene", scene, `declares ${meshNodeCount} mesh nodes but has ${nodes.length} nodes in all`);
  }
  const keyCount = nodes.reduce((sum, node) => sum + keyCountOf(node, frameCount), 0);
  checkLimit(limits, "keys", keyCount, `keys in ${frameCount} frames`, { offset: scene.offset });

  const entries = nodes.map((record, at): Entry => {
    const name = record.name ?? "";
    const node = createNode({ name });
    const motion = readMotion(record, frameCount, units);
    readUserData(node, record.userData, limits);
    STRETCH.set(node, readStretch(record, frameCount));
    const role = at < roleEnds[0] ? "mesh" : at < roleEnds[1] ? "light" : at < roleEnds[2] ? "camera" : "other";
    return { record, role, children: [], motion, bindWorld: matrixAt(motion, 0), node, carriedName: name };
  });
  link(entries, limits);

  for (const { node, ...rest } of annotation.rest ?? []) entries[node].rest = rest;
  for (const { node, owner, reversed = false } of annotation.helpers ?? []) {
    const helper = { owner: entries[owner], reversed };
    Object.assign(entries[node], { helper, node: helper.owner.node, carriedName: helper.owner.node.name });
  }
  for (const { node, name } of annotation.names ?? []) if (node < entries.length) entries[node].carriedName = name;
  return entries;
}

/** The record that a mesh, light or camera node carries. */
export function carriedBy<Item>({ record, role }: Entry, list: Item[]): Item | undefined {
  const { index = 0, name = "" } = record;
  if (index < list.length) return list[index];
  throw malformed(`the node ${quote(name)}`, record, `carries ${role} ${index}, but the file has ${list.length}`);
}

/** Sets parents, children and world matrices. A parent may come after its child. */
function link(entries: Entry[], limits: Limits): void {
  for (const entry of entries) {
    const { parent = -1, name = "" } = entry.record;
    if (parent >= entries.length) {
      throw malformed(`the node ${quote(name)}`, entry.record, `has parent ${parent}, of ${entries.length} nodes`);
    }
    entry.parent = entries[parent];
    entry.parent?.children.push(entry);
  }
  const reached = new Set<Entry>();
  let level = entries.filter(({ parent }) => !parent);
  for (let depth = 1; level.length; depth++) {
    checkLimit(limits, "nesting", depth, "depth of nodes", { offset: level[0].record.offset });
    for (const entry of level) {
      reached.add(entry);
      if (entry.parent) entry.bindWorld = multiply(entry.parent.bindWorld, entry.bindWorld);
    }
    level = level.flatMap(({ children }) => children);
  }
  const stray = entries.find((entry) => !reached.has(entry))?.record;
  if (stray) throw malformed(`the node ${quote(stray.name ?? "")}`, stray, "hangs from a cycle of parents");
}
