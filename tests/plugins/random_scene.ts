// Seeded scenes with hierarchies, mirrors, shear, instances, skins, morphs and clips, and a way to compare them.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  type Clip,
  compose,
  createMesh,
  createNode,
  createPrimitive,
  createScene,
  descendantsOf,
  invert,
  type Mesh,
  multiply,
  type Node,
  normalizeQuat,
  poseOf,
  type Primitive,
  type Scene,
  type Skin,
  type Track,
  type Vec3,
} from "../../core/mod.ts";
import { assertSameTriangles, drawnTriangles } from "../support/assert.ts";
import { floats, track } from "../support/scenes.ts";

export interface Traits {
  /** Only motion that rigid bones can show: no scale tracks, and no turning under an uneven scale. */
  rigid?: boolean;
  /** Whether clips move morph weights. */
  morphing?: boolean;
  /** Whether skins may rest in another pose than they were bound in. */
  posed?: boolean;
  clips?: number;
}

/** Runs `check` for the same `count` seeds every time. Set MESHKILN_SCENES for a longer search. */
export async function forSeeds(count: number, check: (seed: number) => Promise<void>) {
  const numRuns = Number(Deno.env.get("MESHKILN_SCENES") ?? count);
  await fc.assert(fc.asyncProperty(fc.noBias(fc.noShrink(fc.nat())), check), {
    seed: 7,
    numRuns,
    includeErrorInReport: true,
  });
}

export class Dice {
  #state: number;

  constructor(seed: number) {
    this.#state = seed;
  }

