import { nameOf, TIME_ROUNDING } from "./moments.ts";
import type { Plan } from "./plan.ts";
import { Player } from "./player.ts";
import { Screen, type Setting } from "./screen.ts";
import { Stage } from "./stage.ts";

/** Takes two surfaces that have been compared at rest through the poses of a plan. */
export function compareClips({ scenes, clips, moved }: Plan, atRest: Omit<Setting, "stage" | "players">): void {
  const { surfaces, matchers, tally } = atRest, stage = new Stage();
  const players = scenes.map((scene, side) => new Player(scene, surfaces[side], stage));
  const screen = new Screen({ ...atRest, stage, players }, matchers[0].stirredBy((draw) => moved.has(draw)));
  for (const { pair, times } of clips) {
    screen.play(players.map((player, side) => player.play(pair[side])));
    for (const time of times) {
      const poses = players.map((player) => player.poseAt(time));
      if (screen.agreesIn(poses)) continue;
      players.forEach((player, side) => player.moveTo(time, poses[side]));
      tally.moment = { clip: nameOf(pair), time };
      tally.blur = players[0].blurTowards(players[0].poseAt(time + TIME_ROUNDING)) / tally.diagonal;
      if (!screen.hasDoubts()) continue;
      for (const player of players) player.catchUp();
      matchers.forEach((matcher, side) => matcher.run(screen.cleared[side]));
    }
  }
}
