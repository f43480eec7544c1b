// A volume's thickness counts in the units of its mesh, so it must follow whatever scale is baked into that mesh.
import { KEYS_IN_A_TRACK, spend } from "../../core/internal.ts";
import {
  determinant,
  hasShear,
  type Limits,
  type Mat4,
  type Material,
  type Mesh,
  type Node,
  nodesOf,
  type Primitive,
  primitivesOf,
  remembered,
  type Scene,
  texturesOf,
} from "../../core/mod.ts";
import { materialsOn } from "./materials_in_use.ts";
import { allItemsOf, copyNative } from "./native_pointers.ts";
import { mapPrimitives } from "./primitives.ts";
import { weightOfKeys } from "./room.ts";
import { serialOf } from "./sharing.ts";
import { mapKeys, propertyTracksOf, tracksOf } from "./tracks.ts";

/** What a matrix multiplies a thickness by, rounded so that nearly equal scales share a material. */
export function thicknessFactorOf(matrix: Mat4): number {
  return Number(Math.cbrt(Math.abs(determinant(matrix))).toPrecision(5)) || 1;
}

/** Whether a matrix scales alike in every direction, so that one thickness can stand for it. */
export function scalesEvenly(m: Mat4): boolean {
  const lengths = [0, 4, 8].map((at) => Math.hypot(m[at], m[at + 1], m[at + 2]));
  return !hasShear(m, 1e-4) && Math.max(...lengths) <= 1.001 * Math.min(...lengths);
}

/** Gives the materials of a primitive that have a thickness, at rest or in a clip. */
export function thickMaterialsOn(scene: Scene): (primitive: Primitive) => Material[] {
  const materialsOf = materialsOn(scene);
  const tracks = propertyTracksOf(scene).filter(({ property }) => property === "volume.thickness");
  const animated = new Set<object>(tracks.map(({ target }) => target));
  return (primitive) =>
    materialsOf(primitive).filter((one) => one.volume && (one.volume.thickness || animated.has(one)));
}

/**
 * Keeps every volume as thick in the world, when each of these nodes is about to lose a matrix to its mesh. A material
 * that is then needed in several thicknesses is copied with its tracks, and so are the meshes that use the copies.
 */
export function bakeThickness(scene: Scene, matrices: ReadonlyMap<Node, Mat4>, limits: Limits): void {
  const thickOn = thickMaterialsOn(scene);
  const known = new Map<Mesh, Material[]>();
  const thickIn = (mesh: Mesh): Material[] =>
    remembered(known, mesh, () => [...new Set(primitivesOf(mesh).flatMap(thickOn))]);
  const uses = nodesOf(scene).filter(({ mesh }) => mesh && thickIn(mesh).length).map((node) => ({
    node,
    factor: matrices.has(node) ? thicknessFactorOf(matrices.get(node)!) : 1,
  }));
  // The material itself serves the meshes that stay as they are, or else the first that changes.
  const ownFactors = new Map(scene.spareMeshes.flatMap(thickIn).map((material) => [material, 1]));
  for (const { node, factor } of uses) {
    for (const material of thickIn(node.mesh!)) {
      if (factor === 1 || !ownFactors.has(material)) ownFactors.set(material, factor);
    }
  }
  if (uses.every(({ factor }) => factor === 1)) return;

  const keysOf = keysByMaterial(scene);
  let keys = 0;
  for (const [mesh, users] of Map.groupBy(uses, ({ node }) => node.mesh!)) {
    const copies = new Set(users.map(({ factor }) => factor)).size - 1;
    for (const material of thickIn(mesh)) keys += copies * keysOf(material);
  }
  spend(limits, "keys", keys, "keys of materials that are copied for another thickness");
  const items = allItemsOf(scene);
  const [materials, meshes] = [new Map<string, Material>(), new Map<string, Mesh>()];
  for (const { node, factor } of uses) {
    const mesh = node.mesh!, foreign = new Set<object>(thickIn(mesh).filter((one) => ownFactors.get(one) !== factor));
    if (foreign.size === 0) continue;
    const restated = (material: Material): Material =>
      remembered(materials, `${serialOf(material)} ${factor}`, () => thicken(scene, copyOf(scene, material), factor));
    const replace = (item: object): object => foreign.has(item) ? restated(item as Material) : item;
    const repointed = (primitive: Primitive): Primitive => {
      const material = primitive.material ?? scene.defaultMaterial;
      return {
        ...primitive,
        ...(material && foreign.has(material) && { material: restated(material) }),
        ...(primitive.native && { native: copyNative(primitive.native, items, replace) }),
      };
    };
    node.mesh = remembered(meshes, `${serialOf(mesh)} ${factor}`, () => mapPrimitives(mesh, repointed));
  }
  for (const [material, factor] of ownFactors) if (factor !== 1) thicken(scene, material, factor);
}

/** What a copy of each material's tracks takes. Only those of its thickness get new values. */
function keysByMaterial(scene: Scene): (material: Material) => number {
  const tracks = Map.groupBy([...tracksOf(scene), ...propertyTracksOf(scene)], ({ target }): object => target);
  return (material) =>
    [material, ...texturesOf(material).map(([, texture]) => texture)].flatMap((target) => tracks.get(target) ?? [])
      .reduce(
        (sum, track) => sum + KEYS_IN_A_TRACK + (track.property === "volume.thickness" ? weightOfKeys(track) : 0),
        0,
      );
}

function thicken(scene: Scene, material: Material, factor: number): Material {
  material.volume = { ...material.volume!, thickness: material.volume!.thickness * factor };
  for (const clip of scene.clips) {
    clip.propertyTracks &&= clip.propertyTracks.map((track) =>
      track.target === material && track.property === "volume.thickness"
        ? mapKeys(track, ([thickness]) => [thickness * factor])
        : track
    );
  }
  return material;
}

/** A listed copy that the clips move as they do the original. */
function copyOf(scene: Scene, material: Material): Material {
  const copy: Material = { ...material, textures: {} };
  const copies = new Map<object, object>([[material, copy]]);
  for (const [slot, texture] of texturesOf(material)) copies.set(texture, copy.textures[slot] = { ...texture });
  const withCopies = <Kind extends { target: object }>(tracks: Kind[]): Kind[] =>
    tracks.flatMap((track) =>
      copies.has(track.target) ? [track, { ...track, target: copies.get(track.target) }] : track
    );
  for (const clip of scene.clips) {
    clip.tracks = withCopies(clip.tracks);
    clip.propertyTracks &&= withCopies(clip.propertyTracks);
  }
  scene.materials = [...scene.materials, copy];
  return copy;
}
