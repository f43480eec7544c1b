import {
  descendantsOf,
  IDENTITY,
  imagesOf,
  materialsOf,
  MeshkilnError,
  type Node,
  poseOf,
  primitivesOf,
  quote,
  type Scene,
  VERSION,
  type WriteContext,
} from "../../../../core/mod.ts";
import { uvClipBlock } from "../file/blocks/animation.ts";
import { metadataBlock } from "../file/blocks/file.ts";
import { sceneBlock, skyboxBlock } from "../file/blocks/objects.ts";
import { isStandardType } from "../file/blocks/standard.ts";
import {
  attributeTypes,
  boundUvAnimations,
  cubeFace,
  lightPicker,
  sourcePrecision,
  spareCubeTextures,
} from "../shared/bookkeeping.ts";
import type { AwdPrecision, PiecedBlock } from "../file/container/types.ts";
import { encodeFile } from "../file/container/write_blocks.ts";
import { restoreCubes } from "../shared/cube_extras.ts";
import type { AwdExtension } from "../shared/extension.ts";
import { type AwdUserBlock, methods, skyboxes, userBlocks, uvAnimations } from "../native.ts";
import type { AwdWriteOptions } from "../options.ts";
import { addAnimation, animationSetKeys, type Movers } from "./animation.ts";
import { BlockList } from "./block_list.ts";
import { addGeometry, spendOnGeometry } from "./geometry.ts";
import { addCubeTexture, addTexture, MaterialWriter, PLAIN_MATERIAL } from "./materials.ts";
import { needsDoubles } from "./measure.ts";
import { ObjectWriter } from "./objects.ts";
import { rigsOf } from "./rig.ts";
import { separateUvMotions } from "./uv_clips.ts";

export function writeAwd(
  scene: Scene,
  context: WriteContext<AwdWriteOptions>,
  extensions: readonly AwdExtension[],
): AsyncGenerator<Uint8Array> {
  const { compression, streaming, precision } = context.options;
  const doubles = doublesFor(scene, precision);
  const blocks = new BlockList(context, doubles, attributeTypes.get(scene));
  async function* allBlocks(): AsyncGenerator<PiecedBlock> {
    restoreCubes(scene);
    // Before any texture is replaced, since tracks point at them.
    const uvMotions = separateUvMotions(scene, blocks);
    if (materialsOf(scene).some(({ textures }) => textures.opacity)) {
      await (await import("./pictures.ts")).storeMasks(scene, context);
    }
    if (materialsOf(scene).some(({ textures }) => textures.normal ?? textures.height)) {
      await (await import("./pictures.ts")).storeNormalMaps(scene, context);
    }
    yield* standardBlocks(scene, uvMotions, blocks);
    for await (const block of userBlocksOf(scene, extensions, blocks)) {
      checkUserType(block, blocks);
      blocks.addUserBlock(block);
      yield* blocks.take();
    }
  }
  return encodeFile({ minorVersion: 1, streaming, compression, doubles }, allBlocks());
}

function doublesFor(scene: Scene, precision: AwdWriteOptions["precision"]): AwdPrecision {
  const all = precision === "double";
  const doubles = (precision === "auto" && sourcePrecision.get(scene)) ||
    { matrices: all, geometry: all, properties: all };
  return { ...doubles, geometry: doubles.geometry || (precision === "auto" && primitivesOf(scene).some(needsDoubles)) };
}

