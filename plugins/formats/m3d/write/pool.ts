import { keepFreedMemory } from "../../../../core/io/bytes.ts";
import { type CoordinateType, type Floats, NONE, QUATERNION, type Vertices, WHITE } from "../file/document.ts";
import { RowTable } from "../file/row_table.ts";
import { SkinTable } from "../file/skin_table.ts";
import { COORDINATE_BYTES, fullCoordinate, fullUv } from "../file/tables.ts";

const MANY_VERTICES = 2 ** 16;

/** The tables of vertices, UVs and skins as they fill. Equal entries, after any rounding, are stored once. */
export class Pool {
  readonly skins: SkinTable;
  /** The kinds of value that integers could not hold. */
  readonly overflowed: Set<string> = new Set();
  readonly #scale: number;
  /** The integers that stand for 1, or 1 for floats. */
  readonly #full: number;
  readonly #fullUv: number;
  readonly #Floats: Float32ArrayConstructor | Float64ArrayConstructor;
  /** A row is x, y, z and w, then colour and skin. */
  readonly #vertices: RowTable;
  readonly #xyzw: Floats;
  readonly #uvs: RowTable;
  readonly #uv: Floats;

  /** `expected` is about how many vertices the meshes have. */
  constructor(type: CoordinateType, scale: number, expected: number) {
    const words = type === "double" ? 2 : 1;
    if (expected >= MANY_VERTICES) keepFreedMemory();
    this.#scale = scale;
    this.#full = fullCoordinate(COORDINATE_BYTES[type]);
    this.#fullUv = fullUv(COORDINATE_BYTES[type]);
    this.#Floats = type === "double" ? Float64Array : Float32Array;
    this.#vertices = new RowTable(4 * words + 2, 2 * expected);
    this.#xyzw = new this.#Floats(this.#vertices.row.buffer as ArrayBuffer, 0, 4);
    this.skins = new SkinTable(expected);
    this.#uvs = new RowTable(2 * words, expected);
    this.#uv = new this.#Floats(this.#uvs.row.buffer as ArrayBuffer);
  }

  /** A number as it will be stored. Adding 0 merges -0 with 0. */
  coordinate(value: number): number {
    const full = this.#full;
    if (full === 1) return value + 0;
    const steps = Math.round(value * full);
    if (!(steps <= full && steps >= -full - 1)) this.overflowed.add("coordinates beyond the scale of voxels or shapes");
    return steps / full + 0;
  }

  /** An entry in the file's own units. */
  entry(xyzw: ArrayLike<number>, color: number, skin: number = NONE): number {
    for (let k = 0; k < 4; k++) this.#xyzw[k] = this.coordinate(xyzw[k]);
    return this.#add(color, skin);
  }

  point(metres: ArrayLike<number>): number {
    const scale = this.#scale;
    return this.entry([metres[0] / scale, metres[1] / scale, metres[2] / scale, 1], WHITE);
  }

  quaternion(xyzw: ArrayLike<number>): number {
    return this.entry(xyzw, WHITE, QUATERNION);
  }

  points(metres: Floats, colors?: Uint32Array, skins?: Int32Array): Int32Array {
    return this.#triples(metres, this.#scale, colors, skins);
  }

  directions(values: Floats): Int32Array {
    return this.#triples(values, 1);
  }

  /** `flipped` is for the scene's UVs, whose V runs downward. */
  uvs(values: Floats, flipped: boolean): Int32Array {
    const entries = new Int32Array(values.length / 2), uv = this.#uv, full = this.#fullUv;
    for (let vertex = 0; vertex < entries.length; vertex++) {
      uv[0] = values[vertex * 2] + 0;
      uv[1] = flipped ? 1 - values[vertex * 2 + 1] : values[vertex * 2 + 1];
      for (let k = 0; full > 1 && k < 2; k++) {
        uv[k] = Math.round(uv[k] * full) / full + 0;
        if (!(uv[k] >= 0 && uv[k] <= 1)) this.overflowed.add("UVs outside 0..1");
      }
      entries[vertex] = this.#uvs.add();
    }
    return entries;
  }

  /** Nothing can be added afterwards. */
  finish(): { vertices: Vertices; uvs: Floats } {
    for (const table of [this.#vertices, this.#uvs]) table.close();
    const { words, count, row: { length: width } } = this.#vertices;
    const colors = new Uint32Array(count), skins = new Int32Array(count);
    // The coordinates close up where they lie.
    for (let entry = 0, from = 0, to = 0; entry < count; entry++) {
      for (let k = 2; k < width; k++) words[to++] = words[from++];
      colors[entry] = words[from++];
      skins[entry] = words[from++];
    }
    const floats = ({ buffer }: Int32Array, length: number): Floats =>
      new this.#Floats(buffer as ArrayBuffer, 0, length);
    return {
      vertices: { coordinates: floats(words, count * 4), colors, skins },
      uvs: floats(this.#uvs.words, this.#uvs.count * 2),
    };
  }

  #triples(values: Floats, divisor: number, colors?: Uint32Array, skins?: Int32Array): Int32Array {
    const entries = new Int32Array(values.length / 3), xyzw = this.#xyzw;
    xyzw[3] = 1;
    for (let vertex = 0; vertex < entries.length; vertex++) {
      for (let k = 0; k < 3; k++) xyzw[k] = this.coordinate(values[vertex * 3 + k] / divisor);
      entries[vertex] = this.#add(colors ? colors[vertex] | 0 : WHITE | 0, skins ? skins[vertex] : NONE);
    }
    return entries;
  }

  #add(color: number, skin: number): number {
    const { row } = this.#vertices;
    row[row.length - 2] = color;
    row[row.length - 1] = skin;
    return this.#vertices.add();
  }
}
