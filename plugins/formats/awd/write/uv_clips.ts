// Texture tracks as UV animations. An animator moves all the UVs of a mesh, and a mesh has one animator.
import { countedNames, spend } from "../../../../core/internal.ts";
import {
  type Clip,
  createNode,
  type Material,
  materialsOf,
  type Node,
  nodesOf,
  primitivesOf,
  quote,
  remembered,
  type Scene,
  texturesOf,
  type TextureTransform,
  type Track,
  valuesOf,
  type Vec2,
} from "../../../../core/mod.ts";
import { uvClipBlock } from "../file/blocks/animation.ts";
import { boundUvAnimations } from "../shared/bookkeeping.ts";
import { frameOf, transformUv, UNMOVED } from "../shared/uv_frames.ts";
import type { BlockList } from "./block_list.ts";
import { framesFor, sampleFrame } from "./frames.ts";
import { isSkinned } from "./rig.ts";

// How far frames may stray from the motion: a pixel in a picture of 2048.
const TOLERANCE = 0.0005;
const SHORTEST_FRAME = 5;
const AFFORDABLE_FRAMES = 20_000;
// Working out one frame costs as much as sampling this many keys.
const KEYS_IN_A_UV_FRAME = 64;

/** How a texture moves. Textures with the same keys share one. */
export interface UvMotion {
  rest: TextureTransform;
  /** The part of `rest` that is in the UVs: all, unless it cannot be undone. */
  baked: TextureTransform;
  clips: Map<Clip, Track[]>;
}

/** Bakes what moving textures do at rest, and gives the parts that move alike a node of their own. */
export function separateUvMotions(scene: Scene, blocks: BlockList): Map<Node, UvMotion> {
  const motions = motionsOf(scene, blocks);
  const players = new Map<Node, UvMotion>();
  if (motions.size === 0) return players;
  for (const part of primitivesOf(scene)) {
    const { baked = UNMOVED } = motions.get(part.material) ?? {};
    if (baked === UNMOVED || !part.attributes.uv0) continue;
    const array = valuesOf(part.attributes.uv0).slice();
    for (let at = 0; at < array.length; at += 2) array.set(transformUv(baked, array[at], array[at + 1]), at);
    part.attributes = { ...part.attributes, uv0: { array, size: 2 } };
  }
  const busy: Node[] = [];
  for (const node of nodesOf(scene)) {
    const { mesh, name } = node;
    if (!mesh?.primitives.some(({ material }) => motions.has(material))) continue;
    if (isSkinned(mesh) || mesh.morphNames.length) {
      busy.push(node);
      continue;
    }
    [...Map.groupBy(mesh.primitives, ({ material }) => motions.get(material))].forEach(([motion, primitives], at) => {
      const holder = at === 0 ? node : createNode({ name: `${name}_${at}` });
      if (holder !== node) node.children.push(holder);
      if (primitives.length < mesh.primitives.length) holder.mesh = { ...mesh, primitives };
      if (motion) players.set(holder, motion);
    });
  }
  const { warn, note } = blocks.context;
  const worn = new Set(players.values());
  const unworn = busy.length ? [] : [...motions].flatMap(([material, motion]) => worn.has(motion) ? [] : material!);
  if (busy.length) {
    warn("lost-animation", `an AWD mesh has one animator; textures stay still on ${countedNames(busy, "node")}`);
  }
  if (unworn.length) {
    warn("lost-animation", `AWD moves textures by their meshes, and none wears ${countedNames(unworn, "material")}`);
  }
  if (players.size) {
    const names = countedNames(players.keys(), "node");
    note("manual-animator", `Away3D 4.1 loads the UV frames of ${names}, but the application must attach a UVAnimator`);
  }
  return players;
}

