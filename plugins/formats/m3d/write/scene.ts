import { countedNames } from "../../../../core/internal.ts";
import {
  descendantsOf,
  materialsOf,
  meshesOf,
  type Scene,
  valuesOf,
  vertexCount,
  type WriteContext,
} from "../../../../core/mod.ts";
import { spendOnRepeats } from "../../_shared/costs.ts";
import { type CoordinateType, createDocument, type M3dDocument } from "../file/document.ts";
import { type Labels, PARAMETER, SRGB } from "../native.ts";
import type { M3dWriteOptions } from "../options.ts";
import { COORDINATE_BYTES, fullCoordinate } from "../file/tables.ts";
import { actionOf, reportSparseFrames, type Timeline, timelinesOf } from "./actions.ts";
import { type CompactPlan, planCompactForms, restoreShapes, restoreVoxels } from "./compact.ts";
import { type Draw, faceGroups, planDraws } from "./faces.ts";
import { placeFiles } from "./files.ts";
import { currentLabels } from "./labels.ts";
import type { Lowering } from "./lowering.ts";
import { materialRecords } from "./materials.ts";
import { Names } from "./names.ts";
import { Pool } from "./pool.ts";
import { boneRecords, numberBones, reportRaylibLimits } from "./skeleton.ts";

/** Everything that goes into the tables of vertices and UVs. */
interface Content {
  scene: Scene;
  compact: CompactPlan;
  draws: Draw[];
  timelines: Timeline[];
  labels?: Labels;
}

export async function fromScene(
  scene: Scene,
  context: WriteContext<M3dWriteOptions>,
  ascii: boolean,
): Promise<M3dDocument> {
  const names = new Names(ascii), distinct = names.distinct();
  const materials = new Map(
    materialsOf(scene).map((material, at) => [material, distinct(names.required(material.name, "m", at))]),
  );
  if (meshesOf(scene).some(({ morphNames }) => morphNames.length)) {
    (await import("./parameters.ts")).lowerMorphs(scene, context);
  }
  const srgb = context.options.colors === "auto" ? SRGB.get(scene) === true : context.options.colors === "srgb";
  const lowering: Lowering = { context, ascii, srgb, names, materials, bones: numberBones(scene, ascii) };
  const meshes = descendantsOf(scene.roots).flatMap(({ mesh }) => mesh ?? []);
  const primitives = meshes.flatMap((mesh) => mesh.primitives);
  const compact = planCompactForms(scene, primitives, lowering);
  // Shared vertices go into the tables once.
  spendOnRepeats(context.limits, compact.primitives, () => 0);
  if (meshes.length > 1 && compact.primitives.length > 1) {
    context.note(
      "merged-meshes",
      `m3d has one mesh; merged ${countedNames(meshes, "mesh", "meshes")}, whose names are not kept`,
    );
  }
  if (!ascii) reportRaylibLimits(primitives, lowering.bones.size, context);
  const clips = lowering.bones.size ? scene.clips : [];
  if (clips.length < scene.clips.length) {
    context.warn("lost-animation", `m3d animates only bones; dropped ${countedNames(scene.clips, "clip")} with none`);
  }
  const content: Content = {
    scene,
    compact,
    draws: planDraws(compact.primitives, meshes, lowering),
    timelines: timelinesOf(clips, lowering),
    labels: currentLabels(scene, context),
  };

  if (!ascii) reportSparseFrames(content.timelines, context);

  const { imageNames, ...files } = await placeFiles(scene, lowering);
  const { author = "", license = "", description = "" } = scene.metadata;
  const document = createDocument({
    name: names.line(scene.name || (meshes.length === 1 ? meshes[0].name : "")),
    author: names.line(author),
    license: names.line(license),
    description: names.paragraph(description),
    materials: materialRecords(imageNames, lowering),
    ...files,
    ...storeCoordinates(content, lowering),
  });
  names.report(context);
  return document;
}

