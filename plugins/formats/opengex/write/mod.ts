import { frameRateOf } from "../../../../core/animation/timing.ts";
import { countedNames } from "../../../../core/internal.ts";
import { materialsOf, nodesOf, type Scene, skinsOf, texturesOf, type WriteContext } from "../../../../core/mod.ts";
import { restoreOwnSkins } from "../../_shared/skins.ts";
import type { OpenGexWriteOptions } from "../options.ts";
import { turnAxisName } from "../shared/axes.ts";
import { FRAME_RATE, LABEL, METRICS, OTHER_ATTRIBS, OWN_SKIN } from "../native.ts";
import type { CustomStructure, Structure } from "../file/mod.ts";
import { printChunks } from "../file/print.ts";
import { attribStructures, custom, floats, named, text } from "./build.ts";
import { annotate, mendExtensions, ownExtension } from "./extensions.ts";
import { Labels } from "./labels.ts";
import { materialStructure } from "./materials.ts";
import { nodeStructures } from "./nodes.ts";
import { Objects } from "./objects.ts";
import { findStillJoints } from "./skins.ts";
import { checkRestingTracks } from "./transforms.ts";
import type { Writing } from "./writing.ts";

export async function writeOpenGex(
  scene: Scene,
  context: WriteContext<OpenGexWriteOptions>,
): Promise<Iterable<Uint8Array>> {
  restoreOwnSkins(scene, OWN_SKIN);
  const allTracks = scene.clips.flatMap(({ tracks }, clip) => tracks.map((track) => ({ clip, track })));
  const tracks = Map.groupBy(allTracks, ({ track }): object => track.target);
  const writing: Writing = {
    scene,
    context,
    turn: (context.options.up ?? METRICS.get(scene)?.up) === "y" ? 0 : -1,
    labels: new Labels(scene),
    tracks,
    litDistances: nodesOf(scene).some(({ light }) => light)
      ? new (await import("../shared/lit_distances.ts")).LitDistances(scene)
      : undefined,
    joints: new Set(skinsOf(scene).flatMap(({ joints }) => joints)),
    stillJoints: findStillJoints(scene, tracks),
    written: new Map(),
    extensions: [],
  };
  checkRestingTracks(writing);
  const materials = materialsOf(scene).map((material) => materialStructure(material, writing));
  const objects = new Objects();
  objects.parts.reserve(scene, context.limits);
  const nodes = nodeStructures(objects, writing);
  for (const item of scene.spareMeshes) {
    for (const part of objects.parts.of(item)) objects.refer({ kind: "Geometry", item, part }, "");
  }

  const { children: header } = annotate({ children: headerStructures(writing) }, scene, writing);
  const structures = header.concat(
    nodes,
    objects.finish(writing),
    materials,
    clipStructures(writing),
    unusedImages(writing),
  );
  mendExtensions(structures, writing);
  reportLeftovers(writing);
  return printChunks(structures, context.options);
}

function headerStructures({ scene, turn, context }: Writing): Structure[] {
  const header = [
    ...["distance", "angle", "time"].map((key) => custom("Metric", { key }, [floats([1])])),
    custom("Metric", { key: "up" }, [text(turn ? "z" : "y")]),
  ];
  const forward = METRICS.get(scene)?.forward;
  if (forward && context.options.version > 1) {
    header.push(custom("Metric", { key: "forward" }, [text(turnAxisName(forward, turn))]));
  }
  if (scene.name) header.push(ownExtension("name", scene.name));
  for (const field of ["author", "license", "description"] as const) {
    if (scene.metadata[field]) header.push(ownExtension(field, scene.metadata[field]));
  }
  return header;
}

function clipStructures(writing: Writing): CustomStructure[] {
  return writing.scene.clips.flatMap((clip, index) => {
    const stated = clip.frameRate ?? FRAME_RATE.get(clip);
    // The keys of an OpenGEX source may have been resampled, and say nothing of its rate.
    const rate = stated ?? (clip.tracks.length && !METRICS.get(writing.scene) ? frameRateOf([clip]) : undefined);
    const params = new Map(rate === undefined ? [] : [["rate", rate]]);
    const children = named(clip.name).concat(attribStructures({ params }), attribStructures(OTHER_ATTRIBS.get(clip)));
    if (rate !== stated) children.push(ownExtension("rate", "from keys"));
    const structure = custom("Clip", { index }, children, LABEL.get(clip) && writing.labels.take("clip", clip));
    annotate(structure, clip, writing);
    // Its animations alone make a clip that has nothing more to say.
    return children.length || structure.name || clip.tracks.length === 0 ? structure : [];
  });
}

/** OpenGEX names images only in materials. The extras may name others, as they do the faces of a skybox. */
function unusedImages({ scene, context }: Writing): CustomStructure[] {
  const used = new Set(materialsOf(scene).flatMap(texturesOf).map(([, { image }]) => image));
  const unused = scene.images.filter((image) => !used.has(image));
  if (unused.length === 0) return [];
  const outcome = context.canWriteBeside ? "only meshkiln will load" : "dropped";
  context.warn(
    "lost-texture",
    `OpenGEX names images only in materials; ${outcome} ${countedNames(unused, "unused image")}`,
  );
  return context.canWriteBeside ? unused.map((image) => ownExtension("image", context.placeImage(image))) : [];
}

function reportLeftovers({ scene, context, turn, extensions }: Writing): void {
  const source = METRICS.get(scene);
  if (source && extensions.length && (source.distance !== 1 || source.up !== (turn ? "z" : "y"))) {
    context.warn(
      "stale-data",
      "extensions were copied as they are, so lengths and axes in them are still the source's",
    );
  }
}
