// OBJ text as the file's own lists, with its elements sorted into what can be one primitive.
import { type PrimitiveMode, quote, type ReadContext, remembered } from "../../../../core/mod.ts";
import { fitsFloat32, NODE_BYTES } from "../../../../core/internal.ts";
import { refuseCrowding } from "../../_shared/crowding.ts";
import { Growing } from "../../_shared/growing.ts";
import type { WordScanner } from "../../_shared/words.ts";

const SLASH = 47;
const FEWEST_CORNERS = { points: 1, lines: 2, triangles: 3 };
const FREE_FORM = new Set(["curv", "curv2", "surf"]);
const NO_CORNERS = new Growing(Uint32Array);
const LIST_NAMES = ["vertex", "texture vertex", "normal"];

/** The elements of one group that have one mode, one material and the same streams. */
export interface Batch {
  object: string;
  group: string;
  material: string;
  mode: PrimitiveMode;
  /** For each corner, its number among the positions and, unless that list is empty, the UVs and the normals. */
  corners: [Growing<Uint32Array>, Growing<Uint32Array>, Growing<Uint32Array>];
  /** For each element, its number of corners and its smoothing group; 0 is flat. */
  sizes: Growing<Uint32Array>;
  smoothing: Growing<Uint32Array>;
}

export interface ObjDocument {
  positions: Growing<Float64Array>;
  /** Four numbers for each position up to the last that has a colour. NaN for those that have none. */
  colors: Growing<Float32Array>;
  uvs: Growing<Float32Array>;
  normals: Growing<Float32Array>;
  batches: Batch[];
  libraries: Set<string>;
}

export function parseObj(scanner: WordScanner, context: ReadContext): ObjDocument {
  return new Parser(scanner, context).parse();
}

