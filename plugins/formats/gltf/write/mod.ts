import { concatBytes } from "../../../../core/io/mod.ts";
import { createNode, imagesOf, materialsOf, type Scene, VERSION, type WriteContext } from "../../../../core/mod.ts";
import { packGlb } from "../file/container.ts";
import { isObject } from "../native.ts";
import { encodePath } from "../file/uri.ts";
import type { GltfWriteOptions } from "../options.ts";
import { adoptNativeEdits } from "../shared/physical_terms.ts";
import { Accessors } from "./accessors.ts";
import { Animations } from "./animations.ts";
import { layOutBuffer } from "./buffer.ts";
import { Builder, hasFields, usesMeshopt } from "./builder.ts";
import { arrangeDrawings } from "./drawings.ts";
import { foldUvGrids } from "./grids.ts";
import { Materials } from "./materials.ts";
import { mendTextures } from "./mend_textures.ts";
import { Nodes } from "./nodes.ts";
import { Primitives } from "./primitives.ts";
import { withShortNumbers } from "../file/short_numbers.ts";
import { gatherJoints } from "./skeleton_roots.ts";
import { Textures } from "./textures.ts";
import { hiddenBranches } from "./visibility.ts";

/** A fitted scene as the pieces of a .glb or .gltf file. */
export async function writeGltf(scene: Scene, context: WriteContext<GltfWriteOptions>): Promise<Uint8Array[]> {
  const { options } = context;
  const meshopt = usesMeshopt(options)
    ? await (await import("./meshopt.ts")).loadMeshopt(options.meshoptExtension)
    : undefined;
  const filters = options.meshoptFilters ? meshopt?.filters : undefined;
  const builder = new Builder(context);

  materialsOf(scene).forEach(adoptNativeEdits);
  await mendTextures(scene, context);
  if (foldUvGrids(scene)) builder.require("KHR_texture_transform");
  arrangeDrawings(scene, context);
  const hidden = hiddenBranches(scene, context);
  gatherJoints(scene, context);
  if (scene.clips.length && scene.roots.length === 0) scene.roots = [createNode()];

  const accessors = new Accessors(builder);
  const textures = new Textures(builder, accessors);
  const animated = new Set(scene.clips.flatMap(({ tracks }) => tracks.map(({ target }) => target)));
  const materials = new Materials(builder, textures, animated);
  const nodes = new Nodes(builder, accessors, new Primitives(builder, accessors, materials, filters));
  const animations = new Animations(builder, accessors, nodes, materials, filters);
  for (const image of imagesOf(scene)) textures.imageIndex(image);
  for (const material of materialsOf(scene)) materials.indexOf(material);
  nodes.write(scene, hidden);
  for (const clip of scene.clips) animations.write(clip, scene.roots[0]);
  const binary = layOutBuffer(builder, accessors.views, meshopt?.compress);

  if (context.extension === "glb") return packGlb(JSON.stringify(documentOf(scene, builder)), binary);
  if (binary.length) {
    const bytes = concatBytes(binary);
    builder.lists.buffers[0].uri = builder.embedded("application/octet-stream", bytes) ??
      encodePath(context.writeBeside(`${context.stem}.bin`, bytes));
  }
  return [new TextEncoder().encode(`${JSON.stringify(documentOf(scene, builder), null, 2)}\n`)];
}

function documentOf(scene: Scene, builder: Builder): unknown {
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
  if (hasFields(credits)) asset.extras = { ...isObject(asset.extras) && asset.extras, ...credits };
  const root = builder.describe(builder.root, scene, "document");
  const lists = {
    extensionsUsed: [...builder.used].sort(),
    extensionsRequired: [...builder.required].sort(),
    ...builder.lists,
  };
  const filled = Object.fromEntries(Object.entries(lists).filter(([, list]) => list.length));
  return withShortNumbers({ asset, scene: 0, ...filled, ...root });
}
