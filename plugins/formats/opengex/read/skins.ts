import {
  type Attribute,
  counted,
  createNode,
  IDENTITY,
  invert,
  type Mat4,
  multiply,
  type Node,
  quote,
  type Skin,
} from "../../../../core/mod.ts";
import { turnMatrices } from "../shared/axes.ts";
import { BIND_POSE, ROLE } from "../native.ts";
import type { CustomStructure } from "../file/mod.ts";
import { readMatrices, readMatrix, scaleTranslations } from "./matrices.ts";
import { locate, type Reading } from "./reading.ts";

export interface Skinning {
  skin: Skin;
  joints: Attribute;
  weights: Attribute;
}

export function readSkin(structure: CustomStructure, vertices: number, reading: Reading): Skinning {
  const { source, context } = reading;
  const placement = source.optional(structure, "Transform");
  const transform = placement ? inSceneSpace(readMatrix(placement, source), reading) : IDENTITY;
  const skin = readSkeleton(source.required(structure, "Skeleton"), transform, reading);
  reading.placements.set(locate(skin, structure, reading), transform);
  const { counts, bones, shares, size } = readInfluences(structure, vertices, skin.joints.length, reading);

  source.spend("decompressedBytes", vertices * size * 8, structure);
  const stillSlot = skin.joints.length;
  const joints = new (stillSlot < 0x100 ? Uint8Array : stillSlot < 0x10000 ? Uint16Array : Uint32Array)(
    vertices * size,
  );
  const weights = new Float32Array(vertices * size);
  let unweighted = 0;
  let uneven = 0;
  for (let vertex = 0, from = 0; vertex < vertices; vertex++) {
    let total = 0;
    for (let to = vertex * size, end = from + counts[vertex]; from < end; from++) {
      if (!(shares[from] > 0)) continue;
      joints[to] = bones[from];
      total += weights[to++] = shares[from];
    }
    if (total === 0) {
      joints[vertex * size] = stillSlot;
      weights[vertex * size] = 1;
      unweighted++;
    } else if (Math.abs(total - 1) > 0.01) uneven++;
  }
  if (uneven) {
    context.warn(
      "bad-weights",
      `the bone weights of ${counted(uneven, "vertex", "vertices")} do not sum to 1; they count as shares`,
    );
  }
  if (unweighted) {
    // Such a vertex stays at its bind position, wherever its node is, so it cannot be left without a joint.
    skin.joints.push(reading.stillJoint ??= addRoot("unweighted", reading));
    skin.inverseBinds.push(transform);
    ROLE.set(reading.stillJoint, "still");
    context.note(
      "added-node",
      `bound ${counted(unweighted, "vertex", "vertices")} that no bone holds to the still joint "unweighted"`,
    );
  }
  return { skin, joints: { array: joints, size }, weights: { array: weights, size } };
}

function inSceneSpace(matrices: number[], { metrics }: Reading): number[] {
  scaleTranslations(matrices, metrics.distance);
  turnMatrices(matrices, metrics.turn);
  return matrices;
}

function addRoot(name: string, { scene }: Reading): Node {
  const node = createNode({ name });
  scene.roots.push(node);
  return node;
}

function readSkeleton(skeleton: CustomStructure, transform: Mat4, reading: Reading): Skin {
  const { source, context, frames } = reading;
  const bones = source.targets(source.required(skeleton, "BoneRefArray"), "BoneNode", "Node", "GeometryNode");
  const poses = inSceneSpace(readMatrices(source.required(skeleton, "Transform"), source), reading);
  if (poses.length !== bones.length * 16) {
    throw source.error(
      skeleton,
      `has ${counted(bones.length, "bone")}, but ${counted(poses.length / 16, "bind matrix", "bind matrices")}`,
    );
  }
  const joints = new Set<Node>();
  const binds = new Map<Mat4, Mat4>();
  const inverseBinds = bones.map((bone, at) => {
    const pose = poses.slice(at * 16, at * 16 + 16);
    const [frame, inverse] = [bone && frames.get(bone), invert(pose)];
    if (!frame || !inverse) {
      context.warn(
        "bad-reference",
        frame
          ? `the bone ${quote(frame.name)} has a flat bind matrix; its vertices stay where they were bound`
          : "a bone is null; its vertices stay where they were bound",
      );
      joints.add(addRoot("missing bone", reading));
      return transform;
    }
    // A skin lists each joint once, so a bone that is listed again is stood in for by a child.
    const joint = joints.has(frame) ? createNode({ name: frame.name }) : frame;
    if (joint !== frame) frame.children.push(joint);
    joints.add(joint);
    const inverseBind = multiply(inverse, transform);
    binds.set(inverseBind, pose);
    return inverseBind;
  });
  const skin: Skin = { name: "", joints: [...joints], inverseBinds };
  BIND_POSE.set(skin, { transform, binds });
  return skin;
}

interface Influences {
  counts: ArrayLike<number>;
  bones: ArrayLike<number>;
  shares: ArrayLike<number>;
  /** The most influences on one vertex. */
  size: number;
}

function readInfluences(skin: CustomStructure, vertices: number, boneCount: number, { source }: Reading): Influences {
  const [countArray, indexArray, weightArray] = ["BoneCountArray", "BoneIndexArray", "BoneWeightArray"]
    .map((identifier) => source.required(skin, identifier));
  const [counts, bones] = [countArray, indexArray].map((structure) => {
    const { values } = source.unsignedData(structure);
    return values instanceof BigUint64Array ? Float64Array.from(values, Number) : values;
  });
  const weights = source.finiteData(weightArray);
  if (counts.length !== vertices) {
    throw source.error(countArray, `holds ${counts.length} counts for ${vertices} vertices`);
  }
  let total = 0;
  let size = 1;
  for (let vertex = 0; vertex < vertices; vertex++) {
    total += counts[vertex];
    size = Math.max(size, counts[vertex]);
  }
  const expected = `expected ${total}, the sum of the bone counts`;
  if (bones.length !== total) throw source.error(indexArray, `holds ${bones.length} indices; ${expected}`);
  if (weights.values.length !== total) {
    source.refuseDecimalCommas(weights, total);
    throw source.error(weightArray, `holds ${weights.values.length} weights; ${expected}`);
  }
  const stray = bones.find((bone) => bone >= boneCount);
  if (stray !== undefined) throw source.error(indexArray, `uses bone ${stray}, but the skeleton has only ${boneCount}`);
  return { counts, bones, shares: weights.values, size };
}
