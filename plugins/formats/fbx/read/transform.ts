// A model's transform, in the file's space. With the last acting first, it is:
// translation, rotation offset, rotation pivot, pre-rotation, rotation, inverse post-rotation, inverse rotation pivot,
// scaling offset, scaling pivot, scale, inverse scaling pivot.
import { compose, type Mat4, multiplyQuats, type Quat, transformPoint, type Vec3 } from "../../../../core/mod.ts";
import type { FbxObject } from "../file/objects.ts";
import { hasRotationSpace, inverseOf, quatFromEuler, rotationOrderOf } from "./euler.ts";
import type { Formula, Moment } from "./reading.ts";

export const ZEROS: Vec3 = [0, 0, 0], ONES: Vec3 = [1, 1, 1];

const PIVOTS = ["RotationPivot", "ScalingOffset", "ScalingPivot"];

export const vectorOf = (part: (axis: number) => number): Vec3 => [part(0), part(1), part(2)];

export function rotationOf(model: FbxObject, at: Moment): Quat {
  const own = quatFromEuler(at(model, "Lcl Rotation", ZEROS), rotationOrderOf(model));
  if (!hasRotationSpace(model)) return own;
  const [pre, post] = [quatFromEuler(at(model, "PreRotation", ZEROS)), quatFromEuler(at(model, "PostRotation", ZEROS))];
  return multiplyQuats(multiplyQuats(pre, own), inverseOf(post));
}

/** Where the model's origin lands. Only with pivots does that depend on its rotation and scale. */
export function translationOf(model: FbxObject): Formula<Vec3> {
  const hasPivots = PIVOTS.some((name) => model.isAnimated(name) || model.numbers(name, ZEROS).some(Boolean));
  return (at) => {
    const [moved, offset] = [at(model, "Lcl Translation", ZEROS), at(model, "RotationOffset", ZEROS)];
    if (!hasPivots) return vectorOf((k) => moved[k] + offset[k]);
    const [pivot, scalingOffset, scalingPivot] = PIVOTS.map((name) => at(model, name, ZEROS));
    const scale = at(model, "Lcl Scaling", ONES);
    const arm = vectorOf((k) => scalingOffset[k] + scalingPivot[k] * (1 - scale[k]) - pivot[k]);
    const translation = vectorOf((k) => moved[k] + offset[k] + pivot[k]);
    return transformPoint(compose({ translation, rotation: rotationOf(model, at) }), arm);
  };
}

/** It moves the model's own geometry, but not its children. */
export function geometricMatrixOf(model: FbxObject): Mat4 {
  return compose({
    translation: model.numbers("GeometricTranslation", ZEROS),
    rotation: quatFromEuler(model.numbers("GeometricRotation", ZEROS)),
    scale: model.numbers("GeometricScaling", ONES),
  });
}
