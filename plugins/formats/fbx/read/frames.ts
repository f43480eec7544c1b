// The file's unit and axes are folded into every node. Each node gets a frame: a map from its space in the file to its
// space in the scene. Its transform becomes parent's frame x transform x own frame's inverse, and what it holds is
// moved by its frame. Frames only swap axes and scale evenly, so translation, rotation and scale stay apart.
import {
  angleBetween,
  compose,
  decompose,
  determinant,
  type Mat4,
  multiplyQuats,
  type Quat,
  transformPoint,
  type Vec3,
} from "../../../../core/mod.ts";
import type { FbxObject } from "../file/objects.ts";
import { inverseOf, NO_TURN, quatFromEuler } from "./euler.ts";
import { AT_REST, type Reading } from "./reading.ts";
import { ONES, rotationOf } from "./transform.ts";

const Z_UP_TO_Y_UP = quatFromEuler([-90, 0, 0]);
/** In the file, cameras look along +X and lights along -Y. */
const CAMERA_TURN = quatFromEuler([0, 90, 0]), LIGHT_TURN = quatFromEuler([90, 0, 0]);

export class Frame {
  readonly turn: Quat;
  /** Negative for a frame that mirrors. */
  readonly factor: number;
  readonly matrix: Mat4;
  readonly #sourceAxes: number[];

  constructor(turn: Quat, factor: number) {
    const swaps = compose({ rotation: turn }).map(Math.round);
    this.turn = turn;
    this.factor = factor;
    this.matrix = swaps.map((cell, at) => at === 15 ? 1 : cell * factor + 0);
    this.#sourceAxes = [0, 1, 2].map((row) => [0, 1, 2].findIndex((column) => swaps[column * 4 + row]));
  }

  translation(translation: Vec3): Vec3 {
    return transformPoint(this.matrix, translation);
  }

  rotation(rotation: Quat, parent: Frame): Quat {
    return multiplyQuats(multiplyQuats(parent.turn, rotation), inverseOf(this.turn));
  }

  scale(scale: Vec3, parent: Frame): Vec3 {
    const [x, y, z] = this.#sourceAxes.map((axis) => scale[axis] * (parent.factor / this.factor));
    return [x, y, z];
  }
}

/** A joint keeps its own axes, so that a skeleton is the same whichever way is up in its file. */
export type Frames = Record<"world" | "object" | "joint" | "camera" | "light", Frame>;

export function framesOf(roots: FbxObject[], reading: Reading): Frames {
  const world = worldFrameOf(reading);
  const object = reading.blender ? blenderFrameOf(roots, world) : world;
  const turned = (turn: Quat): Frame =>
    new Frame(world.factor < 0 ? multiplyQuats([1, 0, 0, 0], turn) : turn, object.factor);
  return { world, object, joint: turned(NO_TURN), camera: turned(CAMERA_TURN), light: turned(LIGHT_TURN) };
}

function worldFrameOf({ settings, metresPerUnit, context }: Reading): Frame {
  const matrix = new Array<number>(16).fill(0).fill(1, 15);
  ["CoordAxis", "UpAxis", "FrontAxis"].forEach((name, row) => {
    const axis = settings.number(name, row);
    if ([0, 1, 2].includes(axis)) matrix[axis * 4 + row] = settings.number(`${name}Sign`, 1) < 0 ? -1 : 1;
  });
  const sign = determinant(matrix);
  if (sign) return new Frame(decompose(matrix.map((cell) => cell * sign)).rotation, sign * metresPerUnit);
  context.warn("guessed-space", "the file does not name three different axes; took Y as up and Z as front");
  return new Frame(NO_TURN, metresPerUnit);
}

/** Unless told otherwise, Blender keeps its metres and Z up, and puts a turn and a scale of 100 on each top object. */
function blenderFrameOf(roots: FbxObject[], world: Frame): Frame {
  // Armatures decide where there are any, so that a character's file agrees with those of its clips.
  const armatures = roots.filter((root) => root.inputsOf("Model", "LimbNode").length);
  const voters = armatures.length ? armatures : roots.filter(({ subtype }) => !/Camera|Light/.test(subtype));
  const mostPrefer = (prefers: (model: FbxObject) => boolean): boolean =>
    voters.filter(prefers).length * 2 >= voters.length;
  const isTurned = world.factor > 0 && mostPrefer((model) => {
    const rotation = multiplyQuats(world.turn, rotationOf(model, AT_REST));
    return angleBetween(rotation, Z_UP_TO_Y_UP) < angleBetween(rotation, world.turn);
  });
  const isScaled = mostPrefer((model) => {
    const scale = model.numbers("Lcl Scaling", ONES)[0];
    return Math.abs(Math.log(Math.abs(scale * world.factor))) <= Math.abs(Math.log(Math.abs(scale))) + 1e-6;
  });
  return new Frame(isTurned ? Z_UP_TO_Y_UP : world.turn, isScaled ? Math.sign(world.factor) : world.factor);
}
