import { allocateSkins, NONE, SKIN_SLOTS, type Skins } from "./document.ts";
import { RowTable } from "./row_table.ts";

/** Numbers distinct sets of influences. */
export class SkinTable {
  readonly #table: RowTable;
  /** The set that `add` looks up, and then clears. */
  readonly bones: Int32Array;
  readonly weights: Float32Array;

  constructor(expected?: number) {
    this.#table = new RowTable(2 * SKIN_SLOTS, expected);
    this.bones = this.#table.row.subarray(0, SKIN_SLOTS);
    this.weights = new Float32Array(this.#table.row.buffer, SKIN_SLOTS * 4);
  }

  /** The set's number, or `NONE` when its first slot weighs nothing. */
  add(): number {
    const skin = this.weights[0] > 0 ? this.#table.add() : NONE;
    this.#table.row.fill(0);
    return skin;
  }

  finish(): Skins {
    const { words, count } = this.#table;
    const floats = new Float32Array(words.buffer);
    const skins = allocateSkins(count);
    for (let at = 0; at < count * SKIN_SLOTS; at++) {
      const from = 2 * at - at % SKIN_SLOTS;
      skins.bones[at] = words[from];
      skins.weights[at] = floats[from + SKIN_SLOTS];
    }
    return skins;
  }
}
