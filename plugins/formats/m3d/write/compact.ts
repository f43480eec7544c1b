// Voxels and shapes go back into the file while the primitives made from them are as the reader left them.
import { countedNames } from "../../../../core/internal.ts";
import { type NumberArray, type Primitive, type Scene, streamsOf } from "../../../../core/mod.ts";
import { type M3dDocument, NONE, type Shape, type ShapeCommand, SKIN_SLOTS } from "../file/document.ts";
import {
  type CompactForm,
  PLAIN_VOXELS,
  RICH_VOXELS,
  SHAPES,
  type Shapes,
  type Snapshot,
  type Voxels,
} from "../native.ts";
import { COMMANDS, letterOf } from "../file/tables.ts";
import { packColor, unpackColor } from "../shared/colors.ts";
import type { Lowering } from "./lowering.ts";
import type { Pool } from "./pool.ts";

export interface CompactPlan {
  voxels?: Voxels;
  shapes?: Shapes;
  /** The primitives that still have to be written as faces. */
  primitives: Primitive[];
}

export function planCompactForms(scene: Scene, primitives: Primitive[], { context }: Lowering): CompactPlan {
  const plan: CompactPlan = { primitives };
  const voxels = RICH_VOXELS.get(scene) ?? PLAIN_VOXELS.get(scene), shapes = SHAPES.get(scene);
  const intact = (form?: CompactForm): Set<Primitive> | undefined =>
    form && context.options.compact ? findIntact(form.made, primitives) : undefined;

  const cubes = intact(voxels);
  if (cubes) Object.assign(plan, { voxels, primitives: primitives.filter((primitive) => !cubes.has(primitive)) });
  else if (RICH_VOXELS.get(scene)) {
    context.warn("lost-native", "wrote the voxels as triangles, without their names, shapes and items");
  } else if (voxels) context.note("expanded-voxels", "wrote the voxels as triangles");

  if (!shapes) return plan;
  const disputed = shapes.shapes.some(({ commands }) => commands.some(isDisputed));
  const surfaces = disputed ? undefined : intact(shapes);
  if (!surfaces) {
    const cause = disputed ? ", since readers disagree on how mesh and a scaled inc are stored" : "";
    context.warn("lost-native", `wrote triangles in place of ${countedNames(shapes.shapes, "exact shape")}${cause}`);
    return plan;
  }
  // Readers show a mesh in place of the shapes, so once there is one it has to hold them too.
  if (shapes.drawn && plan.primitives.length === surfaces.size) {
    plan.primitives = [];
    context.note("raylib-limit", "raylib draws no shapes; m3d:compact=false writes them as triangles");
  }
  return { ...plan, shapes };
}

function isDisputed({ id, values }: ShapeCommand): boolean {
  const { keyword, letters } = COMMANDS[id];
  return keyword === "mesh" || (keyword === "inc" && values.length > letters.length);
}

/** One primitive for each snapshot, or undefined if any has changed or gone. */
function findIntact(made: Snapshot[], primitives: Primitive[]): Set<Primitive> | undefined {
  const byIndices = Map.groupBy(primitives, ({ indices }) => indices);
  const found = made.map(({ indices, arrays, material }) =>
    byIndices.get(indices)?.find((primitive) => {
      const streams = streamsOf(primitive.attributes);
      return primitive.material === material && streams.length === arrays.size &&
        streams.every(([name, { array, scale, offset }]) => !scale && !offset && sameValues(array, arrays.get(name)));
    })
  );
  return found.every((primitive) => primitive !== undefined) ? new Set(found) : undefined;
}

function sameValues(array: NumberArray, other?: NumberArray): boolean {
  return array === other || (array.length === other?.length && array.every((value, at) => value === other[at]));
}

export function restoreVoxels(
  { voxelTypes, voxelBlocks, skins, joints }: Voxels,
  pool: Pool,
  { names, bones, ascii }: Lowering,
): Pick<M3dDocument, "voxelTypes" | "voxelBlocks"> {
  const restoreSkin = (skin: number): number => {
    const influences = Array.from({ length: SKIN_SLOTS }, (_, slot) => ({
      bone: bones.get(joints[skins.bones[skin * SKIN_SLOTS + slot]]) ?? NONE,
      weight: skins.weights[skin * SKIN_SLOTS + slot],
    })).filter(({ bone, weight }) => bone !== NONE && weight > 0).sort((a, b) => b.weight - a.weight);
    const total = influences.reduce((sum, { weight }) => sum + weight, 0);
    let spare = 255;
    influences.forEach(({ bone, weight }, slot) => {
      const steps = slot === influences.length - 1 ? spare : Math.min(spare, Math.round(255 * weight / total));
      spare -= steps;
      pool.skins.bones[slot] = bone;
      pool.skins.weights[slot] = ascii ? weight / total : steps / 255;
    });
    return pool.skins.add();
  };
  return {
    voxelTypes: voxelTypes.map((type) => ({
      ...type,
      name: names.identifier(type.name),
      skin: restoreSkin(type.skin),
      items: type.items.map(({ count, name }) => ({ count, name: names.identifier(name) })),
    })),
    voxelBlocks: voxelBlocks.map((block) => ({ ...block, name: names.identifier(block.name) })),
  };
}

export function restoreShapes(source: Shapes, pool: Pool, { names, bones, materials, srgb }: Lowering): Shape[] {
  const { vertices: { coordinates, colors }, uvs, joints } = source;
  const recoded = (color: number): number => packColor(srgb, ...unpackColor(source.srgb, color), (color >>> 24) / 255);
  const restoreValue = (letter: string, value: number): number => {
    if (letter === "V") return pool.entry(coordinates.subarray(value * 4, value * 4 + 4), recoded(colors[value]));
    if (letter === "Q") return pool.quaternion(coordinates.subarray(value * 4, value * 4 + 4));
    if (letter === "T" && value >= 0) return pool.uvs(uvs.subarray(value * 2, value * 2 + 2), false)[0];
    return letter === "C" ? pool.coordinate(value) : value;
  };
  return source.shapes.map(({ name, bone, commands }) => ({
    name: names.identifier(name),
    bone: bones.get(joints[bone]) ?? NONE,
    commands: commands.map(({ id, values, material }) => ({
      id,
      values: values.map((value, at) => restoreValue(letterOf(id, at), value)),
      material: materials.get(source.materials.get(material)!) ?? names.identifier(material),
    })),
  }));
}
