import {
  type Camera,
  IDENTITY,
  type Light,
  type Mesh,
  type Node,
  nodesOf,
  normalizeQuat,
  quote,
  remembered,
  type Scene,
  type Skin,
} from "../../../../core/mod.ts";
import type { Entry, GltfMesh, GltfNode } from "../file/document.ts";
import { INSTANCING, LIGHTS, VISIBILITY } from "../file/tables.ts";
import { isObject, sceneNumber, unplacedNodes } from "../native.ts";
import { LOD } from "../shared/extension_table.ts";
import type { Accessors, Elements } from "./accessors.ts";
import { type Builder, unless } from "./builder.ts";
import { instanceStreamsOf } from "./carriers.ts";
import { cameraJson, lightJson } from "./optics.ts";
import type { Primitives } from "./primitives.ts";

/** The extensions that nodes are to get. */
export interface NodePlan {
  levels: ReadonlyMap<Node, Node[]>;
  /** The nodes whose flag and tracks hide their whole branch. */
  switched: ReadonlySet<object>;
}

/** Writes the scenes, their nodes and all that hangs on those. */
export class Nodes {
  readonly indices = new Map<Node, number>();
  readonly cameras = new Map<Camera, number>();
  readonly meshes = new Map<Mesh, number>();
  readonly skins = new Map<Skin, number>();
  readonly lights = new Map<Light, number>();
  readonly scenes: object[] = [];
  readonly #lightList: Entry[] = [];

  constructor(
    private readonly builder: Builder,
    private readonly accessors: Accessors,
    private readonly primitives: Primitives,
    readonly plan: NodePlan,
  ) {}

  write(scene: Scene): void {
    const { builder } = this;
    const nodes = nodesOf(scene);
    nodes.forEach((node, index) => this.indices.set(node, index));
    for (const node of nodes) builder.lists.nodes.push(this.#extended(this.#node(node), node));
    for (const mesh of scene.spareMeshes) this.#mesh(mesh);
    const others = scene.alternates.filter((alternate) => !unplacedNodes.get(alternate));
    for (const arrangement of others.toSpliced(sceneNumber.get(scene) ?? 0, 0, scene)) {
      this.scenes.push(arrangement);
      builder.lists.scenes.push(builder.describe({ nodes: this.#list(arrangement.roots) }, arrangement));
    }
    if (this.lights.size) builder.extend(builder.root, LIGHTS, { lights: this.#lightList });
  }

  #list(nodes: Node[]): number[] | undefined {
    return nodes.length ? nodes.map((node) => this.indices.get(node)!) : undefined;
  }

  #extended(json: GltfNode, node: Node): GltfNode {
    const { builder, plan } = this;
    const [levels, instances] = [plan.levels.get(node), instanceStreamsOf(node)];
    if (plan.switched.has(node)) builder.extend(json, VISIBILITY, { visible: node.visible });
    if (levels) builder.extend(json, LOD, { ids: this.#list(levels) });
    if (instances) {
      const attributes = Object.entries(instances).map((
        [semantic, elements],
      ) => [semantic, this.accessors.add(elements as Elements, { usage: "data", kind: `instance ${semantic}` })]);
      builder.extend(json, INSTANCING, { attributes: Object.fromEntries(attributes) });
      // An engine without it would draw one copy, in the wrong place.
      builder.require(INSTANCING);
    }
    return json;
  }

  #node(node: Node): GltfNode {
    const { builder } = this;
    const { mesh, camera, light } = node;
    const [x, y, z, w] = node.rotation;
    const isUnit = Math.abs(x * x + y * y + z * z + w * w - 1) < 1e-6 && node.rotation.every((c) => Math.abs(c) <= 1);
    const json: GltfNode = builder.describe({
      children: this.#list(node.children),
      translation: unless([0, 0, 0], node.translation),
      rotation: unless([0, 0, 0, 1], isUnit ? node.rotation : normalizeQuat(node.rotation)),
      scale: unless([1, 1, 1], node.scale),
    }, node);
    if (mesh) {
      const atRest = mesh.morphNames.map(() => 0);
      const weights = node.weights ?? atRest;
      // More engines honour a mesh's weights than a node's, so the first user's go there.
      json.mesh = this.#mesh(mesh, unless(atRest as readonly number[], weights));
      json.weights = unless(builder.lists.meshes[json.mesh].weights ?? atRest, weights);
      const { skin } = mesh.primitives[0];
      json.skin = skin && this.#skin(skin);
    }
    if (camera) {
      const add = (): number => builder.lists.cameras.push(builder.describe(cameraJson(camera), camera)) - 1;
      json.camera = remembered(this.cameras, camera, add);
    }
    if (light) {
      const add = (): number =>
        this.#lightList.push(builder.describe(lightJson(light, builder.excessOf(light)), light)) - 1;
      builder.extend(json, LIGHTS, { light: remembered(this.lights, light, add) });
    }
    return json;
  }

  #mesh(mesh: Mesh, weights?: readonly number[]): number {
    return remembered(this.meshes, mesh, () => {
      const primitives = mesh.primitives.map((primitive) => this.primitives.write(primitive));
      const json: GltfMesh = this.builder.describe({ primitives, weights }, mesh);
      if (mesh.morphNames.some(Boolean)) {
        const extras = json.extras ?? {};
        if (isObject(extras)) json.extras = { ...extras, targetNames: mesh.morphNames };
        else this.builder.context.warn("lost-name", `the extras of ${quote(mesh.name)} leave no place for morph names`);
      }
      return this.builder.lists.meshes.push(json) - 1;
    });
  }

  #skin(skin: Skin): number {
    return remembered(this.skins, skin, () => {
      const array = new Float32Array(skin.inverseBinds.length * 16);
      skin.inverseBinds.forEach((matrix, joint) => {
        // The last row must be exact, and an inverse often misses it by a rounding error.
        for (let at = 0; at < 16; at++) array[joint * 16 + at] = at % 4 === 3 ? IDENTITY[at] : matrix[at];
      });
      const inverseBindMatrices = this.accessors.add({ array, size: 16 }, { usage: "data", kind: "binds" });
      const json = this.builder.describe({ joints: this.#list(skin.joints), inverseBindMatrices }, skin);
      return this.builder.lists.skins.push(json) - 1;
    });
  }
}
