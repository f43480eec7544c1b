import { release } from "../../../core/internal.ts";
import {
  type Attribute,
  fullScale,
  type Limits,
  type Mesh,
  primitivesOf,
  remembered,
  type Scene,
} from "../../../core/mod.ts";
import { pinsOf } from "../../edits/pins.ts";
import { serialOf } from "../../edits/sharing.ts";
import { type PositionTolerance, positionTolerances } from "../../edits/tolerance/positions.ts";
import { powerOfTwoBelow } from "../_shared/rounding.ts";
import { asFloats, type Encoded, inSteps, MOST_BITS, onGrid } from "./encode.ts";
import type { Findings, Settings } from "./findings.ts";
import { boxedMeshes, type Grid, gridsOf, groupsSharingGrids, type Placed } from "./grids.ts";
import { seamsOf } from "./seams.ts";

/** Undefined for deltas that the storage cannot hold. */
type Encoder = (attribute: Attribute, isDelta: boolean) => Encoded | undefined;

interface Job {
  settings: Settings;
  findings: Findings;
  limits: Limits;
  sizesBeforeJoining: ReadonlyMap<Mesh, number>;
}

const SPARE_BITS = 3;

/** Stores positions and their deltas anew. All of a mesh's primitives change, or none. */
export function downcastPositions(scene: Scene, editable: Mesh[], job: Job): void {
  const { settings } = job, { placed } = pinsOf(scene);
  const meshes = editable.filter((mesh) => {
    const primitives = primitivesOf(mesh);
    // A grid would go into the transform of a node that must keep its own. A skin takes it in its bind matrices.
    if (placed.has(mesh) && !primitives.every(({ skin }) => skin)) return false;
    return !primitives.every(({ attributes }) => isNarrowEnough(attributes.position, settings));
  });
  const positions = new Positions(scene, job);
  if (settings.storage === "integer") positions.toIntegers(meshes);
  else for (const mesh of meshes) positions.toFloats(mesh, settings.storage);
}

function isNarrowEnough({ array }: Attribute, { storage, positionBits }: Settings): boolean {
  if (storage !== "integer") return array.BYTES_PER_ELEMENT <= (storage === "float16" ? 2 : 4);
  if (!fullScale(array) || array.BYTES_PER_ELEMENT > Math.ceil(positionBits / 8)) return false;
  let low = Infinity, high = -Infinity;
  for (let at = 0; at < array.length; at++) {
    low = Math.min(low, array[at]);
    high = Math.max(high, array[at]);
  }
  return high - low < 2 ** positionBits;
}

class Positions {
  readonly #scene: Scene;
  readonly #job: Job;
  readonly #toleranceOf: (mesh: Mesh) => PositionTolerance;
  readonly #seamMarks = new Map<Attribute, Uint8Array>();
  readonly #known = new Map<string, Encoded | undefined>();

  constructor(scene: Scene, job: Job) {
    this.#scene = scene;
    this.#job = job;
    this.#toleranceOf = positionTolerances(scene, job.limits);
  }

  toFloats(mesh: Mesh, storage: "float16" | "float32"): void {
    this.#store(
      mesh,
      (attribute) => remembered(this.#known, `${serialOf(attribute)}`, () => asFloats(attribute, storage)),
    );
  }

