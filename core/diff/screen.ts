// Probing a pose is slow, and nearly always finds that each triangle lies on its twin. So twins are checked first.
// What is cleared would pass a probe too. Only on a triangle thinner than its allowance can a probe land on another
// corner and measure more, and then no more than the twins' own difference, which must be within the tolerance.
import type { Primitive } from "../scene/model.ts";
import type { Pose } from "../scene/pose.ts";
import { CHECKS, NORMAL, SURFACE } from "./checks.ts";
import { type Copies, copiesOf, driftOf, type Stored } from "./copies.ts";
import { type Draw, hasMovingMaps, triangleCount } from "./draws.ts";
import type { Looks } from "./looks.ts";
import type { Matcher } from "./matcher.ts";
import type { Motion } from "./motion.ts";
import type { Player } from "./player.ts";
import { allowanceOf } from "./probe.ts";
import { slidesOf } from "./slides.ts";
import type { Stage } from "./stage.ts";
import type { Surface } from "./surface.ts";
import type { Tally } from "./tally.ts";
import { type Twins, twinsOf } from "./twins.ts";
import { DEFAULT_TOLERANCE } from "./types.ts";

export interface Setting {
  surfaces: readonly Surface[];
  matchers: readonly Matcher[];
  players: readonly Player[];
  stage: Stage;
  tally: Tally;
  looks: Looks;
}

/** Twins, with the addresses of their arrays on the stage. */
interface Staged extends Omit<Twins, "corners"> {
  corners: number;
  slides: number;
  cleared: number;
  /** The least that any of their parts may stray at rest. */
  partAllowance: number;
  copies?: Copies;
  /** The drift that the present clip lets pass as rounding. */
  rounding: number;
}

/** Clears the triangles that differ from their twins by no more than the worst that has been found. */
export class Screen {
  /** For each surface, whether each triangle needs no probing in the present pose. */
  readonly cleared: Uint8Array[];
  readonly #setting: Setting;
  readonly #staged: Staged[] = [];
  /** Those that the present clip concerns, and whether they cover all that it does. */
  #playing: Staged[] = [];
  #isWhole = false;

  /** The surfaces must be at rest, and compared there. `draws` are of the first. */
  constructor(setting: Setting, draws: readonly Draw[]) {
    const { surfaces, matchers, stage, tally, looks } = this.#setting = setting;
    this.cleared = surfaces.map(({ drawOf }) => new Uint8Array(drawOf.length));
    const stored = new Map<Primitive, Stored>();
    for (const twins of twinsOf(surfaces, draws, Math.max(tally.tolerance, DEFAULT_TOLERANCE) * tally.diagonal)) {
      const { draws: [own, other], triangles } = twins, contrast = looks.contrast(own, other);
      tally.enter(own.named | other.named);
      if (!contrast.gaps.areWithin(tally.worst)) continue;
      const slides = slidesOf(surfaces, twins, contrast, tally);
      let partAllowance = Infinity;
      for (let at = 0; at < triangles.length; at++) {
        partAllowance = Math.min(partAllowance, matchers[at & 1].allowanceAt(triangles[at]));
      }
      const arrays = {
        corners: stage.put(twins.corners),
        slides: stage.put(slides),
        cleared: stage.reserve(slides.length),
      };
      const copies = slides.some(Boolean) ? undefined : copiesOf(twins, stored);
      this.#staged.push({ ...twins, ...arrays, partAllowance, copies, rounding: 0 });
    }
  }

  /** To be called once the players have the clips that have these motions. */
  play(motions: readonly Motion[]): void {
    const { matchers, players, tally } = this.#setting;
    const stirred = matchers.map((matcher) => new Set(matcher.stirredBy(({ moves }) => moves)));
    this.#playing = this.#staged.filter(({ draws }) =>
      draws.some((draw, side) => stirred[side].has(draw)) &&
      !draws.some((draw, side) => hasMovingMaps(draw, motions[side]))
    );
    this.#isWhole = stirred.every((set, side) => {
      const covering = this.#playing.filter(({ draws }) => set.has(draws[side]));
      return covering.reduce((sum, { triangles }) => sum + triangles.length / 2, 0) === triangleCount([...set]);
    });
    for (const twins of this.#playing) {
      twins.draws.forEach((draw, side) => players[side].stageAtRest(draw));
      // A drift that passes must be too little to turn over the thinnest face that counts.
      twins.rounding = Math.min(CHECKS[SURFACE].noise * tally.diagonal, this.#allowanceOf(twins) / 40);
    }
    for (const flags of this.cleared) flags.fill(0);
  }

  /** Whether the nodes' poses alone show that the surfaces differ by no more than rounding. */
  agreesIn(poses: readonly Pose[]): boolean {
    return this.#isWhole && this.#playing.every(({ copies, rounding }) => copies && driftOf(copies, poses) <= rounding);
  }

  /** Whether anything is left to probe in the pose that is on the stage. Only then is `cleared` filled. */
  hasDoubts(): boolean {
    const doubts = this.#playing.reduce((sum, twins) => sum + this.#doubtsAbout(twins), 0);
    if (this.#isWhole && doubts === 0) return false;
    const [own, other] = this.cleared;
    for (const { triangles, cleared } of this.#playing) {
      const flags = this.#setting.stage.bytes(cleared, triangles.length / 2);
      for (let at = 0; at < flags.length; at++) own[triangles[at * 2]] = other[triangles[at * 2 + 1]] = flags[at];
    }
    return true;
  }

  #allowanceOf({ draws: [own, other], partAllowance }: Staged): number {
    const { tally } = this.#setting;
    return Math.min(allowanceOf(tally, partAllowance, own, other), allowanceOf(tally, partAllowance, other, own));
  }

  #doubtsAbout(twins: Staged): number {
    const { draws: [own, other], reversed, triangles, corners, slides, cleared } = twins;
    const { stage, tally } = this.#setting, { worst, blur, diagonal, tolerance } = tally;
    const a = stage.placeOf(own), b = stage.placeOf(other);
    const allowance = this.#allowanceOf(twins);
    const isTurnedOver = reversed !== (own.mirrored !== other.mirrored);
    const reach = isTurnedOver ? -1 : Math.min(allowance, (worst[SURFACE] + blur) * diagonal);
    const bounds = [reach, allowance, worst[NORMAL], tolerance * CHECKS[NORMAL].allowance];
    const streams = [a.positions, b.positions, b.normals && a.normals, b.normals];
    return stage.loops.screen(triangles.length / 2, corners, slides, cleared, ...streams, ...bounds);
  }
}
