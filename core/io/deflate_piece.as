// Deflates one piece of a longer stream (RFC 1951): lazy matching on hash chains, and a Huffman code for each block.
// Pieces end on a byte, so that they can be joined.

// As in deflate_piece.ts and deflate.ts.
const WINDOW = 1 << 15, PIECE_BYTES = 1 << 21;
const SHORTEST_MATCH = 3, LONGEST_MATCH = 258;
/** How many earlier places are tried. Where matches are long, searches are few, and so can afford to go deep. */
const LEAST_DEPTH = 6, MOST_DEPTH = 256, SAMPLE_TOKENS = 256;
/** The length that ends a search. */
const GOOD_ENOUGH = 128;
const BLOCK_TOKENS = 3 << 13;
const LONG_HASH_BITS = 17, SHORT_HASH_BITS = 16;

// The three alphabets share their tables: literals and lengths, distances, and the code lengths of those two.
const END_OF_BLOCK = 256, DISTANCES = 288, CODE_LENGTHS = 320, SYMBOLS = 340;
const CODE_LENGTH_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);

/** The bytes that came before the piece, and then the piece. Words are read a little beyond its end. */
export const INPUT: usize = 1 << 16;
export const OUTPUT: usize = INPUT + WINDOW + PIECE_BYTES + 1024;
const LONG_HEADS: usize = OUTPUT + PIECE_BYTES + (1 << 18);
const SHORT_HEADS: usize = LONG_HEADS + (4 << LONG_HASH_BITS);
/** For each place in the window, the one before it with the same long hash. */
const EARLIER: usize = SHORT_HEADS + (4 << SHORT_HASH_BITS);
/** A byte, or a match as its distance above its length. */
const TOKENS: usize = EARLIER + 4 * WINDOW;
const COUNTS: usize = TOKENS + 4 * (BLOCK_TOKENS + LONGEST_MATCH);
const LENGTHS: usize = COUNTS + 4 * SYMBOLS;
const CODES: usize = LENGTHS + 4 * SYMBOLS;
const LEAVES: usize = CODES + 4 * SYMBOLS;
const WEIGHTS: usize = LEAVES + 4 * SYMBOLS;
const PARENTS: usize = WEIGHTS + 8 * SYMBOLS;
const RUNS: usize = PARENTS + 8 * SYMBOLS;
const MEMORY_END: usize = RUNS + 4 * SYMBOLS;
memory.grow(i32(MEMORY_END >> 16) + 1 - memory.size());

@inline function get(table: usize, at: i32): i32 {
  return load<i32>(table + (at << 2));
}

@inline function set(table: usize, at: i32, value: i32): void {
  store<i32>(table + (at << 2), value);
}

@inline function count(symbol: i32): void {
  set(COUNTS, symbol, get(COUNTS, symbol) + 1);
}

// Matching. Places are addresses, so the 0 of an empty table lies outside every window.

@inline function longHash(at: i32): i32 {
  return load<u32>(at) * 0x1e35a7bd >> 32 - LONG_HASH_BITS;
}

@inline function shortHash(at: i32): i32 {
  return (load<u32>(at) << 8) * 0x1e35a7bd >> 32 - SHORT_HASH_BITS;
}

@inline function remember(at: i32): void {
  const hash = longHash(at);
  set(EARLIER, at & WINDOW - 1, get(LONG_HEADS, hash));
  set(LONG_HEADS, hash, at);
  set(SHORT_HEADS, shortHash(at), at);
}

/** Remembers `at`, and gives the token of its longest match, or 0 if none is longer than `beaten`. */
@inline function matchAt(at: i32, end: i32, beaten: i32, depth: i32): i32 {
  const word = load<u32>(at), oldest = at - WINDOW, most = min(LONGEST_MATCH, end - at);
  const recent = get(SHORT_HEADS, shortHash(at));
  let other = get(LONG_HEADS, longHash(at));
  remember(at);
  if (most <= max(beaten, SHORTEST_MATCH)) return 0;
  let token = 0;
  if (beaten < SHORTEST_MATCH && (load<u32>(recent) ^ word) << 8 == 0 && recent > oldest) {
    token = at - recent << 16 | SHORTEST_MATCH;
  }
  for (let best = max(beaten, SHORTEST_MATCH); other > oldest && depth > 0; depth--) {
    if (load<u32>(other + best - 3) == load<u32>(at + best - 3) && load<u32>(other) == word) {
      let length = 4, difference: u64 = 0;
      while (length < most && (difference = load<u64>(other + length) ^ load<u64>(at + length)) == 0) length += 8;
      length = min(most, length + (difference ? i32(ctz(difference)) >> 3 : 0));
      if (length > best) token = at - other << 16 | (best = length);
      if (length >= min(most, GOOD_ENOUGH)) break;
    }
    other = get(EARLIER, other & WINDOW - 1);
  }
  return token;
}

@inline function lengthOf(token: i32): i32 {
  return token & 0xffff;
}

