import { RECORD_BYTES } from "../../../../core/internal.ts";
import type { ErrorPlace, Limits } from "../../../../core/mod.ts";
import { spendBytes } from "../../_shared/costs.ts";
import { CORNER_COLUMNS, type CornerColumn, type FaceGroup, NONE } from "./document.ts";

/** One group's arrays while they grow. */
export class FaceList {
  /** Where the corners of the faces added last begin. */
  start: number = 0;
  readonly #group: FaceGroup;
  #faces = 0;
  #corners = 0;

  constructor(names: Pick<FaceGroup, "mesh" | "material" | "parameter" | "place">) {
    this.#group = { ...names, runs: [], sizes: new Uint8Array(), positions: new Int32Array() };
  }

  /** Makes room for `count` faces of `sides` corners, which the caller then puts into `column` from `start` on. */
  add(firstNumber: number, count: number, sides: number): void {
    const group = this.#group, runs = group.runs!;
    if (runs.at(-1) === firstNumber) runs[runs.length - 1] += count;
    else runs.push(firstNumber, firstNumber + count);
    this.start = this.#corners;
    this.#corners += count * sides;
    if (this.#faces + count > group.sizes.length) {
      const sizes = new Uint8Array(Math.max(this.#faces + count, group.sizes.length * 2));
      sizes.set(group.sizes);
      group.sizes = sizes;
    }
    group.sizes.fill(sides, this.#faces, this.#faces += count);
    if (this.#corners <= group.positions.length) return;
    const capacity = Math.max(this.#corners, group.positions.length * 2);
    for (const name of CORNER_COLUMNS) {
      const old = group[name];
      if (old) (group[name] = new Int32Array(capacity).fill(NONE, old.length)).set(old);
    }
  }

  column(name: CornerColumn): Int32Array {
    return this.#group[name] ??= new Int32Array(this.#group.positions.length).fill(NONE);
  }

  finish(): FaceGroup {
    const group = { ...this.#group, sizes: this.#group.sizes.subarray(0, this.#faces) };
    for (const name of CORNER_COLUMNS) {
      const column = group[name];
      if (column) group[name] = column.subarray(0, this.#corners);
    }
    return group;
  }
}

/** Sorts faces into groups as they are read, since files do not keep those of one material together. */
export class FaceCollector {
  readonly #limits: Limits;
  readonly #lists = new Map<string, FaceList>();
  readonly #nameNumbers = new Map<string, number>();
  #names = { mesh: "", material: "", parameter: "" };
  #place: ErrorPlace = {};
  #faces = 0;
  #current: (FaceList | undefined)[] = [];

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  startMesh(mesh: string, place: ErrorPlace): void {
    this.#place = place;
    this.#names = { mesh, material: "", parameter: "" };
    this.#current = [];
  }

  use(kind: "material" | "parameter", name: string): void {
    this.#names[kind] = name;
    this.#current = [];
  }

  /** Adds faces to the current group, and returns the list whose columns are to be filled. */
  add(count: number, sides: number): FaceList {
    const dimension = Math.min(sides, 3);
    const list = this.#current[dimension] ??= this.#listFor(dimension);
    list.add(this.#faces, count, sides);
    this.#faces += count;
    return list;
  }

  finish(): FaceGroup[] {
    return Array.from(this.#lists.values(), (list) => list.finish());
  }

  #listFor(dimension: number): FaceList {
    // Numbers stand in for the names, which may be long and hold any separator.
    const numbers = Object.values(this.#names).map((name) => {
      if (!this.#nameNumbers.has(name)) this.#nameNumbers.set(name, this.#nameNumbers.size);
      return this.#nameNumbers.get(name);
    });
    const key = `${dimension},${numbers}`;
    if (!this.#lists.has(key)) {
      spendBytes(this.#limits, 16 * RECORD_BYTES);
      this.#lists.set(key, new FaceList({ ...this.#names, place: this.#place }));
    }
    return this.#lists.get(key)!;
  }
}
