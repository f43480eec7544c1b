import { hasMagic } from "../../../../core/io/mod.ts";
import { NODE_BYTES } from "../../../../core/internal.ts";
import {
  type Camera,
  createScene,
  type Light,
  type Metadata,
  type ReadContext,
  remembered,
  type Scene,
} from "../../../../core/mod.ts";
import { refuseCrowding } from "../../_shared/crowding.ts";
import { parseAscii } from "../file/ascii.ts";
import { parseBinary } from "../file/binary.ts";
import { BINARY_MAGIC, childOf, textIn } from "../file/document.ts";
import { type FbxObject, objectsOf } from "../file/objects.ts";
import type { ReadOptions } from "../options.ts";
import { readClips } from "./clips.ts";
import { readCamera, readLight } from "./lenses.ts";
import { Materials } from "./materials.ts";
import { readMeshes } from "./meshes.ts";
import { type Placed, readNodes } from "./nodes.ts";
import { Reading } from "./reading.ts";
import { Take } from "./takes.ts";

/** Models that share an attribute share what is made of it. */
interface Lenses {
  cameras: Map<FbxObject, Camera>;
  lights: Map<FbxObject, Light>;
}

export async function readFbx(bytes: Uint8Array, context: ReadContext<ReadOptions>): Promise<Scene> {
  const document = (hasMagic(bytes, BINARY_MAGIC) ? parseBinary : parseAscii)(bytes, context);
  const objects = childOf(document.root, "Objects")?.children.length ?? 0;
  refuseCrowding(context.limits, objects * NODE_BYTES, bytes, "objects");
  const reading = new Reading(document, objectsOf(document, context), context);
  const takes = await Take.readAll(reading);

  const hierarchy = readNodes(takes, reading);
  const scene = createScene({ roots: hierarchy.roots, metadata: metadataOf(reading) });
  const materials = new Materials(reading);
  await readMeshes(scene, hierarchy, materials, reading);
  const lenses: Lenses = { cameras: new Map(), lights: new Map() };
  for (const placed of hierarchy.placed.values()) readAttributes(placed, lenses, reading);
  scene.materials = await materials.all();
  scene.clips = readClips(takes, reading);

  for (const constraint of reading.all("Constraint")) {
    const outcome = "what is constrained follows only its own keys; bake the animation when exporting";
    reading.lose("lost-animation", "constraint", constraint, outcome);
  }
  reading.reportLosses();
  return scene;
}

function readAttributes({ model, node }: Placed, { cameras, lights }: Lenses, reading: Reading): void {
  const [camera] = model.inputsOf("NodeAttribute", "Camera"), [light] = model.inputsOf("NodeAttribute", "Light");
  if (camera) node.camera = remembered(cameras, camera, () => readCamera(camera, reading));
  else if (light) node.light = remembered(lights, light, () => readLight(light, reading));
  if (model.inputs.some(({ property }) => property === "LookAtProperty")) {
    const outcome = "it keeps its own rotation and does not follow its target; bake the animation when exporting";
    reading.lose("lost-animation", "aimed model", model, outcome);
  }
  if (model.inputsOf("NodeAttribute", "LodGroup").length) {
    reading.lose("lost-lod", "LOD group", model, "all levels are drawn at once; the pass nodes can remove some");
  }
}

function metadataOf({ document, creator }: Reading): Metadata {
  const stated = childOf(childOf(childOf(document.root, "FBXHeaderExtension"), "SceneInfo"), "MetaData");
  const fields = { author: textIn(stated, "Author"), description: textIn(stated, "Comment"), generator: creator };
  return Object.fromEntries(Object.entries(fields).filter(([, text]) => text));
}
