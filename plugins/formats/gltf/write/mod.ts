import { concatBytes } from "../../../../core/io/bytes.ts";
import {
  counted,
  createNode,
  imagesOf,
  materialsOf,
  meshesOf,
  type Node,
  nodesOf,
  type Reporter,
  type Scene,
  VERSION,
  type WriteContext,
} from "../../../../core/mod.ts";
import { pinsOf } from "../../../edits/pins.ts";
import { propertyTracksOf, tracksOf } from "../../../edits/tracks.ts";
import { packGlb } from "../file/container.ts";
import { withShortNumbers } from "../file/short_numbers.ts";
import { encodePath } from "../file/uri.ts";
import { instanceBatch, isObject, keptExtensionsOf, sceneNumber } from "../native.ts";
import type { GltfWriteOptions } from "../options.ts";
import { VRM_0, VRM_1 } from "../shared/extension_table.ts";
import { adoptNativeEdits, provideTerm } from "../shared/physical_terms.ts";
import { SRGB_MARK, storeAsSrgb } from "../shared/srgb.ts";
import { Accessors } from "./accessors.ts";
import { layOutBuffer } from "./buffer.ts";
import { Builder, hasFields, usesMeshopt } from "./builder.ts";
import { arrangeDrawings } from "./drawings.ts";
import { foldUvGrids } from "./grids.ts";
import { Materials } from "./materials.ts";
import { type NodePlan, Nodes } from "./nodes.ts";
import { Primitives } from "./primitives.ts";
import { dropStaleExtensions, renumberExtensions } from "./references.ts";
import { gatherJoints } from "./skeleton_roots.ts";
import { shareSkins } from "./skins.ts";
import { Textures } from "./textures.ts";

/** A fitted scene as the pieces of a .glb, .vrm or .gltf file. */
export async function writeGltf(scene: Scene, context: WriteContext<GltfWriteOptions>): Promise<Uint8Array[]> {
  const { options } = context;
  materialsOf(scene).forEach(adoptNativeEdits);
  for (const { target, property } of propertyTracksOf(scene)) if ("textures" in target) provideTerm(target, property);
  if (imagesOf(scene).length) await (await import("./mend_textures.ts")).mendTextures(scene, context);
  dropStaleExtensions(scene, context);
  nameClips(scene, context);
  if (options.colors === "srgb") storeAsSrgb(scene, context);
  if (context.extension === "vrm") expectAvatar(scene, context);

  // The lossy codecs measure the scene before it is rearranged.
  const { placed, frozen } = pinsOf(scene);
  const meshopt = usesMeshopt(options)
    ? await (await import("./meshopt.ts")).loadMeshopt(options.meshoptExtension, scene)
    : undefined;
  const filters = options.meshoptFilters ? meshopt?.filtersFor(scene, frozen, context.limits) : undefined;
  const draco = options.draco ? await (await import("./draco.ts")).prepareDraco(scene, frozen, context) : undefined;
  const builder = new Builder(context, propertyTracksOf(scene));
  if (foldUvGrids(scene, placed)) builder.require("KHR_texture_transform");
  const plan = await arrangeNodes(scene, placed, context);

  const accessors = new Accessors(builder);
  const textures = new Textures(builder, accessors);
  const materials = new Materials(builder, textures, [...tracksOf(scene), ...propertyTracksOf(scene)]);
  const nodes = new Nodes(builder, accessors, new Primitives(builder, accessors, materials, { filters, draco }), plan);
  for (const image of imagesOf(scene)) textures.imageIndex(image);
  for (const material of materialsOf(scene)) materials.indexOf(material);
  nodes.write(scene);
  if (scene.clips.length) {
    const animations = new (await import("./animations.ts")).Animations(builder, accessors, nodes, materials, filters);
    for (const clip of scene.clips) animations.write(clip, scene);
  }
  const asset = assetOf(scene, builder);
  builder.describe(builder.root, scene, "document");
  renumberExtensions(scene, { builder, accessors, textures, materials, nodes });
  const binary = layOutBuffer(builder, accessors, meshopt?.compress);

  const number = Math.min(sceneNumber.get(scene) ?? 0, builder.lists.scenes.length - 1);
  const documentOf = (): unknown => withShortNumbers({ asset, scene: number, ...builder.contents() });
  if (context.extension !== "gltf") return packGlb(JSON.stringify(documentOf()), binary, accessors.alignment);
  if (binary.length) {
    const bytes = concatBytes(binary);
    builder.lists.buffers[0].uri = builder.embedded("application/octet-stream", bytes) ??
      encodePath(context.writeBeside(`${context.stem}.bin`, bytes));
  }
  return [new TextEncoder().encode(`${JSON.stringify(documentOf(), null, 2)}\n`)];
}

/** Changes the hierarchy until each node says only what a glTF node can. */
async function arrangeNodes(
  scene: Scene,
  pinned: ReadonlySet<object>,
  context: WriteContext<GltfWriteOptions>,
): Promise<NodePlan> {
  shareSkins(scene, pinned, context);
  const repeated = nodesOf(scene).filter((node) =>
    node.mesh && (context.options.instancing || instanceBatch.get(node))
  );
  if (repeated.length) (await import("./instances.ts")).gatherInstances(scene, repeated, pinned, context);
  const detailed = meshesOf(scene).filter(({ lods }) => lods.length);
  const levels = detailed.length
    ? (await import("./levels.ts")).spreadLevels(scene, detailed, pinned, context)
    : new Map<Node, Node[]>();
  await arrangeDrawings(scene, pinned, context);
  const hides = nodesOf(scene).some(({ visible }) => !visible) ||
    propertyTracksOf(scene).some(({ property }) => property === "visible");
  const switched = hides ? (await import("./visibility.ts")).hiddenBranches(scene, context) : new Set<Node>();
  // A level takes the place of its node, below the same switches.
  for (const [node, standIns] of levels) if (!switched.has(node)) standIns.forEach((level) => switched.delete(level));
  gatherJoints(scene, context);
  if (scene.clips.length && scene.roots.length === 0) scene.roots = [createNode()];
  return { levels, switched };
}

/** Engines look clips up by name. This is the one that three.js would make up. */
function nameClips({ clips }: Scene, reporter: Reporter): void {
  const taken = new Set(clips.map(({ name }) => name));
  const nameless = clips.filter(({ name }) => !name);
  let number = 0;
  for (const [at, clip] of clips.entries()) {
    if (clip.name) continue;
    number = Math.max(number, at);
    while (taken.has(`animation_${number}`)) number++;
    taken.add(clip.name = `animation_${number}`);
  }
  if (nameless.length) {
    reporter.note("renamed", `named ${counted(nameless.length, "clip")}, such as "${nameless[0].name}"`);
  }
}

function expectAvatar(scene: Scene, reporter: Reporter): void {
  if (keptExtensionsOf(scene, "document").some(({ name }) => name === VRM_0 || name === VRM_1)) return;
  reporter.warn("not-an-avatar", "the scene has no VRM data, so avatar programs will refuse this .vrm; write a .glb");
}

function assetOf(scene: Scene, builder: Builder): object {
  const { author, license, description } = scene.metadata;
  const asset = builder.describe(
    { version: "2.0", generator: `meshkiln ${VERSION}`, copyright: author },
    scene,
    "asset",
  );
  const credits = Object.fromEntries(Object.entries({ license, description }).filter(([, text]) => text)) as Record<
    string,
    string
  >;
  if (builder.context.options.colors === "srgb") Object.assign(credits, SRGB_MARK);
  if (hasFields(credits)) asset.extras = { ...isObject(asset.extras) && asset.extras, ...credits };
  return asset;
}
