import { boxOf } from "../../../core/geometry/box.ts";
import {
  type Attribute,
  type Bounds,
  type Keys,
  type Limits,
  localMatrix,
  type Mat4,
  type Mesh,
  type Node,
  nodesOf,
  parentsOf,
  poseOf,
  type Primitive,
  type PropertyTrack,
  remembered,
  type Scene,
  type Track,
  valuesOf,
} from "../../../core/mod.ts";
import { hasUnweighted } from "../bake_matrix.ts";
import { boxAround } from "../boxes.ts";
import { readiedMeshes } from "../pools.ts";
import { magnitudeOf } from "../rigid_skeleton/rigid.ts";
import { isTransformTrack, tracksOf } from "../tracks.ts";
import { partsOf, smallestDiagonalOf } from "./parts.ts";
import { KEY_ERROR } from "./shares.ts";

/** The meshes that a node carries along, in one node's space. A size is the diagonal of a mesh or of a rigid part. */
interface Load {
  smallest: number;
  largest: number;
  /** How far they can be from the space's origin. */
  reach: number;
  /** The largest ratio of a mesh's reach to its size. */
  lever: number;
  /** The most animated nodes on the way down to one of them. */
  links: number;
}

// Small things among larger ones may stray this many times as far for their size.
const LENIENCE = 4;
// An error in a place or an amount shows more than one in a turn.
const LINEAR_SHARE = 1 / 16;

const loadOf = (size: number, reach: number, smallest: number = size): Load | undefined =>
  size > 0 ? { smallest, largest: size, reach, lever: reach / smallest, links: 0 } : undefined;

/**
 * How far a track may stray: in radians for a rotation, as a distance for a translation, and otherwise in each
 * component. What it moves then strays by about `keyError` of its size, even at the end of a chain of joints.
 */
export function trackTolerances(
  scene: Scene,
  limits: Limits,
  keyError: number = KEY_ERROR,
): (track: Track | PropertyTrack) => number {
  let yardsticks: Yardsticks | undefined;
  return (track) => keyError * (yardsticks ??= new Yardsticks(scene, limits)).of(track);
}

class Yardsticks {
  readonly #parents: Map<Node, Node>;
  readonly #world: ReadonlyMap<Node, Mat4>;
  readonly #tracks: Map<Node, Track[]>;
  /** In each node's own space. */
  readonly #loads = new Map<Node, Load>();
  /** The animated nodes from a root down to each node. */
  readonly #depths = new Map<Node | undefined, number>();
  readonly #boxes = new Map<Attribute, Bounds>();
  /** For translations that are nothing but an exporter's noise around zero. */
  readonly #usualTranslation: number;

