// Every block of the specification, and those that real files add, reaches the GLB or the diagnostics.
import assert from "node:assert/strict";
import { concatBytes } from "../../../../core/io/mod.ts";
import { FILE, type Layout } from "../../../../plugins/formats/pod/file/layout.ts";
import { quadrantsPng } from "../../../support/scenes.ts";
import { converted, expectedOutcome, outcomeOf } from "../_shared/outcome.ts";
import { CORNERS, group, leaf, redThenBluePvr } from "./blocks.ts";

/** By a block's id, or by a data block's and that of its part, its contents. */
type Values = Record<string, ArrayBufferView | undefined>;

const i = (...values: number[]) => Int32Array.from(values);
const f = (...values: number[]) => Float32Array.from(values);
const s = (value: string) => new TextEncoder().encode(`${value}\0`);
const range = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, at) => first + at);
const thrice = (...values: number[]) => f(...values, ...values, ...values);
const shifted = (x: number) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, 0, 0, 1];
const stream = (id: number, type: number, size: number, data: ArrayBufferView): Values => ({
  [`${id}/9000`]: i(type),
  [`${id}/9001`]: i(size),
  [`${id}/9003`]: data,
});

const BASE: Values = {
  ...{
    1000: s("AB.POD.2.0"),
    2006: i(1),
    2009: i(2),
    3000: s("paint"),
    3005: f(1, 1, 1),
    3006: f(0.25),
    4000: s("a.png"),
  },
  ...{
    5000: i(0),
    5001: s("shape"),
    5002: i(0),
    5003: i(-1),
    6000: i(3),
    6001: i(1),
    7002: i(1),
    7006: f(1),
    8001: f(1),
  },
  ...stream(6003, 3, 1, Uint16Array.of(0, 1, 2)),
  ...stream(6006, 1, 3, CORNERS),
  ...stream(6007, 1, 3, thrice(0, 0, 1)),
  ...stream(6010, 1, 2, f(0, 0, 1, 0, 0, 1)),
};

function fileOf(values: Values) {
  const leaves = (ids: number[], within = "") =>
    ids.flatMap((id) => values[within + id] ? [leaf(id, values[within + id]!)] : []);
  const record = (id: number, ...blocks: Uint8Array[]) => id in values ? [] : [group(id, ...blocks)];
  const streams = [6003, ...range(6006, 6013)].map((id) => group(id, ...leaves(range(9000, 9003), `${id}/`)));
  const plain = (index: number, ...place: number[]) => group(2013, leaf(5000, i(index)), leaf(5007, f(...place)));
  const scene = record(
    1001,
    ...leaves([...range(2000, 2009), ...range(2016, 2019)]),
    ...record(2010, ...leaves(range(8000, 8004))),
    ...record(2011, ...leaves(range(7000, 7007))),
    ...record(2012, ...leaves([6000, 6001, 6002, 6004, 6005, ...range(6014, 6021)]), ...streams),
    ...record(2013, ...leaves(range(5000, 5017))),
    ...[plain(0, 0, 1, 3), plain(0, 1, 0, 4), plain(-1, 2, 2, 2)],
    ...record(2014, ...leaves([4000])),
    ...record(2015, ...leaves(range(3000, 3041))),
  );
  return concatBytes([...leaves([1000, 1002, 1003]), ...scene]);
}

const SPOT = { 7002: i(2) };
const MOVING = { 5012: i(1), 5007: f(0, 0, 0, 1, 0, 0) };
const BLENDED = { 3026: i(1), 3018: i(0x302), 3020: i(0x303) };
const TANGENTS = stream(6008, 1, 3, thrice(1, 0, 0));
const TWO_FACES = { 6001: i(2), "6003/9003": Uint16Array.of(0, 1, 2, 2, 1, 0) };
const SKINNED = {
  ...{ ...TWO_FACES, 6015: i(3, 0, 0, 3), 6016: i(2, 2), 6017: i(0, 1), 6018: i(2), 6019: i(2) },
  ...stream(6012, 10, 2, Uint8Array.of(0, 1, 0, 1, 0, 1)),
  ...stream(6013, 1, 2, thrice(0.75, 0.25)),
};
const INTERLEAVED = {
  6014: f(...CORNERS, ...thrice(0, 0, 1)),
  "6006/9003": i(0),
  "6007/9003": i(36),
  "6010/9003": i(0),
};
const ALPHA_ONLY = "it sets the alpha left in the frame buffer, which is not displayed";
const CONSTANT_ONLY = "only a constant factor uses it, and such a blend function is named";

