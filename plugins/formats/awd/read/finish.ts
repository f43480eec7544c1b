// What can be made only once every block is known: the hierarchy, skins, meshes and clips.
import { countedNames } from "../../../../core/internal.ts";
import { type Clip, createMesh, type Material, type Mesh, type Primitive, type Skin } from "../../../../core/mod.ts";
import {
  frameTimes,
  methodsAsRead,
  skyboxesAsRead,
  sourceFrames,
  spareCubeTextures,
  type StoredFrames,
} from "../shared/bookkeeping.ts";
import { describeCubes } from "../shared/cube_extras.ts";
import type { Geometry } from "./assets.ts";
import type { Morphs } from "./bind_frames.ts";
import { bindSkeletons, type Motions } from "./bind_skeletons.ts";
import { skeletonClipOf } from "./clips.ts";
import type { Library } from "./library.ts";
import { inWords, listed, nameLoss, nameLostExtras } from "./losses.ts";
import { decideLighting } from "./materials.ts";
import { buildHierarchy, nameShadowlessMeshes } from "./objects.ts";

export async function finishScene(library: Library): Promise<void> {
  const { scene } = library;
  library.makeDeferred();
  buildHierarchy(library);
  nameShadowlessMeshes(library);
  decideLighting(library);
  if (scene.materials.some(({ textures }) => textures.normal ?? textures.occlusion)) {
    const { nameLightMapColors, turnNormalMaps } = await import("./pictures.ts");
    await nameLightMapColors(library);
    await turnNormalMaps(library);
  }
  for (const pose of library.unused("pose")) library.all("clip").push(skeletonClipOf(pose, [pose], [0]));
  const motions: Motions = new Map();
  const skins = bindSkeletons(library, motions);
  const kinds = new Set(library.all("clip").map(({ kind }) => kind));
  const morphs = kinds.has("vertex")
    ? (await import("./bind_frames.ts")).bindFrames(library, motions)
    : new Map<Geometry, Morphs>();
  if (kinds.has("uv") || library.context.options.uvMaterial !== undefined) {
    (await import("./bind_uvs.ts")).bindUvs(library, motions);
  }

  const materialNumbers = new Map<Material | undefined, number>(scene.materials.map((material, at) => [material, at]));
  const skinNumbers = new Map<Skin | undefined, number>(Array.from(skins.values(), (skin, at) => [skin, at]));
  const instances = library.all("object").flatMap(({ instance }) => instance ?? []);
  const sharers = [
    ...Map.groupBy(instances, (instance) => {
      const { geometry, materials } = instance;
      return [geometry.offset, skinNumbers.get(skins.get(instance)), materials.map((one) => materialNumbers.get(one))]
        .join();
    }).values(),
  ];
  const drawn = sharers.map(([{ geometry }]) => geometry);
  const spare = [...new Set(library.all("geometry")).difference(new Set(drawn))];
  for (const geometry of drawn.concat(spare)) {
    const objects = geometry.parts.length * (1 + (morphs.get(geometry)?.names.length ?? 0) / 10);
    library.countCopies({ objects }, geometry.offset);
  }
  for (const group of sharers) {
    const [{ geometry, materials }] = group;
    const mesh = meshOf(geometry, library, materials, skins.get(group[0]), morphs.get(geometry));
    for (const { node } of group) node.mesh = mesh;
  }
  scene.spareMeshes = spare.flatMap((geometry) => meshOf(geometry, library) ?? []);
  scene.clips = clipsOf(library, motions);
  keepRest(library);
  library.report();
}

/** What belongs to no node or material stays on the scene. */
function keepRest(library: Library): void {
  const { scene } = library;
  const [methods, skyboxes] = [library.unused("method"), library.all("skybox")];
  if (methods.length) {
    methodsAsRead.set(scene, methods);
    nameLoss(
      scene,
      `unused ${methods.slice(0, 3).map((method) => inWords(method)).join(", ")}`,
      "nothing looks different",
    );
  }
  if (skyboxes.length) {
    skyboxesAsRead.set(scene, skyboxes);
    const effect = "the background is empty, though extras name the pictures";
    nameLoss(scene, `skybox ${listed(skyboxes)}`, effect);
    nameLostExtras(scene, "skybox", skyboxes.find(({ extras }) => extras !== undefined));
  }
  const annotated = library.all("cubeTexture").filter(({ extras }) => extras !== undefined);
  nameLostExtras(scene, `cube texture ${listed(annotated)}`, annotated[0]);
  describeCubes(scene, library.all("cubeTexture"));
  if (library.unused("cubeTexture").length) spareCubeTextures.set(scene, library.unused("cubeTexture"));
}

function meshOf(
  { name, extras, native, parts, offset }: Geometry,
  library: Library,
  materials: (Material | undefined)[] = [],
  skin?: Skin,
  morphs?: Morphs,
): Mesh | undefined {
  const primitives = parts.map((part, at): Primitive => {
    const { joints, weights: _, ...unskinned } = part.attributes;
    return {
      ...part,
      ...(skin && joints ? { skin, attributes: { ...part.attributes } } : { attributes: unskinned }),
      material: materials[Math.min(at, materials.length - 1)],
      targets: morphs?.targets[at].map((target) => ({ ...target })) ?? [],
    };
  }).filter(({ indices }) => indices.length);
  if (primitives.length === 0) return undefined;
  const mesh = createMesh({ name, extras, native, primitives, morphNames: morphs?.names.slice() ?? [] });
  for (const item of [mesh, ...primitives]) library.locate(item, offset);
  return mesh;
}

/** A block moves one skeleton or one geometry, so blocks of one name that move different things are one clip. */
function clipsOf(library: Library, motions: Motions): Clip[] {
  const clips: Clip[] = [];
  const named = new Map<string, { clip: Clip; moved: Set<unknown>; frames: StoredFrames[] }>();
  const unbound = library.all("clip").filter((stored) => !motions.has(stored) && stored.kind !== "uv");
  for (const stored of library.all("clip")) {
    const tracks = motions.get(stored);
    if (!tracks) continue;
    const { name, extras } = stored;
    let joined = name ? named.get(name) : undefined;
    if (!joined || tracks.some(({ target }) => joined!.moved.has(target))) {
      named.set(name, joined = { clip: { name, extras, duration: 0, tracks: [] }, moved: new Set(), frames: [] });
      sourceFrames.set(joined.clip, joined.frames);
      clips.push(joined.clip);
      library.locate(joined.clip, stored.offset);
    }
    const frames: StoredFrames = stored.kind === "skeleton" ? { durations: stored.durations } : {
      durations: stored.frames.map(({ duration }) => duration),
      ...(stored.kind === "vertex" && stored.properties),
    };
    if (frames.loop === false) nameLoss(joined.clip, "play-once flag", "players may repeat it");
    if (frames.stitch) nameLoss(joined.clip, "stitched last frame", "a loop jumps back instead of blending");
    joined.frames.push(frames);
    joined.clip.duration = Math.max(joined.clip.duration, frameTimes(frames.durations).at(-1)!);
    for (const track of tracks) {
      joined.clip.tracks.push(track);
      library.locate(track, stored.offset);
      joined.moved.add(track.target);
    }
  }
  if (unbound.length) {
    const dropped = countedNames(unbound, "clip");
    library.context.warn("lost-animation", `nothing in the file fits the frames of ${dropped}; left them out`);
  }
  return clips;
}
