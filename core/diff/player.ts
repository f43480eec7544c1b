import { boxOf } from "../geometry/box.ts";
import { determinant } from "../math/matrix.ts";
import { vertexCount } from "../scene/attribute.ts";
import type { Clip, Node, Scene } from "../scene/model.ts";
import { type Pose, poseOf } from "../scene/pose.ts";
import { nodesOf } from "../scene/walk.ts";
import { PART_TOLERANCES } from "./checks.ts";
import { carrierOf, type Draw, isMoved } from "./draws.ts";
import { type Motion, motionOf, textureTransformsAt } from "./motion.ts";
import type { Stage } from "./stage.ts";
import type { Surface } from "./surface.ts";

/** Takes a surface through clips. Its draws move on the stage, and the surface itself follows only on `catchUp`. */
export class Player {
  readonly #scene: Scene;
  readonly #nodes: Node[];
  readonly #surface: Surface;
  readonly #stage: Stage;
  /** The pose that each draw has on the stage, and the draws that the surface has yet to follow. */
  readonly #staged = new Map<Draw, Pose>();
  readonly #ahead = new Set<Draw>();
  #clip?: Clip;
  #time = 0;
  #moving: Draw[] = [];

  constructor(scene: Scene, surface: Surface, stage: Stage) {
    [this.#scene, this.#nodes, this.#surface, this.#stage] = [scene, nodesOf(scene), surface, stage];
  }

  /** Readies the draws that `clip` moves, and takes the others back to rest. */
  play(clip: Clip | undefined): Motion {
    const before = this.#moving, motion = motionOf(this.#nodes, this.#clip = clip);
    this.#moving = this.#surface.draws.filter((draw) => draw.moves = isMoved(draw, motion));
    for (const draw of before) {
      draw.motionScale = draw.blur = 0;
      this.stageAtRest(draw);
    }
    const carried = this.#moving.filter((draw) => draw.triangles > 0 && carrierOf(draw, motion));
    for (const [carrier, load] of Map.groupBy(carried, (draw) => carrierOf(draw, motion)!)) {
      const [loadSize, growth] = [this.#sizeOf(load), motion.growth.get(carrier) ?? 1];
      for (const mesh of Map.groupBy(load, ({ node }) => node).values()) {
        const scale = Math.max(loadSize, PART_TOLERANCES * this.#sizeOf(mesh)) * growth || Infinity;
        for (const draw of mesh) draw.motionScale = scale;
      }
    }
    return motion;
  }

  /** Where the nodes are, `time` seconds into the clip. */
  poseAt(time: number): Pose {
    return this.#moving.length ? poseOf(this.#scene, this.#clip, time) : this.#surface.rest;
  }

  moveTo(time: number, pose: Pose): void {
    this.#time = time;
    for (const draw of this.#moving) this.#place(draw, pose);
  }

  /** Puts a draw on the stage, unless the clip does. */
  stageAtRest(draw: Draw): void {
    const { rest } = this.#surface;
    if (!draw.moves && this.#staged.get(draw) !== rest) this.#place(draw, rest);
  }

  /** Sets the blur of each draw to the furthest that a vertex has to go to reach `pose`, and returns the largest. */
  blurTowards(pose: Pose): number {
    return this.#moving.reduce((most, draw) => Math.max(most, draw.blur = this.#stage.distanceTo(draw, pose)), 0);
  }

  catchUp(): void {
    const stage = this.#stage;
    this.#surface.transforms = textureTransformsAt(this.#clip, this.#time);
    for (const draw of this.#ahead) {
      const { positions, normals } = stage.placeOf(draw), length = vertexCount(draw.primitive) * 3;
      this.#surface.move(draw, stage.floats(positions, length), normals ? stage.floats(normals, length) : undefined);
    }
    this.#ahead.clear();
  }

  #place(draw: Draw, pose: Pose): void {
    this.#stage.place(draw, pose);
    this.#staged.set(draw, pose);
    this.#ahead.add(draw);
    draw.mirrored = determinant(pose.world.get(draw.node)!) < 0;
  }

  #sizeOf(draws: readonly Draw[]): number {
    const { min, max } = boxOf(draws.flatMap((draw) => this.#surface.boxes.get(draw)!));
    return Math.hypot(...max.map((high, k) => high - min[k]));
  }
}
