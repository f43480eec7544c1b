// The scene's nodes as POD's, each of which carries one thing at most and has no bind matrices.
import { reverseWinding } from "../../../../core/geometry/transform.ts";
import {
  type Camera,
  compose,
  createNode,
  decompose,
  determinant,
  hasShear,
  IDENTITY,
  type Light,
  localMatrix,
  type Mat4,
  type Material,
  matricesMatch,
  type Node,
  nodesOf,
  parentsOf,
  poseOf,
  type Primitive,
  remembered,
  type Scene,
} from "../../../../core/mod.ts";
import { type Role, ROLES } from "../file/enums.ts";
import {
  isAnimated,
  matrixAt,
  type Motion,
  NO_TRANSFORM,
  restOf,
  TURN_TO_MODEL,
  TURN_TO_POD,
  turned,
} from "../shared/motion.ts";
import { SOURCE_FILE, TARGET } from "../native.ts";
import type { Binding, StandIn } from "./binding.ts";
import type { Geometries, Geometry } from "./geometries.ts";
import type { Timeline } from "./timeline.ts";

/** A node of the file. */
export interface RigNode {
  name: string;
  /** The scene's node that it is, or that it helps. */
  node: Node;
  parent?: RigNode;
  motion: Motion;
  /** Absent for a helper. */
  rest?: Motion;
  role: Role;
  geometry?: Geometry;
  material?: Material;
  lens?: Camera | Light;
  /** Whether its triangles are stored the other way round, because it mirrors and its owner does not or vice versa. */
  reversed?: boolean;
}

export interface RigSources {
  binding: Binding;
  timeline: Timeline;
  geometries: Geometries;
  stepped: Set<Node>;
}

export class Rig {
  /** In the file's order. */
  readonly nodes: RigNode[] = [];
  readonly #scene: Scene;
  readonly #sources: RigSources;
  readonly #places = new Map<Node | StandIn, RigNode>();
  readonly #numbers = new Map<RigNode, number>();
  readonly #reversed = new Map<Primitive, Primitive>();
  #restWorlds?: ReadonlyMap<Node, Mat4>;

  constructor(scene: Scene, sources: RigSources) {
    this.#scene = scene;
    this.#sources = sources;
    const { binding, timeline, stepped } = sources;
    const parents = parentsOf(scene);
    const bones = new Set([...binding.skins.values()].flatMap(({ bones }) => [...bones.values()]));
    const sceneNodes = nodesOf(scene);
    const targets = new Set(sceneNodes.flatMap(lensesOf).map(({ lens }) => TARGET.get(lens)));
    const joints = new Set(Array.from(bones, (bone) => "joint" in bone ? bone.joint : bone));
    for (const node of sceneNodes) {
      const parent = this.#places.get(parents.get(node)!);
      const motion = timeline.motionOf(node, stepped.has(node), binding.bindLocals.get(node));
      const own: RigNode = { name: node.name, node, parent, motion, rest: restOf(node), role: "other" };
      const isNeeded = joints.has(node) || targets.has(node);
      if (parent && !isNeeded && this.#holdsLensFor(own, parent)) Object.assign(parent, lensesOf(node)[0]);
      else {
        this.nodes.push(own);
        this.#places.set(node, own);
        this.#addMeshes(own);
        this.#addLenses(own, node.children.length > 0 || joints.has(node));
      }
    }
    for (const bone of bones) if ("joint" in bone) this.#addStandIn(bone);
    this.#sort();
  }

  /** The number of a node in the file, or -1 when it is not there. */
  numberOf(node: RigNode | Node | StandIn | undefined): number {
    return this.#numbers.get(this.#places.get(node as Node) ?? node as RigNode) ?? -1;
  }

  #addHelper(owner: RigNode, suffix: string, fields: Partial<RigNode>): RigNode {
    const { node } = owner;
    const helper: RigNode = {
      name: `${node.name}-${suffix}`,
      node,
      parent: owner,
      motion: NO_TRANSFORM,
      role: "other",
    };
    this.nodes.push(Object.assign(helper, fields));
    return helper;
  }