/** Whether a match is worth a literal before it. A byte more is worth about four bits of distance. */
@inline function isBetter(later: i32, token: i32): bool {
  return 4 * (lengthOf(later) - lengthOf(token)) + clz(later) - clz(token) > 3;
}

@inline function extraLengthBits(length: i32): i32 {
  return length == LONGEST_MATCH ? 0 : 29 - clz(length - SHORTEST_MATCH | 4);
}

@inline function lengthSymbol(length: i32): i32 {
  const extra = extraLengthBits(length);
  return length == LONGEST_MATCH ? 285 : 257 + 4 * extra + (length - SHORTEST_MATCH >> extra);
}

@inline function extraDistanceBits(distance: i32): i32 {
  return 30 - clz(distance - 1 | 2);
}

@inline function distanceSymbol(distance: i32): i32 {
  const extra = extraDistanceBits(distance);
  return DISTANCES + 2 * extra + (distance - 1 >> extra);
}

/** Fills the tokens of a block from `at` on, and returns where it ends. */
function tokenize(at: i32, end: i32): i32 {
  let tokens = 0, depth = LEAST_DEPTH;
  for (let sampleStart = at, sampleEnd = SAMPLE_TOKENS; at < end && tokens < BLOCK_TOKENS;) {
    if (tokens >= sampleEnd) {
      const bytesPerToken = (at - sampleStart) / SAMPLE_TOKENS;
      depth = min(MOST_DEPTH, max(LEAST_DEPTH, 2 * bytesPerToken * bytesPerToken));
      sampleStart = at;
      sampleEnd += SAMPLE_TOKENS;
    }
    let token = matchAt(at, end, 0, depth), unseen = at + 1;
    while (token && lengthOf(token) < GOOD_ENOUGH && tokens < BLOCK_TOKENS) {
      const later = matchAt(unseen++, end, lengthOf(token) - 1, depth >> 1);
      if (!later || !isBetter(later, token)) break;
      count(load<u8>(at));
      set(TOKENS, tokens++, load<u8>(at++));
      token = later;
    }
    if (token) {
      count(lengthSymbol(lengthOf(token)));
      count(distanceSymbol(token >>> 16));
      for (at += lengthOf(token); unseen < at; unseen++) remember(unseen);
    } else count(token = load<u8>(at++));
    set(TOKENS, tokens++, token);
  }
  set(TOKENS, tokens, END_OF_BLOCK);
  count(END_OF_BLOCK);
  return at;
}

// Huffman codes.

/** Gives lengths and codes to the symbols from `first` up to `end`. */
function makeCode(first: i32, end: i32, longest: i32): void {
  let leaves = 0;
  for (let symbol = end - 1; symbol >= first; symbol--) {
    set(LENGTHS, symbol, 0);
    // Inflaters refuse a code of fewer than two symbols.
    if (get(COUNTS, symbol) == 0 && symbol - first + leaves >= 2) continue;
    const leaf = get(COUNTS, symbol) << 9 | symbol;
    let at = leaves++;
    for (; at > 0 && get(LEAVES, at - 1) > leaf; at--) set(LEAVES, at, get(LEAVES, at - 1));
    set(LEAVES, at, leaf);
  }
  for (let least = 1; growTree(leaves, least) > longest;) least *= 2;
  for (let length = 1, code = 0; length <= longest; length++, code <<= 1) {
    for (let symbol = first; symbol < end; symbol++) {
      if (get(LENGTHS, symbol) != length) continue;
      let reversed = 0;
      for (let bit = 0; bit < length; bit++) reversed = reversed << 1 | code >> bit & 1;
      set(CODES, symbol, reversed);
      code++;
    }
  }
}

/** Sets the lengths of the sorted leaves, and returns the longest. Raising the `least` weight flattens the tree. */
function growTree(leaves: i32, least: i32): i32 {
  const root = 2 * leaves - 2;
  for (let leaf = 0; leaf < leaves; leaf++) set(WEIGHTS, leaf, max(least, get(LEAVES, leaf) >> 9));
  for (let made = leaves, leaf = 0, branch = leaves; made <= root; made++) {
    let weight = 0;
    for (let side = 0; side < 2; side++) {
      const takesLeaf = leaf < leaves && (branch == made || get(WEIGHTS, leaf) <= get(WEIGHTS, branch));
      const child = takesLeaf ? leaf++ : branch++;
      weight += get(WEIGHTS, child);
      set(PARENTS, child, made);
    }
    set(WEIGHTS, made, weight);
  }
  const DEPTHS = WEIGHTS;
  set(DEPTHS, root, 0);
  for (let node = root - 1; node >= 0; node--) set(DEPTHS, node, get(DEPTHS, get(PARENTS, node)) + 1);
  for (let leaf = 0; leaf < leaves; leaf++) set(LENGTHS, get(LEAVES, leaf) & 511, get(DEPTHS, leaf));
  return get(DEPTHS, 0);
}

