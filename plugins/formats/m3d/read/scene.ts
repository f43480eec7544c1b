import {
  boundsOf,
  counted,
  createMesh,
  createNode,
  createScene,
  type Primitive,
  primitivesOf,
  type ReadContext,
  type Scene,
} from "../../../../core/mod.ts";
import type { Budget } from "../file/budget.ts";
import type { M3dDocument } from "../file/document.ts";
import * as native from "../native.ts";
import type { M3dReadOptions } from "../options.ts";
import { PROPERTY } from "../file/tables.ts";
import { type Building, pointOf } from "./building.ts";
import { buildClips } from "./clips.ts";
import { facePrimitives } from "./faces.ts";
import { buildMaterial } from "./materials.ts";
import { Pictures } from "./pictures.ts";
import { buildSkeleton } from "./skeleton.ts";
import { voxelPrimitive } from "./voxels.ts";

export async function toScene(
  document: M3dDocument,
  context: ReadContext<M3dReadOptions>,
  budget: Budget,
): Promise<Scene> {
  const { roots, skin } = buildSkeleton(document, context.limits);
  const scene = createScene({ name: document.name, roots });
  for (const field of ["author", "license", "description"] as const) {
    if (document[field]) scene.metadata[field] = document[field];
  }

  const building: Building = { document, context, budget, skin, materials: new Map(), colored: new Set() };
  const pictures = await Pictures.of(document, context);
  for (const record of document.materials) {
    const { name, properties } = record;
    if (building.materials.has(name)) continue;
    const material = await buildMaterial(record, pictures, context.limits);
    scene.materials.push(material);
    if (name) building.materials.set(name, material);
    if (name && (properties.has(PROPERTY.Kd) || material.textures.baseColor)) building.colored.add(name);
  }
  scene.images = pictures.images;

  const faces = await facePrimitives(building);
  for (const [name, primitives] of Map.groupBy(faces, (_, at) => document.faces[at].mesh)) {
    addMesh(scene, name || document.name, primitives);
  }
  if (document.voxelTypes.length + document.voxelBlocks.length) addVoxels(scene, building);
  if (document.shapes.length) await addShapes(scene, building, faces);

  const unworn = skin !== undefined && !primitivesOf(scene).some((primitive) => primitive.skin);
  scene.clips = buildClips(building, unworn);
  if (unworn) native.BONE_ORDER.set(scene, skin.joints);
  await addAnnotations(scene, building, pictures);
  return scene;
}

function addMesh(scene: Scene, name: string, primitives: Primitive[]): void {
  if (primitives.length) scene.roots.push(createNode({ name, mesh: createMesh({ name, primitives }) }));
}

function addVoxels(scene: Scene, building: Building): void {
  const { voxelTypes, voxelBlocks, skins, scale, name } = building.document;
  const primitive = voxelPrimitive(building), primitives = primitive ? [primitive] : [];
  addMesh(scene, (voxelBlocks.length === 1 && voxelBlocks[0].name) || name, primitives);
  const rich = voxelTypes.some(({ name, rotation, shape, items }) => name || rotation || shape || items.length) ||
    voxelBlocks.some(({ uncertainty, group }) => uncertainty || group);
  const form = { scale, made: primitives.map(native.snapshotOf), joints: building.skin?.joints ?? [] };
  (rich ? native.RICH_VOXELS : native.PLAIN_VOXELS).set(scene, { ...form, voxelTypes, voxelBlocks, skins });
}

async function addShapes(scene: Scene, building: Building, faces: Primitive[]): Promise<void> {
  const { document: { shapes, vertices, uvs, scale }, context, materials, skin } = building;
  const drawn = faces.length === 0 || context.options.shapes === "always";
  let made = faces;
  if (drawn) {
    const primitives = await (await import("./shapes/primitives.ts")).shapePrimitives(building);
    shapes.forEach(({ name }, at) => addMesh(scene, name, primitives[at]));
    made = primitives.flat();
  } else {
    const count = counted(shapes.length, "shape");
    context.warn("undrawn-shapes", `drew the mesh, which stands in for ${count}; m3d:shapes=always draws both`);
  }
  const form = { scale, made: made.map(native.snapshotOf), joints: skin?.joints ?? [] };
  native.SHAPES.set(scene, { ...form, shapes, vertices, uvs, materials, drawn });
}

async function addAnnotations(scene: Scene, { document, context }: Building, pictures: Pictures): Promise<void> {
  const { preview, scripts, privateChunks } = document;
  native.PREVIEW.set(scene, typeof preview === "string" ? (await context.findImage(preview)).bytes : preview);
  if (privateChunks.length) native.PRIVATE_CHUNKS.set(scene, privateChunks);
  const { otherAssets: assets, otherFiles: files } = pictures;
  if (scripts.length + assets.length + files.length) native.SCRIPTS.set(scene, { procedural: scripts, assets, files });
  if (scripts.length) {
    context.warn("unrun-script", `scripts are never run, so ${counted(scripts.length, "surface")} will be missing`);
  }
  if (document.labels.length === 0) return;
  const points: number[] = [];
  const groups = document.labels.map((group) => ({
    ...group,
    labels: group.labels.map(({ vertex, text }) => ({
      text,
      vertex: points.push(...pointOf(document, vertex)) / 3 - 1,
    })),
  }));
  native.LABELS.set(scene, { groups, points, bounds: boundsOf(scene) });
}
