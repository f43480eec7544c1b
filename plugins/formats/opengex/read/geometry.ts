import { OBJECT_BYTES } from "../../../../core/internal.ts";
import { createMesh, type Material, type Mesh, type Primitive, remembered, vertexCount } from "../../../../core/mod.ts";
import { STREAMS } from "../native.ts";
import type { CustomStructure } from "../file/mod.ts";
import { childrenOf } from "../shared/tree.ts";
import { makeVertices, type Originals } from "./attributes.ts";
import { adopt } from "./extensions.ts";
import { readBatches } from "./indices.ts";
import { applyWeights, morphNamesOf, type MorphPlan, planMorphs } from "./morphs.ts";
import type { Instance } from "./nodes.ts";
import { objectName } from "./object_name.ts";
import { locate, type Reading } from "./reading.ts";
import { readSkin } from "./skins.ts";
import type { Source } from "./source.ts";
import { readStreams, type Streams } from "./vertex_arrays.ts";

/** A primitive whose material is still a slot of the node's. */
type Draw = { primitive: Primitive; slot: number };

// Roughly what one attribute of one primitive or target takes in memory, besides its shared array.
const BYTES_OF_A_FIELD = 64;

/** Gives each instance of a `GeometryObject` its mesh. Those with other materials get meshes that share the arrays. */
export async function readGeometry(
  object: CustomStructure,
  instances: readonly Instance[],
  materials: ReadonlyMap<CustomStructure, Material>,
  reading: Reading,
): Promise<void> {
  const { source, scene } = reading;
  const meshes = levelsOf(object, source);
  const name = objectName(object, instances, source);
  const streams = meshes.map((mesh) => readStreams(mesh, name, reading));
  const plan = planMorphs(object, streams.filter((level) => level !== undefined), instances, reading);
  const originals: Originals = new Map();
  const levels: Draw[][] = [];
  for (const [at, mesh] of meshes.entries()) {
    levels.push(streams[at] ? await readLevel(mesh, streams[at], plan, originals, reading) : []);
  }

  const template = adopt(createMesh({ name }), object, reading);
  STREAMS.set(template, originals);
  const fields = levels.reduce(
    (sum, draws, at) => sum + draws.length * (streams[at]?.size ?? 0) * (plan.targets.length + 1),
    0,
  );
  const meshWith = (slots: Map<number, Material | undefined>): Mesh => {
    const [primitives, ...lods] = levels.map((draws, level) =>
      draws.map(({ primitive, slot }) => locate(copyWith(primitive, slots.get(slot)), meshes[level], reading))
    );
    return locate({ ...template, primitives, lods, morphNames: morphNamesOf(plan) }, object, reading);
  };

  const used = new Set(levels.flat().map(({ slot }) => slot));
  const numbers = new Map<Material | undefined, number>();
  const variants = Map.groupBy(
    instances,
    ({ structure }) =>
      [...materialSlots(structure, materials, source)].filter(([slot, material]) => material && used.has(slot))
        .map(([slot, material]) => `${slot}:${remembered(numbers, material, () => numbers.size)}`).sort().join(),
  );
  const bytes = (fields + levels.length) * BYTES_OF_A_FIELD + levels.flat().length * OBJECT_BYTES;
  source.spend("decompressedBytes", Math.max(1, variants.size) * bytes, object);
  if (instances.length === 0) scene.spareMeshes.push(meshWith(new Map()));
  for (const sharers of variants.values()) {
    const mesh = meshWith(materialSlots(sharers[0].structure, materials, source));
    for (const { node } of sharers) node.mesh = mesh;
  }
  for (const instance of instances) applyWeights(instance, plan, reading);
}

function levelsOf(object: CustomStructure, source: Source): CustomStructure[] {
  const byLevel = new Map<number, CustomStructure>();
  for (const mesh of childrenOf(object, "Mesh")) {
    const level = source.unsigned(mesh, "lod") ?? 0;
    if (byLevel.has(level)) throw source.error(mesh, `repeats the level of detail ${level}`);
    byLevel.set(level, mesh);
  }
  if (byLevel.size === 0) throw source.error(object, "has no Mesh");
  return [...byLevel].sort(([a], [b]) => a - b).map(([, mesh]) => mesh);
}

async function readLevel(
  mesh: CustomStructure,
  streams: Streams,
  plan: MorphPlan,
  originals: Originals,
  reading: Reading,
): Promise<Draw[]> {
  const { source } = reading;
  const [{ array }] = streams.get("position")!.values();
  // A relative target gets deltas for whatever its base has, so they can outnumber the file's arrays.
  const morphed = [...streams.values()].filter((byMorph) => byMorph.size > 1).length;
  const offBase = plan.targets.filter(({ base }) => base).length;
  source.spend(
    "decompressedBytes",
    plan.targets.length * streams.size * BYTES_OF_A_FIELD + offBase * morphed * array.byteLength,
    mesh,
  );
  const vertices = makeVertices(streams, plan, originals);
  const structure = source.optional(mesh, "Skin");
  const skinning = structure && readSkin(structure, vertexCount(vertices), reading);
  if (skinning) Object.assign(vertices.attributes, { joints: skinning.joints, weights: skinning.weights });
  return (await readBatches(mesh, vertices.attributes.position, source))
    .map(({ elements, slot }) => ({
      primitive: { ...elements, ...vertices, ...(skinning && { skin: skinning.skin }) },
      slot,
    }));
}

function copyWith(primitive: Primitive, material: Material | undefined): Primitive {
  const targets = primitive.targets.map((target) => ({ ...target }));
  return { ...primitive, attributes: { ...primitive.attributes }, targets, ...(material && { material }) };
}

function materialSlots(
  node: CustomStructure,
  materials: ReadonlyMap<CustomStructure, Material>,
  source: Source,
): Map<number, Material | undefined> {
  return new Map(
    childrenOf(node, "MaterialRef").map((reference) => {
      const [target] = source.targets(reference, "Material");
      return [source.unsigned(reference, "index") ?? 0, target ? materials.get(target) : undefined];
    }),
  );
}