function* standardBlocks(scene: Scene, uvMotions: Movers["uvMotions"], blocks: BlockList): Generator<PiecedBlock> {
  const program = { encoder: "meshkiln", encoderVersion: VERSION, generator: "meshkiln", generatorVersion: VERSION };
  blocks.add(metadataBlock, program);
  const { name, extras } = scene;
  if (name || extras !== undefined) {
    blocks.add(sceneBlock, { name, extras, parent: 0, matrix: IDENTITY, properties: {} });
  }
  for (const image of imagesOf(scene)) if (!cubeFace.get(image)) addTexture(image, blocks);
  yield* blocks.take();

  const rigs = rigsOf(scene, blocks.context);
  const rigOf = new Map(rigs.flatMap((rig) => Array.from(rig.meshes, (mesh) => [mesh, rig])));
  const movers = { rigs, rigOf, uvMotions };
  const joints = new Set(rigs.flatMap((rig) => rig.joints));
  const nodes = descendantsOf(scene.roots).filter((node) => !joints.has(node));
  spendOnGeometry(nodes, scene.spareMeshes, blocks);
  const objects = new ObjectWriter(blocks, nodes, () => poseOf(scene));
  const materials = new MaterialWriter(blocks, objects.lights);
  if (needsSomePicker(scene)) materials.addDefaultPicker();
  for (const material of materialsOf(scene)) materials.add(material);

  const animationSetOf = animationSetKeys(scene, movers, blocks);
  // Away3D's own default material, like any, serves only one animation set.
  const bare = nodes.filter(({ mesh }) => mesh?.primitives.some(({ material }) => !material));
  const staysBare = sourcePrecision.get(scene) !== undefined && new Set(bare.map(animationSetOf)).size === 1;
  const parents = new Map<Node, number>();
  const geometries = new Map<Node, number>();
  const plainGeometries = new Map<unknown, number>();
  for (const node of nodes) {
    const { mesh, weights } = node;
    const drawn = mesh && {
      geometry: (!weights && plainGeometries.get(mesh)) || addGeometry(mesh, weights ?? [], rigOf.get(mesh), blocks),
      materials: mesh.primitives.map(({ material }) =>
        material || !staysBare ? materials.addFor(material ?? PLAIN_MATERIAL, animationSetOf(node)) : 0
      ),
    };
    if (drawn) geometries.set(node, drawn.geometry);
    if (drawn && !weights) plainGeometries.set(mesh, drawn.geometry);
    const address = objects.add(node, parents.get(node) ?? 0, drawn);
    blocks.addresses.set(node, address);
    for (const child of node.children) parents.set(child, address);
    yield* blocks.take();
  }
  for (const mesh of scene.spareMeshes) addGeometry(mesh, [], rigOf.get(mesh), blocks);
  yield* addAnimation(scene, movers, geometries, blocks);

  for (const method of methods.get(scene) ?? []) materials.addMethod(method);
  for (const cube of spareCubeTextures.get(scene) ?? []) addCubeTexture(cube, blocks);
  for (const { cubeTexture, ...named } of skyboxes.get(scene) ?? []) {
    blocks.add(skyboxBlock, { ...named, cubeTexture: cubeTexture ? addCubeTexture(cubeTexture, blocks) : 0 });
  }
  const bound = new Set(boundUvAnimations.get(scene)?.map(({ animation }) => animation));
  for (const { frames, ...named } of uvAnimations.get(scene)?.filter((animation) => !bound.has(animation)) ?? []) {
    blocks.add(uvClipBlock, { ...named, entries: frames });
  }
  yield* blocks.take();
}

/** Only in a file that has a picker is a material without one read as unlit. */
function needsSomePicker(scene: Scene): boolean {
  const materials = materialsOf(scene);
  return materials.some(({ unlit }) => unlit) &&
    !materials.some((material) => !material.unlit && lightPicker.get(material));
}

async function* userBlocksOf(
  scene: Scene,
  extensions: readonly AwdExtension[],
  { addresses, context: { warn, note } }: BlockList,
): AsyncGenerator<AwdUserBlock> {
  yield* userBlocks.get(scene) ?? [];
  for (const extension of extensions) {
    const context = { warn, note, addressOf: (object: unknown): number => addresses.get(object) ?? 0 };
    for await (const block of extension.write?.(scene, context) ?? []) {
      yield { ...block, namespace: extension.namespace };
    }
  }
}

function checkUserType({ namespace, type }: AwdUserBlock, { context }: BlockList): void {
  if (!isStandardType(type)) return;
  if (!namespace) throw new MeshkilnError("unsupported", `a user block of the standard type ${type} needs a namespace`);
  context.warn(
    "type-clash",
    `Away3D ignores namespaces, and will take type ${type} of ${quote(namespace)} for its own`,
  );
}
