// A POD file to a scene.
import type { FileInParts } from "../../../../core/internal.ts";
import { createScene, type Image, type Material, type ReadContext, type Scene } from "../../../../core/mod.ts";
import { shareSkins } from "../../_shared/skins.ts";
import { takeAnnotation } from "../shared/annotation.ts";
import type { PodFile, PodNode, PodScene } from "../file/document.ts";
import { ROLES } from "../file/enums.ts";
import { readTerms, startMaterial } from "../shared/materials.ts";
import { OWN_SKIN, SOURCE_FILE, type SourceFile } from "../native.ts";
import { parsePod } from "../file/parse.ts";
import { readSceneColors } from "../shared/scene_colors.ts";
import { spaceOf } from "../shared/space.ts";
import { findTexture, turnUpright } from "../shared/textures.ts";
import { readUserData } from "../shared/user_data.ts";
import { ClipCutter, restlessChannelsOf } from "./clips.ts";
import { Effects } from "./effects.ts";
import { type Entry, readHierarchy } from "./hierarchy.ts";
import { attachLenses } from "./lenses.ts";
import { attachMeshes } from "./meshes.ts";

const OPENGL_SYSTEM = "2";

export async function readPod(input: Uint8Array | FileInParts, context: ReadContext): Promise<Scene> {
  const file = parsePod(input, context);
  const { limits } = context;
  const space = spaceOf(file.scene.units, file.exportOptions);
  warnOfOtherSpace(file, space.units, context);
  const { userData, annotation } = takeAnnotation(file.scene, context);

  const images: (Image | undefined)[] = [];
  for (const { name } of file.scene.textures) images.push(name ? await findTexture(name, context) : undefined);
  const listed = [...new Set(images)].filter((image) => image !== undefined);
  const materials = await readMaterials(file.scene, images, new Set(annotation.tinted), context);
  await turnUpright(materials, space, context);

  const entries = readHierarchy(file.scene, annotation, space.units, limits);
  const source = sourceOf(file, entries, listed);
  const { spareMeshes, joints, placements } = attachMeshes(file.scene, entries, materials, space, context);
  const zooms = attachLenses(file.scene, entries, joints, space.units, limits);

  const scene = createScene({
    name: annotation.name ?? "",
    materials,
    images: [...listed],
    spareMeshes,
    metadata: { ...annotation.metadata, ...(file.history && { generator: file.history }) },
  });
  const cutter = new ClipCutter(file.scene, annotation.clips, limits);
  cutter.reserve(
    entries.reduce(
      (sum, { motion, rest, helper }) => sum + (helper ? 0 : restlessChannelsOf(motion, rest)),
      zooms.size,
    ),
  );
  for (const { node, motion, rest, parent, helper } of entries) {
    if (!helper) (parent?.node.children ?? scene.roots).push(cutter.place(node, motion, rest));
  }
  for (const [camera, frames] of zooms) cutter.zoom(camera, frames);
  scene.clips = cutter.clips;

  readUserData(scene, userData, limits);
  SOURCE_FILE.set(scene, source);
  readSceneColors(scene, file.scene);
  shareSkins(scene, placements, OWN_SKIN, context);

  for (const { node, record, helper } of entries) if (!helper) context.locate?.(node, { offset: record.offset });
  const nodeRecords = new Map<object, PodNode>(entries.map(({ node, record }) => [node, record]));
  for (const clip of scene.clips) {
    context.locate?.(clip, { offset: file.scene.offset });
    for (const track of clip.tracks) {
      context.locate?.(track, { offset: (nodeRecords.get(track.target) ?? file.scene).offset });
    }
  }
  return scene;
}

async function readMaterials(
  { materials: records }: PodScene,
  images: (Image | undefined)[],
  tinted: ReadonlySet<number>,
  context: ReadContext,
): Promise<Material[]> {
  const effects = new Effects(context);
  await effects.reserve(records);
  const materials: Material[] = [];
  for (const [at, record] of records.entries()) {
    const material = materials[at] = startMaterial(record, images);
    await effects.apply(material, record);
    readTerms(material, record, tinted.has(at));
    readUserData(material, record.userData, context.limits);
    context.locate?.(material, { offset: record.offset });
  }
  return materials;
}

function warnOfOtherSpace({ exportOptions = "", scene }: PodFile, units: number, context: ReadContext): void {
  const system = /cS=(\d+)/.exec(exportOptions)?.[1] ?? OPENGL_SYSTEM;
  if (system !== OPENGL_SYSTEM) {
    const doubt = "read it as OpenGL's, so it may be mirrored or lie on its side";
    context.warn("guessed-space", `the file was exported in coordinate system cS=${system.slice(0, 9)}; ${doubt}`);
  }
  if ((scene.units ?? 1) !== units) {
    context.warn("guessed-space", `the file's unit is ${scene.units} metres; took it to be 1`);
  }
}

function sourceOf({ exportOptions, history, scene }: PodFile, entries: Entry[], images: Image[]): SourceFile {
  const nodesByRole = ROLES.map((
    role,
  ) => [role, entries.filter((entry) => entry.role === role).map(({ node }) => node)]);
  const { units, frameCount, fps } = scene;
  return { exportOptions, history, units, frameCount, fps, images, order: Object.fromEntries(nodesByRole) };
}
