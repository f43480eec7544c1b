import { type Attribute, fullScale, type Mesh, primitivesOf, remembered, type Scene } from "../../../core/mod.ts";
import { pinsOf } from "../../edits/pins.ts";
import { serialOf } from "../../edits/sharing.ts";
import { type PositionTolerance, positionTolerances } from "../../edits/tolerance/mod.ts";
import { powerOfTwoBelow } from "../_shared/rounding.ts";
import { asFloats, type Encoded, inSteps, MOST_BITS, onGrid } from "./encode.ts";
import type { Findings, Settings } from "./findings.ts";
import { boxedMeshes, type Grid, gridsOf, groupsSharingGrids, type Placed } from "./grids.ts";

/** Undefined for deltas that the storage cannot hold. */
type Encoder = (attribute: Attribute, isDelta: boolean) => Encoded | undefined;

interface Job {
  settings: Settings;
  findings: Findings;
  sizesBeforeJoining: ReadonlyMap<Mesh, number>;
}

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
  readonly #known = new Map<string, Encoded | undefined>();

  constructor(scene: Scene, job: Job) {
    this.#scene = scene;
    this.#job = job;
    this.#toleranceOf = positionTolerances(scene);
  }

  toFloats(mesh: Mesh, storage: "float16" | "float32"): void {
    this.#store(
      mesh,
      (attribute) => remembered(this.#known, `${serialOf(attribute)}`, () => asFloats(attribute, storage)),
    );
  }

  toIntegers(meshes: Mesh[]): void {
    const { settings, findings } = this.#job;
    const outgrown: Mesh[] = [];
    for (const group of groupsSharingGrids(this.#scene, boxedMeshes(meshes), settings.grid !== "mesh")) {
      const { bits, misfits } = this.#chooseBits(group), grids = gridsOf(group, bits);
      const triesAgain = settings.adapts && misfits.size < group.length;
      for (const [mesh, grid] of grids) {
        if (triesAgain && misfits.has(mesh) && !this.#needsLattice(mesh, grid)) outgrown.push(mesh);
        else if (!this.#store(mesh, this.#encoderFor(grid, bits))) this.#round(mesh, grid, group.length > 1);
        else if (bits > settings.positionBits) findings.raised("position", mesh, bits);
      }
    }
    if (outgrown.length) this.toIntegers(outgrown);
  }

  /** The fewest bits, from those asked for, that serve every mesh which any number of bits can. */
  #chooseBits(group: Placed[]): { bits: number; misfits: Set<Mesh> } {
    const { positionBits, maxError } = this.#job.settings;
    const misfitsAt = (bits: number): Set<Mesh> =>
      new Set(
        gridsOf(group, bits).filter(([mesh, grid]) => !(this.#errorOf(mesh, this.#encoderFor(grid, bits)) <= maxError))
          .map(([mesh]) => mesh),
      );
    for (let bits = positionBits, hopeless;; bits++) {
      const misfits = misfitsAt(bits);
      if (misfits.size === 0 || misfits.isSubsetOf(hopeless ??= misfitsAt(MOST_BITS))) return { bits, misfits };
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
      const morphed = targets.reduce(
        (most, { position }) => Math.max(most, position && encode(position, true)?.error || 0),
        0,
      );
      distance = Math.max(distance, encode(attributes.position, false)!.error + morphed);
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

  /** Whether it shares a skeleton's grid, or has a part large enough to meet its neighbours on theirs. */
  #needsLattice(mesh: Mesh, { step }: Grid): boolean {
    return primitivesOf(mesh).some(({ skin }) => skin) ||
      this.#errorsOf(mesh).some((error) => error >= step && error < Infinity);
  }

  /** In a mesh that stays float, the parts that can bear it still go to a shared lattice, so that no crack opens. */
  #round(mesh: Mesh, { offset, step, rounding }: Grid, isShared: boolean): void {
    const { adapts } = this.#job.settings;
    if (!adapts && !(isShared && this.#needsLattice(mesh, { offset, step, rounding }))) return;
    const errors = this.#errorsOf(mesh), { streams } = this.#toleranceOf(mesh).parts;
    const steps = errors.map((error) => adapts ? powerOfTwoBelow(Math.min(step, error)) : 0);
    const rounded = new Map<Attribute, Attribute>();
    for (const [position, { values, partOf }] of streams) {
      if (fullScale(position.array)) continue;
      const array = values.slice();
      for (let at = 0; at < array.length; at++) {
        const axis = at % 3, part = partOf[(at - axis) / 3];
        if (isShared && errors[part] >= step) {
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
