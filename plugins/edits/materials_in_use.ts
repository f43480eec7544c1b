import { type Material, materialsOf, type Primitive, type Scene } from "../../core/mod.ts";
import { allItemsOf, pointedAtBy } from "./native_pointers.ts";

/** Every material, the scene's default included. */
export function allMaterialsOf(scene: Scene): Material[] {
  return [...new Set(materialsOf(scene).concat(scene.defaultMaterial ?? []))];
}

/** What a primitive can be drawn with: its own material first, then those its native data points at, as variants do. */
export function materialsOn(scene: Scene): (primitive: Primitive) => Material[] {
  let known: { items: Set<object>; materials: Set<object> } | undefined;
  return (primitive) => {
    const own = primitive.material ?? scene.defaultMaterial;
    if (!primitive.native) return own ? [own] : [];
    const { items, materials } = known ??= { items: allItemsOf(scene), materials: new Set(materialsOf(scene)) };
    const others = [...pointedAtBy([primitive], items)].filter((item): item is Material => materials.has(item));
    return own ? [...new Set([own, ...others])] : others;
  };
}

/** Whether what lies behind a material shows through it, so that the order of drawing matters. */
export function isSeeThrough({ alphaMode, blending, transmission }: Material): boolean {
  return alphaMode === "blend" || blending !== undefined || Boolean(transmission);
}
