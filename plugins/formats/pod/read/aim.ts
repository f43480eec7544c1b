// Programs aim a camera or light at its target, whatever its node's rotation says.
import { spend } from "../../../../core/internal.ts";
import {
  decompose,
  invert,
  type Limits,
  type Mat4,
  multiply,
  type Quat,
  transformPoint,
  type Vec3,
} from "../../../../core/mod.ts";
import { alignQuaternions, collapsed, isAnimated, matrixAt, type Motion, NO_TRANSFORM } from "../shared/motion.ts";
import type { Entry } from "./hierarchy.ts";

/** The cosine of one degree. */
const ALREADY_AIMED = 0.99985;

/** Counts the matrices that aiming will take, since a file could ask for any number. */
export function spendOnAim(entry: Entry, target: Entry, frameCount: number, limits: Limits): void {
  const motions = [...ancestryOf(entry), ...ancestryOf(target)];
  const matrices = (motions.some(isAnimated) ? frameCount : 1) * motions.length;
  spend(limits, "keys", matrices, "keys to aim at targets", { offset: entry.record.offset });
}

/** The motion of a child of `entry` whose -Y points at `target`. Undefined when the entry's own -Y always does. */
export function aimOf(entry: Entry, target: Entry, frameCount: number): Motion | undefined {
  const [own, targets] = [ancestryOf(entry), ancestryOf(target)];
  const frames = [...own, ...targets].some(isAnimated) ? frameCount : 1;
  const rotation = new Float64Array(frames * 4);
  let strays = false;
  for (let frame = 0; frame < frames; frame++) {
    const [world, goal] = [worldAt(own, frame), worldAt(targets, frame)];
    const toLocal = invert(world);
    const forward = toLocal && unit(transformPoint(toLocal, [goal[12], goal[13], goal[14]]));
    strays ||= forward !== undefined && -forward[1] < ALREADY_AIMED;
    const up = toLocal && transformPoint(toLocal, [world[12], world[13] + 1, world[14]]);
    rotation.set(forward ? lookAlong(forward, up!) : NO_TRANSFORM.rotation, frame * 4);
  }
  if (!strays) return undefined;
  alignQuaternions(rotation);
  return { ...NO_TRANSFORM, rotation: collapsed(rotation, "rotation") };
}

function ancestryOf(entry: Entry): Motion[] {
  const motions: Motion[] = [];
  for (let above: Entry | undefined = entry; above; above = above.parent) motions.push(above.motion);
  return motions;
}

function worldAt(ancestry: Motion[], frame: number): Mat4 {
  return ancestry.map((motion) => matrixAt(motion, frame)).reduce((below, above) => multiply(above, below));
}

function unit([x, y, z]: Vec3): Vec3 | undefined {
  const length = Math.hypot(x, y, z);
  return length > 1e-9 ? [x / length, y / length, z / length] : undefined;
}

/** `decompose` keeps the longest axis, squares the next to it and derives the third. */
function lookAlong(forward: Vec3, up: Vec3): Quat {
  const [y, z] = [forward.map((value) => -2 * value), (unit(up) ?? up).map((value) => -value)];
  return decompose([0, 0, 0, 0, ...y, 0, ...z, 0, 0, 0, 0, 1]).rotation;
}
