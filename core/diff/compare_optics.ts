import type { Vec3 } from "../math/types.ts";
import type { Scene } from "../scene/model.ts";
import { nodesOf } from "../scene/walk.ts";
import { cameraGap, pairCameras } from "./cameras.ts";
import { CAMERA, LIGHT } from "./checks.ts";
import { lightGap } from "./lights.ts";
import { type ClipPair, nameOf, TIME_ROUNDING, timesOf } from "./moments.ts";
import { motionOf } from "./motion.ts";
import { opticNodesOf, type Optics, opticsAt } from "./optics.ts";
import { type Place, Tally, type Work } from "./tally.ts";
import type { Deviation } from "./types.ts";

// A path needs fewer times than a mesh, whose every part may stray at another.
const MOST_TIMES = 48;

/** Compares lights and cameras at rest and in each clip that changes any, as seen from `landmarks`. */
export function compareOptics(
  scenes: readonly Scene[],
  pairs: readonly ClipPair[],
  landmarks: readonly Vec3[],
  tolerance: number,
  work: Work,
): Deviation[] {
  const holders = scenes.map(opticNodesOf);
  if (holders.every(({ length }) => length === 0)) return [];
  const nodes = scenes.map(nodesOf);
  const optics = new Set<unknown>(holders.flat().flatMap(({ light, camera }) => [light, camera]));
  const tally = new Tally(1, tolerance, work);
  const rest = scenes.map((scene, side) => opticsAt(scene, holders[side]));
  const partners = pairCameras(rest[0].cameras, rest[1].cameras, landmarks, work);
  const record = (own: Optics, other: Optics, later?: () => Optics): void => {
    const raise = (check: number, gapTo: (optics: Optics, isOwn: boolean) => [number, Place] | undefined): void => {
      const [amount = 0, place] = gapTo(other, false) ?? [];
      if (amount <= tally.worst[check]) return;
      tally.record(check, amount - (later && gapTo(later(), true)?.[0] || 0), place!);
    };
    raise(LIGHT, ({ lights }) => lightGap(own.lights, lights, landmarks, work));
    raise(
      CAMERA,
      ({ cameras }, isOwn) => cameraGap(own.cameras, cameras, isOwn ? [...cameras.keys()] : partners, landmarks),
    );
  };
  record(rest[0], rest[1]);
  for (const pair of pairs) {
    work.spend(nodes[0].length);
    const tracks = pair.flatMap((clip) => [...clip?.tracks ?? [], ...clip?.propertyTracks ?? []]);
    const isCarried = pair.some((clip, side) => {
      const { carriers } = motionOf(nodes[side], clip);
      return holders[side].some((node) => carriers.has(node));
    });
    const shaping = tracks.filter(({ target }) => optics.has(target) || (isCarried && "children" in target));
    const times = shaping.length ? timesOf(pair, shaping, MOST_TIMES) : [];
    work.spend(times.length * (nodes[0].length + partners.length * landmarks.length / 8));
    for (const time of times) {
      const at = (side: number, time: number): Optics => opticsAt(scenes[side], holders[side], pair[side], time);
      tally.moment = { clip: nameOf(pair), time };
      record(at(0, time), at(1, time), () => at(0, time + TIME_ROUNDING));
    }
  }
  return tally.findings;
}