  constructor(scene: Scene, limits: Limits) {
    const readied = readiedMeshes(scene, limits);
    const nodes = nodesOf(scene), tracks = tracksOf(scene).filter(isTransformTrack);
    this.#parents = parentsOf(scene);
    this.#world = poseOf(scene).world;
    this.#tracks = Map.groupBy(tracks, ({ target }) => target);
    const translations = Float64Array.from(tracks.filter(({ property }) => property === "translation"), peakOf).sort();
    this.#usualTranslation = translations[translations.length - 1 >> 1] ?? 0;
    for (const node of nodes) {
      this.#depths.set(node, (this.#depths.get(this.#parents.get(node)) ?? 0) + Number(this.#tracks.has(node)));
      if (node.camera || node.light) this.#add(node, loadOf(this.#metreIn(node), 0));
    }
    for (const [mesh, users] of Map.groupBy(nodes, ({ mesh }) => mesh)) if (mesh) this.#addMesh(readied(mesh), users);
    for (const node of nodes.reverse()) {
      if (this.#parents.has(node)) this.#add(this.#parents.get(node)!, this.#seenFromParent(node));
    }
  }

  /** What `keyError` is multiplied by. */
  of(track: Track | PropertyTrack): number {
    switch (track.property) {
      case "translation":
      case "rotation":
      case "scale":
        return this.#ofTransform(track.target, track);
      case "weights":
        return this.#ofWeights(track.target.mesh?.primitives ?? []);
      // What these shift depends on the UVs, and `visible` is a switch.
      case "uvScale":
      case "uvRotation":
      case "visible":
        return 0;
      case "uvOffset":
        return LINEAR_SHARE;
      default:
        return LINEAR_SHARE * Math.min(1, peakOf(track));
    }
  }

  #ofTransform(node: Node, track: Track): number {
    const load = this.#loads.get(node);
    if (!load && track.property === "translation") {
      // Nothing shows how large it is, so it is taken for a thing of a metre at most.
      const size = Math.min(this.#metreIn(this.#parents.get(node)), Math.max(peakOf(track), this.#usualTranslation));
      return LINEAR_SHARE * size;
    }
    // The errors along a chain are unrelated, so they add up as a root of squares.
    const chain = Math.sqrt(this.#depths.get(node)! + (load?.links ?? 0));
    const [least] = this.#scalesOf(node);
    if (track.property === "translation") {
      return least * Math.min(LINEAR_SHARE * load!.largest, LENIENCE * load!.smallest / chain);
    }
    const turn = load ? Math.min(load.largest / load.reach, LENIENCE / load.lever) / chain : 1;
    return track.property === "rotation" ? Math.min(1, turn) : least * Math.min(LINEAR_SHARE, turn);
  }

  #ofWeights(primitives: Primitive[]): number {
    const size = this.#sizeOf(primitives);
    let longest = 0;
    for (const { targets } of primitives) {
      for (const { position } of targets) if (position) longest = Math.max(longest, reachOf(this.#boxOf(position)));
    }
    return size > 0 && longest > size ? size / longest : 1;
  }

  #metreIn(node: Node | undefined): number {
    return 1 / (node && magnitudeOf(this.#world.get(node)!) || 1);
  }

  #boxOf(position: Attribute): Bounds {
    return remembered(this.#boxes, position, () => boxOf(valuesOf(position)));
  }

  #sizeOf(primitives: Primitive[]): number {
    const boxes = primitives.filter(({ indices }) => indices.length).map((part) =>
      this.#boxOf(part.attributes.position)
    );
    const { min, max } = boxAround(boxes);
    return boxes.length && Math.hypot(...max.map((high, axis) => high - min[axis]));
  }

  #addMesh({ primitives }: Mesh, users: Node[]): void {
    const size = this.#sizeOf(primitives);
    let reach = -1;
    for (const primitive of primitives.filter(({ indices }) => indices.length)) {
      const { skin, attributes } = primitive;
      if (!skin || hasUnweighted(primitive)) reach = Math.max(reach, reachOf(this.#boxOf(attributes.position)));
      if (!skin) continue;
      jointReaches(primitive).forEach((reach, at) => {
        if (reach >= 0) this.#add(skin.joints[at], loadOf(size * magnitudeOf(skin.inverseBinds[at]), reach));
      });
    }
    const moving = users.filter((node) => this.#depths.get(node)! > 0);
    if (reach < 0 || moving.length === 0) return;
    // A rigid mesh may have been joined from small ones.
    const smallest = Math.min(size, smallestDiagonalOf(partsOf(primitives)));
    for (const node of moving) this.#add(node, loadOf(size, reach, smallest));
  }

  #add(node: Node, load: Load | undefined): void {
    if (!load) return;
    const other = this.#loads.get(node) ?? load;
    this.#loads.set(node, {
      smallest: Math.min(load.smallest, other.smallest),
      largest: Math.max(load.largest, other.largest),
      reach: Math.max(load.reach, other.reach),
      lever: Math.max(load.lever, other.lever),
      links: Math.max(load.links, other.links),
    });
  }

  #peaksOf(node: Node, wanted: Track["property"]): number[] {
    return (this.#tracks.get(node) ?? []).filter(({ property }) => property === wanted).map(peakOf);
  }

  /** The least and most that a node scales by, at rest or at the peak of a clip. A scale that hides does not count. */
  #scalesOf(node: Node): [least: number, most: number] {
    const peaks = [magnitudeOf(localMatrix(node)), ...this.#peaksOf(node, "scale")], most = Math.max(...peaks);
    return [Math.min(...peaks.filter((peak) => peak >= 1e-3 * most)), most];
  }

  #seenFromParent(node: Node): Load | undefined {
    const load = this.#loads.get(node), [least, most] = this.#scalesOf(node);
    if (!load || !(least > 0)) return undefined;
    const offset = Math.max(Math.hypot(...localMatrix(node).slice(12, 15)), ...this.#peaksOf(node, "translation"));
    return {
      smallest: load.smallest * least,
      largest: load.largest * least,
      reach: load.reach * most + offset,
      lever: load.lever + offset / (load.smallest * least),
      links: load.links + Number(this.#tracks.has(node)),
    };
  }
}

/** The largest magnitude of any component of a key. */
function peakOf({ values, times, interpolation }: Keys): number {
  const stride = values.length / times.length, width = interpolation === "cubic" ? stride / 3 : stride;
  let peak = 0;
  for (let key = interpolation === "cubic" ? width : 0; key < values.length; key += stride) {
    for (let at = key; at < key + width; at++) peak = Math.max(peak, Math.abs(values[at]));
  }
  return peak;
}

function reachOf({ min, max }: Bounds): number {
  return Math.hypot(...min.map((low, axis) => Math.max(-low, max[axis])));
}

/** For each joint, how far from it, in its own space, it moves a vertex. -1 if it moves none. */
function jointReaches({ skin, attributes }: Primitive): Float64Array {
  const { array: joints, size } = attributes.joints!, binds = Float64Array.from(skin!.inverseBinds.flat());
  const [points, weights] = [valuesOf(attributes.position), valuesOf(attributes.weights!)];
  const reaches = new Float64Array(skin!.joints.length).fill(-1);
  for (let slot = 0; slot < joints.length; slot++) {
    if (!(weights[slot] > 0)) continue;
    const at = 3 * Math.floor(slot / size), joint = joints[slot];
    let squared = 0;
    for (let m = 16 * joint, end = m + 3; m < end; m++) {
      squared +=
        (binds[m] * points[at] + binds[m + 4] * points[at + 1] + binds[m + 8] * points[at + 2] + binds[m + 12]) **
          2;
    }
    reaches[joint] = Math.max(reaches[joint], Math.sqrt(squared));
  }
  return reaches;
}