/** A material moves as its base colour does, or else as its first texture that has tracks. */
function motionsOf(scene: Scene, blocks: BlockList): Map<Material | undefined, UvMotion> {
  const tracksOf = Map.groupBy(
    scene.clips.flatMap((clip) =>
      clip.tracks.filter(({ property }) => property.startsWith("uv")).map((track) => ({ clip, track }))
    ),
    ({ track }): unknown => track.target,
  );
  const motions = new Map<Material | undefined, UvMotion>();
  const known = new Map<string, UvMotion>();
  for (const material of tracksOf.size ? materialsOf(scene) : []) {
    const textures = texturesOf(material).flatMap(([slot, texture]) => slot === "reflection" ? [] : texture);
    const moving = textures.find((texture) => tracksOf.has(texture));
    if (!moving) continue;
    const keyOf = (texture: typeof moving): string =>
      JSON.stringify([
        texture.transform ?? UNMOVED,
        tracksOf.get(texture)?.map((
          { clip, track },
        ) => [
          track.property,
          track.interpolation,
          ...[clip, track.times, track.values].map((one) => blocks.numberOf(one)),
        ]),
      ]);
    const lead = tracksOf.has(material.textures.baseColor) ? material.textures.baseColor! : moving;
    if (textures.some((texture) => keyOf(texture) !== keyOf(lead))) {
      blocks.context.warn(
        "lost-animation",
        `AWD has one UV set; all the textures of ${quote(material.name)} move as one`,
      );
    }
    const rest = lead.transform ?? UNMOVED;
    const clips = new Map<Clip, Track[]>();
    for (const { clip, track } of tracksOf.get(lead)!) remembered(clips, clip, () => []).push(track);
    motions.set(
      material,
      remembered(known, keyOf(lead), () => ({ rest, baked: rest.scale.includes(0) ? UNMOVED : rest, clips })),
    );
  }
  return motions;
}

/** Returns the address of a block for each clip. */
export function addUvClips(motion: UvMotion, scene: Scene, blocks: BlockList): number[] {
  return Array.from(motion.clips, ([clip, tracks]) => {
    const { name, extras } = clip;
    const arrays = tracks.flatMap(({ times, values }) => [times, values]);
    const source = motion.rest !== UNMOVED
      ? undefined
      : boundUvAnimations.get(scene)?.find((bound) =>
        bound.arrays.length === arrays.length && bound.arrays.every((array, at) => array === arrays[at])
      );
    const add = (): number =>
      blocks.add(uvClipBlock, {
        name,
        extras,
        entries: source?.animation.frames ?? sampled(clip, tracks, motion, blocks),
      });
    return source ? blocks.once(source, add) : add();
  });
}

function sampled(
  clip: Clip,
  tracks: Track[],
  { rest, baked }: UvMotion,
  { context }: BlockList,
): { matrix: number[]; duration: number }[] {
  const signals = tracks.map((track) => ({ track, tolerance: TOLERANCE }));
  const needs = { tracks, signals: () => signals, shortest: SHORTEST_FRAME, affordable: AFFORDABLE_FRAMES };
  const frames = framesFor(clip, needs, context);
  spend(context.limits, "keys", frames.times.length * KEYS_IN_A_UV_FRAME, `keys of clip ${quote(clip.name)}`);
  const unbake = (u: number, v: number): Vec2 => {
    const [x, y] = transformUv({ ...UNMOVED, rotation: -baked.rotation }, u - baked.offset[0], v - baked.offset[1]);
    return [x / baked.scale[0], y / baked.scale[1]];
  };
  let isSheared = false;
  const entries = frames.durations.map((duration, frame) => {
    const valueOf = (property: string): number[] | undefined => {
      const track = tracks.find((track) => track.property === property);
      return track && sampleFrame(track, frames, frame);
    };
    const [offset, scale] = [valueOf("uvOffset") ?? rest.offset, valueOf("uvScale") ?? rest.scale] as Vec2[];
    const transform = { offset, scale, rotation: valueOf("uvRotation")?.[0] ?? rest.rotation };
    const { matrix, shears } = frameOf((u, v) => transformUv(transform, ...unbake(u, v)));
    isSheared ||= shears;
    return { matrix, duration };
  });
  if (isSheared) context.warn("lost-animation", `Away3D cannot shear UVs; textures are askew in ${quote(clip.name)}`);
  return entries;
}
