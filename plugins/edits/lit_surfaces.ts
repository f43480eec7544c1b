import {
  deform,
  descendantsOf,
  type Light,
  type Mat4,
  type Node,
  type Pose,
  type Primitive,
  remembered,
  type Scene,
  vertexCount,
} from "../../core/mod.ts";
import { trimmed } from "./primitives.ts";
import { faceTriangle, pointInTriangle } from "./triangles.ts";

const SAMPLES = 16384;
// Each light visits every sample, so beyond this many lights there are fewer samples.
const LIGHTS_IN_FULL = 64, LEAST_SAMPLES = 64;
// Beyond this many triangles in further instances, an evenly spread few stand for the others.
const INSTANCED_TRIANGLES = 1_000_000;

interface LitPart {
  node: Node;
  primitive: Primitive;
  /** How many instances it stands for. */
  copies: number;
}

const workOf = (primitive: Primitive): number => Math.max(32, primitive.indices.length / 3, vertexCount(primitive));

/** The primitives that lights shade. Nodes may repeat a mesh, and meshes a list of triangles. */
function litPartsOf(nodes: readonly Node[]): LitPart[] {
  const instances = Map.groupBy(nodes.filter(({ visible, mesh }) => visible && mesh), ({ mesh }) => mesh!);
  const parts = thinned(instances, ({ primitives }) => primitives.reduce((sum, part) => sum + workOf(part), 0))
    .flatMap(([node, copies]) =>
      node.mesh!.primitives.filter(({ mode, material }) => mode === "triangles" && !material?.unlit)
        .map((primitive) => ({ node, primitive, copies }))
    );
  const repeats = Map.groupBy(parts, ({ primitive }) => primitive.indices);
  const times = new Map(thinned(repeats, ({ length }) => length / 3)), own = new Map<Primitive, Primitive>();
  return parts.filter((part) => times.has(part)).map((part) => ({
    node: part.node,
    primitive: remembered(own, part.primitive, () => trimmed(part.primitive)),
    copies: part.copies * times.get(part)!,
  }));
}

/** Some of the users of each thing, each with the number that it stands for. */
function thinned<Thing, User>(uses: Map<Thing, User[]>, workIn: (thing: Thing) => number): [User, number][] {
  const work = [...uses].reduce((sum, [thing, { length }]) => sum + (length - 1) * workIn(thing), 0);
  const stride = Math.max(1, Math.ceil(work / INSTANCED_TRIANGLES));
  return [...uses.values()].flatMap((users) => {
    const chosen = users.filter((_, at) => at % stride === 0);
    return chosen.map((user): [User, number] => [user, users.length / chosen.length]);
  });
}

/** Points spread by area over all that lights can shade. */
export class LitSurfaces {
  readonly #points = new Float64Array(3 * SAMPLES);
  readonly #normals = new Float64Array(3 * SAMPLES);
  readonly #doubleSided = new Uint8Array(SAMPLES);
  #count = 0;

  constructor(scene: Scene, pose: Pose) {
    const normal = new Float64Array(3);
    const nodes = descendantsOf(scene.roots), parts = litPartsOf(nodes);
    const lights = nodes.filter(({ light }) => light).length;
    const samples = Math.max(LEAST_SAMPLES, Math.min(SAMPLES, Math.floor(SAMPLES * LIGHTS_IN_FULL / lights)));
    // Each part is placed twice, since keeping every instance's vertices could take far more memory than the scene.
    let total = 0;
    for (const { node, primitive, copies } of parts) {
      const { positions } = deform(primitive, node, pose);
      for (let at = 0; at < primitive.indices.length; at += 3) {
        total += copies * faceTriangle(positions, primitive.indices, at, normal);
      }
    }
    let passed = 0;
    for (const { node, primitive, copies } of parts) {
      const { positions, mirrored } = deform(primitive, node, pose);
      const { indices, material } = primitive;
      for (let at = 0; at < indices.length; at += 3) {
        passed += copies * faceTriangle(positions, indices, at, normal);
        for (let sample; (sample = this.#count) + 0.5 < passed / total * samples; this.#count++) {
          for (let k = 0; k < 3; k++) {
            this.#points[3 * sample + k] = pointInTriangle(positions, 3, indices, at, sample, k);
            this.#normals[3 * sample + k] = mirrored ? -normal[k] : normal[k];
          }
          this.#doubleSided[sample] = Number(material?.doubleSided ?? false);
        }
      }
    }
  }

  /**
   * The median distance of the surfaces that a light reaches from `world`, each counted by the area that it turns to
   * the light, over its distance. Of a light that faces none, as a moving one may at rest, it is that of all in range.
   */
  medianDistance({ type, range = Infinity, outerCone }: Light, world: Mat4): number | undefined {
    const [points, normals] = [this.#points, this.#normals];
    const distances = new Float64Array(this.#count);
    const weights = new Float64Array(this.#count);
    const leastAlong = type === "spot" ? Math.cos(outerCone) * Math.hypot(world[8], world[9], world[10]) : -Infinity;
    const inRange: number[] = [];
    for (let sample = 0, at = 0; sample < this.#count; sample++, at += 3) {
      const x = world[12] - points[at], y = world[13] - points[at + 1], z = world[14] - points[at + 2];
      const distance = distances[sample] = Math.sqrt(x * x + y * y + z * z);
      if (!(distance > 0 && distance < range)) continue;
      inRange.push(sample);
      if (x * world[8] + y * world[9] + z * world[10] < leastAlong * distance) continue;
      const facing = (x * normals[at] + y * normals[at + 1] + z * normals[at + 2]) / distance;
      // By area alone a wide ground would outweigh all that stands on it, and by solid angle a lampshade its room.
      weights[sample] = (this.#doubleSided[sample] ? Math.abs(facing) : Math.max(0, facing)) / distance;
    }
    if (inRange.length === 0) return undefined;
    inRange.sort((a, b) => distances[a] - distances[b]);
    let remaining = weights.reduce((sum, weight) => sum + weight, 0) / 2;
    if (remaining === 0) return distances[inRange[inRange.length >> 1]];
    return distances[inRange.find((sample) => (remaining -= weights[sample]) <= 0)!];
  }
}
