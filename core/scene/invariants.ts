import { quote } from "../diagnostics.ts";
import { checkLimit, type Limits } from "../limits.ts";
import { allFinite, primitiveProblem } from "./primitive_invariants.ts";
import { isFiniteArray } from "./attribute.ts";
import type {
  Clip,
  Item,
  Keys,
  Material,
  Mesh,
  Node,
  NumberArray,
  PropertyTrack,
  Scene,
  Skin,
  Track,
} from "./model.ts";
import { widthOfProperty } from "./properties.ts";
import { widthOf } from "./sample.ts";
import { materialsOf, meshesOf, primitivesOf, skinsOf, texturesOf } from "./walk.ts";

const TRACK_WIDTHS = { translation: 3, rotation: 4, scale: 3, yfov: 1, uvOffset: 2, uvRotation: 1, uvScale: 2 };

/** A way in which a scene breaks the model's rules. */
export interface Problem {
  message: string;
  /** The objects at fault, the most exact first. */
  culprits: object[];
}

/** What is wrong with an item, and the part of it that is at fault where that is known. */
type Finding = string | [problem: string, part: object] | undefined;

/** Each way in which a scene breaks the model's rules. It throws when the scene is nested beyond the limit. */
export function* findProblems(scene: Scene, limits: Limits): Generator<Problem> {
  const nodes = new Set<Node>();
  const tangle = walkHierarchy(scene, limits, nodes);
  if (tangle) return yield { message: tangle, culprits: [] };
  function* check<Kind extends Item>(
    kind: string,
    items: Iterable<Kind>,
    find: (item: Kind) => Finding,
  ): Generator<Problem> {
    for (const item of items) {
      const finding = typeof item.name === "string" ? find(item) : "has a name that is not a string";
      if (!finding) continue;
      const [problem, ...parts] = typeof finding === "string" ? [finding] : finding;
      yield { message: `${kind} ${quote(String(item.name))} ${problem}`, culprits: [...parts, item] };
    }
  }
  yield* check("node", nodes, nodeProblem);
  const finite = new Set<NumberArray>();
  yield* check("mesh", meshesOf(scene), (mesh) => meshProblem(mesh, finite));
  yield* check("skin", skinsOf(scene), (skin) => skinProblem(skin, nodes));
  const materials = materialsOf(scene);
  yield* check("material", materials, materialProblem);
  yield* check("material", scene.defaultMaterial ? [scene.defaultMaterial] : [], materialProblem);
  if (scene.clips.length === 0) return;
  const targets = new Set<unknown>(nodes);
  for (const { camera } of nodes) if (camera) targets.add(camera);
  for (const [, texture] of materials.flatMap(texturesOf)) targets.add(texture);
  yield* check("clip", scene.clips, (clip) => clipProblem(clip, targets));
}

/** Fills `nodes`, level by level, and says so if they do not form trees. */
function walkHierarchy(scene: Scene, limits: Limits, nodes: Set<Node>): string | undefined {
  if (new Set(scene.roots).size < scene.roots.length) {
    return "a root node is listed twice; instances share a mesh, not a node";
  }
  let level = [...new Set([...scene.roots, ...scene.alternates.flatMap(({ roots }) => roots)])];
  for (let depth = 1; level.length; depth++) {
    checkLimit(limits, "nesting", depth, "depth of nodes");
    for (const node of level) {
      if (nodes.has(node)) return `node ${quote(node.name)} has two parents or is its own ancestor`;
      nodes.add(node);
    }
    level = level.flatMap((node) => node.children);
  }
}

function nodeProblem({ translation, rotation, scale, matrix, mesh, weights, camera, light }: Node): string | undefined {
  const sized = translation.length === 3 && rotation.length === 4 && scale.length === 3 &&
    (matrix?.length ?? 16) === 16;
  if (!sized) return "has a transform with the wrong number of components";
  if (![translation, rotation, scale, matrix ?? [], weights ?? []].every(allFinite)) {
    return "has a transform or morph weight that is not a finite number";
  }
  if (Math.abs(Math.hypot(...rotation) - 1) > 0.01) return "has a rotation that is not a unit quaternion";
  if (mesh && weights && weights.length !== mesh.morphNames.length) {
    return `has ${weights.length} morph weights for ${mesh.morphNames.length} targets`;
  }
  if (camera && !allFinite([camera.yfov, camera.height, camera.near, camera.far ?? 0, camera.aspect ?? 0])) {
    return "has a camera with a value that is not a finite number";
  }
  const fading = Object.values(light?.falloff ?? {}).filter((value) => value !== undefined);
  if (
    light &&
    !allFinite([...light.color, light.intensity, light.range ?? 0, light.innerCone, light.outerCone, ...fading])
  ) {
    return "has a light with a value that is not a finite number";
  }
}

