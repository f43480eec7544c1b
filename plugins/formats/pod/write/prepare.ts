// Changes to the scene, and warnings about it, that come before anything is laid out.
import { countedNames } from "../../../../core/internal.ts";
import {
  boundsOf,
  decompose,
  hasShear,
  type Material,
  materialsOf,
  nodesOf,
  primitivesOf,
  type Reporter,
  type Scene,
  texturesOf,
} from "../../../../core/mod.ts";
import { FIXED_ONE } from "../file/enums.ts";
import type { Space } from "../shared/space.ts";

/** Some readers fail on matrix nodes. */
export function preferTrs(scene: Scene): void {
  for (const node of nodesOf(scene)) {
    if (node.matrix && !hasShear(node.matrix)) Object.assign(node, decompose(node.matrix), { matrix: undefined });
  }
}

/** POD does not say which UV set a texture uses, and programs take the first. */
export function putMainUvsFirst(scene: Scene, reporter: Reporter): void {
  const misplaced: Material[] = [];
  const mainSets = new Map(
    materialsOf(scene).map((material) => {
      const sets = texturesOf(material).map(([, { uvSet }]) => uvSet);
      const main = material.textures.baseColor?.uvSet ?? sets[0] ?? 0;
      if (sets.some((set) => set !== main)) misplaced.push(material);
      return [material, main];
    }),
  );
  for (const primitive of primitivesOf(scene)) {
    const { attributes, material } = primitive;
    const main = `uv${(material && mainSets.get(material)) ?? 0}` as const;
    if (attributes[main]) primitive.attributes = { ...attributes, [main]: attributes.uv0, uv0: attributes[main] };
  }
  if (misplaced.length) {
    const loss = `all textures of ${countedNames(misplaced, "material")} will be placed by the first`;
    reporter.warn("lost-uv", `POD does not say which UV set a texture uses; ${loss}`);
  }
}

export function warnOfCoarseGrid(scene: Scene, { units }: Space, reporter: Reporter): void {
  const bounds = boundsOf(scene);
  const size = bounds ? Math.hypot(...bounds.max.map((high, k) => high - bounds.min[k])) : 0;
  const share = units / FIXED_ONE / size;
  if (size === 0 || share < 1e-3) return;
  const remedy = "enlarge it with the scale pass";
  reporter.warn(
    "lost-precision",
    `one fixed-point step is ${(share * 100).toPrecision(2)}% of the model's size; ${remedy}`,
  );
}
