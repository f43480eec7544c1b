// Phong and metal-rough highlights are matched in width and in height. With a = roughness^2, GGX is as wide as
// Blinn-Phong of exponent 2 / a^2 - 2, and its peak is F0 / (4 a^2) times the light on a white matte surface.
import { clamp } from "../../core/internal.ts";
import type { MetalRoughTerms, PhongTerms, Vec3 } from "../../core/mod.ts";

const DIELECTRIC_F0 = 0.04;
const MAX_EXPONENT = 1000;

/** The roughness of a dielectric with this highlight. One too faint for its width is spread wider. */
export function roughnessOf({ specular, shininess }: Omit<PhongTerms, "ambient">): number {
  const strength = clamp(Math.max(...specular), 0, 1);
  const forWidth = 2 / (Math.max(shininess, 0) + 2);
  const forHeight = DIELECTRIC_F0 / 4 * (1 - strength) / strength;
  return Math.min(1, Math.max(forWidth, forHeight)) ** 0.25;
}

export function exponentOf(roughness: number): number {
  return clamp(2 / roughness ** 4 - 2, 1, MAX_EXPONENT);
}

/** A metal keeps its diffuse colour: with no surroundings to reflect, it would otherwise be black. */
export function phongOf({ metallic, roughness }: MetalRoughTerms, color: Vec3): PhongTerms {
  const highlight = (component: number): number => {
    const f0 = DIELECTRIC_F0 + (clamp(component, 0, 1) - DIELECTRIC_F0) * clamp(metallic, 0, 1);
    // peak / (1 + peak), since a Phong colour ends at 1.
    return f0 && f0 / (f0 + 4 * roughness ** 4);
  };
  const specular: Vec3 = [highlight(color[0]), highlight(color[1]), highlight(color[2])];
  return { ambient: color, specular, shininess: exponentOf(roughness) };
}
