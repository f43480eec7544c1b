import { type ErrorPlace, type Limits, remembered } from "../../../../core/mod.ts";
import { spendBytes } from "../../_shared/costs.ts";
import { CHUNK_BYTES } from "./costs.ts";
import { CORNER_COLUMNS, type CornerColumn, type FaceGroup, type M3dDocument, NONE } from "./document.ts";
import { RowTable } from "./row_table.ts";

type Names = Pick<FaceGroup, "mesh" | "material" | "parameter" | "place">;

/** A copy of the first `used` values, with room for `capacity`. Memory that stays untouched costs nothing. */
function grown<Values extends Uint8Array | Int32Array | Uint32Array>(
  values: Values,
  used: number,
  capacity: number,
): Values {
  const larger = new (values.constructor as new (length: number) => Values)(capacity);
  larger.set(values.subarray(0, used));
  return larger;
}

/** One group's arrays while they grow. Equal corners share a row. */
export class FaceList {
  readonly #names: Names;
  readonly #runs: number[] = [];
  /**
   * Most positions have a single UV and normal. So this has, for all groups, the row that first took each position
   * (plus one), and only the other rows are hashed.
   */
  readonly #firstRows: Int32Array;
  #others?: RowTable;
  #otherRows: Int32Array = new Int32Array();
  #sizes: Uint8Array = new Uint8Array();
  #corners: Uint32Array = new Uint32Array();
  readonly #columns: Pick<FaceGroup, CornerColumn> = {
    positions: new Int32Array(),
    uvs: undefined,
    normals: undefined,
    maxima: undefined,
  };
  #faceCount = 0;
  #cornerCount = 0;
  #rowCount = 0;

  constructor(names: Names, firstRows: Int32Array) {
    this.#names = names;
    this.#firstRows = firstRows;
  }

  /** Makes room for `count` faces of `sides` corners, which the caller then adds, and `likely` more. */
  addFaces(firstNumber: number, count: number, sides: number, likely: number): void {
    const runs = this.#runs, faces = this.#faceCount, corners = this.#cornerCount + count * sides;
    if (runs.at(-1) === firstNumber) runs[runs.length - 1] += count;
    else runs.push(firstNumber, firstNumber + count);
    if (faces + count > this.#sizes.length) {
      this.#sizes = grown(this.#sizes, faces, faces + count + Math.max(faces, likely));
    }
    this.#sizes.fill(sides, faces, this.#faceCount += count);
    if (corners <= this.#corners.length) return;
    this.#corners = grown(this.#corners, this.#cornerCount, corners + Math.max(this.#cornerCount, likely * sides));
    for (const name of CORNER_COLUMNS) {
      const column = this.#columns[name];
      if (column) this.#columns[name] = grown(column, this.#rowCount, this.#corners.length);
    }
  }

  /** Call before adding a corner that has more than `NONE` in this column. */
  addColumn(name: CornerColumn): void {
    this.#columns[name] ??= new Int32Array(this.#corners.length).fill(NONE, 0, this.#rowCount);
  }

  addCorner(position: number, uv: number, normal: number, maximum: number): void {
    const { positions, uvs, normals, maxima } = this.#columns, next = this.#rowCount;
    let row = this.#firstRows[position] - 1;
    if (row < 0) this.#firstRows[position] = (row = next) + 1;
    else if (
      row >= next || positions[row] !== position || (uvs !== undefined && uvs[row] !== uv) ||
      (normals !== undefined && normals[row] !== normal) || (maxima !== undefined && maxima[row] !== maximum)
    ) row = this.#otherRow(position, uv, normal, maximum);
    this.#corners[this.#cornerCount++] = row;
    if (row < next) return;
    this.#rowCount++;
    positions[row] = position;
    if (uvs) uvs[row] = uv;
    if (normals) normals[row] = normal;
    if (maxima) maxima[row] = maximum;
  }

  #otherRow(position: number, uv: number, normal: number, maximum: number): number {
    const others = this.#others ??= new RowTable(4), { row, count } = others;
    row[0] = position, row[1] = uv, row[2] = normal, row[3] = maximum;
    const other = others.add();
    if (other === this.#otherRows.length) this.#otherRows = grown(this.#otherRows, other, 2 * other + 16);
    return other < count ? this.#otherRows[other] : this.#otherRows[other] = this.#rowCount;
  }

  finish(): FaceGroup {
    const columns = { ...this.#columns };
    for (const name of CORNER_COLUMNS) if (columns[name]) columns[name] = columns[name].subarray(0, this.#rowCount);
    const used = this.#corners.subarray(0, this.#cornerCount);
    // These become a primitive's indices.
    const corners = this.#rowCount <= 0xffff
      ? new Uint16Array(used)
      : used.length < 0.9 * this.#corners.length
      ? used.slice()
      : used;
    return { ...this.#names, ...columns, corners, runs: this.#runs, sizes: this.#sizes.subarray(0, this.#faceCount) };
  }
}

/** Sorts faces into groups as they are read, since files do not keep those of one material together. */
export class FaceCollector {
  readonly #limits: Limits;
  readonly #firstRows: Int32Array;
  readonly #lists = new Map<string, FaceList>();
  readonly #nameNumbers = new Map<string, number>();
  #names = { mesh: "", material: "", parameter: "" };
  #place: ErrorPlace = {};
  #faces = 0;
  #current: (FaceList | undefined)[] = [];

  constructor(limits: Limits, { vertices }: M3dDocument) {
    this.#firstRows = new Int32Array(vertices.colors.length);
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

  /** Adds faces to the current group, and returns the list that takes their corners. The first gets room for `likely` more. */
  add(count: number, sides: number, likely: number = 0): FaceList {
    const dimension = Math.min(sides, 3);
    const list = this.#current[dimension] ??= this.#listFor(dimension);
    list.addFaces(this.#faces, count, sides, this.#lists.size === 1 ? Math.ceil(likely) : 0);
    this.#faces += count;
    return list;
  }

  finish(): FaceGroup[] {
    return Array.from(this.#lists.values(), (list) => list.finish());
  }

  #listFor(dimension: number): FaceList {
    // Numbers stand in for the names, which may be long and hold any separator.
    const known = this.#nameNumbers;
    const numbers = Object.values(this.#names).map((name) => remembered(known, name, () => known.size));
    return remembered(this.#lists, `${dimension},${numbers}`, () => {
      spendBytes(this.#limits, CHUNK_BYTES);
      return new FaceList({ ...this.#names, place: this.#place }, this.#firstRows);
    });
  }
}
