import { fitCurve } from "../../../core/animation/fit_curve.ts";
import { KEYS_IN_A_TRACK } from "../../../core/internal.ts";
import {
  type Clip,
  compose,
  type Limits,
  type Mat4,
  matricesMatch,
  multiply,
  multiplyQuats,
  type Quat,
  sampleTrack,
  type Track,
  transformPoint,
  type Vec3,
} from "../../../core/mod.ts";
import { changesNothing } from "../bake_matrix.ts";
import { isTransformTrack, mapKeys, type TransformTrack } from "../tracks.ts";
import type { Bone } from "./bones.ts";
import { linearPart, magnitudeOf, stretchOf } from "./rigid.ts";
import { holdsScale, SCALE_NOISE } from "./scales.ts";

type Channels = Partial<Record<TransformTrack["property"], TransformTrack>>;

/** A stretch that changes during a clip. */
interface Stretching {
  at(time: number): Mat4;
  /** The key times of the tracks that it depends on. */
  times: Set<number>;
}

/** What a clip does to the bones. */
export interface ClipPlan {
  clip: Clip;
  channels: Map<unknown, Channels>;
  /** The bones that change their own scale. */
  scaled: Bone[];
  /** Those whose stretch changes, which a rigid skeleton cannot show, each with the least keys that it depends on. */
  stretched: Map<Bone, number>;
  /** No fewer keys will be made by resampling. */
  leastKeys: number;
}

/** `bones` come parents first. */
export function planClip(clip: Clip, bones: readonly Bone[]): ClipPlan {
  const plan: ClipPlan = { clip, channels: new Map(), scaled: [], stretched: new Map(), leastKeys: 0 };
  const { channels, scaled, stretched } = plan;
  for (const track of clip.tracks.filter(isTransformTrack)) {
    channels.set(track.target, { ...channels.get(track.target), [track.property]: track });
  }
  for (const bone of bones) {
    const { scale, rotation } = channels.get(bone.node) ?? {};
    const above = bone.parent && stretched.get(bone.parent) || 0;
    const scales = scale && !holdsScale(scale, bone.node.scale);
    if (scales) scaled.push(bone);
    if (above || scales || (rotation && turnsInUnevenFrame(bone, rotation))) {
      stretched.set(bone, Math.max(above, scale?.times.length ?? 0, rotation?.times.length ?? 0));
    }
    if (above) plan.leastKeys += Math.max(above, KEYS_IN_A_TRACK);
  }
  return plan;
}

/**
 * Rewrites a clip's transform tracks for the bones, while their nodes are still as they were. Keys are kept one for
 * one. Below a changing scale, translations are resampled so that the joints still go where they went.
 */
export function retargetClip({ clip, channels, stretched }: ClipPlan, bones: readonly Bone[], limits: Limits): void {
  const stretchings = new Map<Bone | undefined, Stretching>();
  const tracks: Track[] = [];
  for (const bone of bones) {
    const own = channels.get(bone.node) ?? {};
    const above = stretchings.get(bone.parent);
    if (stretched.has(bone)) stretchings.set(bone, stretchingOf(bone, own, above));
    if (above) tracks.push(followedTranslation(bone, own, above, limits));
    else if (own.translation) tracks.push(movedTranslation(bone, own.translation));
    if (own.rotation) tracks.push(turnedRotation(bone, own.rotation));
  }
  const others = clip.tracks.filter((track) => !isTransformTrack(track));
  const [first] = bones.filter(({ node }) => channels.has(node));
  // A clip of scale tracks alone stays a clip.
  if (first && tracks.length + others.length === 0) tracks.push(holding(first, "translation", clip));
  clip.tracks = tracks.concat(others);
}

/** A track that keeps a bone where it idles for the whole of a clip. */
export function holding(bone: Bone, property: "translation" | "rotation", { duration }: Clip): Track {
  const times = duration > 0 ? Float64Array.of(0, duration) : Float64Array.of(0);
  const values = Float32Array.from([...times].flatMap(() => bone.idle[property]));
  return { target: bone.node, property, interpolation: "linear", times, values };
}

function movedTranslation({ frame }: Bone, track: TransformTrack): Track {
  if (changesNothing(frame)) return track;
  const linear = linearPart(frame);
  return mapKeys(track, (value, isTangent) => transformPoint(isTangent ? linear : frame, value as unknown as Vec3));
}

function turnedRotation({ turn }: Bone, track: TransformTrack): Track {
  if (Math.hypot(turn[0], turn[1], turn[2]) < 1e-9) return track;
  return mapKeys(track, (value) => multiplyQuats(turn, value as unknown as Quat));
}

function stretchAt(bone: Bone, { rotation: turning, scale }: Channels, frame: Mat4, time: number): Mat4 {
  const rotation = turning ? sampleTrack(turning, time) as unknown as Quat : bone.own.rotation;
  const ownStretch = scale ? compose({ scale: sampleTrack(scale, time) as unknown as Vec3 }) : bone.ownStretch;
  return stretchOf(multiply(frame, multiply(compose({ rotation }), ownStretch)), multiplyQuats(bone.turn, rotation));
}

/** Turning under an uneven scale changes shape, unless the scale is even across the axis of the turn. */
function turnsInUnevenFrame(bone: Bone, rotation: TransformTrack): boolean {
  const outer = stretchOf(bone.frame, bone.turn);
  const even = compose({ scale: [outer[0], outer[0], outer[0]] });
  if (matricesMatch(outer, even, SCALE_NOISE * magnitudeOf(outer))) return false;
  const slack = 4 * SCALE_NOISE * magnitudeOf(bone.stretch);
  const differs = (time: number): boolean =>
    !matricesMatch(stretchAt(bone, { rotation }, bone.frame, time), bone.stretch, slack);
  const { times } = rotation;
  return times.some((time, key) => differs(time) || (key > 0 && differs(time - 0.37 * (time - times[key - 1]))));
}

function stretchingOf(bone: Bone, own: Channels, above?: Stretching): Stretching {
  const known = new Map<number, Mat4>();
  return {
    times: new Set([...above?.times ?? [], ...own.scale?.times ?? [], ...own.rotation?.times ?? []]),
    at(time): Mat4 {
      if (!known.has(time)) {
        known.set(time, stretchAt(bone, own, above ? multiply(above.at(time), bone.between) : bone.frame, time));
      }
      return known.get(time)!;
    },
  };
}

function followedTranslation(bone: Bone, { translation }: Channels, above: Stretching, limits: Limits): Track {
  const valueAt = (time: number): Vec3 => {
    const local = translation ? sampleTrack(translation, time) as unknown as Vec3 : bone.own.translation;
    return transformPoint(above.at(time), transformPoint(bone.between, local));
  };
  const breaks = Float64Array.from(new Set([...above.times, ...translation?.times ?? []])).sort();
  const reach = breaks.reduce((most, time) => Math.max(most, Math.hypot(...valueAt(time))), 0);
  const keys = fitCurve(valueAt, { property: "translation", breaks, tolerance: 5e-4 * reach || Infinity, limits });
  return { target: bone.node, property: "translation", ...keys };
}