/** The block or blocks, the other value, what that must lead to, and the blocks that it needs beside it. */
const TABLE: [
  blocks: number | number[] | string,
  value: ArrayBufferView | undefined,
  outcome: string,
  beside?: Values,
][] = [
  [1000, s("AB.POD.3.0"), "refused"],
  [1001, undefined, "refused"],
  [1002, s("bFlipTextureV=1"), "shown"],
  [1003, s("Exporter 9"), "it names the program that wrote the file, and each writer names itself"],
  [2000, f(0.5, 0, 0), "shown"],
  [2001, f(0.5, 0, 0), "shown"],
  [[2002, 2003, 2004, 2005, 2006, 2007, 2008, 6002], i(9), "refused"],
  [2009, i(1), "shown", MOVING],
  [[2010, 2011, 2014, 2015], undefined, "shown"],
  [2012, undefined, "refused"],
  [2013, undefined, "shown"],
  [2016, i(1), "shown"],
  [2017, i(10), "shown", MOVING],
  [2018, s("note"), "shown"],
  [2019, f(0.5), "shown"],

  [3000, s("other"), "shown"],
  [[3001, 3010, 3011, 3012, 3013, 3014, 3015, 3040, 3041], i(0), "shown"],
  [[3009, 3016, 3017], i(0), "named"],
  [3002, f(0.5), "shown"],
  [3003, f(1, 0, 0), "glTF has no ambient light for it to answer; formats with Phong terms keep it"],
  [3004, f(1, 0, 0), "shown"],
  [3005, f(0, 0, 0), "shown"],
  [3006, f(1), "shown"],
  [3007, s("fx.pfx"), "shown", { 3008: s("Painted") }],
  [3008, s("Painted"), "shown", { 3007: s("fx.pfx") }],
  [3018, i(1), "named", BLENDED],
  [3019, i(0), ALPHA_ONLY, BLENDED],
  [3020, i(1), "shown", { ...BLENDED, 3004: f(0.5, 0, 0) }],
  [3021, i(1), ALPHA_ONLY, BLENDED],
  [3022, i(0x800a), "named", BLENDED],
  [3023, i(0x800a), ALPHA_ONLY, BLENDED],
  [3024, f(1, 0, 0, 1), CONSTANT_ONLY, BLENDED],
  [3025, f(1, 0, 0, 1), CONSTANT_ONLY, BLENDED],
  [3026, i(0), "shown", BLENDED],
  [3027, s("note"), "shown"],
  [[3028, 3029, 3032, 3036], f(0.5), "shown"],
  [3030, f(1.25), "shown"],
  [[3031, 3033, 3034, 3037, 3039], f(0.5), "named"],
  [3035, f(1, 0, 0), "named"],
  [3038, f(2700), "shown", { 3036: f(1) }],
  [4000, s("b.pvr"), "shown", { 3001: i(0) }],

  [5000, i(-1), "shown"],
  [5001, s("other"), "shown"],
  [5002, i(-1), "shown"],
  [5003, i(3), "shown"],
  [[5004, 5006, 5007], f(1, 2, 3), "shown"],
  [[5005, 5008], f(0.6, 0, 0, 0.8), "shown"],
  [5009, f(1, 2, 3, 0, 0, 0, 0), "shown"],
  [5009, f(1, 1, 1, 0, 1, 0, 2), "no reader applies a scale's stretch, and exporters leave junk there"],
  [[5010, 5011], f(...shifted(1)), "shown"],
  [5012, i(0), "shown", MOVING],
  [5013, i(3, 0), "shown", MOVING],
  [5014, i(4, 0), "shown", { 5012: i(2), 5008: f(0, 0, 0, 1, 0.6, 0, 0, 0.8) }],
  [5015, i(7, 0), "shown", { 5012: i(4), 5009: f(1, 1, 1, 0, 0, 0, 0, 2, 2, 2, 0, 0, 0, 0) }],
  [5016, i(16, 0), "shown", { 5012: i(8), 5011: f(...shifted(0), ...shifted(1)) }],
  [5017, Uint8Array.of(1, 0, 2), "named"],

  [6000, i(4), "refused"],
  [6001, i(1), "shown", TWO_FACES],
  ["6003/9003", Uint16Array.of(0, 2, 1), "shown"],
  [6004, i(2, 1), "shown", { 6001: i(3), 6004: i(1, 2), 6005: i(2), "6003/9003": Uint16Array.of(0, 1, 2, 0, 2, 1, 0) }],
  [6005, i(1), "shown", { ...TWO_FACES, 6004: i(2) }],
  ["6006/9003", f(0, 0, 0, 2, 0, 0, 0, 1, 0), "shown"],
  ["6007/9003", thrice(0, 1, 0), "shown"],
  ["6008/9003", thrice(0, 1, 0), "shown", TANGENTS],
  ["6009/9003", thrice(0, -1, 0), "shown", { ...TANGENTS, ...stream(6009, 1, 3, thrice(0, 1, 0)) }],
  ["6010/9003", thrice(0.5, 0.5), "shown"],
  ["6010/9003", thrice(0, 0, 7), "named", stream(6010, 1, 3, thrice(0, 0, 0))],
  ["6011/9003", thrice(0, 1, 0), "shown", stream(6011, 1, 3, thrice(1, 0, 0))],
  ["6012/9003", Uint8Array.of(1, 0, 0, 1, 0, 1), "shown", SKINNED],
  ["6013/9003", thrice(0.5, 0.5), "shown", SKINNED],
  [6014, f(...CORNERS, ...thrice(0, 1, 0)), "shown", INTERLEAVED],
  [6015, i(3, 1, 0, 3), "shown", SKINNED],
  [6016, i(2, 1), "refused", SKINNED],
  [6017, i(0, 2), "shown", SKINNED],
  [6018, i(3), "refused", SKINNED],
  [6019, i(1), "shown", SKINNED],
  [6020, f(...shifted(1)), "shown", stream(6006, 11, 3, Int16Array.from(CORNERS))],
  [6021, i(1), "no SDK reads it, and the exporter always writes 0"],

  [7000, i(3), "shown"],
  [7001, f(1, 0, 0), "shown"],
  [7002, i(2), "shown"],
  [[7003, 7004, 7005, 7006], f(0.5), "shown", SPOT],
  [7007, f(8), "shown", SPOT],
  [8000, i(3), "shown"],
  [[8001, 8002, 8003], f(0.5), "shown"],
  [8004, f(0.5, 1), "shown"],
  ["6010/9000", i(9), "shown"],
  ["6010/9001", i(1), "shown"],
  ["6010/9002", i(12), "shown", { "6010/9003": CORNERS }],
];

