import {
  type Attribute,
  IDENTITY,
  invert,
  localMatrix,
  type Mat4,
  matricesMatch,
  multiply,
  type Node,
  type Primitive,
  primitivesOf,
  quote,
  type Scene,
  type Skin,
  valuesOf,
  vertexCount,
} from "../../../../core/mod.ts";
import { turnMatrices } from "../shared/axes.ts";
import { BIND_POSE, ROLE } from "../native.ts";
import type { CustomStructure, DataStructure } from "../file/mod.ts";
import { custom, floats, references } from "./build.ts";
import { decimalsOf, roundTo } from "./shorten.ts";
import { carriesNothing } from "./stacks.ts";
import type { Writing } from "./writing.ts";

/** The joint that the reader added for vertices with no bones, if it still does only that. */
export function findStillJoints(scene: Scene, tracks: ReadonlyMap<object, unknown>): Set<Node> {
  const joint = scene.roots.find((node) => ROLE.get(node) === "still");
  const isIdle = joint && !tracks.has(joint) && joint.children.length === 0 && carriesNothing(joint) &&
    matricesMatch(localMatrix(joint), IDENTITY);
  const standsAlone = ({ skin, attributes: { joints, weights } }: Primitive): boolean => {
    const slot = skin?.joints.indexOf(joint!) ?? -1;
    if (!skin || slot < 0) return true;
    const shares = valuesOf(weights!);
    return skin.joints.length > 1 && invert(skin.inverseBinds[slot]) !== undefined &&
      !joints!.array.some((each, at) => each === slot && shares[at] > 0 && shares[at] < 0.999);
  };
  return new Set(isIdle && primitivesOf(scene).every(standsAlone) ? [joint] : []);
}

/** The `Skin` of a `Mesh` whose vertices are those of `sets`, one after another. */
export function skinStructure(skin: Skin, sets: readonly Primitive[], writing: Writing): CustomStructure {
  const { stillJoints, context, turn } = writing;
  const stillSlot = skin.joints.findIndex((joint) => stillJoints.has(joint));
  const original = BIND_POSE.get(skin);
  const transform = skin.inverseBinds[stillSlot] ?? original?.transform ?? IDENTITY;
  const bindPose = (inverseBind: Mat4, slot: number): Mat4 => {
    const kept = transform === original?.transform && original.binds.get(inverseBind);
    const inverse = kept || invert(inverseBind);
    if (!inverse) {
      context.warn(
        "lost-skin",
        `joint ${quote(skin.joints[slot].name)} has a flat bind matrix, which has no inverse to store`,
      );
    }
    return kept || multiply(transform, inverse ?? IDENTITY);
  };
  const matrices = (values: number[]): CustomStructure => {
    turnMatrices(values, turn);
    return custom("Transform", {}, [floats(values, 16)]);
  };
  const skeleton = custom("Skeleton", {}, [
    custom("BoneRefArray", {}, [
      references(skin.joints.filter((_, slot) => slot !== stillSlot).map((joint) => writing.written.get(joint)!)),
    ]),
    matrices(skin.inverseBinds.flatMap((inverseBind, slot) => slot === stillSlot ? [] : bindPose(inverseBind, slot))),
  ]);
  const placement = matricesMatch(transform, IDENTITY) ? [] : [matrices([...transform])];
  return custom("Skin", {}, [...placement, skeleton, ...influenceArrays(sets, stillSlot)]);
}

function influenceArrays(sets: readonly Primitive[], stillSlot: number): CustomStructure[] {
  const counts = new Uint16Array(sets.reduce((sum, set) => sum + vertexCount(set), 0));
  const bones = new Uint16Array(sets.reduce((sum, { attributes }) => sum + attributes.weights!.array.length, 0));
  const shares = new Float32Array(bones.length);
  let vertex = 0;
  let length = 0;
  for (const { attributes } of sets) {
    const { array: joints, size } = attributes.joints!;
    const weights = shortWeights(attributes.weights!);
    for (let start = 0; start < weights.length; start += size, vertex++) {
      for (let at = start; at < start + size; at++) {
        if (!(weights[at] > 0) || joints[at] === stillSlot) continue;
        bones[length] = joints[at] - Number(stillSlot >= 0 && joints[at] > stillSlot);
        shares[length++] = weights[at];
        counts[vertex]++;
      }
    }
  }
  const integers = (values: Uint16Array): DataStructure => ({ type: "uint16", values });
  return [
    custom("BoneCountArray", {}, [integers(counts)]),
    custom("BoneIndexArray", {}, [integers(bones.subarray(0, length))]),
    custom("BoneWeightArray", {}, [floats(shares.subarray(0, length), 1)]),
  ];
}

/** Readers do not normalize, so the first and largest weight takes up what rounding leaves. */
function shortWeights(attribute: Attribute): Float32Array | Float64Array {
  const decimals = decimalsOf(attribute);
  if (decimals === undefined) return valuesOf(attribute);
  const weights = new Float64Array(valuesOf(attribute));
  roundTo(decimals, weights);
  for (let start = 0; start < weights.length; start += attribute.size) {
    weights[start] = 1;
    for (let k = 1; k < attribute.size; k++) weights[start] -= weights[start + k];
  }
  return weights;
}
