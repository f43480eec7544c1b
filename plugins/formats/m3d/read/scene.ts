import { countedNames } from "../../../../core/internal.ts";
import {
  counted,
  createMesh,
  createNode,
  createScene,
  type Mesh,
  type Primitive,
  primitivesOf,
  type ReadContext,
  type Scene,
} from "../../../../core/mod.ts";
import { parseJson } from "../../_shared/extras.ts";
import { faceCountOf, faceRangeOf, type M3dDocument } from "../file/document.ts";
import * as native from "../native.ts";
import type { M3dReadOptions } from "../options.ts";
import { COMMANDS, EXTRAS_CHUNK } from "../file/tables.ts";
import type { Building } from "./building.ts";
import { buildClips } from "./clips.ts";
import { faceSurfaces } from "./faces.ts";
import { addLibraryMaterials } from "./library.ts";
import { addMaterials } from "./materials.ts";
import type { Surface } from "./normals.ts";
import { addParameterTargets } from "./parameters.ts";
import { Pictures } from "./pictures.ts";
import { buildSkeleton } from "./skeleton.ts";

export async function toScene(
  document: M3dDocument,
  context: ReadContext<M3dReadOptions>,
): Promise<Scene> {
  const { roots, skin } = buildSkeleton(document, context);
  const scene = createScene({ name: document.name, roots });
  for (const field of ["author", "license", "description"] as const) {
    if (document[field]) scene.metadata[field] = document[field];
  }

  const building: Building = { document, context, skin, materials: new Map(), colored: new Set() };
  const pictures = await Pictures.of(document, context);
  const own = await addMaterials(document, pictures, building);
  await addLibraryMaterials(building);
  scene.materials = [...new Set([...own, ...building.materials.values()])];
  scene.images = pictures.images;
  if (document.srgb) native.SRGB.set(scene, true);

  const faces = await faceSurfaces(building);
  const shown = chooseShown(building);
  for (const [name, surfaces] of Map.groupBy(shown.mesh ? faces : [], (_, at) => document.faces[at].mesh)) {
    addParameterTargets(addMesh(scene, name || document.name, surfaces.map(({ primitive }) => primitive)), building);
  }
  const parameters = document.faces.filter(({ maxima }) => maxima).map(({ parameter }) => parameter);
  if (parameters.length) native.PARAMETER_NAMES.set(scene, parameters);
  if (document.voxelTypes.length + document.voxelBlocks.length) await addVoxels(scene, building);
  if (document.shapes.length) await addShapes(scene, building, faces, shown.shapes);

  const unworn = skin !== undefined && !primitivesOf(scene).some((primitive) => primitive.skin);
  scene.clips = buildClips(building, unworn);
  if (unworn) native.BONE_ORDER.set(scene, skin.joints);
  await addAnnotations(scene, building, pictures);
  if (document.labels.length) (await import("./labels.ts")).addLabels(scene, building);
  return scene;
}

/** A mesh stands in for the shapes, unless they are made from it. */
function chooseShown({ document, context }: Building): { mesh: boolean; shapes: boolean } {
  const { faces, shapes } = document;
  if (!faces.length || !shapes.length || context.options.shapes === "always") return { mesh: true, shapes: true };
  const ranges = shapes.flatMap(({ commands }) => commands).filter(({ id }) => COMMANDS[id].keyword === "mesh")
    .map((command) => faceRangeOf(command, document));
  const cure = "m3d:shapes=always draws both";
  if (ranges.length === 0) {
    context.warn("undrawn-shapes", `drew the mesh, which stands in for ${countedNames(shapes, "shape")}; ${cure}`);
    return { mesh: true, shapes: false };
  }
  const total = faceCountOf(document);
  let unused = total, reached = 0;
  for (const [first, end] of ranges.sort((a, b) => a[0] - b[0])) {
    unused -= Math.max(0, Math.min(end, total) - Math.max(first, reached));
    reached = Math.max(reached, end);
  }
  if (unused) {
    context.warn("lost-primitive", `drew the shapes, which leave out ${counted(unused, "face")} of the mesh; ${cure}`);
  }
  if (faces.some(({ maxima }) => maxima)) {
    context.warn("lost-morph", `drew the shapes, in which the mesh's parameters stay at their minimum; ${cure}`);
  }
  return { mesh: false, shapes: true };
}

function addMesh(scene: Scene, name: string, primitives: Primitive[]): Mesh {
  const mesh = createMesh({ name, primitives });
  if (primitives.length) scene.roots.push(createNode({ name, mesh }));
  return mesh;
}

async function addVoxels(scene: Scene, building: Building): Promise<void> {
  const { voxelPrimitive } = await import("./voxels.ts");
  const { voxelTypes, voxelBlocks, skins, scale, name } = building.document;
  const primitive = voxelPrimitive(building), primitives = primitive ? [primitive] : [];
  if (primitive) building.context.locate?.(primitive, building.document.placeOf("voxels", 0));
  addMesh(scene, (voxelBlocks.length === 1 && voxelBlocks[0].name) || name, primitives);
  const rich = voxelTypes.some(({ name, rotation, shape, items }) => name || rotation || shape || items.length) ||
    voxelBlocks.some(({ uncertainty, group }) => uncertainty || group);
  const form = { scale, made: primitives.map(native.snapshotOf), joints: building.skin?.joints ?? [] };
  (rich ? native.RICH_VOXELS : native.PLAIN_VOXELS).set(scene, { ...form, voxelTypes, voxelBlocks, skins });
}

async function addShapes(scene: Scene, building: Building, faces: Surface[], drawn: boolean): Promise<void> {
  const { document: { shapes, vertices, uvs, scale, srgb }, materials, skin } = building;
  let made = faces.map(({ primitive }) => primitive);
  if (drawn) {
    const primitives = await (await import("./shapes/primitives.ts")).shapePrimitives(building, faces);
    shapes.forEach(({ name }, at) => addMesh(scene, name, primitives[at]));
    made = primitives.flat();
  }
  const form = { scale, made: made.map(native.snapshotOf), joints: skin?.joints ?? [] };
  native.SHAPES.set(scene, { ...form, shapes, vertices, uvs, srgb, materials, drawn });
}

async function addAnnotations(scene: Scene, { document, context }: Building, pictures: Pictures): Promise<void> {
  const { preview, scripts } = document;
  const privateChunks = document.privateChunks.filter(({ name, bytes }) => {
    if (name !== EXTRAS_CHUNK.name || bytes[0] !== EXTRAS_CHUNK.version || scene.extras !== undefined) return true;
    scene.extras = parseJson(new TextDecoder().decode(bytes.subarray(1)), context.limits);
    return scene.extras === undefined;
  });
  native.PREVIEW.set(scene, typeof preview === "string" ? (await context.findImage(preview)).bytes : preview);
  if (privateChunks.length) native.PRIVATE_CHUNKS.set(scene, privateChunks);
  const { otherAssets: assets, otherFiles: files } = pictures;
  if (scripts.length + assets.length + files.length) native.SCRIPTS.set(scene, { procedural: scripts, assets, files });
  if (scripts.length) {
    context.warn(
      "unrun-script",
      `the surfaces of ${
        countedNames(scripts.map((name) => ({ name })), "script")
      } are missing, since scripts are never run`,
    );
  }
}
