import { countedNames, RECORD_BYTES, spend } from "../../../../core/internal.ts";
import { type Clip, type Node, quote, remembered, type Track } from "../../../../core/mod.ts";
import { spendBytes } from "../../_shared/costs.ts";
import type { Action, M3dDocument } from "../file/document.ts";
import { type Building, pointOf } from "./building.ts";
import { rotationOf } from "./skeleton.ts";

/** What a transform takes as keys, with the one that holds the bone before it. */
const KEY_BYTES = 96;

/** One bone's keys: milliseconds, and the vertex entries that hold then. */
interface BoneKeys {
  times: number[];
  translation: number[];
  rotation: number[];
}

/** With `keyAllBones`, the first clip has a track for every bone, which marks them as bones where no skin does. */
export function buildClips({ document, context, skin }: Building, keyAllBones: boolean): Clip[] {
  const joints = skin?.joints ?? [];
  const playable = [...document.actions.entries()].filter(([, { times }]) => times.length > 0 && joints.length > 0);
  const empty = document.actions.filter(({ times }) => times.length === 0 || joints.length === 0);
  if (empty.length) {
    context.note("ignored-data", `left out ${countedNames(empty, "action")} with no frames or no bones`);
  }
  for (const [index, action] of playable) {
    const transforms = action.transforms.length / 3, place = document.placeOf("action", index);
    spend(context.limits, "keys", transforms, `keys of action ${quote(action.name)}`, place);
    spendBytes(context.limits, transforms * KEY_BYTES + Math.min(transforms, joints.length) * 4 * RECORD_BYTES, place);
  }
  return playable.map(([index, action], number) => {
    const keysByBone = keysOf(action, document);
    const needed = keyAllBones && number === 0 ? joints.keys() : keysByBone.size ? [] : [0];
    for (const bone of needed) if (!keysByBone.has(bone)) keysByBone.set(bone, bindKeys(document, bone));
    const last = action.times.reduce((latest, time) => Math.max(latest, time), action.duration);
    const tracks = [...keysByBone].flatMap(([bone, keys]) => tracksOf(keys, joints[bone], document));
    const clip = { name: action.name, duration: last / 1000, tracks };
    context.locate?.(clip, document.placeOf("action", index));
    return clip;
  });
}

function bindKeys({ bones }: M3dDocument, bone: number): BoneKeys {
  return { times: [0], translation: [bones[bone].position], rotation: [bones[bone].orientation] };
}

/** A bone that a frame leaves out holds its value there, so each change starts from a key at the frame before. */
function keysOf({ times, counts, transforms }: Action, document: M3dDocument): Map<number, BoneKeys> {
  const keysByBone = new Map<number, BoneKeys>();
  for (let frame = 0, at = 0, before = 0, now = 0; frame < times.length; frame++) {
    // A frame that is no later than the last one amends it.
    if (times[frame] > now) [before, now] = [now, times[frame]];
    for (const end = at + counts[frame] * 3; at < end; at += 3) {
      const bone = transforms[at];
      const keys = remembered(keysByBone, bone, () => bindKeys(document, bone));
      const last = keys.times.length - 1;
      if (keys.times[last] < before) setKey(keys, before, keys.translation[last], keys.rotation[last]);
      setKey(keys, now, transforms[at + 1], transforms[at + 2]);
    }
  }
  return keysByBone;
}

function setKey(keys: BoneKeys, time: number, translation: number, rotation: number): void {
  const key = keys.times.length - Number(keys.times.at(-1) === time);
  keys.times[key] = time;
  keys.translation[key] = translation;
  keys.rotation[key] = rotation;
}

function tracksOf(keys: BoneKeys, target: Node, document: M3dDocument): Track[] {
  // After some hours, floats no longer tell milliseconds apart.
  const Times = keys.times.at(-1)! < 2 ** 22 ? Float32Array : Float64Array;
  const common = { target, interpolation: "linear", times: new Times(keys.times.map((time) => time / 1000)) } as const;
  const rotations = new Float32Array(keys.times.length * 4), translations = new Float32Array(keys.times.length * 3);
  let moves = false, previous = target.rotation;
  for (let key = 0; key < keys.times.length; key++) {
    const [x, y, z, w] = rotationOf(document, keys.rotation[key]);
    const turnsBack = x * previous[0] + y * previous[1] + z * previous[2] + w * previous[3] < 0;
    rotations.set(previous = turnsBack ? [-x, -y, -z, -w] : [x, y, z, w], key * 4);
    const point = pointOf(document, keys.translation[key]);
    moves ||= point.some((value, k) => value !== target.translation[k]);
    translations.set(point, key * 3);
  }
  const rotation: Track = { ...common, property: "rotation", values: rotations };
  return moves ? [{ ...common, property: "translation", values: translations }, rotation] : [rotation];
}
