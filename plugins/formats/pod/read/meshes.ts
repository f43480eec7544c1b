// Puts meshes, with their materials and skins, on the nodes that draw them.
import { reverseWinding } from "../../../../core/geometry/transform.ts";
import { FLOAT32_MAX, OBJECT_BYTES, spend } from "../../../../core/internal.ts";
import {
  allocateIndices,
  createMesh,
  IDENTITY,
  invert,
  type Limits,
  type Mat4,
  type Material,
  type Mesh,
  multiply,
  type Primitive,
  quote,
  type ReadContext,
  type Skin,
  vertexCount,
} from "../../../../core/mod.ts";
import { spendBytes } from "../../_shared/costs.ts";
import type { PodScene } from "../file/document.ts";
import { DEEP_UVS, SOURCE_MESH } from "../native.ts";
import type { Space } from "../shared/space.ts";
import { mergeBatches, type Weighted } from "./batches.ts";
import { checkGeometrySize, readGeometry } from "./geometry.ts";
import { carriedBy, type Entry } from "./hierarchy.ts";

/** A skin in the making. `bones` are the entries that its joints stand for. */
interface Palette {
  skin: Skin;
  meshWorld: Mat4;
  bones: Entry[];
  slots: Map<Entry, number>;
}

/** Returns the meshes that no node draws, the entries that serve as joints, and where each drawn skin was bound. */
export function attachMeshes(
  scene: PodScene,
  entries: Entry[],
  materials: Material[],
  space: Space,
  context: ReadContext,
): { spareMeshes: Mesh[]; joints: Set<Entry>; placements: Map<Skin, Mat4> } {
  checkGeometrySize(scene.meshes, context.limits);
  const geometries = scene.meshes.map((mesh, index): Partial<Weighted> => {
    const primitive = readGeometry(mesh, index, space);
    return (primitive && mergeBatches(mesh, primitive, entries.length, context)) ?? { primitive };
  });
  const spare = new Set(geometries);
  const joints = new Set<Entry>();
  const placements = new Map<Skin, Mat4>();

  /** The parts of one mesh share a palette where they can. */
  function skinned({ primitive, bones }: Weighted, meshWorld: Mat4, palettes: Palette[], name: string): Primitive {
    const used = bones.map((bone) => entries[bone]);
    const last = palettes.at(-1);
    if (!last || !accepts(last, meshWorld, used)) {
      palettes.push({ skin: { name, joints: [], inverseBinds: [] }, meshWorld, bones: [], slots: new Map() });
    }
    const palette = palettes.at(-1)!;
    for (const bone of used) joints.add(jointOf(bone));
    return withSkin(primitive, palette.skin, used.map((bone) => slotOf(palette, bone, context)));
  }

  const shared = new Map<string, Mesh>();
  const meshNodes = entries.filter(({ role, record }) => role === "mesh" && (record.index ?? 0) >= 0);
  spendOnInstances(meshNodes, geometries, context.limits);
  for (const [node, parts] of Map.groupBy(meshNodes, ({ node }) => node)) {
    const key = parts.map(({ record }) => `${record.index}/${record.material}`).join();
    node.mesh = shared.get(key);
    if (node.mesh) continue;
    const name = parts[0].carriedName;
    const palettes: Palette[] = [];
    const primitives = parts.flatMap((part): Primitive[] => {
      const geometry = carriedBy(part, geometries)!;
      spare.delete(geometry);
      if (!geometry.primitive) return [];
      const primitive = geometry.bones
        ? skinned(geometry as Weighted, part.bindWorld, palettes, name)
        : { ...geometry.primitive, attributes: { ...geometry.primitive.attributes } };
      if (part.helper?.reversed) primitive.indices = reverseWinding(primitive.indices);
      // Files exported without materials still name material 0.
      const material = materials[part.record.material ?? -1];
      if (material) primitive.material = material;
      context.locate?.(primitive, { offset: scene.meshes[part.record.index ?? 0].offset });
      return [primitive];
    });
    node.mesh = meshOf(name, primitives);
    context.locate?.(node.mesh, { offset: scene.meshes[parts[0].record.index ?? 0].offset });
    for (const { skin, meshWorld } of palettes) {
      placements.set(skin, meshWorld);
      context.locate?.(skin, { offset: parts[0].record.offset });
    }
    if (palettes.length === 0) shared.set(key, node.mesh);
  }
  const spareMeshes = [...spare].flatMap(({ primitive, bones }) =>
    primitive ? [meshOf("", [bones ? skinned({ primitive, bones }, IDENTITY, [], "") : primitive])] : []
  );
  return { spareMeshes, joints, placements };
}

/** Each node gets a skin of its own, and one that is reversed its own triangles. */
function spendOnInstances(meshNodes: Entry[], geometries: Partial<Weighted>[], limits: Limits): void {
  for (const entry of meshNodes) {
    const { primitive, bones } = carriedBy(entry, geometries)!, place = { offset: entry.record.offset };
    if (!primitive) continue;
    if (entry.helper?.reversed) spend(limits, "triangles", primitive.indices.length / 3, "reversed triangles", place);
    if (!bones) continue;
    spend(limits, "vertices", vertexCount(primitive), "skinned vertices", place);
    spendBytes(limits, bones.length * OBJECT_BYTES, place);
  }
}

function meshOf(name: string, primitives: Primitive[]): Mesh {
  const mesh = createMesh({ name, primitives });
  const hasDeepUvs = primitives.flatMap((primitive) => SOURCE_MESH.get(primitive)?.sideStreams ?? [])
    .some(({ name, attribute }) => name.startsWith("custom:w") && attribute.array.some(Boolean));
  if (hasDeepUvs) DEEP_UVS.set(mesh, true);
  return mesh;
}

const jointOf = (bone: Entry): Entry => bone.helper?.owner ?? bone;

function accepts({ meshWorld, bones, slots }: Palette, world: Mat4, used: Entry[]): boolean {
  return meshWorld.every((value, at) => value === world[at]) &&
    used.every((bone) => (bones[slots.get(jointOf(bone)) ?? -1] ?? bone) === bone);
}

/** No bind matrices are stored: the bind pose is frame 0. */
function slotOf({ skin, meshWorld, bones, slots }: Palette, bone: Entry, context: ReadContext): number {
  if (!slots.has(jointOf(bone))) {
    const inverse = invert(bone.bindWorld);
    const bind = inverse && multiply(inverse, meshWorld);
    const isSound = bind?.every((value) => Math.abs(value) <= FLOAT32_MAX);
    if (!isSound) {
      const outcome = "its bind pose is unknown, so its vertices may stray";
      context.warn("lost-skin", `the bone ${quote(bone.node.name)} is flat in frame 0; ${outcome}`);
    }
    slots.set(jointOf(bone), bones.push(bone) - 1);
    skin.joints.push(bone.node);
    skin.inverseBinds.push(bind && isSound ? bind : IDENTITY);
  }
  return slots.get(jointOf(bone))!;
}

function withSkin(primitive: Primitive, skin: Skin, slots: number[]): Primitive {
  let { array, size } = primitive.attributes.joints!;
  if (slots.some((slot, at) => slot !== at)) {
    const renumbered = allocateIndices(array.length, skin.joints.length);
    for (let at = 0; at < array.length; at++) renumbered[at] = slots[array[at]];
    array = renumbered;
  }
  return { ...primitive, skin, attributes: { ...primitive.attributes, joints: { array, size } } };
}
