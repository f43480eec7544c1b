import { checkLimit, type ErrorPlace, type Limits } from "../../../../core/mod.ts";

/** About what a bone, label, chunk or the like takes in memory, though a file can spell one in a few bytes. */
export const RECORD_BYTES = 256;

const SUBJECTS = {
  decompressedBytes: "bytes that the file's records expand to",
  vertices: "vertices",
  voxels: "voxel cells",
};

/** Running totals for one file, so that many small parts cannot add up to more than a limit. */
export class Budget {
  readonly #limits: Limits;
  readonly #spent = { decompressedBytes: 0, vertices: 0, voxels: 0 };

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  spend(name: keyof typeof SUBJECTS, amount: number, place: ErrorPlace = {}): void {
    const total = this.#spent[name] += amount;
    if (total > this.#limits[name]) checkLimit(this.#limits, name, total, SUBJECTS[name], place);
  }
}