const FILES = new Map([
  ["a.png", quadrantsPng()],
  ["b.pvr", redThenBluePvr(true)],
  ["fx.pfx", s("[TEXTURES]\nFILE base a.png\n[/TEXTURES]\n[EFFECT]\nNAME Painted\nTEXTURE 0 base\n[/EFFECT]\n")],
]);

Deno.test("a change to any block is shown in the GLB, named or refused, unless it means nothing", async () => {
  const convert = (values: Values) => converted(fileOf({ ...BASE, ...values }), FILES, "pod");
  const [plain, wrong] = [await convert({}), [] as string[]];
  for (const [blocks, value, outcome, beside] of TABLE) {
    const before = beside ? await convert(beside) : plain;
    for (const block of [blocks].flat()) {
      const found = await outcomeOf(before, convert({ ...beside, [block]: value }));
      if (found !== expectedOutcome(outcome)) wrong.push(`${block} is ${found}`);
    }
  }
  assert.deepEqual(wrong, []);
});

Deno.test("the table has every id of the specification and of the parser", () => {
  const idsIn = (layout: Layout): number[] =>
    Object.values(layout).flatMap((field) => [field.id, ..."layout" in field ? idsIn(field.layout) : []]);
  const specified = [[1000, 1003], [2000, 2018], [3000, 3027], [4000, 4000], [5000, 5017], [6000, 6020], [7000, 7007], [
    8000,
    8004,
  ], [9000, 9003]];
  const listed = new Set(TABLE.flatMap(([blocks]) => `${blocks}`.split(/[/,]/).map(Number)));
  const ids = [...specified.flatMap(([first, last]) => range(first, last)), ...idsIn(FILE)];
  assert.deepEqual(ids.filter((id) => !listed.has(id)), []);
});
