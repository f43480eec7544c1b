import { hasMagic } from "../../../../core/io/bytes.ts";
import {
  createMaterial,
  createScene,
  type ErrorPlace,
  MeshkilnError,
  primitivesOf,
  quote,
  type ReadContext,
  type Scene,
} from "../../../../core/mod.ts";
import { refuseCrowding } from "../../_shared/crowding.ts";
import { type GlbChunks, unpackGlb } from "../file/container.ts";
import { isObject, keepExtension, partExtras } from "../native.ts";
import { Accessors } from "./accessors.ts";
import { Buffers } from "./buffers.ts";
import { Fields } from "../file/fields.ts";
import { readMaterial } from "./materials.ts";
import { MeshTemplate } from "./meshes.ts";
import { placeOf, withPlace } from "../file/places.ts";
import { LIGHTS, VARIANTS } from "../file/tables.ts";
import { decodePath } from "../file/uri.ts";
import { type GltfExtension, METADATA } from "../shared/extension_table.ts";
import { restoreFromSrgb } from "../shared/srgb.ts";
import { lookupIn } from "./lookup.ts";
import { readNodes } from "./nodes.ts";
import { Primitives } from "./primitives.ts";
import { arrangeScenes } from "./scenes.ts";
import { Source } from "./source.ts";
import { parseJson } from "../file/syntax.ts";
import { readImages, Textures } from "./textures.ts";
import { bytesOfEntries, checkForecast } from "./forecast.ts";

/** A .glb or .gltf file as a scene. */
export async function readGltf(
  file: Uint8Array,
  context: ReadContext,
  extensions: readonly GltfExtension[],
): Promise<Scene> {
  const isBinary = hasMagic(file, "glTF".slice(0, file.length));
  const chunks: GlbChunks = isBinary ? unpackGlb(file) : { json: file };
  const json = parseJson(chunks.json, context);
  const find = (pointer: string): ErrorPlace => placeOf(pointer, file, chunks.json);
  try {
    const root = new Fields(json);
    demandVersion(root);
    refuseCrowding(context.limits, bytesOfEntries(root), file, "lists");
    return await readDocument(new Source(root, context, extensions, find), chunks.binary);
  } catch (error) {
    throw withPlace(error, find);
  }
}

async function readDocument(source: Source, binary: Uint8Array | undefined): Promise<Scene> {
  const { root } = source;
  await embedSchema(source);
  const buffers = await Buffers.load(source, binary);
  checkForecast(source, buffers);
  const accessors = new Accessors(source, buffers);
  const images = await readImages(source, buffers);
  const textures = new Textures(source, images);
  const materials = root.objects("materials").map((fields) => readMaterial(source, fields, textures));
  const primitives = new Primitives(source, buffers, accessors, materials);
  const meshes: MeshTemplate[] = [];
  for (const fields of root.objects("meshes")) meshes.push(await MeshTemplate.read(source, fields, primitives));
  const hierarchy = readNodes(source, accessors, meshes);
  const animations = root.objects("animations");
  const clips = animations.length
    ? new (await import("./animations.ts")).Animations(source, accessors, hierarchy, materials, textures).read(
      animations,
    )
    : [];

  const scene = createScene({
    materials,
    images: [...new Set(images)].filter((image) => image !== undefined),
    spareMeshes: meshes.filter((mesh) => !mesh.isDrawn).map((mesh) => mesh.asSpare()),
    clips,
  });
  const scenes = arrangeScenes(scene, source, hierarchy);
  if (meshes.some(({ versions }) => versions.flatMap(primitivesOf).some(({ material }) => !material))) {
    scene.defaultMaterial = createMaterial({ metalRough: { metallic: 1, roughness: 1 } });
  }
  readCredits(scene, source);
  keepVariants(scene, source);
  source.annotations.apply(scene, root, [LIGHTS, VARIANTS], "document");
  source.finish(
    lookupIn(scene, source, { scenes, hierarchy, meshes, materials, textures, images, accessors, buffers }),
  );
  return scene;
}

/** A schema of metadata that lies beside the model moves into it. Without one, the extension is dropped by name. */
async function embedSchema({ root, context }: Source): Promise<void> {
  const metadata = root.extension(METADATA);
  const uri = metadata?.string("schemaUri");
  if (!uri || /^\w+:/.test(uri)) return;
  try {
    metadata!.json.schema = new Fields(parseJson(await context.readBeside(decodePath(uri)), context)).json;
    delete metadata!.json.schemaUri;
  } catch (error) {
    if (!(error instanceof MeshkilnError)) throw error;
    context.warn("bad-reference", `the metadata's schema ${quote(uri)} cannot be read: ${error.message}`);
  }
}

function keepVariants(scene: Scene, { root, annotations }: Source): void {
  const extension = root.extension(VARIANTS);
  const variants = extension?.objects("variants").map((variant) => ({ name: "", ...annotations.labelsOf(variant) }));
  if (!variants?.length) return;
  keepExtension(scene, { part: "document", name: VARIANTS, data: { variants, ...annotations.labelsOf(extension!) } });
}

function demandVersion(root: Fields): void {
  const asset = root.objectOrEmpty("asset");
  // glTF 1.0 needed no version, and named its objects where 2.0 lists them.
  const version = typeof asset.json.version === "number"
    ? asset.json.version.toFixed(1)
    : asset.string("version") ?? (isObject(root.json.nodes) ? "1.0" : asset.fail("version", "the glTF version"));
  const least = asset.string("minVersion") ?? "2.0";
  if (!/^\d+\.\d+$/.test(least)) asset.fail("minVersion", "a version such as 2.0");
  if (/^2(\.|$)/.test(version)) {
    if (Number(least) <= 2) return;
    throw new MeshkilnError("unsupported", `/asset/minVersion asks for glTF ${least}; only glTF 2.0 can be read`);
  }
  const found = /^\d+(\.\d+)*$/.test(version) ? version : quote(version);
  throw new MeshkilnError("unsupported", `/asset/version says this is glTF ${found}; only glTF 2.0 can be read`);
}

function readCredits(scene: Scene, source: Source): void {
  const asset = source.root.requiredObject("asset");
  source.annotations.apply(scene, asset, [], "asset");
  const credits: Record<string, unknown> = { author: asset.string("copyright"), generator: asset.string("generator") };
  const extras = partExtras("asset").get(scene);
  if (isObject(extras)) {
    const others = { ...extras };
    restoreFromSrgb(scene, others);
    for (const field of ["license", "description"]) {
      if (typeof others[field] !== "string") continue;
      credits[field] = others[field];
      delete others[field];
    }
    partExtras("asset").set(scene, Object.keys(others).length ? others : undefined);
  }
  scene.metadata = Object.fromEntries(Object.entries(credits).filter(([, text]) => text));
}
