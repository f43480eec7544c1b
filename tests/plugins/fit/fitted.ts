import assert from "node:assert/strict";
import { DiagnosticLog } from "../../../core/diagnostics.ts";
import { DEFAULT_LIMITS } from "../../../core/limits.ts";
import {
  cloneScene,
  type Holds,
  IDENTITY,
  localMatrix,
  matricesMatch,
  multiply,
  nodesOf,
  parentsOf,
  type PassStep,
  poseOf,
  primitivesOf,
  type Scene,
  skinsOf,
} from "../../../core/mod.ts";
import { findProblems } from "../../../core/scene/invariants.ts";
import { fit } from "../../../plugins/fit/mod.ts";

/** A writer that stores everything but materials. */
export const EVERYTHING = {
  modes: ["points", "lines", "triangles"],
  normals: true,
  tangents: true,
  uvSets: Infinity,
  colorSets: Infinity,
  customAttributes: true,
  lods: true,
  spareMeshes: true,
  alternates: true,
  nodes: { shear: true, mirroring: true, visibility: true },
  morphs: "weights",
  skins: { unweighted: true },
  animation: {
    properties: ["translation", "rotation", "scale", "weights", "yfov"],
    interpolations: ["step", "linear", "cubic"],
  },
  materials: { terms: ["metalRough"], slots: ["baseColor"] },
  images: {},
  cameras: ["perspective", "orthographic"],
  lights: ["point", "spot", "directional"],
  extras: ["scene", "node", "mesh"],
  metadata: ["author"],
} satisfies Holds;

/** Runs a step on a copy of `source`, and demands a valid scene of it. */
export async function after(source: Scene, step: Pick<PassStep, "run">) {
  const scene = cloneScene(source);
  const log = new DiagnosticLog();
  await step.run(scene, { ...log.reporter(), limits: DEFAULT_LIMITS });
  assert.deepEqual([...findProblems(scene, DEFAULT_LIMITS)], []);
  const warnings = log.entries.filter(({ severity }) => severity === "warning");
  return {
    scene,
    warnings: warnings.map(({ code }) => code),
    said: Object.fromEntries(log.entries.map(({ code, message }) => [code, message])),
    node: (name: string) => nodesOf(scene).find((node) => node.name === name)!,
  };
}

/** Fits a copy of `source` to a format "toy" that holds everything, but for `changes`. */
export const fitted = (source: Scene, changes: Holds = {}) =>
  after(source, {
    run: (scene, context) => fit(scene, { format: "toy", holds: { ...EVERYTHING, ...changes } }, context),
  });

/** Demands all that `rigidSkeleton` promises. */
export function assertRigidSkeleton(scene: Scene) {
  const [skin, ...others] = skinsOf(scene);
  assert.equal(others.length, 0, "one skin");
  const moved = scene.clips.flatMap(({ tracks }) => tracks).filter(({ property }) => property !== "weights");
  assert.ok(moved.every(({ property, target }) => property !== "scale" && skin.joints.includes(target as never)));
  const [parents, { world }] = [parentsOf(scene), poseOf(scene)];
  skin?.joints.forEach((joint, at) => {
    assert.ok(!parents.has(joint) || skin.joints.slice(0, at).includes(parents.get(joint)!), "parents first");
    assert.ok(joint.children.every((child) => skin.joints.includes(child)), "joints carry only joints");
    assert.deepEqual([joint.scale, joint.matrix, joint.mesh, joint.camera, joint.light], [
      [1, 1, 1],
      ...Array(4).fill(undefined),
    ]);
    assert.ok(matricesMatch(multiply(world.get(joint)!, skin.inverseBinds[at]), IDENTITY, 1e-6), "rests in bind pose");
  });
  for (const node of nodesOf(scene).filter(({ mesh }) => mesh && primitivesOf(mesh).some(({ skin }) => skin))) {
    assert.ok(!parents.has(node) && matricesMatch(localMatrix(node), IDENTITY, 1e-9), "skinned meshes on plain roots");
  }
}
