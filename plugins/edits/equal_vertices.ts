import { type Attribute, fullScale, type NumberArray } from "../../core/mod.ts";

/** Vertices sorted into classes of equal ones, numbered in order of first appearance. */
export interface Classes {
  /** For each vertex, its class. */
  classOf: Uint32Array;
  /** For each class, its first vertex. */
  firsts: Uint32Array;
}

const NEGATIVE_ZERO = 1 << 31;
const WARM_UP = 64;

/** Finds the vertices that store the same numbers in every stream, with an open-addressed hash table. */
export function classify(streams: Attribute[]): Classes {
  const count = streams[0].array.length / streams[0].size;
  const hashes = hashVertices(streams, count);
  const table = new Int32Array(tableSizeFor(count)), mask = table.length - 1;
  const classOf = new Uint32Array(count), firsts = new Uint32Array(count);
  let classes = 0;
  for (let vertex = 0; vertex < count; vertex++) {
    // An entry is a vertex's number plus 1 under the hash's spare bits, which rule out most others unseen.
    const mark = hashes[vertex] & ~mask;
    let slot = hashes[vertex] & mask, entry = table[slot];
    for (;; entry = table[slot = slot + 1 & mask]) {
      const rival = (entry & mask) - 1;
      // The first few are always compared. A call that the engine has not seen would make it compile the loop twice.
      const suspected = vertex < WARM_UP || (entry !== 0 && (entry & ~mask) === mark);
      if ((suspected && storeSame(streams, vertex, Math.max(0, rival))) || entry === 0) break;
    }
    if (entry === 0) {
      table[slot] = mark | vertex + 1;
      firsts[classes] = vertex;
    }
    classOf[vertex] = entry === 0 ? classes++ : classOf[(entry & mask) - 1];
  }
  return { classOf, firsts: firsts.subarray(0, classes) };
}

/** A power of two that leaves a hash table of `count` entries at least a third empty. */
export function tableSizeFor(count: number): number {
  return 2 ** Math.ceil(Math.log2(1.5 * count + 1));
}

/** Stirs one more word into a hash. */
export function stir(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x9e3779b1);
  return mixed ^ mixed >>> 15;
}

/** One stream at a time, so that each loop reads one array from end to end. */
export function hashVertices(streams: Attribute[], count: number): Int32Array {
  const hashes = new Int32Array(count);
  for (const { array } of streams) stirStream(hashes, wordsOf(array));
  return hashes;
}

/** A function with nothing after its loop, which the engine therefore compiles only once for all streams. */
function stirStream(hashes: Int32Array, words: NumberArray): void {
  const width = words.length / hashes.length | 0;
  for (let vertex = 0, at = 0; vertex < hashes.length; vertex++) {
    let hash = hashes[vertex];
    for (const end = at + width; at < end; at++) hash = stir(hash, words[at] === NEGATIVE_ZERO ? 0 : words[at]);
    hashes[vertex] = stir(hash, 0);
  }
}

function wordsOf(array: NumberArray): NumberArray {
  if (fullScale(array)) return array;
  const floats = array.BYTES_PER_ELEMENT < 4 ? new Float32Array(array) : array;
  return new Int32Array(floats.buffer, floats.byteOffset, floats.byteLength / 4);
}

/** Whether two vertices store the same numbers. A NaN equals a NaN. */
export function storeSame(streams: Attribute[], a: number, b: number): boolean {
  for (let stream = 0; stream < streams.length; stream++) {
    const { array, size } = streams[stream];
    for (let k = 0; k < size; k++) {
      const first = array[a * size + k], second = array[b * size + k];
      if (first !== second && !Object.is(first, second)) return false;
    }
  }
  return true;
}
