export type Random = (below: number) => number;

/** Whole numbers below a bound, from a splitmix32 sequence. */
export function seededRandom(seed: number): Random {
  let state = Math.imul(seed + 1, 0x2c1b3c6d);
  return (below) => {
    let mixed = state = (state + 0x9e3779b9) | 0;
    mixed = Math.imul(mixed ^ mixed >>> 16, 0x21f0aaad);
    mixed = Math.imul(mixed ^ mixed >>> 15, 0x735a2d97);
    return ((mixed ^ mixed >>> 15) >>> 0) % Math.max(1, below);
  };
}

// Edges of counts and offsets, then the bits of NaN, infinity, the largest float and the smallest.
const WORDS = [
  0,
  1,
  2,
  3,
  127,
  128,
  254,
  255,
  256,
  0x7fff,
  0xfffe,
  0xffff,
  0x7fffffff,
  0x80000000,
  0xfffffffe,
  0xffffffff,
]
  .concat([0x7fc00000, 0x7f800000, 0xff800000, 0x7f7fffff, 0x00800000]);
const TOKENS = [
  "0",
  "-1",
  "1",
  "2",
  "0.5",
  "255",
  "65536",
  "4294967295",
  "1e38",
  "1e999",
  "1e-40",
  "null",
  '""',
  "{}",
  "[]",
  "",
]
  .concat(["__proto__", "constructor", "true", "1,5"]);

const splice = (bytes: Uint8Array, at: number, removed: number, added: Uint8Array): Uint8Array => {
  const tail = bytes.subarray(at + removed);
  const result = new Uint8Array(at + added.length + tail.length);
  result.set(bytes.subarray(0, at));
  result.set(added, at);
  result.set(tail, at + added.length);
  return result;
};

function tokenAt(bytes: Uint8Array, at: number): [start: number, end: number] {
  const inToken = (place: number) =>
    place >= 0 && place < bytes.length && /[\w.$%#-]/.test(String.fromCharCode(bytes[place]));
  while (at < bytes.length && !inToken(at)) at++;
  let [start, end] = [at, at];
  while (inToken(start - 1)) start--;
  while (inToken(end)) end++;
  return [start, end];
}

type Mutation = (bytes: Uint8Array, at: number, random: Random) => Uint8Array;

const IN_PLACE: Mutation[] = [
  (bytes, at, random) => splice(bytes, at, 1, Uint8Array.of(bytes[at] ^ 1 << random(8))),
  (bytes, at, random) => splice(bytes, at, 1, Uint8Array.of(random(256))),
  (bytes, at, random) => splice(bytes, at, 1, Uint8Array.of(bytes[at] + random(5) - 2)),
  (bytes, at, random) => {
    const word = new Uint8Array(Uint32Array.of(WORDS[random(WORDS.length)]).buffer, 0, [1, 2, 4, 4][random(4)]);
    return splice(bytes, at, word.length, word);
  },
];

const RESIZING: Mutation[] = [
  (bytes, at) => bytes.slice(0, at),
  (bytes, at, random) => splice(bytes, at, 1 + random(32), new Uint8Array()),
  (bytes, at, random) => {
    const from = random(bytes.length);
    return splice(bytes, at, 0, bytes.subarray(from, from + 1 + random(96)));
  },
];

// Whole tokens keep the syntax intact, so that the damage reaches the code behind the parser.
const TEXTUAL: Mutation[] = [
  (bytes, at, random) => {
    const [start, end] = tokenAt(bytes, at);
    return splice(bytes, start, end - start, new TextEncoder().encode(TOKENS[random(TOKENS.length)]));
  },
  (bytes, at, random) => {
    const [start, end] = tokenAt(bytes, at);
    return splice(bytes, start, end - start, bytes.subarray(...tokenAt(bytes, random(bytes.length))));
  },
  (bytes, at) => {
    const start = bytes.lastIndexOf(10, at) + 1;
    return splice(bytes, start, Math.max(0, bytes.indexOf(10, start) + 1 - start), new Uint8Array());
  },
];

/** A copy of `seed` with one to four faults. */
export function mutate(seed: Uint8Array, random: Random): Uint8Array {
  const usual = seed.subarray(0, 64).every((byte) => byte >= 9) ? TEXTUAL : IN_PLACE;
  let bytes = seed;
  for (let left = [1, 1, 2, 4][random(4)]; left > 0; left--) {
    const kind = [RESIZING, IN_PLACE][random(7)] ?? usual;
    bytes = kind[random(kind.length)](bytes, random(bytes.length), random);
  }
  return bytes;
}
