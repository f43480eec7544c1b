import { countedNames, type FileInParts } from "../../../../core/internal.ts";
import {
  createScene,
  imagesOf,
  type Light,
  MeshkilnError,
  type Node,
  type ReadContext,
  type Scene,
} from "../../../../core/mod.ts";
import { shareSkins } from "../../_shared/skins.ts";
import type { OpenGexReadOptions } from "../options.ts";
import { turnAxisName } from "../shared/axes.ts";
import type { LitDistances } from "../shared/lit_distances.ts";
import { METRICS, OWN_SKIN } from "../native.ts";
import type { CustomStructure } from "../file/mod.ts";
import { childrenOf, isCustom } from "../shared/tree.ts";
import { TOP_LEVEL } from "../shared/vocabulary.ts";
import { readCamera } from "./cameras.ts";
import { readClips } from "./clips.ts";
import { adoptExtensions, ownExtension } from "./extensions.ts";
import { readGeometry } from "./geometry.ts";
import { readMaterials } from "./materials.ts";
import { readMetrics } from "./metrics.ts";
import { type Instance, listNodes, readNodes } from "./nodes.ts";
import { objectName } from "./object_name.ts";
import type { Reading } from "./reading.ts";
import { Source } from "./source.ts";

export async function readOpenGex(
  input: Uint8Array | FileInParts,
  context: ReadContext<OpenGexReadOptions>,
): Promise<Scene> {
  const source = new Source(input, context);
  const identifiers = source.children.filter(isCustom).map(({ identifier }) => identifier);
  if (!identifiers.some((identifier) => TOP_LEVEL.has(identifier) || identifier === "Extension")) {
    const message = "line 1: expected OpenGEX structures, but the file has none";
    throw new MeshkilnError("malformed", message, { line: 1, column: 1 });
  }
  const scene = createScene();
  const metrics = readMetrics(source, context);
  const reading: Reading = {
    source,
    context,
    metrics,
    scene,
    clips: new Map(),
    frames: new Map(),
    labels: new Map(),
    placements: new Map(),
    repainted: new Map(),
  };
  readHeader(reading);

  const nodes = listNodes(source);
  const textures = childrenOf(source, "Material").flatMap((material) => childrenOf(material, "Texture"));
  readClips(nodes.map(({ structure }) => structure).concat(textures), reading);
  const materials = await readMaterials(reading);
  scene.materials = [...materials.values()];
  scene.images = imagesOf(scene);
  for (const extension of childrenOf(source, "Extension")) {
    const path = ownExtension({ children: [extension] }, "image", reading);
    const image = path === undefined ? undefined : await context.findImage(path);
    if (image) scene.images.push(image);
  }
  scene.images = [...new Set(scene.images)];

  const instances = readNodes(nodes, reading);
  for (const object of childrenOf(source, "GeometryObject")) {
    await readGeometry(object, instances.get(object) ?? [], materials, reading);
  }
  shareSkins(scene, reading.placements, OWN_SKIN, context);
  await readCamerasAndLights(instances, reading);
  source.reportGaps(context);
  return scene;
}

function readHeader(reading: Reading): void {
  const { source, scene, metrics: { turn, distance, forward } } = reading;
  METRICS.set(scene, { up: turn ? "z" : "y", distance, forward: forward && turnAxisName(forward, turn) });
  adoptExtensions(scene, source, reading, ({ identifier }) => TOP_LEVEL.has(identifier) && identifier !== "Metric");
  for (const field of ["author", "license", "description"] as const) {
    const text = ownExtension(source, field, reading);
    if (text !== undefined) scene.metadata[field] = text;
  }
}

async function readCamerasAndLights(
  instances: ReadonlyMap<CustomStructure, Instance[]>,
  reading: Reading,
): Promise<void> {
  const { source, context } = reading;
  let distances: LitDistances | undefined;
  const lightOf = async (object: CustomStructure, name: string, node: Node): Promise<Light> => {
    const { readLight } = await import("./lights.ts");
    distances ??= new (await import("../shared/lit_distances.ts")).LitDistances(reading.scene);
    return readLight(object, name, (light) => distances!.of(light, node), reading);
  };
  for (const kind of ["camera", "light"] as const) {
    const unused: { name: string }[] = [];
    for (const object of childrenOf(source, kind === "camera" ? "CameraObject" : "LightObject")) {
      const users = instances.get(object);
      if (!users) {
        unused.push({ name: object.name ?? "" });
        continue;
      }
      const name = objectName(object, users, source);
      const carried = kind === "camera"
        ? { camera: readCamera(object, name, reading) }
        : { light: await lightOf(object, name, users[0].node) };
      for (const { node } of users) Object.assign(node, carried);
    }
    if (unused.length) context.warn(`lost-${kind}`, `dropped ${countedNames(unused, kind)} that no node uses`);
  }
}
