import type { Mat4, Vec3 } from "../math/types.ts";
import type { Node, Scene } from "../scene/model.ts";
import { poseOf } from "../scene/pose.ts";
import { nodesOf } from "../scene/walk.ts";
import { cameraGap, pairCameras } from "./cameras.ts";
import { CAMERA, checkOf, CHECKS, LIGHT } from "./checks.ts";
import { lightGap } from "./lights.ts";
import { type ClipPair, keyWorkOf, nameOf, TIME_ROUNDING, timesOf } from "./moments.ts";
import { motionOf } from "./motion.ts";
import type { Naming } from "./naming.ts";
import { opticNodesOf, type Optics, opticsAt } from "./optics.ts";
import { type Finding, type Place, Tally, type Work } from "./tally.ts";
import type { Deviation } from "./types.ts";

// A path needs fewer times than a mesh, whose every part may stray at another.
const MOST_TIMES = 48;

interface Setting {
  pairs: readonly ClipPair[];
  landmarks: readonly Vec3[];
  tolerance: number;
  work: Work;
}

/** Compares lights and cameras at rest and in each clip that changes any, as seen from `landmarks`. */
export function compareOptics(scenes: readonly Scene[], setting: Setting, naming?: Naming): Finding[] {
  const holders = scenes.map(opticNodesOf);
  return compareHolders(scenes, holders, setting).map((found) => {
    if (!naming || found.amount <= found.allowed) return found;
    // Lights add up, so no one of them is to blame. Those that no warning names must agree without the others.
    const check = CHECKS.indexOf(checkOf(found)), kind = check === LIGHT ? "light" : "camera";
    const [own, other] = holders.map((nodes) => nodes.filter((node) => node[kind]));
    const isNamed = (node: Node): boolean => (naming.ofOptics(node) >> check & 1) === 1;
    if (own.every(isNamed)) return (own.length ? own : other).every(isNamed) ? { ...found, named: true } : found;
    // The output may have changed their names, but not their places.
    const [ownWorld, otherWorld] = scenes.map((scene) => poseOf(scene).world);
    const placeOf = (matrix?: Mat4): string => `${matrix!.slice(12, 15).map((value) => Math.round(value * 1e3))}`;
    const [named, unnamed] = [true, false].map((wanted) => own.filter((node) => isNamed(node) === wanted));
    const [namedPlaces, unnamedPlaces] = [named, unnamed].map((nodes) =>
      new Set(nodes.map((node) => placeOf(ownWorld.get(node))))
    );
    const rest = other.filter((node) => {
      const place = placeOf(otherWorld.get(node));
      return namedPlaces.has(place) === unnamedPlaces.has(place)
        ? !node.name || !isNamed(node)
        : unnamedPlaces.has(place);
    });
    const left = compareHolders(scenes, [unnamed, rest], setting)
      .find(({ aspect, amount, allowed }) => aspect === found.aspect && amount > allowed);
    return left ?? { ...found, named: true };
  });
}

function compareHolders(
  scenes: readonly Scene[],
  holders: Node[][],
  { pairs, landmarks, tolerance, work }: Setting,
): Deviation[] {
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
    work.spend(keyWorkOf(shaping));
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
