// A skin has a cluster for each joint, with the points that it pulls and its matrices at the time of binding.
import { gather, spend } from "../../../../core/internal.ts";
import {
  allocateIndices,
  type Attribute,
  IDENTITY,
  invert,
  type Mat4,
  matricesMatch,
  multiply,
  type NumberArray,
  type Skin,
} from "../../../../core/mod.ts";
import { arrayIn, faultAt, textIn } from "../file/document.ts";
import type { FbxObject } from "../file/objects.ts";
import type { Surface } from "./geometry.ts";
import type { Placed } from "./nodes.ts";
import type { Reading } from "./reading.ts";

/** Exporters work out matrices in float32, so those that should agree differ by up to this share of their size. */
const ROUNDING = 2e-5;

interface Cluster {
  slot: number;
  points: NumberArray;
  weights: NumberArray;
}

/** A joint, with the matrices from the file's mesh space to its own, and from that to the world, when it was bound. */
interface Binding {
  joint: Placed;
  fromMesh?: Mat4;
  toWorld?: Mat4;
}

export interface Rig {
  deformer: FbxObject;
  bindings: Binding[];
  /** Whether every vertex has a joint. The others follow the mesh's node. */
  isComplete: boolean;
}

/** Adds joints and weights to the surface's primitives, if it has a skin. */
export async function addInfluences(
  geometry: FbxObject,
  surface: Surface,
  placed: Map<FbxObject, Placed>,
  reading: Reading,
): Promise<Rig | undefined> {
  const [deformer, another] = geometry.inputsOf("Deformer", "Skin");
  if (!deformer) return undefined;
  const lose = (outcome: string): void => reading.lose("lost-skin", "mesh", geometry, outcome);
  if (another) lose("only the first of several skins moves it");
  if (/^(DualQuaternion|Blend)$/.test(textIn(deformer.record, "SkinningType"))) {
    lose("dual-quaternion skinning becomes linear, so twisted joints look thinner");
  }
  const slots = new Map<Placed, number>();
  const [bindings, clusters]: [Binding[], Cluster[]] = [[], []];
  for (const cluster of deformer.inputsOf("Deformer", "Cluster")) {
    const joint = placed.get(cluster.inputsOf("Model")[0]);
    const points = await arrayIn(cluster.record, "Indexes") ?? new Int32Array();
    const weights = await arrayIn(cluster.record, "Weights") ?? new Float32Array();
    if (points.length !== weights.length) {
      throw faultAt(cluster.record, cluster.label, `has ${weights.length} weights for ${points.length} points`);
    }
    if (!joint) {
      if (points.length) lose("some weights name no joint, and are left out");
      continue;
    }
    if (!slots.has(joint)) {
      const [fromMesh, toWorld] = [await matrixIn(cluster, "Transform"), await matrixIn(cluster, "TransformLink")];
      slots.set(joint, bindings.push({ joint, fromMesh, toWorld }) - 1);
    }
    clusters.push({ slot: slots.get(joint)!, points, weights });
  }
  const influences = influencesOf(clusters, surface, deformer, reading);
  if (!influences) return undefined;
  const { joints, weights } = influences;
  for (const { primitive, points } of surface.parts) {
    Object.assign(primitive.attributes, { joints: gather(joints, points), weights: gather(weights, points) });
  }
  const isComplete = surface.parts.every(({ points }) => points.every((point) => weights.array[point * weights.size]));
  return { deformer, bindings, isComplete };
}

async function matrixIn({ record }: FbxObject, name: string): Promise<Mat4 | undefined> {
  const cells = await arrayIn(record, name);
  return cells?.length === 16 && cells.some(Boolean)
    ? [...cells].map((cell, at) => at % 4 < 3 ? cell : IDENTITY[at])
    : undefined;
}

/** For each point, its joints and their weights, which sum to 1. */
function influencesOf(
  clusters: Cluster[],
  { pointCount, parts }: Surface,
  { record, label }: FbxObject,
  { context }: Reading,
): { joints: Attribute; weights: Attribute } | undefined {
  const eachPull = (visit: (point: number, weight: number, slot: number) => void): void => {
    for (const { points, weights, slot } of clusters) {
      for (let at = 0; at < points.length; at++) if (weights[at] > 0) visit(points[at], weights[at], slot);
    }
  };
  const counts = new Uint32Array(pointCount), totals = new Float64Array(pointCount);
  eachPull((point, weight) => (counts[point]++, totals[point] += weight));
  const size = counts.reduce((most, count) => Math.max(most, count), 0);
  if (size === 0) return undefined;
  const rows = parts.reduce((sum, { points }) => sum + points.length, pointCount);
  spend(context.limits, "decompressedBytes", rows * size * 6, `weights of ${label}`, record);
  const joints = allocateIndices(pointCount * size, clusters.length), weights = new Float32Array(joints.length);
  counts.fill(0);
  eachPull((point, weight, slot) => {
    const at = point * size + counts[point]++;
    joints[at] = slot;
    weights[at] = weight / totals[point];
  });
  return { joints: { array: joints, size }, weights: { array: weights, size } };
}

/**
 * The skin for vertices that `frame` has moved, and their placement: the matrix that took them to the scene's world
 * when they were bound. `worldOf` gives a node's matrix at rest, which serves where the file states none.
 */
export function skinOf(
  { deformer, bindings }: Rig,
  wearer: Placed,
  world: Mat4,
  worldOf: (placed: Placed) => Mat4,
): { skin: Skin; placement: Mat4 } {
  const back = ({ frame }: Placed): Mat4 => invert(frame.matrix) ?? IDENTITY;
  const bound = bindings.map(({ joint, fromMesh, toWorld }) => {
    const pose = toWorld ? multiply(multiply(world, toWorld), back(joint)) : worldOf(joint);
    const unpose = invert(pose) ?? IDENTITY;
    const bind = fromMesh && multiply(multiply(joint.frame.matrix, fromMesh), back(wearer));
    return { pose, unpose, bind: bind ?? multiply(unpose, worldOf(wearer)) };
  });
  const placement = multiply(bound[0].pose, bound[0].bind);
  const inverseBinds = bound.map(({ unpose, bind }) => {
    // Without the rounding, every skin on a skeleton finds the same matrix for a joint.
    const exact = multiply(unpose, placement);
    return matricesMatch(exact, bind, ROUNDING * Math.max(...bind.map(Math.abs))) ? exact : bind;
  });
  return { skin: { ...deformer.item, joints: bindings.map(({ joint }) => joint.node), inverseBinds }, placement };
}