// Writing.

let output: usize = 0, bits: u64 = 0, bitCount = 0;

@inline function put(value: i32, width: i32): void {
  bits |= u64(value & (1 << width) - 1) << bitCount;
  bitCount += width;
}

@inline function putSymbol(symbol: i32): void {
  put(get(CODES, symbol), get(LENGTHS, symbol));
}

/** Makes room for 56 bits. */
@inline function flush(): void {
  store<u64>(output, bits);
  output += bitCount >> 3;
  bits >>= bitCount & ~7;
  bitCount &= 7;
}

/** Lists code lengths as symbols below their extra bits, after `runs` others, and returns how many there are then. */
function listRuns(first: i32, end: i32, runs: i32): i32 {
  for (let at = first; at < end;) {
    const length = get(LENGTHS, at);
    let same = 1;
    const stop = min(end, at + (length ? 6 : 138));
    while (at + same < stop && get(LENGTHS, at + same) == length) same++;
    if (same < 3 || (length && (at == first || get(LENGTHS, at - 1) != length))) same = 1;
    const symbol = same == 1 ? length : length ? 16 : same < 11 ? 17 : 18;
    set(RUNS, runs++, same - (symbol == 18 ? 11 : 3) << 8 | symbol);
    count(CODE_LENGTHS + symbol);
    at += same;
  }
  return runs;
}

function putCodes(): void {
  makeCode(0, 286, 15);
  makeCode(DISTANCES, DISTANCES + 30, 15);
  let literals = 286, distances = 30, codeLengths = 19;
  while (get(LENGTHS, literals - 1) == 0) literals--;
  while (get(LENGTHS, DISTANCES + distances - 1) == 0) distances--;
  const runs = listRuns(DISTANCES, DISTANCES + distances, listRuns(0, literals, 0));
  makeCode(CODE_LENGTHS, CODE_LENGTHS + 19, 7);
  while (get(LENGTHS, CODE_LENGTHS + load<u8>(CODE_LENGTH_ORDER + codeLengths - 1)) == 0) codeLengths--;
  put(literals - 257, 5);
  put(distances - 1, 5);
  put(codeLengths - 4, 4);
  for (let at = 0; at < codeLengths; at++) {
    put(get(LENGTHS, CODE_LENGTHS + load<u8>(CODE_LENGTH_ORDER + at)), 3);
    flush();
  }
  for (let at = 0; at < runs; at++) {
    const symbol = get(RUNS, at) & 255;
    putSymbol(CODE_LENGTHS + symbol);
    put(get(RUNS, at) >> 8, symbol < 16 ? 0 : symbol == 18 ? 7 : symbol - 14);
    flush();
  }
}

function putTokens(): void {
  for (let at = 0, token = 0; token != END_OF_BLOCK; at++) {
    token = get(TOKENS, at);
    const length = lengthOf(token), distance = token >>> 16;
    if (distance) {
      putSymbol(lengthSymbol(length));
      put(length - SHORTEST_MATCH, extraLengthBits(length));
      putSymbol(distanceSymbol(distance));
      put(distance - 1, extraDistanceBits(distance));
    } else putSymbol(token);
    flush();
  }
}

/** Writes up to 65,535 bytes as they are, in a block that ends on a byte. */
function putStored(start: i32, length: i32, isFinal: bool): void {
  put(i32(isFinal), 3);
  put(0, -bitCount & 7);
  put(length, 16);
  put(~length, 16);
  flush();
  memory.copy(output, start, length);
  output += length;
}

/** Deflates the `length` bytes that follow `before` others in the input, and returns the size of the output. */
export function deflate(before: i32, length: i32, isLast: bool): i32 {
  const first = i32(INPUT) + before, end = first + length;
  // Nothing of an earlier piece may show, or the bytes would depend on which thread took which.
  memory.fill(LONG_HEADS, 0, EARLIER - LONG_HEADS);
  store<u64>(end, 0);
  output = OUTPUT;
  for (let at = i32(INPUT); at < first; at++) remember(at);
  for (let start = first; start < end;) {
    memory.fill(COUNTS, 0, 4 * SYMBOLS);
    const stop = tokenize(start, end), outputBefore = output, bitsBefore = bits, bitCountBefore = bitCount;
    put(4, 3);
    putCodes();
    putTokens();
    if (i32(output - outputBefore) > stop - start && stop - start <= 0xffff) {
      output = outputBefore;
      bits = bitsBefore;
      bitCount = bitCountBefore;
      putStored(start, stop - start, false);
    }
    start = stop;
  }
  putStored(end, 0, isLast);
  return i32(output - OUTPUT);
}

/** The two sums of Adler-32 over the same bytes, both counted from 0. */
export function sums(before: i32, length: i32): i32 {
  let low: u64 = 0, high: u64 = 0;
  for (let at = INPUT + before, end = at + length; at < end; at++) high += low += load<u8>(at);
  return i32(high % 65521 << 16 | low % 65521);
}
