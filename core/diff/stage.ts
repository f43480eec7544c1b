// Poses draws in WebAssembly's memory, where `screen` compares them. Addresses are in bytes, and 0 is none.
import { MeshkilnError } from "../errors.ts";
import { IDENTITY, multiply } from "../math/matrix.ts";
import type { Mat4 } from "../math/types.ts";
import { remembered } from "../remembered.ts";
import { valuesOf, vertexCount } from "../scene/attribute.ts";
import { morphedValues } from "../scene/deform.ts";
import type { Primitive } from "../scene/model.ts";
import type { Pose } from "../scene/pose.ts";
import type { Draw } from "./draws.ts";
import { WASM } from "./stage_wasm.ts";

type Loops = Record<"place" | "furthestApart" | "screen", (...numbers: number[]) => number>;

/** A primitive's streams on the stage. */
interface Puppet {
  influences: number;
  slots: number;
  weights: number;
  palette: number;
  points: number;
  directions: number;
  /** Whether `points` and `directions` have morph targets added. */
  isMorphed: boolean;
  /** Positions that are needed only for a moment. */
  scratch: number;
}

const PAGE = 0x10000, MOST_PAGES = 0x10000;
/** The order of a matrix's numbers in a palette: the X and Y of each column, and then their Z. */
const PACKING = [0, 1, 4, 5, 8, 9, 12, 13, 2, 6, 10, 14];

/** The matrix of each joint of a draw, and last that of its node. */
export function paletteOf({ node, primitive: { skin } }: Draw, { world }: Pose): Mat4[] {
  const joints = skin?.joints.map((joint, at) => multiply(world.get(joint) ?? IDENTITY, skin.inverseBinds[at]));
  return [...joints ?? [], world.get(node)!];
}

/** For each vertex, `size` slots of `paletteOf` and weights that add up to 1. */
export interface Influences {
  size: number;
  slots: Uint32Array;
  weights: Float64Array;
}

export function influencesOf(primitive: Primitive): Influences {
  const { skin, attributes } = primitive, size = skin ? attributes.joints!.size : 1;
  const slots = new Uint32Array(vertexCount(primitive) * size).fill(skin?.joints.length ?? 0);
  const weights = new Float64Array(slots.length);
  const [joints, stored] = skin ? [attributes.joints!.array, valuesOf(attributes.weights!)] : [slots, weights];
  for (let start = 0; start < slots.length; start += size) {
    let total = 0;
    for (let at = start; at < start + size; at++) if (stored[at] > 0) total += stored[at];
    for (let at = start; at < start + size; at++) {
      if (stored[at] > 0) slots[at] = joints[at], weights[at] = stored[at] / total;
    }
    if (total === 0) weights[start] = 1;
  }
  return { size, slots, weights };
}

export const morphWeightsOf = ({ node }: Draw, { weights }: Pose): readonly number[] =>
  weights.get(node) ?? node.weights ?? [];

export class Stage {
  readonly loops: Loops;
  readonly #memory: WebAssembly.Memory;
  readonly #puppets = new Map<Primitive, Puppet>();
  readonly #places = new Map<Draw, { positions: number; normals: number }>();
  #end = 16;

  constructor() {
    const { memory, ...loops } = new WebAssembly.Instance(WASM).exports;
    [this.#memory, this.loops] = [memory as WebAssembly.Memory, loops as Loops];
  }

  /** It may move the memory, which empties all views of it. */
  reserve(bytes: number): number {
    const start = this.#end, pages = this.#memory.buffer.byteLength / PAGE;
    this.#end += Math.ceil(bytes / 16) * 16;
    const needed = Math.ceil(this.#end / PAGE);
    if (needed > MOST_PAGES) {
      throw new MeshkilnError("limit-exceeded", "the meshes that move take over 4 GiB to compare");
    }
    if (needed > pages) this.#memory.grow(Math.min(2 * needed, MOST_PAGES) - pages);
    return start;
  }

  put({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
    const start = this.reserve(byteLength);
    this.bytes(start, byteLength).set(new Uint8Array(buffer, byteOffset, byteLength));
    return start;
  }

  bytes(start: number, length: number): Uint8Array {
    return new Uint8Array(this.#memory.buffer, start, length);
  }

  floats(start: number, length: number): Float64Array {
    return new Float64Array(this.#memory.buffer, start, length);
  }

  /** Where `place` leaves a draw's vertices, as three float64 each. */
  placeOf(draw: Draw): { positions: number; normals: number } {
    const { primitive } = draw, bytes = vertexCount(primitive) * 24;
    return remembered(this.#places, draw, () => (
      { positions: this.reserve(bytes), normals: primitive.attributes.normal ? this.reserve(bytes) : 0 }
    ));
  }

  place(draw: Draw, pose: Pose): void {
    const { positions, normals } = this.placeOf(draw);
    this.#skin(draw, pose, positions, normals);
  }

  /** The furthest that a vertex of a placed draw has to go to reach `pose`. */
  distanceTo(draw: Draw, pose: Pose): number {
    const { scratch } = this.#puppetOf(draw.primitive);
    this.#skin(draw, pose, scratch, 0);
    return this.loops.furthestApart(vertexCount(draw.primitive), this.placeOf(draw).positions, scratch);
  }

  #skin(draw: Draw, pose: Pose, positions: number, normals: number): void {
    const { primitive } = draw, count = vertexCount(primitive), puppet = this.#puppetOf(primitive);
    const { influences, slots, weights, palette, points, directions } = puppet;
    const morphWeights = morphWeightsOf(draw, pose), isMorphed = morphWeights.some(Boolean);
    if (isMorphed || puppet.isMorphed) {
      this.floats(points, count * 3).set(morphedValues(primitive, "position", morphWeights));
      if (directions) this.floats(directions, count * 3).set(morphedValues(primitive, "normal", morphWeights));
    }
    puppet.isMorphed = isMorphed;
    const matrices = paletteOf(draw, pose), packed = this.floats(palette, matrices.length * 12);
    for (let at = 0; at < packed.length; at++) packed[at] = matrices[at / 12 | 0][PACKING[at % 12]];
    this.loops.place(count, influences, slots, weights, palette, points, directions, positions, normals);
  }

  #puppetOf(primitive: Primitive): Puppet {
    return remembered(this.#puppets, primitive, () => {
      const { size, slots, weights } = influencesOf(primitive), bytes = vertexCount(primitive) * 24;
      return {
        influences: size,
        slots: this.put(slots),
        weights: this.put(weights),
        palette: this.reserve(((primitive.skin?.joints.length ?? 0) + 1) * 96),
        points: this.reserve(bytes),
        directions: primitive.attributes.normal ? this.reserve(bytes) : 0,
        isMorphed: true,
        scratch: this.reserve(bytes),
      };
    });
  }
}
