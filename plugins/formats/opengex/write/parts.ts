// An OpenGEX mesh has one kind of primitive, one set of attributes and one skin. A mesh of the scene may mix them, and
// is then written as several parts, each a GeometryObject with a node of its own.

import { RECORD_BYTES } from "../../../../core/internal.ts";
import {
  type Limits,
  type Material,
  type Mesh,
  meshesOf,
  nodesOf,
  type Primitive,
  remembered,
  type Scene,
  streamsOf,
  vertexCount,
} from "../../../../core/mod.ts";
import { spendBytes, spendOnRepeats } from "../../_shared/costs.ts";

export interface Part {
  /** Its primitives at each level of detail, with the number of their material. */
  levels: { primitive: Primitive; slot: number }[][];
  /** The materials of the first slots. Later slots have none. */
  materials: Material[];
  /** Equal for parts that can share one GeometryObject, because they differ only in their materials. */
  key: string;
}

const MOST_MATERIALS = 256;

export class Parts {
  readonly #numbers = new Map<unknown, number>();
  readonly #known = new Map<Mesh, Part[]>();

  /** Counts the nodes and arrays that the scene's meshes come to. */
  reserve(scene: Scene, limits: Limits): void {
    let structures = 0;
    for (const { mesh } of nodesOf(scene)) {
      for (const { materials } of mesh ? this.of(mesh) : []) {
        structures += 2 + materials.length + mesh!.morphNames.length;
      }
    }
    spendBytes(limits, structures * 2 * RECORD_BYTES);
    const parts = new Map(meshesOf(scene).flatMap((mesh) => this.of(mesh)).map((part) => [part.key, part]));
    const primitives = parts.values().flatMap(({ levels }) => levels.flat()).map(({ primitive }) => primitive);
    // Vertices that a primitive leaves out are mostly dropped, and each target repeats the rest.
    spendOnRepeats(
      limits,
      primitives,
      (primitive) => Math.min(vertexCount(primitive), 4 * primitive.indices.length) * (1 + primitive.targets.length),
    );
  }

  of(mesh: Mesh): Part[] {
    return remembered(this.#known, mesh, () => this.#divide(mesh));
  }

  /** Equal for primitives whose vertices are the very same arrays. */
  vertexKey({ attributes, targets }: Primitive): string {
    return [attributes, ...targets].map((streams) =>
      streamsOf(streams).map(([name, { array, size, normalized, scale, offset }]) =>
        [this.#number(name), this.#number(array), size, normalized, scale, offset].join(":")
      ).join()
    ).join(";");
  }

  #number(value: unknown): number {
    return remembered(this.#numbers, value, () => this.#numbers.size);
  }

  #divide(mesh: Mesh): Part[] {
    const levels = [mesh.primitives, ...mesh.lods];
    const parts = new Map<string, Primitive[][]>();
    levels.forEach((primitives, level) => {
      const counts = new Map<string, number>();
      for (const group of this.#group(primitives, Math.max(1, Math.floor(MOST_MATERIALS / levels.length)))) {
        const kind = this.#kindOf(group[0]);
        counts.set(kind, (counts.get(kind) ?? 0) + 1);
        const key = `${kind} ${counts.get(kind)}`;
        remembered(parts, key, () => levels.map(() => []))[level] = group;
      }
    });
    return (parts.size ? [...parts.values()] : [[[]]]).map((groups) => this.#part(mesh, groups));
  }

  /** What must be the same at all levels. Lines and points have no index array to name a material by. */
  #kindOf({ mode, skin, material }: Primitive): string {
    return `${mode} ${skin !== undefined} ${mode === "triangles" || this.#number(material)}`;
  }

  #group(primitives: readonly Primitive[], mostMaterials: number): Primitive[][] {
    const materials = new Map(
      [...new Set(primitives.map(({ material }) => material))].map((material, at) => [material, at]),
    );
    const groups = Map.groupBy(primitives.filter(({ indices }) => indices.length > 0), (primitive) => {
      const layout = streamsOf(primitive.attributes).map(([name, { size }]) =>
        name.startsWith("custom:") ? `${name} ${size}` : name
      );
      const batch = Math.floor(materials.get(primitive.material)! / mostMaterials);
      return JSON.stringify([this.#kindOf(primitive), this.#number(primitive.skin), batch, layout.sort()]);
    });
    return [...groups.values()];
  }

  #part(mesh: Mesh, groups: Primitive[][]): Part {
    // With a slot for each primitive, an instance can change any one material and still share the object.
    const all = groups.flat();
    const ownSlots = all.length <= MOST_MATERIALS && all[0]?.mode === "triangles";
    const slots = ownSlots ? groups[0].map(({ material }) => ({ material })) : [];
    const chosen = groups.map((group, level) =>
      group.map(({ material }, at) => {
        if (ownSlots && (level === 0 || (slots[at] && slots[at].material === material))) return slots[at];
        return slots.find((slot) => slot.material === material) ?? slots[slots.push({ material }) - 1];
      })
    );
    // Material references may have no gaps, so the slots without one go last.
    slots.sort((a, b) => Number(!a.material) - Number(!b.material));
    const levels = groups.map((group, level) =>
      group.map((primitive, at) => ({ primitive, slot: slots.indexOf(chosen[level][at]) }))
    );
    const draws = levels.map((level) =>
      level.map((
        { primitive, slot },
      ) => [
        primitive.mode,
        this.vertexKey(primitive),
        this.#number(primitive.indices),
        this.#number(primitive.skin),
        slot,
      ])
    );
    const key = JSON.stringify([mesh.name, mesh.morphNames, this.#number(mesh.extras), draws]);
    return { levels, materials: slots.flatMap(({ material }) => material ?? []), key };
  }
}