  toIntegers(meshes: Mesh[]): void {
    const { settings: { grid, positionBits }, findings } = this.#job;
    const groups = groupsSharingGrids(this.#scene, boxedMeshes(meshes), grid !== "mesh");
    for (const [group, bits] of groups.flatMap((group) => this.#plan(group))) {
      for (const [mesh, grid] of gridsOf(group, bits)) {
        if (!this.#store(mesh, this.#encoderFor(grid, bits))) this.#round(mesh, grid);
        else if (bits > positionBits) findings.raised("position", mesh, bits);
      }
    }
    for (const { mesh } of groups.flat()) {
      for (const { partOf } of this.#toleranceOf(mesh).parts.streams.values()) release(partOf);
    }
  }

  #misfitsOf(group: Placed[], bits: number): Set<Mesh> {
    const fits = (mesh: Mesh, grid: Grid): boolean =>
      this.#errorOf(mesh, this.#encoderFor(grid, bits)) <= this.#job.settings.maxError;
    return new Set(gridsOf(group, bits).flatMap(([mesh, grid]) => fits(mesh, grid) ? [] : mesh));
  }

  /** Gives bits to a group. Meshes for which its lattice is too coarse leave, with those that they have a seam with. */
  #plan(group: Placed[]): [group: Placed[], bits: number][] {
    const { positionBits, adapts } = this.#job.settings;
    const misfits = this.#misfitsOf(group, positionBits);
    if (misfits.size === 0) return [[group, positionBits]];
    const seams = group.length > 1 ? seamsOf(group) : undefined;
    for (const [position, marks] of seams?.marks ?? []) this.#seamMarks.set(position, marks);
    const { leaving = [], staying } = Object.groupBy(
      seams?.sets ?? [group],
      (set) => set.some(({ mesh }) => misfits.has(mesh)) ? "leaving" : "staying",
    );
    const plans = leaving.map((
      set,
    ): [Placed[], number] => [set, adapts && this.#spareBitsFor(set) || this.#bitsFor(set)]);
    return staying ? [[staying.flat(), this.#bitsFor(staying.flat())], ...plans] : plans;
  }

  /** A grid of its own is far finer than the one a mesh left, so it may do with fewer bits, which compress better. */
  #spareBitsFor(group: Placed[]): number | undefined {
    const { positionBits, maxError } = this.#job.settings;
    for (let bits = Math.max(1, positionBits - SPARE_BITS); bits < positionBits; bits += 1 / 8) {
      const mayFit = gridsOf(group, bits).every(([mesh, { step }]) => step / 2 <= maxError * this.#sizeOf(mesh));
      if (mayFit && this.#misfitsOf(group, bits).size === 0) return bits;
    }
    return undefined;
  }

  /** The fewest bits, from those asked for, that serve every mesh which any number of bits can. */
  #bitsFor(group: Placed[]): number {
    for (let bits = this.#job.settings.positionBits, hopeless;; bits++) {
      const misfits = this.#misfitsOf(group, bits);
      if (misfits.size === 0 || misfits.isSubsetOf(hopeless ??= this.#misfitsOf(group, MOST_BITS))) return bits;
    }
  }

  #encoderFor(grid: Grid, bits: number): Encoder {
    const gridKey = `${grid.offset} ${grid.step} ${grid.rounding}`;
    return (attribute, isDelta) =>
      remembered(
        this.#known,
        `${serialOf(attribute)} ${isDelta} ${gridKey}`,
        () => isDelta ? inSteps(attribute, grid.step) : onGrid(attribute, grid, bits),
      );
  }

  #sizeOf(mesh: Mesh): number {
    return Math.min(this.#toleranceOf(mesh).size, this.#job.sizesBeforeJoining.get(mesh) ?? Infinity);
  }

  /** As a share of the mesh's smallest part. */
  #errorOf(mesh: Mesh, encode: Encoder): number {
    let distance = 0;
    for (const { attributes, targets } of primitivesOf(mesh)) {
      distance = Math.max(distance, encode(attributes.position, false)!.error);
      for (const { position } of targets) {
        if (position) distance = Math.max(distance, encode(position, true)?.error ?? 0);
      }
    }
    return distance / this.#sizeOf(mesh);
  }

  /** Returns whether the error allowed it. */
  #store(mesh: Mesh, encode: Encoder): boolean {
    const { findings } = this.#job;
    if (!findings.accepts("position", mesh, this.#errorOf(mesh, encode))) return false;
    for (const primitive of primitivesOf(mesh)) {
      const { attributes } = primitive;
      primitive.attributes = { ...attributes, position: encode(attributes.position, false)!.attribute };
      primitive.targets = primitive.targets.map((target) => {
        const delta = target.position && encode(target.position, true);
        if (target.position && !delta) findings.outOfRange("morph deltas that integers cannot hold", mesh);
        return delta ? { ...target, position: delta.attribute } : target;
      });
    }
    return true;
  }

  /** How far the vertices of each part may move. */
  #errorsOf(mesh: Mesh): Float64Array {
    const { size, sizes } = this.#toleranceOf(mesh), fused = this.#sizeOf(mesh);
    // When joining hid a smaller part, any part may be the one that holds it.
    return sizes.map((own) => this.#job.settings.maxError * (fused < size / 2 ? fused : own));
  }

  /** In a mesh that stays float, seams still go to the lattice where they can bear it, so that no crack opens. */
  #round(mesh: Mesh, { offset, step, rounding }: Grid): void {
    const { adapts } = this.#job.settings;
    const errors = this.#errorsOf(mesh), { streams } = this.#toleranceOf(mesh).parts;
    const steps = errors.map((error) => adapts ? powerOfTwoBelow(2 * Math.min(step, error)) : 0);
    const rounded = new Map<Attribute, Attribute>();
    for (const [position, { values, partOf }] of streams) {
      const onSeam = this.#seamMarks.get(position);
      if (fullScale(position.array) || !(adapts || onSeam?.includes(1))) continue;
      const array = values.slice();
      for (let at = 0; at < array.length; at++) {
        const axis = at % 3, vertex = (at - axis) / 3, part = partOf[vertex];
        if (onSeam?.[vertex] && errors[part] >= step) {
          array[at] = offset[axis] + step * Math.floor((array[at] - offset[axis]) / step + rounding[axis]);
        } else if (steps[part] > 0) array[at] = Math.round(array[at] / steps[part]) * steps[part] + 0;
      }
      rounded.set(position, { array, size: 3 });
    }
    for (const primitive of primitivesOf(mesh)) {
      const { position } = primitive.attributes;
      primitive.attributes = { ...primitive.attributes, position: rounded.get(position) ?? position };
    }
  }
}