  #addMeshes(own: RigNode): void {
    const { node } = own;
    const parts = (node.mesh?.primitives ?? []).flatMap((primitive) => {
      const bound = primitive.skin && this.#sources.binding.skins.get(primitive.skin);
      const world = bound && !bound.isInPlace(node) ? bound.meshWorld : undefined;
      const reversed = bound !== undefined && determinant(bound.meshWorld) < 0 !== this.#mirrors(node);
      const geometries = this.#sources.geometries.of(reversed ? this.#reverse(primitive) : primitive, node.mesh!);
      return geometries.map((geometry): Partial<RigNode> => ({
        role: "mesh",
        geometry,
        material: primitive.material,
        reversed,
        ...(world && { parent: undefined, motion: hasShear(world) ? { matrix: world } : decompose(world) }),
      }));
    });
    if (parts.length === 1 && !parts[0].motion && !parts[0].reversed) Object.assign(own, parts[0]);
    else parts.forEach((part, at) => this.#addHelper(own, `submesh${at}`, part));
  }

  #mirrors(node: Node): boolean {
    return determinant((this.#restWorlds ??= poseOf(this.#scene).world).get(node)!) < 0;
  }

  #reverse(primitive: Primitive): Primitive {
    return remembered(this.#reversed, primitive, () => ({ ...primitive, indices: reverseWinding(primitive.indices) }));
  }

  /** The node itself takes the quarter turn unless something else depends on its transform. */
  #addLenses(own: RigNode, hasDependents: boolean): void {
    const lenses = lensesOf(own.node);
    if (lenses.length === 1 && !hasDependents && !own.node.mesh) {
      Object.assign(own, lenses[0], { motion: turned(own.motion, TURN_TO_POD), rest: turned(own.rest!, TURN_TO_POD) });
      return;
    }
    for (const lens of lenses) this.#addHelper(own, lens.role, { ...lens, motion: turned(NO_TRANSFORM, TURN_TO_POD) });
  }

  /** Whether `own` is just the turned child that the reader adds for a camera or light whose node has dependents. */
  #holdsLensFor({ node, motion }: RigNode, parent: RigNode): boolean {
    const turn = compose({ rotation: TURN_TO_MODEL });
    const isBare = ({ mesh, camera, light }: Node): boolean => !mesh && !camera && !light;
    return lensesOf(node).length === 1 && node.name === parent.name && parent.role === "other" && isBare(parent.node) &&
      !node.mesh && node.children.length === 0 && node.extras === undefined && !isAnimated(motion) &&
      [localMatrix(node), matrixAt(motion, 0)].every((matrix) => matricesMatch(matrix, turn, 1e-6));
  }

  #addStandIn(standIn: StandIn): void {
    const { joint, bindLocal } = standIn;
    const follower = createNode(hasShear(bindLocal) ? { matrix: IDENTITY } : {});
    const motion = this.#sources.timeline.motionOf(follower, false, bindLocal);
    this.#places.set(standIn, this.#addHelper(this.#places.get(joint)!, "bind", { motion }));
  }

  #sort(): void {
    const order = SOURCE_FILE.get(this.#scene)?.order;
    const sorted = ROLES.flatMap((role) => {
      const ranks = new Map((order?.[role] ?? []).map((node, at) => [node, at] as const).reverse());
      const rankOf = ({ node }: RigNode): number => ranks.get(node) ?? Number.MAX_SAFE_INTEGER;
      return this.nodes.filter((node) => node.role === role).sort((a, b) => rankOf(a) - rankOf(b));
    });
    sorted.forEach((node, at) => this.#numbers.set(this.nodes[at] = node, at));
  }
}

function lensesOf({ light, camera }: Node): { role: Role; lens: Camera | Light }[] {
  return [light && { role: "light" as const, lens: light }, camera && { role: "camera" as const, lens: camera }]
    .filter((entry) => entry !== undefined);
}
