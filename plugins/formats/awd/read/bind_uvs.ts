// UV animations as tracks on the textures of a material.
import { didYouMean } from "../../../../core/internal.ts";
import {
  type Keys,
  type Material,
  quote,
  remembered,
  texturesOf,
  type TextureTransform,
} from "../../../../core/mod.ts";
import { boundUvAnimations, frameTimes, uvAnimationsAsRead } from "../shared/bookkeeping.ts";
import { aboutOrigin, partsOfFrame } from "../shared/uv_frames.ts";
import type { StoredClip, UvClip } from "./assets.ts";
import { addTracks, type Motions } from "./bind_skeletons.ts";
import type { Library } from "./library.ts";
import { listed, nameLoss } from "./losses.ts";

type UvKeys = Keys & { property: "uvOffset" | "uvRotation" | "uvScale" };

// A turn about the middle moves the origin along an arc, which gets a key at least this often, in radians.
const LONGEST_ARC = 0.05;
// Beyond this the keys would overflow.
const LARGEST_NUMBER = 1e30;

const isUv = (clip: StoredClip): clip is UvClip => clip.kind === "uv";

export function bindUvs(library: Library, motions: Motions): void {
  const all = library.all("clip").filter(isUv);
  const players = playedByAnimators(library);
  const played = new Set(players.values().flatMap((clips) => clips));
  for (const [material, clip] of playedByOption(all.filter((clip) => !played.has(clip)), library)) {
    players.set(material, [...players.get(material) ?? [], clip]);
  }
  const keys = new Map<UvClip, UvKeys[]>();
  for (const [material, clips] of players) {
    // A reflection is looked up by direction.
    const textures = texturesOf(material).filter(([slot, { uvSet }]) => slot !== "reflection" && uvSet === 0);
    for (const clip of textures.length ? clips.filter(isPlayable) : []) {
      const tracks = remembered(keys, clip, () => keysOf(clip, library));
      library.countCopies({ objects: tracks.length * textures.length }, clip.offset);
      addTracks(motions, clip, textures.flatMap(([, target]) => tracks.map((track) => ({ ...track, target }))));
    }
  }
  if (all.length === 0) return;
  const { scene } = library;
  uvAnimationsAsRead.set(scene, all.map(({ animation }) => animation));
  boundUvAnimations.set(
    scene,
    Array.from(keys, ([{ animation }, tracks]) => ({
      animation,
      arrays: tracks.flatMap(({ times, values }) => [times, values]),
    })),
  );
  const unbound = all.filter((clip) => !keys.has(clip));
  if (unbound.length === 0) return;
  const effect = "textures stay still unless --from awd:uvMaterial=NAME says which";
  nameLoss(scene, `unbound UV animation ${listed(unbound)}`, effect);
}

const isPlayable = ({ frames }: UvClip): boolean =>
  frames.length > 0 && frames.every(({ matrix }) => matrix.every((value) => Math.abs(value) < LARGEST_NUMBER));

/** An animator moves meshes and a track moves a material, so one whose meshes move differently is copied. */
function playedByAnimators(library: Library): Map<Material, UvClip[]> {
  const players = new Map<Material, UvClip[]>();
  const instances = library.all("object").flatMap(({ instance }) => instance ?? []);
  const taken = new Set(instances.flatMap(({ uvAnimator, materials }) => uvAnimator ? [] : materials));
  for (const [set, group] of Map.groupBy(instances, ({ uvAnimator }) => uvAnimator?.clips)) {
    const clips = set?.filter(isUv);
    if (!clips?.length) continue;
    const standIns = new Map<Material, Material>();
    const standInFor = (source: Material): Material => {
      const material = taken.has(source) ? copyOf(source, library) : source;
      library.countCopies({ objects: 4 + clips.length }, clips[0].offset);
      taken.add(source);
      players.set(material, clips);
      return material;
    };
    for (const instance of group) {
      instance.materials = instance.materials.map((one) => one && remembered(standIns, one, () => standInFor(one)));
    }
  }
  return players;
}