class Parser {
  readonly #document: ObjDocument = {
    positions: new Growing(Float64Array),
    colors: new Growing(Float32Array),
    uvs: new Growing(Float32Array),
    normals: new Growing(Float32Array),
    batches: [],
    libraries: new Set(),
  };
  readonly #batches = new Map<string, Batch>();
  /** A number for each name, so that a long one is not copied into every key. */
  readonly #numbers = new Map<string, number>();
  /** The batches of the names in force, by mode and streams, so that a face needs no key of text. */
  #current: (Batch | undefined)[] = [];
  readonly #names = { object: "", group: "", material: "" };
  #smoothing = 0;
  #lists = 0;
  /** The element being read: three numbers a corner, -1 where one is left out. */
  readonly #element: number[] = [];
  /** For each list, the highest number that an element has named, and where. Some files name a vertex before it comes. */
  readonly #highest = LIST_NAMES.map(() => ({ number: -1, at: 0 }));

  constructor(private readonly scanner: WordScanner, private readonly context: ReadContext) {}

  parse(): ObjDocument {
    const { scanner } = this, { uvs, normals, libraries } = this.#document;
    for (; scanner.findWord(); scanner.skipLine()) {
      const keyword = scanner.word();
      if (keyword === "v") this.#vertex();
      else if (keyword === "f" || keyword === "fo") this.#readElement("triangles");
      else if (keyword === "vt") {
        uvs.push(scanner.number());
        uvs.push(scanner.hasWord() ? scanner.number() : 0);
      } else if (keyword === "vn") { for (let k = 0; k < 3; k++) normals.push(scanner.number()); }
      else if (keyword === "l") this.#readElement("lines");
      else if (keyword === "p") this.#readElement("points");
      else if (keyword === "s") this.#smoothing = smoothingGroup(scanner.word());
      else if (keyword === "o") this.#rename({ object: scanner.rest(), group: "" });
      else if (keyword === "g") this.#rename({ group: scanner.rest() });
      else if (keyword === "usemtl") this.#rename({ material: scanner.rest() });
      else if (keyword === "mtllib") libraries.add(scanner.rest());
      else this.#skip(keyword);
    }
    this.#highest.forEach(({ number, at }, list) => {
      const count = this.#countOf(list);
      if (number < count) return;
      throw scanner.error("malformed", `it names ${LIST_NAMES[list]} ${number + 1}, but the file has ${count}`, at);
    });
    return this.#document;
  }

  #skip(keyword: string): void {
    const { scanner } = this;
    if (!/^[a-z]\w*$/i.test(keyword)) {
      throw scanner.error("malformed", `expected a keyword, but found ${quote(keyword)}`);
    }
    if (FREE_FORM.has(keyword)) {
      this.context.warn(
        "lost-primitive",
        `free-form curves and surfaces of ${this.#where} are missing; export polygons`,
      );
    }
    // Word by word, since the statement may go on after a backslash.
    while (scanner.word());
  }

  get #where(): string {
    return quote(this.#names.group || this.#names.object);
  }

  #rename(names: Partial<Pick<Batch, "object" | "group" | "material">>): void {
    Object.assign(this.#names, names);
    this.#current = [];
  }

  #countOf(list: number): number {
    const { positions, uvs, normals } = this.#document;
    return list === 0 ? positions.length / 3 : list === 1 ? uvs.length / 2 : normals.length / 3;
  }

  #vertex(): void {
    const { scanner } = this, { positions, colors } = this.#document;
    for (let k = 0; k < 3; k++) {
      const value = scanner.number();
      if (!fitsFloat32(value)) throw scanner.error("malformed", "a position is not a finite number");
      positions.push(value);
    }
    if (!scanner.hasWord()) return;
    // A lone fourth number is a weight, which only rational curves use.
    const red = scanner.number();
    if (!scanner.hasWord()) return;
    while (colors.length < (positions.length / 3 - 1) * 4) colors.push(NaN);
    colors.push(red);
    for (let k = 1; k < 3; k++) colors.push(scanner.number());
    colors.push(scanner.hasWord() ? scanner.number() : NaN);
  }

  #readElement(mode: PrimitiveMode): void {
    const { scanner } = this, element = this.#element;
    let size = 0, streams = 0b11;
    for (; scanner.hasWord(); size++) {
      const start = scanner.at;
      for (let list = 0; list < 3; list++) {
        const isGiven = list === 0 || (scanner.bytes[scanner.at] === SLASH && ++scanner.at > 0);
        const number = element[size * 3 + list] = isGiven ? this.#reference(list, start) : -1;
        if (number < 0 && list > 0) streams &= ~list;
      }
      if (element[size * 3] < 0 || !scanner.endsWord()) throw scanner.unexpected("a corner such as 1 or 1/2/3", start);
    }
    if (size < FEWEST_CORNERS[mode]) {
      // At the very end, it is where the file was cut.
      if (scanner.at >= scanner.bytes.length) throw scanner.unexpected(`${FEWEST_CORNERS[mode]} corners`);
      return this.context.warn(
        "lost-primitive",
        `skipped an element of ${this.#where} that has too few corners to draw`,
      );
    }
    const batch = this.#current[FEWEST_CORNERS[mode] * 4 + streams] ??= this.#batchFor(mode, streams);
    for (let list = 0; list < 3; list++) {
      if (list > 0 && !(streams & list)) continue;
      for (let corner = 0; corner < size; corner++) batch.corners[list].push(element[corner * 3 + list]);
    }
    batch.sizes.push(size);
    batch.smoothing.push(this.#smoothing);
  }

  /** A number in one of the lists, from 0, or -1 if it is left out. Exporters write 0 for a stream that they lack. */
  #reference(list: number, start: number): number {
    const written = this.scanner.integer();
    if (!written) return -1;
    const number = written > 0 ? written - 1 : this.#countOf(list) + written;
    if (number < 0) throw this.scanner.error("malformed", `${LIST_NAMES[list]} ${written} lies before the first`);
    const highest = this.#highest[list];
    if (number > highest.number) {
      highest.number = number;
      highest.at = start;
    }
    return number;
  }

  #batchFor(mode: PrimitiveMode, streams: number): Batch {
    const { object, group, material } = this.#names;
    const numbers = [object, group, material].map((name) => remembered(this.#numbers, name, () => this.#numbers.size));
    const key = `${numbers} ${mode} ${streams}`;
    return remembered(this.#batches, key, () => {
      const list = (): Growing<Uint32Array> => (this.#lists++, new Growing(Uint32Array));
      // With its node and mesh, a batch takes about a node's memory for each of its lists.
      refuseCrowding(this.context.limits, this.#lists * NODE_BYTES, this.scanner.bytes, "groups");
      const batch: Batch = {
        object,
        group,
        material,
        mode,
        corners: [list(), streams & 1 ? list() : NO_CORNERS, streams & 2 ? list() : NO_CORNERS],
        sizes: list(),
        smoothing: list(),
      };
      this.#document.batches.push(batch);
      return batch;
    });
  }
}

function smoothingGroup(word: string): number {
  return word === "on" ? 1 : Number(word) >>> 0;
}
