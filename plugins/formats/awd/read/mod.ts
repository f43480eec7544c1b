import type { ReadContext, Scene } from "../../../../core/mod.ts";
import * as animation from "../file/blocks/animation.ts";
import type { Codec } from "../file/blocks/codec.ts";
import { FieldReader } from "../file/blocks/field_reader.ts";
import { metadataBlock, namespaceBlock } from "../file/blocks/file.ts";
import type { FileState } from "../file/blocks/file_state.ts";
import { geometryBlock, primitiveBlock } from "../file/blocks/geometry.ts";
import * as materials from "../file/blocks/materials.ts";
import * as objects from "../file/blocks/objects.ts";
import { attributeTypes, sourcePrecision } from "../shared/bookkeeping.ts";
import { openFile } from "../file/container/read_blocks.ts";
import type { AwdBlock } from "../file/container/types.ts";
import type { AwdAddressable, AwdExtension } from "../shared/extension.ts";
import { userBlocks } from "../native.ts";
import type { AwdReadOptions } from "../options.ts";
import { countedBlocks } from "./block_costs.ts";
import { addAnimator, addPose, addSet, addSkeleton, addSkeletonClip, addUvClip, addVertexClip } from "./clips.ts";
import { finishScene } from "./finish.ts";
import { addGeometry } from "./geometry.ts";
import { Library } from "./library.ts";
import { addCubeTexture, addLightPicker, addMaterial, addMethod, addTexture } from "./materials.ts";
import { addCamera, addContainer, addInstance, addLight, addProjector, addScene, runCommands } from "./objects.ts";

type Handler = (fields: FieldReader, library: Library) => unknown;

function on<Block>(codec: Codec<Block>, add: (block: Block, library: Library) => unknown): [number, Handler] {
  return [codec.type, (fields, library) => add(codec.read(fields), library)];
}

const HANDLERS = new Map<number, Handler>([
  on(geometryBlock, addGeometry),
  on(primitiveBlock, async (block, library) => (await import("./tessellate.ts")).addPrimitive(block, library)),
  on(objects.sceneBlock, addScene),
  on(objects.containerBlock, addContainer),
  on(objects.instanceBlock, addInstance),
  on(objects.skyboxBlock, (block, library) => {
    library.add("skybox", { ...block, cubeTexture: library.find("cubeTexture", block.cubeTexture) });
  }),
  on(objects.lightBlock, addLight),
  on(objects.cameraBlock, addCamera),
  on(objects.projectorBlock, addProjector),
  on(objects.lightPickerBlock, addLightPicker),
  on(objects.commandBlock, runCommands),
  on(materials.materialBlock, addMaterial),
  on(materials.textureBlock, addTexture),
  on(materials.cubeTextureBlock, addCubeTexture),
  on(materials.effectMethodBlock, addMethod),
  on(materials.shadowMethodBlock, addMethod),
  on(animation.skeletonBlock, addSkeleton),
  on(animation.poseBlock, addPose),
  on(animation.skeletonClipBlock, addSkeletonClip),
  on(animation.meshPoseBlock, addVertexClip),
  on(animation.vertexClipBlock, addVertexClip),
  on(animation.uvClipBlock, addUvClip),
  on(animation.setBlock, addSet),
  on(animation.animatorBlock, addAnimator),
  on(metadataBlock, ({ generator, generatorVersion, encoder, encoderVersion }, { scene }) => {
    const program = generator ? [generator, generatorVersion] : [encoder, encoderVersion];
    if (program[0]) scene.metadata.generator = program.join(" ").trim();
  }),
  [namespaceBlock.type, (fields) => {
    const { handle, name } = namespaceBlock.read(fields);
    fields.file.namespaces.set(handle, name);
  }],
]);

/** Takes each block as it arrives, and then binds what refers forward: hierarchy, skins and clips. */
export async function readAwd(
  source: Uint8Array | AsyncIterable<Uint8Array>,
  context: ReadContext<AwdReadOptions>,
  extensions: readonly AwdExtension[],
): Promise<Scene> {
  const { header, blocks } = await openFile(source, { limits: context.limits, reporter: context, isModel: true });
  const file: FileState = { header, namespaces: new Map(), attributeTypes: new Map(), context };
  const library = new Library(context);
  sourcePrecision.set(library.scene, header.doubles);
  for await (const block of countedBlocks(blocks, context.limits)) {
    library.block = block;
    const handler = block.namespace === 0 ? HANDLERS.get(block.type) : undefined;
    await (handler ? handler(new FieldReader(block, file), library) : addUserBlock(block, file, library, extensions));
  }
  if (file.attributeTypes.size) attributeTypes.set(library.scene, file.attributeTypes);
  await finishScene(library);
  return library.scene;
}

async function addUserBlock(
  { namespace: handle, type, data }: AwdBlock,
  { namespaces }: FileState,
  library: Library,
  extensions: readonly AwdExtension[],
): Promise<void> {
  const namespace = handle === 0 ? "" : namespaces.get(handle) || `undeclared:${handle}`;
  const extension = extensions.find((candidate) => candidate.namespace === namespace && candidate.read);
  if (!extension) {
    if (!userBlocks.get(library.scene)) userBlocks.set(library.scene, []);
    userBlocks.get(library.scene)!.push({ namespace, type, data });
    return library.addNothing();
  }
  const objectAt = (address: number): AwdAddressable | undefined =>
    library.peek("object", address)?.node ?? library.peek("material", address) ?? library.peek("texture", address);
  const { scene, context: { warn, note } } = library;
  await extension.read!({ namespace, type, data }, { scene, objectAt, warn, note });
  library.addNothing();
}