function meshProblem(mesh: Mesh, finite: Set<NumberArray>): Finding {
  for (const primitive of primitivesOf(mesh)) {
    const problem = primitiveProblem(primitive, mesh.morphNames.length, finite);
    if (problem) return [problem, primitive];
  }
}

function skinProblem({ joints, inverseBinds }: Skin, nodes: Set<Node>): string | undefined {
  if (joints.length === 0) return "has no joints";
  if (inverseBinds.length !== joints.length) {
    return `has ${joints.length} joints but ${inverseBinds.length} bind matrices`;
  }
  const stray = joints.find((joint) => !nodes.has(joint));
  if (stray) return `has the joint ${quote(stray.name)}, which is not in the scene`;
  if (new Set(joints).size < joints.length) return "lists a joint twice";
  if (!inverseBinds.every((matrix) => matrix.length === 16 && allFinite(matrix))) {
    return "has a bind matrix that is not 16 finite numbers";
  }
}

function materialProblem(material: Material): string | undefined {
  const { baseColor, emissive, alphaCutoff, phong, metalRough, sheen, volume } = material;
  if (baseColor.length !== 4) return "has a base colour without four components";
  const numbers = [...baseColor, ...emissive, alphaCutoff];
  if (phong) numbers.push(...phong.ambient, ...phong.specular, phong.shininess);
  if (metalRough) numbers.push(metalRough.metallic, metalRough.roughness);
  numbers.push(material.ior ?? 0, material.transmission ?? 0, material.specularStrength ?? 0);
  if (sheen) numbers.push(...sheen.color, sheen.roughness);
  if (volume) numbers.push(volume.thickness, volume.attenuationDistance ?? 0, ...volume.attenuationColor);
  for (const [slot, { image, uvSet, transform, strength = 1 }] of texturesOf(material)) {
    if (!image) return `has no image in its ${slot} texture`;
    if (!Number.isInteger(uvSet) || uvSet < 0) return `has the UV set ${uvSet} in its ${slot} texture`;
    numbers.push(strength, ...(transform ? [...transform.offset, transform.rotation, ...transform.scale] : []));
  }
  if (!allFinite(numbers)) return "has a value that is not a finite number";
}

function clipProblem({ duration, tracks, propertyTracks = [] }: Clip, targets: Set<unknown>): Finding {
  if (!(duration >= 0) || !allFinite([duration])) return `lasts ${duration} seconds`;
  const seen = new Map<string, Set<unknown>>();
  const firstAmong = <Kind extends Track | PropertyTrack>(
    list: Kind[],
    find: (track: Kind) => string | undefined,
  ): Finding => {
    for (const track of list) {
      const moved = seen.get(track.property) ?? new Set();
      const problem = moved.has(track.target) ? "repeats another" : find(track);
      const name = (track.target as Item).name ?? "a texture";
      if (problem) return [`has a ${track.property} track for ${quote(name)} that ${problem}`, track];
      seen.set(track.property, moved.add(track.target));
    }
  };
  return firstAmong(tracks, (track) => trackProblem(track, duration, targets)) ??
    firstAmong(
      propertyTracks,
      (track) => keysProblem(track, widthOfProperty(track.property) ?? Math.ceil(widthOf(track))),
    );
}

function trackProblem(track: Track, duration: number, targets: Set<unknown>): string | undefined {
  if (!targets.has(track.target)) return "moves something that is not in the scene";
  const width = track.property === "weights" ? track.target.mesh?.morphNames.length ?? 0 : TRACK_WIDTHS[track.property];
  if (width === 0) return "has no morph target to move";
  const problem = keysProblem(track, width);
  if (problem) return problem;
  if (track.times.at(-1)! > duration * (1 + 1e-6)) return `runs past the clip's ${duration} seconds`;
  if (track.property !== "weights" && (track.target as Node).matrix) return "moves a node that has a matrix";
}

function keysProblem(keys: Keys, width: number): string | undefined {
  const { times, values } = keys;
  if (times.length === 0) return "has no keys";
  if (widthOf(keys) !== width) return `has ${values.length} values for ${times.length} keys of ${width} components`;
  if (!isFiniteArray(times) || !isFiniteArray(values)) return "holds a value that is not a finite number";
  if (times[0] < 0) return `starts at ${times[0]} seconds`;
  for (let key = 1; key < times.length; key++) {
    if (times[key] <= times[key - 1]) return `has key ${key} at ${times[key]} seconds, no later than the one before`;
  }
}
