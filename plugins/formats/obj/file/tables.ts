import type { PrimitiveMode, TextureSlot } from "../../../../core/mod.ts";

export const ELEMENT_KEYWORDS: Readonly<Record<PrimitiveMode, string>> = { points: "p", lines: "l", triangles: "f" };

/** Each slot's keywords in MTL. The first is the one written. */
export const MAP_KEYWORDS: ReadonlyMap<TextureSlot, readonly string[]> = new Map<TextureSlot, string[]>([
  ["baseColor", ["map_Kd"]],
  ["ambient", ["map_Ka"]],
  ["specular", ["map_Ks"]],
  ["emissive", ["map_Ke"]],
  ["shininess", ["map_Ns"]],
  ["opacity", ["map_d", "map_opacity"]],
  ["normal", ["norm", "map_Kn"]],
  ["height", ["map_Bump", "bump"]],
  ["roughness", ["map_Pr"]],
  ["metallic", ["map_Pm"]],
  ["reflection", ["refl", "map_refl"]],
]);

/** What `usemtl` names to go back to no material, as Blender spells it. */
export const NO_MATERIAL = "(null)";
