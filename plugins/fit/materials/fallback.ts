import { createMaterial, type Holds, type Material, primitivesOf, type Scene, texturesOf } from "../../../core/mod.ts";

/** Puts the scene's default material on the primitives that have none, unless the target draws them alike. */
export function applyDefaultMaterial(scene: Scene, { materials }: Holds): Material | undefined {
  const material = scene.defaultMaterial ?? createMaterial();
  // A target without materials draws everything alike, and only a default with more to it is worth a warning.
  const drawnAlike = materials ? [Number(materials.fallback === "metal")] : [0, 1];
  if (drawnAlike.some((metallic) => isPlain(material, metallic))) return undefined;
  const bare = primitivesOf(scene).filter((primitive) => !primitive.material);
  for (const primitive of bare) primitive.material = material;
  material.name ||= "default";
  delete scene.defaultMaterial;
  return material;
}

/** Whether a material is rough, white and nothing more. */
function isPlain(material: Material, metallic: number): boolean {
  const { baseColor, emissive, phong, metalRough = { metallic: 0, roughness: 1 }, alphaMode } = material;
  const { unlit, doubleSided, blending, transmission, sheen } = material;
  return metalRough.metallic === metallic && metalRough.roughness === 1 && baseColor.every((value) => value === 1) &&
    alphaMode === "opaque" && texturesOf(material).length === 0 &&
    ![...emissive, ...phong?.specular ?? [], unlit, doubleSided, blending, transmission, sheen].some(Boolean);
}
