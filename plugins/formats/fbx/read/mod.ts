import { hasMagic } from "../../../../core/io/mod.ts";
import { createScene, type Metadata, type ReadContext, type Scene } from "../../../../core/mod.ts";
import { parseAscii } from "../file/ascii.ts";
import { parseBinary } from "../file/binary.ts";
import { BINARY_MAGIC, childOf, textIn } from "../file/document.ts";
import { objectsOf } from "../file/objects.ts";
import type { ReadOptions } from "../options.ts";
import { readClips } from "./clips.ts";
import { readCamera, readLight } from "./lenses.ts";
import { Materials } from "./materials.ts";
import { readMeshes } from "./meshes.ts";
import { type Placed, readNodes } from "./nodes.ts";
import { Reading } from "./reading.ts";
import { Take } from "./takes.ts";

export async function readFbx(bytes: Uint8Array, context: ReadContext<ReadOptions>): Promise<Scene> {
  const document = (hasMagic(bytes, BINARY_MAGIC) ? parseBinary : parseAscii)(bytes, context);
  const reading = new Reading(document, objectsOf(document, context), context);
  const takes = await Take.readAll(reading);

  const hierarchy = readNodes(takes, reading);
  const scene = createScene({ roots: hierarchy.roots, metadata: metadataOf(reading) });
  const materials = new Materials(reading);
  await readMeshes(scene, hierarchy, materials, reading);
  for (const placed of hierarchy.placed.values()) readAttributes(placed, reading);
  scene.materials = await materials.all();
  scene.clips = readClips(takes, reading);

  for (const constraint of reading.all("Constraint")) {
    const outcome = "what is constrained follows only its own keys; bake the animation when exporting";
    reading.lose("lost-animation", "constraint", constraint, outcome);
  }
  reading.reportLosses();
  return scene;
}

function readAttributes({ model, node }: Placed, reading: Reading): void {
  const [camera] = model.inputsOf("NodeAttribute", "Camera"), [light] = model.inputsOf("NodeAttribute", "Light");
  if (camera) node.camera = readCamera(camera, reading);
  else if (light) node.light = readLight(light, reading);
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
