import { countedNames } from "../../../core/internal.ts";
import {
  imagesOf,
  type Material,
  materialsOf,
  meshesOf,
  type PassContext,
  primitivesOf,
  type Scene,
  texturesOf,
} from "../../../core/mod.ts";
import { removeMotionTracks, tracksOf } from "../../edits/tracks.ts";
import { usesByImage, usesOf } from "../../edits/texture_uses.ts";
import type { Target } from "../target.ts";
import { applyDefaultMaterial } from "./fallback.ts";
import { type Fitting, keepsTransforms, reportDropped } from "./fitting.ts";
import { fitFlags, reportFilters } from "./flags.ts";
import { fitPhysicalTerms } from "./physical.ts";
import { Pictures } from "./pictures.ts";
import { fitTerms } from "./terms.ts";
import { fitUvSets, type Wearers } from "./uv_sets.ts";

/** Delivers `materials`, `images` and `uvSets` of what a writer holds. */
export async function fitMaterials(
  scene: Scene,
  { format, own, holds }: Target,
  context: Omit<PassContext, "options">,
): Promise<void> {
  const fitting: Fitting = {
    scene,
    defaultMaterial: applyDefaultMaterial(scene, holds),
    limits: context.limits,
    format,
    own,
    holds,
    held: holds.materials ?? { terms: [], slots: [] },
    report: context,
    context,
    pictures: new Pictures(context.limits, imagesOf(scene)),
    dropped: new Map(),
    scrolling: new Set(),
  };
  if (!holds.materials) dropMaterials(scene, fitting);
  const materials = materialsOf(scene);
  const wearers = wearersOf(scene);
  const owners = new Map<unknown, Material>(usesOf(scene).map(({ texture, material }) => [texture, material]));
  for (const { property, target } of tracksOf(scene)) {
    if (owners.has(target) && holds.animation?.properties.includes(property)) {
      fitting.scrolling.add(owners.get(target)!);
    }
  }
  // An image outlives its slot, like any that nothing uses.
  scene.images = imagesOf(scene);

  const textured = scene.images.length ? await import("./texture_steps.ts") : undefined;
  await textured?.adviseOnMaterials(materials, wearers, fitting);
  for (const material of materials) textured?.dropRepeatedTextures(material, fitting);
  if (materials.some(({ blending }) => blending)) {
    await (await import("./blendings.ts")).fitBlendings(materials, wearers, fitting);
  }
  await fitPhysicalTerms(materials, wearers, fitting);
  await fitTerms(materials, fitting);
  await fitFlags(materials, fitting);
  if (materials.some(({ textures }) => textures.normal ?? textures.height)) {
    await (await import("./bumps.ts")).fitBumps(materials, fitting);
  }
  for (const material of materials) {
    await textured?.fitSlots(material, fitting);
    if (mayUseChannels(material)) await (await import("./channels.ts")).fitChannels(material, fitting);
  }
  await fitUvSets(materials, wearers, fitting);
  const masked = fitting.held.alphaMask ? [] : materials.filter(({ alphaMode }) => alphaMode === "mask");
  if (masked.length) await (await import("./masks.ts")).fitMasks(masked, fitting);
  if (fitting.held.alwaysBlends) await (await import("./solids.ts")).clearUnusedAlpha(materials, wearers, fitting);
  textured?.fitWraps(materials, wearers, fitting);
  reportFilters(materials, fitting);
  dropSpentImages(scene, fitting);
  if (fitting.pictures.origins.size) await (await import("./encode.ts")).encodeDerived(fitting);
  await textured?.fitImages(scene, fitting);
  reportDropped(fitting);
  dropTextureTracks(owners, fitting);
}

/** False where every texture is a whole picture of colours or of normals. */
function mayUseChannels(material: Material): boolean {
  return texturesOf(material).some(([slot, { channel }]) =>
    channel || !["baseColor", "emissive", "normal"].includes(slot)
  );
}

function wearersOf(scene: Scene): Wearers {
  const all = meshesOf(scene).flatMap((mesh) => primitivesOf(mesh).map((primitive) => ({ mesh, primitive })));
  return Map.groupBy(all, ({ primitive }): Material | undefined => primitive.material);
}

function dropMaterials(scene: Scene, { format, report }: Fitting): void {
  const materials = materialsOf(scene);
  if (materials.length === 0) return;
  report.warn(
    "lost-material",
    `${format} has no materials; dropped ${countedNames(materials, "material")}, so every surface is plain`,
  );
  scene.images = imagesOf(scene);
  scene.materials = [];
  for (const primitive of primitivesOf(scene)) delete primitive.material;
}

/** Removes the images that derived ones have replaced, or all if the target has none. */
function dropSpentImages(scene: Scene, { format, holds, pictures, report }: Fitting): void {
  if (!holds.images && scene.images.length) {
    report.warn("lost-texture", `${format} has no images; dropped ${countedNames(scene.images, "image")}`);
    scene.images = [];
  }
  if (pictures.consumed.size === 0) return;
  const used = usesByImage(scene);
  scene.images = scene.images.filter((image) => used.has(image) || !pictures.consumed.has(image));
}

function dropTextureTracks(owners: Map<unknown, Material>, fitting: Fitting): void {
  const { scene, format, report } = fitting;
  const movable = new Set<unknown>(
    usesOf(scene).filter(({ material }) => keepsTransforms(fitting, material)).map(({ texture }) => texture),
  );
  const removed = removeMotionTracks(
    scene,
    ({ property, target }) => property.startsWith("uv") && !movable.has(target),
  );
  if (removed.length === 0) return;
  const materials = countedNames(new Set(removed.flatMap(({ target }) => owners.get(target) ?? [])), "material");
  report.warn("lost-animation", `${format} cannot keep some moving textures; they stand still on ${materials}`);
}
