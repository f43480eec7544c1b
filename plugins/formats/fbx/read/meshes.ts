import { transformPrimitive } from "../../../../core/geometry/mod.ts";
import { spend, VERTICES_IN_AN_OBJECT } from "../../../../core/internal.ts";
import {
  createMesh,
  defineNative,
  type Mat4,
  multiply,
  type Pose,
  poseOf,
  type Primitive,
  primitivesOf,
  type Scene,
  type Skin,
  vertexCount,
} from "../../../../core/mod.ts";
import { type OwnSkin, shareSkins } from "../../_shared/skins.ts";
import type { FbxObject } from "../file/objects.ts";
import { reserveGeometry } from "./forecast.ts";
import type { Frame } from "./frames.ts";
import { readSurface, type Surface, wornBy } from "./geometry.ts";
import type { Materials } from "./materials.ts";
import { type Placed, setVisibility } from "./nodes.ts";
import type { Reading } from "./reading.ts";
import { addShapes } from "./shapes.ts";
import { addInfluences, skinOf } from "./skins.ts";
import { geometricMatrixOf } from "./transform.ts";

const OWN_SKIN = defineNative<OwnSkin>("fbx", "skins before merging", { redundant: true });

/** A geometry that is drawn. Its models are grouped by their placement, and then by their materials. */
interface Drawn {
  geometry: FbxObject;
  surface: Surface;
  groups: Placed[][][];
}

/** Gives the nodes their meshes. Models share one when they have the same geometry, placement and materials. */
export async function readMeshes(
  scene: Scene,
  { placed, world }: { placed: Map<FbxObject, Placed>; world: Frame },
  materials: Materials,
  reading: Reading,
): Promise<void> {
  const { context } = reading;
  const placements = new Map<Skin, Mat4>();
  let rest: Pose | undefined;
  const worldOf = ({ node }: Placed): Mat4 => (rest ??= poseOf(scene)).world.get(node)!;
  // Each is let go once its meshes are made.
  const pending = (await readSurfaces(placed, reading)).reverse();
  while (pending.length) {
    const { geometry, surface, groups } = pending.pop()!;
    const shapes = await addShapes(geometry, surface, reading);
    const rig = await addInfluences(geometry, surface, placed, reading);
    for (const outfits of groups) {
      const [[first]] = outfits;
      const { skin, placement } = rig ? skinOf(rig, first, world.matrix, worldOf) : {};
      if (skin) context.locate?.(skin, rig!.deformer.record);
      if (skin && rig!.isComplete) placements.set(skin, placement!);
      const baked = surface.parts.map(({ primitive }) => ({
        ...transformPrimitive(primitive, bakeOf(first)),
        ...skin && { skin },
      }));
      for (const instances of outfits) {
        const worn = wornBy(instances[0].model);
        const mesh = createMesh({ ...geometry.item, morphNames: [...shapes.names] });
        for (const [at, { slot }] of surface.parts.entries()) {
          const source = worn[slot] ?? worn[0];
          const primitive = copyOf(baked[at]);
          if (source) primitive.material = await materials.get(source, surface.uvNames);
          mesh.primitives.push(primitive);
        }
        context.locate?.(mesh, geometry.record);
        for (const wearer of instances) {
          wearer.node.mesh = mesh;
          setVisibility(wearer, reading);
          const weights = reading.drive({ target: wearer.node, property: "weights" }, shapes.weights);
          if (weights.some(Boolean)) wearer.node.weights = weights;
        }
      }
    }
  }
  shareSkins(scene, placements, OWN_SKIN, context);
  // No writer will take the skins apart again.
  for (const primitive of primitivesOf(scene)) OWN_SKIN.set(primitive, undefined);
}

/** Also counts all the copies that will be made of them. */
async function readSurfaces(placed: Map<FbxObject, Placed>, reading: Reading): Promise<Drawn[]> {
  const { limits } = reading.context;
  const uses = reading.all("Geometry").flatMap((geometry) => {
    const owners = geometry.ownersOf("Model").map((model) => placed.get(model)!);
    if (owners.length === 0) return [];
    return { geometry, owners, shapeCount: reserveGeometry(geometry, byBake(owners).length, limits) };
  });
  const drawn: Drawn[] = [], taken = new Set<Placed>();
  for (const { geometry, owners, shapeCount } of uses) {
    for (const { model } of owners.filter((owner) => taken.has(owner))) {
      const outcome = "only the first of several geometries is drawn; give each its own model";
      reading.lose("lost-mesh", "model", model, outcome);
    }
    const wearers = owners.filter((owner) => !taken.has(owner));
    if (wearers.length === 0) continue;
    if (geometry.subtype !== "Mesh" && geometry.subtype !== "Line") {
      const outcome = "NURBS and patches are not drawn; convert them to polygons before exporting";
      for (const { model } of wearers) reading.lose("lost-shape", "model", model, outcome);
      continue;
    }
    const surface = await readSurface(geometry, reading), { parts, pointCount } = surface;
    if (parts.length === 0) continue;
    const groups = byBake(wearers).map(byMaterials), meshes = groups.flat().length;
    const vertices = parts.reduce((sum, { primitive }) => sum + vertexCount(primitive), 0);
    const beyondPoints = groups.length * Math.max(0, vertices - pointCount) * (1 + shapeCount);
    // Each further mesh repeats the extras.
    const objects = meshes * parts.length * (1 + shapeCount) + (meshes - 1) * geometry.properties.size;
    spend(
      limits,
      "vertices",
      beyondPoints + objects * VERTICES_IN_AN_OBJECT,
      `parts of ${geometry.label}`,
      geometry.record,
    );
    for (const wearer of wearers) taken.add(wearer);
    drawn.push({ geometry, surface, groups });
  }
  return drawn;
}

/** What moves a model's vertices from the file's space to its node's. */
const bakeOf = ({ frame, model }: Placed): Mat4 => multiply(frame.matrix, geometricMatrixOf(model));

const byBake = (models: Placed[]): Placed[][] => [...Map.groupBy(models, (one) => bakeOf(one).join()).values()];

function byMaterials(models: Placed[]): Placed[][] {
  return [...Map.groupBy(models, ({ model }) => wornBy(model).map(({ record }) => record.values[0]).join()).values()];
}

function copyOf(primitive: Primitive): Primitive {
  const targets = primitive.targets.map((target) => ({ ...target }));
  return { ...primitive, attributes: { ...primitive.attributes }, targets };
}