function copyOf(source: Material, { scene }: Library): Material {
  const textures = Object.fromEntries(texturesOf(source).map(([slot, texture]) => [slot, { ...texture }]));
  const copy = { ...source, textures };
  scene.materials.push(copy);
  return copy;
}

function* playedByOption(free: UvClip[], library: Library): Generator<[Material, UvClip]> {
  const { scene, context: { options: { uvMaterial }, warn } } = library;
  if (uvMaterial === undefined) return;
  const byName = Map.groupBy(scene.materials, ({ name }) => name);
  const pairs = new Set(byName.has(uvMaterial) ? [uvMaterial] : uvMaterial.split("+"));
  for (const pair of pairs) {
    const colon = byName.has(pair) ? -1 : pair.indexOf(":");
    const [animation, name] = [pair.slice(0, Math.max(colon, 0)), pair.slice(colon + 1)];
    const clips = free.filter((clip) => colon < 0 || clip.name === animation);
    const materials = byName.get(name) ?? [];
    if (materials.length === 0) {
      warn("no-match", `uvMaterial: no material is named ${quote(name)}${didYouMean(name, [...byName.keys()])}`);
    } else if (clips.length === 0) {
      warn(
        "no-match",
        `uvMaterial: no UV animation${colon < 0 ? "" : ` named ${quote(animation)}`} is without an animator`,
      );
    }
    library.countCopies({ objects: materials.length * clips.length }, clips[0]?.offset ?? 0);
    for (const material of materials) for (const clip of clips) yield [material, clip];
  }
}

function keysOf({ frames, offset }: UvClip, library: Library): UvKeys[] {
  const parts = frames.map(({ matrix }) => partsOfFrame(matrix));
  // Each turn goes the shorter way.
  for (let at = 1; at < parts.length; at++) {
    parts[at].rotation -= 2 * Math.PI * Math.round((parts[at].rotation - parts[at - 1].rotation) / (2 * Math.PI));
  }
  const times = new Float32Array(frameTimes(frames.map(({ duration }) => duration)));
  const [offsetTimes, offsets] = [[0], [...aboutOrigin(parts[0]).offset]];
  for (let at = 1; at < parts.length; at++) {
    const arcs = Math.ceil(Math.abs(parts[at].rotation - parts[at - 1].rotation) / LONGEST_ARC);
    const steps = Math.max(1, Math.min(arcs, frames[at - 1].duration));
    library.countCopies({ floats: steps * 64 }, offset);
    for (let step = 1; step <= steps; step++) {
      const time = step === steps ? times[at] : Math.fround(times[at - 1] + (times[at] - times[at - 1]) * step / steps);
      if (time <= offsetTimes.at(-1)!) continue;
      offsetTimes.push(time);
      offsets.push(...aboutOrigin(between(parts[at - 1], parts[at], step / steps)).offset);
    }
  }
  const track = (property: UvKeys["property"], values: number[], at: Keys["times"] = times): UvKeys => ({
    property,
    interpolation: "linear",
    times: at,
    values: Float32Array.from(values),
  });
  const [rotations, scales] = [parts.map(({ rotation }) => rotation), parts.flatMap(({ scale }) => scale)];
  return [
    track("uvOffset", offsets, Float32Array.from(offsetTimes)),
    ...rotations.some(Boolean) ? [track("uvRotation", rotations)] : [],
    ...scales.some((factor) => Math.abs(factor - 1) > 1e-6) ? [track("uvScale", scales)] : [],
  ];
}

function between(from: TextureTransform, to: TextureTransform, share: number): TextureTransform {
  const mix = (a: number, b: number): number => a * (1 - share) + b * share;
  return {
    offset: [mix(from.offset[0], to.offset[0]), mix(from.offset[1], to.offset[1])],
    rotation: mix(from.rotation, to.rotation),
    scale: [mix(from.scale[0], to.scale[0]), mix(from.scale[1], to.scale[1])],
  };
}
