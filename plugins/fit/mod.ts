import {
  type Holds,
  type Item,
  meshesOf,
  nodesOf,
  type PassContext,
  type Primitive,
  primitivesOf,
  type Scene,
  type Track,
  vertexCount,
} from "../../core/mod.ts";
import { fitAnnotations, makeNamesUnique } from "./annotations.ts";
import { fitContent } from "./content.ts";
import { fitDeformers, wantsRigidSkeleton } from "./deformers.ts";
import { gatherLosses } from "./losses.ts";
import { mendStreams } from "./mend.ts";
import { fitNodes, markersOf, removeHierarchy } from "./nodes.ts";
import { dropStreams, unpackStreams } from "./streams.ts";
import type { Target } from "./target.ts";

type Context = Omit<PassContext, "options">;

/** Lowers `scene`, in place, to what a writer holds, and reports whatever that loses. */
export async function fit(
  scene: Scene,
  { format: name, holds, label: format = name }: { format: string; holds: Holds; label?: string },
  context: Context,
): Promise<void> {
  const target: Target = { format, own: holds.native === false ? "" : name, holds };
  const losses = gatherLosses(context);
  const steps = { ...context, ...losses };
  const tracks = scene.clips.length ? await import("./tracks.ts") : undefined;
  const markers = holds.nodes ? undefined : markersOf(scene);
  const hasOwnStep = ({ property }: Track): boolean =>
    (property === "weights" && !holds.morphs) || (property === "scale" && wantsRigidSkeleton(holds));

  fitContent(scene, format, holds, steps);
  await fitLights(scene, target, steps);
  if (hasMaterialWork(scene, holds)) await (await import("./materials/mod.ts")).fitMaterials(scene, target, steps);
  if (scene.clips.length) tracks?.dropTracks(scene, target, steps, hasOwnStep);
  dropStreams(scene, format, holds, steps);
  mendStreams(scene, steps);
  fitAnnotations(scene, target, steps);
  const deformed = await fitDeformers(scene, format, holds, steps);
  if (markers) await removeHierarchy(scene, format, markers, steps);
  const { everyMesh, maxSkeletonJoints, armature } = holds.skins ?? {};
  if (wantsRigidSkeleton(holds) && (everyMesh || maxSkeletonJoints || armature)) {
    (await import("./skeleton.ts")).fitSkeleton(scene, target, steps);
  }
  await fitNodes(scene, format, holds, steps);
  // Baking a scale of 0 flattens directions too, which is no fault of the input.
  if (deformed || !holds.nodes) mendStreams(scene);
  await fitImpliedShading(scene, target, steps);
  tracks?.trimPropertyTracks(scene);
  await tracks?.fitInterpolations(scene, format, holds, steps);
  if (holds.animation?.fullTracks) tracks?.extendTracks(scene);
  if (holds.floatStreams) unpackStreams(scene);
  await fitSizes(scene, holds, steps);
  if (holds.uniqueNames) makeNamesUnique(scene, format, holds.uniqueNames, steps);
  losses.flush();
}

function hasMaterialWork(scene: Scene, { uvSets = 0, materials }: Holds): boolean {
  if (scene.defaultMaterial || materials?.fallback === "metal") return true;
  return scene.materials.length + scene.images.length > 0 ||
    primitivesOf(scene).some(({ material, attributes }) => material || attributes[`uv${uvSets}`]);
}

async function fitLights(scene: Scene, { format, holds: { falloffs } }: Target, context: Context): Promise<void> {
  const nodes = falloffs?.length ? nodesOf(scene).filter(({ light }) => light && light.type !== "directional") : [];
  if (nodes.length) (await import("./falloffs.ts")).fitFalloffs(scene, nodes, format, falloffs!, context);
}

async function fitImpliedShading(scene: Scene, target: Target, context: Context): Promise<void> {
  const { impliedShading } = target.holds;
  // What the target's own reader gave without normals goes back as it came.
  const isOwn = ({ native }: Pick<Item, "native">): boolean =>
    impliedShading === "none" && (native?.some(({ format }) => format === target.own) ?? false);
  const differs = (primitive: Primitive): boolean =>
    primitive.mode === "triangles" && !primitive.attributes.normal && !isOwn(primitive) &&
    (primitive.shading ?? "flat") !== impliedShading;
  const meshes = impliedShading
    ? meshesOf(scene).filter((mesh) => !isOwn(mesh) && primitivesOf(mesh).some(differs))
    : [];
  if (meshes.length) (await import("./shading.ts")).fitShading(scene, meshes, differs, target, context);
}

async function fitSizes(scene: Scene, holds: Holds, context: Context): Promise<void> {
  const limits = [holds.maxVertices, holds.maxTriangles, holds.skins?.maxJoints];
  if (!limits.some(Number.isFinite)) return;
  const [maxVertices, maxTriangles, maxJoints] = limits.map((limit) => Number.isFinite(limit) ? limit : undefined);
  const tooLarge = primitivesOf(scene).some((primitive) =>
    vertexCount(primitive) > (maxVertices ?? Infinity) ||
    (primitive.mode === "triangles" && primitive.indices.length > 3 * (maxTriangles ?? Infinity)) ||
    (primitive.skin?.joints.length ?? 0) > (maxJoints ?? Infinity)
  );
  if (!tooLarge) return;
  const { split } = await import("../passes/split.ts");
  await split({ maxVertices, maxTriangles, maxJoints }).run(scene, context);
}