/** One type serves the whole file, so a single value that integers cannot hold makes it all floats. */
function storeCoordinates(content: Content, lowering: Lowering): Partial<M3dDocument> {
  const { context } = lowering, wanted = context.options.coordinates;
  const fixedScale = (content.compact.voxels ?? content.compact.shapes)?.scale;
  if (wanted === "int8" || wanted === "int16") {
    const scale = fixedScale ?? (Math.fround(reachOf(content, lowering)) || 1);
    const { tables, overflowed } = fillTables(content, wanted, scale, lowering);
    if (overflowed.size === 0) {
      const error = Number((scale / fullCoordinate(COORDINATE_BYTES[wanted]) / 2).toPrecision(2));
      context.note("rounded-coordinates", `${wanted} moved each coordinate by at most ${error} m`);
      return tables;
    }
    context.warn("kept-precision", `${wanted} cannot hold ${[...overflowed].join(" or ")}; wrote floats`);
  }
  const double = wanted === "double" || (wanted === "auto" && needsDoubles(content));
  return fillTables(content, double ? "double" : "float", fixedScale ?? 1, lowering).tables;
}

function needsDoubles({ draws, compact }: Content): boolean {
  const arrays = new Set(draws.map(({ primitive }) => primitive.attributes.position.array));
  if (compact.shapes) arrays.add(compact.shapes.vertices.coordinates);
  return [...arrays].some((array) =>
    array instanceof Float64Array && array.some((value) => value !== Math.fround(value))
  );
}

/** The largest component of any position or translation. */
function reachOf({ draws, timelines, labels }: Content, { bones }: Lowering): number {
  const positions = new Set(draws.map(({ primitive }) => primitive.attributes.position));
  const lists: ArrayLike<number>[] = [
    ...Array.from(positions, valuesOf),
    ...draws.map(({ primitive }) => PARAMETER.get(primitive)?.maxima ?? []),
    ...Array.from(bones.keys(), ({ translation }) => translation),
    ...timelines.flatMap(({ tracks }) =>
      tracks.map(({ property, values }) => property === "translation" ? values : [])
    ),
    labels?.points ?? [],
  ];
  let reach = 0;
  for (const values of lists) for (let at = 0; at < values.length; at++) reach = Math.max(reach, Math.abs(values[at]));
  return reach;
}

function fillTables(
  { scene, compact, draws, timelines, labels }: Content,
  coordinates: CoordinateType,
  scale: number,
  lowering: Lowering,
): { tables: Partial<M3dDocument>; overflowed: Set<string> } {
  const { names } = lowering;
  const sizes = new Map(draws.map(({ primitive }) => [primitive.attributes.position.array, vertexCount(primitive)]));
  const pool = new Pool(coordinates, scale, [...sizes.values()].reduce((sum, size) => sum + size, 0));
  const faces = faceGroups(draws, pool, lowering);
  const bones = boneRecords(scene, pool, lowering);
  const tables: Partial<M3dDocument> = {
    coordinates,
    scale,
    faces,
    bones,
    ...compact.voxels && restoreVoxels(compact.voxels, pool, lowering),
    shapes: compact.shapes ? restoreShapes(compact.shapes, pool, lowering) : [],
    labels: labels?.groups.map((group) => ({
      ...group,
      name: names.identifier(group.name),
      language: names.identifier(group.language),
      labels: group.labels.map(({ vertex, text }) => ({
        vertex: pool.point(labels.points.slice(vertex * 3, vertex * 3 + 3)),
        text: names.line(text),
      })),
    })) ?? [],
    actions: timelines.map((timeline) => actionOf(timeline, bones, pool, lowering)),
  };
  if (bones.length) {
    // raylib 5.5 loads no animation from a file without a skin.
    pool.skins.weights[0] = 1;
    pool.skins.add();
  }
  return { tables: { ...tables, ...pool.finish(), skins: pool.skins.finish() }, overflowed: pool.overflowed };
}