  unit = () => (this.#state = (Math.imul(this.#state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  between = (low: number, high: number) => low + (high - low) * this.unit();
  chance = (odds: number) => this.unit() < odds;
  pick = <T>(items: readonly T[]) => items[Math.floor(this.unit() * items.length)];
  numbers = (count: number, low = -1, high = 1) => Array.from({ length: count }, () => this.between(low, high));
  vector = (low = -1, high = 1) => this.numbers(3, low, high) as unknown as Vec3;
  rotation = () => normalizeQuat(this.numbers(4));
  direction = () => normalizeQuat([...this.vector(), 0]).slice(0, 3);
}

export function randomScene(seed: number, traits: Traits = {}): Scene {
  const dice = new Dice(seed);
  const scene = createScene();
  const nodes: Node[] = [];
  const count = dice.pick([3, 4, 6, 8]);
  while (nodes.length < count) {
    const node = createNode({ name: dice.pick([`node${nodes.length}`, `node${nodes.length}`, "twin", ""]) });
    (nodes.length && dice.chance(0.8) ? dice.pick(nodes).children : scene.roots).push(node);
    nodes.push(node);
  }
  const animated = nodes.filter((_, at) => at === 1 || dice.chance(0.45));
  for (const node of nodes) {
    const staysEven = traits.rigid && descendantsOf(node.children).some((below) => animated.includes(below));
    place(dice, node, !staysEven, !staysEven && !animated.includes(node));
  }
  const skins = [0, 1].map(() => randomSkin(dice, scene, nodes, traits.posed ? animated : []));
  const meshes: Mesh[] = [];
  for (const node of nodes.filter((_, at) => at === 2 || dice.chance(0.5))) {
    node.mesh = meshes.length && dice.chance(0.25) ? dice.pick(meshes) : randomMesh(dice, skins);
    meshes.push(node.mesh);
    if (node.mesh.morphNames.length && dice.chance(0.5)) node.weights = dice.numbers(2, 0, 1);
  }
  scene.clips = Array.from(
    { length: traits.clips ?? dice.pick([0, 1, 1, 2]) },
    (_, at) => randomClip(dice, `clip${at}`, nodes, animated, traits),
  );
  return scene;
}

function place(dice: Dice, node: Node, mayBeUneven: boolean, mayShear: boolean) {
  const size = dice.between(0.6, 1.5);
  const even: Vec3[] = [[1, 1, 1], [1, 1, 1], [size, size, size], [size, -size, size], [-1, 1, 1]];
  const transform = {
    translation: dice.vector(),
    rotation: dice.rotation(),
    scale: mayBeUneven && dice.chance(0.3) ? dice.vector(0.6, 1.5) : dice.pick(even),
  };
  if (mayShear && dice.chance(0.3)) {
    const skew = multiply(compose({ scale: dice.vector(0.6, 1.5) }), compose({ rotation: dice.rotation() }));
    node.matrix = multiply(compose(transform), skew);
  } else if (dice.chance(0.85)) Object.assign(node, transform);
}

/** A skin bound in a space of its own, while the `posed` nodes were turned elsewhere. */
function randomSkin(dice: Dice, scene: Scene, nodes: Node[], posed: Node[]): Skin {
  const joints = nodes.filter((_, at) => at < 2 || dice.chance(0.5)).reverse();
  const tracks = posed.filter(() => dice.chance(0.5))
    .map((node) =>
      track(node, "rotation", [0], [...normalizeQuat(node.rotation.map((part) => part + dice.between(-0.3, 0.3)))])
    );
  const { world } = poseOf(scene, { name: "", duration: 0, tracks });
  const space = compose(
    dice.chance(0.5) ? {} : { translation: dice.vector(), rotation: dice.rotation(), scale: [0.7, 0.7, 0.7] },
  );
  return { name: "rig", joints, inverseBinds: joints.map((joint) => multiply(invert(world.get(joint)!)!, space)) };
}

function randomMesh(dice: Dice, skins: Skin[]): Mesh {
  const morphNames = dice.chance(0.35) ? ["open", "wide"] : [];
  const skin = dice.chance(0.45) ? dice.pick(skins) : undefined;
  const primitives = Array.from({ length: dice.pick([1, 1, 2]) }, () => {
    const attributes = {
      position: floats(3, dice.numbers(15)),
      normal: floats(3, Array.from({ length: 5 }, dice.direction).flat()),
      uv0: floats(2, dice.numbers(10, 0, 1)),
    };
    const targets = morphNames.map(() => ({ position: floats(3, dice.numbers(15, -0.3, 0.3)) }));
    const primitive = createPrimitive({ attributes, targets, indices: Uint16Array.of(0, 1, 2, 2, 1, 3, 2, 3, 4) });
    return skin ? skinned(dice, primitive, skin) : primitive;
  });
  return createMesh({ name: "mesh", primitives, morphNames });
}

function skinned(dice: Dice, primitive: Primitive, skin: Skin): Primitive {
  const joints = { array: Uint8Array.from(dice.numbers(15, 0, skin.joints.length)), size: 3 };
  const shares = () => dice.chance(0.05) ? [0, 0, 0] : dice.pick([[1, 0, 0], [0.2, 0.8, 0], [0.2, 0.2, 0.6]]);
  const weights = floats(3, Array.from({ length: 5 }, shares).flat());
  return { ...primitive, skin, attributes: { ...primitive.attributes, joints, weights } };
}

function randomClip(dice: Dice, name: string, nodes: Node[], animated: Node[], traits: Traits): Clip {
  const keyed = (node: Node, property: string, value: () => readonly number[]): Track => {
    const interpolation = dice.pick(["linear", "linear", "step", "cubic"]);
    const times = dice.pick([[0, 1], [0, 0.6, 1], [0.2, 0.6, 1]]);
    const values = times.flatMap(() => {
      const key = value();
      const tangent = () => dice.numbers(key.length, -0.3, 0.3);
      return interpolation === "cubic" ? [...tangent(), ...key, ...tangent()] : key;
    });
    return track(node, property, times, values, interpolation);
  };
  const tracks = animated.flatMap((node, at) => [
    (at === 0 || dice.chance(0.7)) &&
    keyed(node, "rotation", () => normalizeQuat(node.rotation.map((part) => part + dice.between(-0.4, 0.4)))),
    dice.chance(0.5) && keyed(node, "translation", dice.vector),
    !traits.rigid && dice.chance(0.3) &&
    keyed(node, "scale", () => node.scale.map((factor) => factor * dice.between(0.7, 1.4))),
  ]).concat(
    nodes.map((node) =>
      Boolean(traits.morphing && node.mesh?.morphNames.length) && keyed(node, "weights", () => dice.numbers(2, 0, 1))
    ),
  );
  return { name, duration: 1, tracks: tracks.filter((made) => made !== false) };
}

/** Demands the same triangles through every clip, and at rest unless told not to. `share` is of the scene's reach. */
export function assertMovesSame(actual: Scene, expected: Scene, share: number, { atRest = true } = {}) {
  const compare = (label: string, clip?: number, time?: number) => {
    const wanted = drawnTriangles(expected, clip, time);
    assert.ok(wanted.length > 0, "the scene draws something");
    const reach = Math.max(...wanted.flat().map(Math.abs));
    assertSameTriangles(drawnTriangles(actual, clip, time), wanted, share * reach, label);
  };
  if (atRest) compare("at rest");
  assert.equal(actual.clips.length, expected.clips.length, "clip count");
  expected.clips.forEach(({ name }, clip) => {
    for (const time of [0, 0.37, 0.81, 1]) compare(`${name} at ${time} s`, clip, time);
  });
}
