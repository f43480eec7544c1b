import { countedNames, spend, VERTICES_IN_AN_OBJECT } from "../../core/internal.ts";
import {
  type AttributeName,
  counted,
  type Limits,
  type Mesh,
  morphedValues,
  type Node,
  type Primitive,
  primitivesOf,
  type Scene,
  streamsOf,
  vertexCount,
} from "../../core/mod.ts";
import { mapPrimitives } from "./primitives.ts";
import { leavesRest, removeMotionTracks, tracksOf } from "./tracks.ts";

/** The nodes whose morph weights some clip changes. */
export function morphingNodes(scene: Scene): Set<Node> {
  return new Set(
    tracksOf(scene).flatMap((track) => track.property === "weights" && leavesRest(track) ? track.target : []),
  );
}

/**
 * Gives each node a mesh without morph targets, in the shape of its weights at rest, and removes its weight tracks.
 * Returns what went, in words, or undefined when no node had targets.
 */
export function applyMorphs(scene: Scene, nodes: readonly Node[], limits: Limits): string | undefined {
  demandRoomForShapes(nodes, limits);
  const shapes = new Map<Mesh, Map<string, Mesh>>();
  const changed = new Set<unknown>();
  for (const node of nodes) {
    const { mesh, weights = [] } = node;
    if (!mesh?.morphNames.length) continue;
    const known = shapes.get(mesh) ?? new Map<string, Mesh>();
    const key = shapeKeyOf(node);
    if (!known.has(key)) {
      known.set(key, { ...mapPrimitives(mesh, (primitive) => inShape(primitive, weights)), morphNames: [] });
    }
    shapes.set(mesh, known);
    node.mesh = known.get(key);
    changed.add(node);
  }
  if (changed.size === 0) return undefined;
  const isTheirs = ({ property, target }: { property: string; target: unknown }): boolean =>
    property === "weights" && changed.has(target);
  const moving = tracksOf(scene).filter((track) => isTheirs(track) && leavesRest(track)).length;
  removeMotionTracks(scene, isTheirs);
  for (const node of nodes) if (changed.has(node)) node.weights = undefined;
  const targets = counted([...shapes.keys()].reduce((sum, mesh) => sum + mesh.morphNames.length, 0), "morph target");
  const tracks = moving ? ` and ${counted(moving, "track")}` : "";
  return `${targets}${tracks} from ${countedNames(shapes.keys(), "mesh", "meshes")}`;
}

const shapeKeyOf = ({ weights = [] }: Node): string => weights.some(Boolean) ? weights.join() : "";

/** Instances with weights of their own each get a mesh. */
function demandRoomForShapes(nodes: readonly Node[], limits: Limits): void {
  let vertices = 0;
  for (const [mesh, users] of Map.groupBy(nodes, ({ mesh }) => mesh)) {
    if (!mesh?.morphNames.length) continue;
    const size = primitivesOf(mesh).reduce((sum, part) => sum + Math.max(VERTICES_IN_AN_OBJECT, vertexCount(part)), 0);
    vertices += (new Set(users.map(shapeKeyOf)).size - 1) * size;
  }
  spend(limits, "vertices", vertices, "vertices in the morphed shapes of instanced meshes");
}

function inShape(primitive: Primitive, weights: readonly number[]): Primitive {
  const attributes = { ...primitive.attributes };
  const active = primitive.targets.filter((_, index) => weights[index]);
  for (const name of new Set<AttributeName>(active.flatMap((target) => streamsOf(target).map(([name]) => name)))) {
    const { array, size } = attributes[name]!;
    const values = morphedValues(primitive, name, weights);
    if (name === "normal" || name === "tangent") normalize(values, size);
    attributes[name] = { array: array instanceof Float64Array ? values : new Float32Array(values), size };
  }
  return { ...primitive, attributes, targets: [] };
}

function normalize(vectors: Float64Array, size: number): void {
  for (let at = 0; at < vectors.length; at += size) {
    const length = Math.sqrt(vectors[at] ** 2 + vectors[at + 1] ** 2 + vectors[at + 2] ** 2) || 1;
    for (let k = 0; k < 3; k++) vectors[at + k] /= length;
  }
}
