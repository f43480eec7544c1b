import {
  checkLimit,
  compose,
  createNode,
  IDENTITY,
  type Mat4,
  multiply,
  type Node,
  normalizeQuat,
  type Quat,
  type ReadContext,
  type Skin,
} from "../../../../core/mod.ts";
import { type M3dDocument, NONE } from "../file/document.ts";
import { pointOf } from "./building.ts";

export function rotationOf({ vertices }: M3dDocument, entry: number): Quat {
  return normalizeQuat(vertices.coordinates.subarray(entry * 4, entry * 4 + 4));
}

/** The bones as nodes that rest in the bind pose. */
export function buildSkeleton(document: M3dDocument, context: ReadContext<unknown>): { roots: Node[]; skin?: Skin } {
  const roots: Node[] = [], joints: Node[] = [], inverseBinds: Mat4[] = [], depths: number[] = [];
  for (const { name, parent, position, orientation } of document.bones) {
    const translation = pointOf(document, position), rotation = rotationOf(document, orientation);
    const joint = createNode({ name, translation, rotation });
    (parent === NONE ? roots : joints[parent].children).push(joint);
    joints.push(joint);
    depths.push((depths[parent] ?? 0) + 1);
    const place = document.placeOf("bone", joints.length - 1);
    context.locate?.(joint, place);
    checkLimit(context.limits, "nesting", depths.at(-1)!, "depth of bones", place);
    const inverse = multiply(
      compose({ rotation: [-rotation[0], -rotation[1], -rotation[2], rotation[3]] }),
      compose({ translation: [-translation[0], -translation[1], -translation[2]] }),
    );
    inverseBinds.push(multiply(inverse, inverseBinds[parent] ?? IDENTITY));
  }
  if (joints.length === 0) return { roots };
  const skin = { name: "", joints, inverseBinds };
  context.locate?.(skin, document.placeOf("bone", 0));
  return { roots, skin };
}
