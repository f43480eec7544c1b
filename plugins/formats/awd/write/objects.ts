// Nodes as blocks. A block is one thing, so a node that is several, or whose block takes no children, becomes a group.
import {
  type Camera,
  compose,
  IDENTITY,
  type Light,
  type Mat4,
  type Node,
  type Pose,
  quote,
  remembered,
  type Vec3,
} from "../../../../core/mod.ts";
import { COMMAND_TYPES, LENS_TYPES, LIGHT_TYPES } from "../file/blocks/enums.ts";
import {
  type CameraBlock,
  cameraBlock,
  commandBlock,
  containerBlock,
  instanceBlock,
  type LightBlock,
  lightBlock,
  type ObjectBlock,
  projectorBlock,
} from "../file/blocks/objects.ts";
import { POINT_LIGHT_REACH } from "../file/blocks/properties.ts";
import { lightProperties, objectProperties, projector } from "../shared/bookkeeping.ts";
import { levelOfLux, luxOfLevel, mirrorMatrix, packedColor, pivotShift } from "../shared/space.ts";
import type { BlockList } from "./block_list.ts";
import { addTexture } from "./materials.ts";

// AWD has no endless far plane. A 24-bit depth buffer still works at this many times the near one.
const ENDLESS_FAR = 1e5;
// A light that states no start to its fading has lost an eighth at this share of its range.
const USUAL_FADE_START = 0.6;

/** Whether a node is no more than one camera, light or projector. */
function isLeaf(node: Node): boolean {
  const held = [node.camera, node.light, projector.get(node)].filter(Boolean);
  return held.length === 1 && !node.mesh && node.children.length === 0;
}

/**
 * Writes lights and projectors before all else, at their places in the world: materials refer to them, and their
 * parents may have those materials. Commands later put them into the hierarchy.
 */
export class ObjectWriter {
  /** The blocks of each light, one for each node that has it. */
  readonly lights = new Map<Light, number[]>();
  readonly #blocks: BlockList;
  readonly #early = new Map<Node, number[]>();

  constructor(blocks: BlockList, nodes: readonly Node[], restPose: () => Pose) {
    this.#blocks = blocks;
    let pose: Pose | undefined;
    for (const node of nodes.filter((node) => node.light || projector.get(node))) {
      pose ??= restPose();
      this.#early.set(node, this.#addEarly(node, mirrorMatrix(pose.world.get(node)!)));
    }
  }

  /** Writes a node whose parent is written. Returns its address. */
  add(node: Node, parent: number, mesh?: { geometry: number; materials: number[] }): number {
    const blocks = this.#blocks;
    const own = placementOf(node, parent);
    const group = isLeaf(node)
      ? 0
      : mesh
      ? blocks.add(instanceBlock, { ...own, ...mesh })
      : blocks.add(containerBlock, own);
    const place = group ? { name: node.name, parent: group, matrix: IDENTITY, properties: {} } : own;
    const early = this.#early.get(node) ?? [];
    for (const target of place.parent ? early : []) {
      blocks.add(commandBlock, { ...place, commands: [{ type: COMMAND_TYPES.put, target }] });
    }
    const camera = node.camera && blocks.add(cameraBlock, cameraOf(node, node.camera, place));
    return group || camera || early[0];
  }

  #addEarly(node: Node, matrix: Mat4): number[] {
    const blocks = this.#blocks;
    const place = {
      name: node.name,
      parent: 0,
      matrix,
      properties: {},
      extras: isLeaf(node) ? node.extras : undefined,
    };
    const addresses: number[] = [];
    const { light } = node;
    if (light) {
      if (light.type === "spot") {
        blocks.context.warn("lost-light", `AWD has no spot lights; ${quote(light.name || node.name)} shines all round`);
      }
      addresses.push(blocks.add(lightBlock, { ...place, name: node.name || light.name, ...lightOf(light, matrix) }));
      remembered(this.lights, light, () => []).push(addresses[0]);
    }
    const projection = projector.get(node);
    if (projection) {
      const texture = projection.image ? addTexture(projection.image, blocks) : 0;
      addresses.push(blocks.once(node, () => blocks.add(projectorBlock, { ...place, ...projection, texture })));
    }
    return addresses;
  }
}

function placementOf(node: Node, parent: number): ObjectBlock {
  const { name, extras, rotation, scale } = node;
  const properties = objectProperties.get(node);
  const shift = properties && pivotShift(properties, rotation);
  const translation = shift
    ? node.translation.map((value, k) => value - shift[k]) as unknown as Vec3
    : node.translation;
  const matrix = mirrorMatrix(compose({ translation, rotation, scale }));
  return { name, extras, parent, matrix, properties: properties ?? {} };
}

function lightOf(light: Light, matrix: Mat4): Pick<LightBlock, "type" | "properties"> {
  const source = lightProperties.get(light);
  const { range, falloff } = light;
  // A colour beyond white moves into the level.
  const excess = Math.max(1, ...light.color);
  const lux = light.intensity * excess / (light.type === "directional" ? 1 : falloff?.constant || 1);
  const { diffuse: level = 1, specular = 1 } = source ?? {};
  const diffuse = source && lux === luxOfLevel(level) ? level : levelOfLux(lux);
  const shared = {
    ambient: 0,
    ...source,
    color: packedColor(light.color.map((value) => value / excess)),
    diffuse,
    specular: level > 0 ? specular * (diffuse / level) : specular,
  };
  if (light.type !== "directional") {
    const keepsRadius = source &&
      falloff?.fadeStart === Math.min(source.radius ?? POINT_LIGHT_REACH.radius, range ?? 0);
    const radius = keepsRadius ? source.radius : range && (falloff?.fadeStart ?? range * USUAL_FADE_START);
    return { type: LIGHT_TYPES.point, properties: { ...shared, radius, falloff: range } };
  }
  const length = Math.hypot(matrix[8], matrix[9], matrix[10]);
  const [directionX, directionY, directionZ] = length > 0
    ? matrix.slice(8, 11).map((value) => value / length)
    : [0, 0, 1];
  return { type: LIGHT_TYPES.directional, properties: { ...shared, directionX, directionY, directionZ } };
}

function cameraOf(node: Node, camera: Camera, place: ObjectBlock): CameraBlock {
  const { near, height, aspect } = camera;
  const far = camera.far ?? Math.max(near * ENDLESS_FAR, 3000);
  const [lens, ...values] = camera.projection === "perspective"
    ? [LENS_TYPES.perspective, camera.yfov * 180 / Math.PI]
    : aspect === undefined
    ? [LENS_TYPES.orthographic, height]
    : [LENS_TYPES.offCenter, -height * aspect / 2, height * aspect / 2, -height / 2, height / 2];
  return {
    ...place,
    name: node.name || camera.name,
    active: objectProperties.get(node)?.activeCamera ?? false,
    lens,
    lensValues: new Map(values.map((value, at) => [101 + at, value])),
    properties: { ...place.properties, near, far },
  };
}
