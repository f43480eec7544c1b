import { release } from "../../core/internal.ts";
import { type Attribute, fullScale, type NumberArray } from "../../core/mod.ts";

/** Vertices sorted into classes of equal ones, numbered in order of first appearance. */
export interface Classes {
  /** For each vertex, its class. */
  classOf: Uint32Array;
  /** For each class, its first vertex. */
  firsts: Uint32Array;
}

const NEGATIVE_ZERO = 1 << 31;
// Vertices are hashed this many at a time, so that the hashes stay in the cache and take no fresh memory.
const BLOCK = 4096;

/** Finds the vertices that store the same numbers in every stream. */
export function classify(streams: Attribute[]): Classes {
  return classesOf(twinsOf(streams).twins);
}

/** Like `classify`, but undefined when all vertices differ, which takes less time. */
export function classifyRepeats(streams: Attribute[]): Classes | undefined {
  const { twins, repeats, table } = twinsOf(streams);
  release(table);
  return repeats ? classesOf(twins) : undefined;
}

/** For each vertex that repeats an earlier one, that one's number plus 1. */
function twinsOf(streams: Attribute[]): { twins: Uint32Array; repeats: number; table: Int32Array } {
  const count = streams[0].array.length / streams[0].size, words = streams.map(({ array }) => wordsOf(array));
  const table = new Int32Array(tableSizeFor(count)), twins = new Uint32Array(count);
  let hashes = new Int32Array(Math.min(BLOCK, count)), repeats = 0;
  for (let first = 0; first < count; first += BLOCK) {
    if (count - first < hashes.length) hashes = hashes.subarray(0, count - first);
    hashes.fill(0);
    for (const stream of words) stirStream(hashes, stream, stream.length / count | 0, first);
    repeats += enter(table, hashes, first, streams, twins);
  }
  return { twins, repeats, table };
}

/** Puts a block of vertices into an open-addressed table. Returns how many found their twin there. */
function enter(table: Int32Array, hashes: Int32Array, first: number, streams: Attribute[], twins: Uint32Array): number {
  const mask = table.length - 1;
  let repeats = 0;
  for (let at = 0; at < hashes.length; at++) {
    // An entry is a vertex's number plus 1 under the hash's spare bits, which rule out most others unseen.
    const vertex = first + at, mark = hashes[at] & ~mask;
    let slot = hashes[at] & mask, entry = table[slot];
    for (;; entry = table[slot = slot + 1 & mask]) {
      // Each block's first is always compared. A call that the engine has not seen would make it compile this twice.
      const suspected = at === 0 || (entry !== 0 && (entry & ~mask) === mark);
      if ((suspected && storeSame(streams, vertex, Math.max(0, (entry & mask) - 1))) || entry === 0) break;
    }
    if (entry === 0) table[slot] = mark | vertex + 1;
    else {
      twins[vertex] = entry & mask;
      repeats++;
    }
  }
  return repeats;
}

/** `twins` becomes `classOf`. */
function classesOf(twins: Uint32Array): Classes {
  const firsts = new Uint32Array(twins.length);
  let classes = 0;
  for (let vertex = 0; vertex < twins.length; vertex++) {
    if (twins[vertex] === 0) firsts[twins[vertex] = classes++] = vertex;
    else twins[vertex] = twins[twins[vertex] - 1];
  }
  return { classOf: twins, firsts: firsts.subarray(0, classes) };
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
  for (const { array } of streams) {
    const words = wordsOf(array);
    stirStream(hashes, words, words.length / count | 0, 0);
  }
  return hashes;
}

/** A function with nothing after its loop, which the engine therefore compiles only once for all streams. */
function stirStream(hashes: Int32Array, words: NumberArray, width: number, first: number): void {
  for (let vertex = 0, at = first * width; vertex < hashes.length; vertex++) {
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
