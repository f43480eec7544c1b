// A scene to a POD file.
import {
  type Camera,
  counted,
  type Light,
  materialsOf,
  quote,
  type Scene,
  VERSION,
  type WriteContext,
} from "../../../../core/mod.ts";
import { restoreOwnSkins } from "../../_shared/skins.ts";
import type { PodWriteOptions } from "../options.ts";
import { annotate } from "../shared/annotation.ts";
import type { PodScene, PodTexture } from "../file/document.ts";
import { FIXED_POINT_FLAG } from "../file/layout.ts";
import { writeCamera } from "../shared/cameras.ts";
import { writeLight } from "../shared/lights.ts";
import { POD_VERSION } from "../file/magic.ts";
import { writeMaterial } from "../shared/materials.ts";
import { OWN_SKIN, SOURCE_FILE, STRETCH, TARGET } from "../native.ts";
import { serializePod } from "../file/serialize.ts";
import { lowerGlow } from "../shared/physical.ts";
import { takeSceneColors } from "../shared/scene_colors.ts";
import { spaceOf } from "../shared/space.ts";
import { exportOptionsFor, placeTexture } from "../shared/textures.ts";
import { userDataOf } from "../shared/user_data.ts";
import { planBinding } from "./binding.ts";
import { writeMotion } from "./channels.ts";
import { listedImages, placeEffects } from "./effects.ts";
import { chooseFrameRate, steppedNodesOf } from "./frame_rate.ts";
import { Geometries } from "./geometries.ts";
import { writeMesh } from "./mesh.ts";
import { annotationOf } from "./notes.ts";
import { preferTrs, putMainUvsFirst, warnOfCoarseGrid } from "./prepare.ts";
import { Rig } from "./rig.ts";
import { Timeline } from "./timeline.ts";

type Context = WriteContext<PodWriteOptions>;

export async function writePod(scene: Scene, context: Context): Promise<Uint8Array[]> {
  const { options, limits } = context;
  const source = SOURCE_FILE.get(scene);
  const exportOptions = exportOptionsFor(materialsOf(scene), source?.exportOptions);
  const space = spaceOf(source?.units, exportOptions);
  if (!source) preferTrs(scene);
  restoreOwnSkins(scene, OWN_SKIN);
  for (const material of materialsOf(scene)) lowerGlow(material, context);
  putMainUvsFirst(scene, context);
  if (options.fixedPoint) warnOfCoarseGrid(scene, space, context);

  const stepped = steppedNodesOf(scene.clips);
  const fps = chooseFrameRate(scene, stepped, context);
  const binding = planBinding(scene, context);
  if (binding.hasBindFrame) context.note("added-bind-frame", "POD binds skins in frame 0; put the bind pose there");
  const timeline = new Timeline(scene.clips, fps, binding, limits);
  const geometries = new Geometries(space, context);
  geometries.reserve(scene);
  const rig = new Rig(scene, { binding, timeline, geometries, stepped });
  addSpareMeshes(scene, geometries, context);
  const frameCount = timeline.frameCount || (source?.frameCount ?? 0);

  const [images, materials, meshes] = [listedImages(scene), materialsOf(scene), geometries.all];
  const textures: PodTexture[] = [];
  for (const image of images) textures.push({ name: await placeTexture(image, space, context) });
  await placeEffects(materials, space, context);
  const [cameras, lights] = ["camera", "light"].map((role) => rig.nodes.filter((node) => node.role === role));
  const [textureNumbers, materialNumbers, meshNumbers] = [numbered(images), numbered(materials), numbered(meshes)];
  const lensNumbers = new Map([...numbered(cameras), ...numbered(lights)]);
  const channelSettings = { frameCount, units: space.units, indexAnimation: options.indexAnimation };

  const file: PodScene = {
    units: source?.units === undefined ? undefined : space.units,
    ...takeSceneColors(scene, limits),
    meshNodeCount: rig.nodes.filter(({ geometry }) => geometry).length,
    frameCount,
    fps: frameCount ? fps : undefined,
    flags: options.fixedPoint ? FIXED_POINT_FLAG : 0,
    userData: userDataOf(scene, context),
    cameras: cameras.map(({ lens }) => ({
      ...writeCamera(lens as Camera, timeline.zoomOf(lens as Camera), { ...space, ...options }, context),
      target: rig.numberOf(TARGET.get(lens!)),
    })),
    lights: lights.map(({ lens }) => ({
      ...writeLight(lens as Light, space.units, context),
      target: rig.numberOf(TARGET.get(lens!)),
    })),
    materials: materials.map((material) => ({
      ...writeMaterial(material, textureNumbers, context),
      userData: userDataOf(material, context),
    })),
    meshes: meshes.map(({ batches, skin }) =>
      writeMesh(batches, (joint) => rig.numberOf(binding.skins.get(skin!)!.bones.get(joint)), space, options)
    ),
    nodes: rig.nodes.map((entry) => ({
      ...writeMotion(entry.motion, entry.rest && STRETCH.get(entry.node), channelSettings),
      index: meshNumbers.get(entry.geometry!) ?? lensNumbers.get(entry) ?? -1,
      name: entry.name,
      material: materialNumbers.get(entry.material!) ?? -1,
      parent: rig.numberOf(entry.parent),
      userData: entry.rest && userDataOf(entry.node, context),
    })),
    textures,
  };
  file.userData = annotate(file, annotationOf(scene, file, rig, timeline, materials));
  const helpers = rig.nodes.filter(({ rest }) => !rest).length;
  if (helpers) {
    context.note("added-node", `a POD node has one role and one bind pose; added ${counted(helpers, "node")}`);
  }
  const history = historyAfter(source?.history);
  return serializePod({ version: POD_VERSION, exportOptions, history, scene: file });
}

function numbered<Item>(items: Item[]): Map<Item, number> {
  return new Map(items.map((item, at) => [item, at]));
}

function addSpareMeshes({ spareMeshes }: Scene, geometries: Geometries, context: Context): void {
  for (const mesh of spareMeshes) {
    for (const { skin, ...primitive } of mesh.primitives) {
      if (skin) {
        context.warn(
          "lost-skin",
          `POD binds a skin through its node; the undrawn mesh ${quote(mesh.name)} is now rigid`,
        );
      }
      geometries.of(primitive, mesh);
    }
  }
}

function historyAfter(earlier: string | undefined): string {
  const writer = `meshkiln ${VERSION}`;
  return !earlier ? writer : earlier.endsWith(writer) ? earlier : `${earlier}\nModified by: ${writer}`;
}
