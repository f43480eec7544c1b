import {
  counted,
  descendantsOf,
  type Node,
  parentsOf,
  type Primitive,
  type Reporter,
  type Scene,
  skinsOf,
  valuesOf,
} from "../../../../core/mod.ts";
import { type Bone, NONE } from "../file/document.ts";
import { BONE_ORDER } from "../native.ts";
import type { Lowering } from "./lowering.ts";
import type { Pool } from "./pool.ts";

const RAYLIB = { influences: 4, bones: 255, shaderBones: 127 };

/** Numbers the bones, parents first: as their skin lists them, or depth first where the ASCII variant needs that. */
export function numberBones(scene: Scene, ascii: boolean): Map<Node, number> {
  const nodes = descendantsOf(scene.roots).filter(({ mesh }) => !mesh);
  const wanted = ascii ? [] : skinsOf(scene)[0]?.joints ?? BONE_ORDER.get(scene) ?? [];
  const present = new Set(nodes), parents = parentsOf(scene);
  const numbers = new Map<Node, number>();
  for (const node of [...wanted, ...nodes]) {
    const missing: Node[] = [];
    for (let next = node; present.has(next) && !numbers.has(next); next = parents.get(next)!) missing.push(next);
    for (const next of missing.reverse()) numbers.set(next, numbers.size);
  }
  return numbers;
}

export function boneRecords(scene: Scene, pool: Pool, { bones, names }: Lowering): Bone[] {
  const parents = parentsOf(scene);
  return Array.from(bones, ([node, number]) => ({
    name: names.required(node.name, "b", number),
    parent: bones.get(parents.get(node)!) ?? NONE,
    position: pool.point(node.translation),
    orientation: pool.quaternion(node.rotation),
  }));
}

/** Says where raylib will show something other than what the file holds. */
export function reportRaylibLimits(primitives: Primitive[], bones: number, reporter: Reporter): void {
  if (bones > RAYLIB.bones) {
    reporter.warn(
      "raylib-limit",
      `raylib tells ${RAYLIB.bones} bones apart and will misplace vertices of these ${bones}`,
    );
  } else if (bones > RAYLIB.shaderBones) {
    reporter.note(
      "raylib-limit",
      `raylib's example shader skins with ${RAYLIB.shaderBones} bones, and this has ${bones}`,
    );
  }
  let vertices = 0, largest = 0;
  for (const weights of new Set(primitives.map(({ attributes }) => attributes.weights))) {
    if (!weights || weights.size <= RAYLIB.influences) continue;
    const shares = valuesOf(weights);
    for (let start = 0; start < shares.length; start += weights.size) {
      let ignored = 0;
      for (let slot = RAYLIB.influences; slot < weights.size; slot++) ignored += shares[start + slot];
      if (ignored >= 0.5 / 255) vertices++;
      largest = Math.max(largest, ignored);
    }
  }
  if (vertices === 0) return;
  const share = `up to ${Math.ceil(largest * 100)}% of the weight on ${counted(vertices, "vertex", "vertices")}`;
  reporter.warn(
    "raylib-limit",
    `raylib uses the ${RAYLIB.influences} heaviest bones and will ignore ${share}; m3d:influences=4 writes only those`,
  );
}
