import assert from "node:assert/strict";
import * as fc from "fast-check";
import { resizeImage, type ResizeOptions } from "../../../core/image/mod.ts";
import { BLACK, flat, grey, pixelsOf, RED, WHITE } from "./fixtures.ts";

const resizeRow = (row: number[][], width: number, options?: ResizeOptions) => [
  ...resizeImage(pixelsOf([row]), { width, height: 1 }, options).data,
];

Deno.test("colour is averaged in linear light, and data as it is", () => {
  assert.deepEqual(resizeRow([BLACK, WHITE], 1), grey(188));
  assert.deepEqual(resizeRow([BLACK, WHITE], 1, { content: "data" }), grey(128));
});

Deno.test("shrinking weighs pixels by area, and enlarging interpolates", () => {
  assert.deepEqual(resizeRow([grey(0), grey(90), grey(240)], 2, { content: "data" }), [...grey(30), ...grey(190)]);
  assert.deepEqual(
    resizeRow([grey(0), grey(200)], 4, { content: "data" }),
    [0, 50, 150, 200].flatMap((value) => grey(value)),
  );
  const column = resizeImage(pixelsOf([[grey(0)], [grey(90)], [grey(240)]]), { width: 1, height: 2 }, {
    content: "data",
  });
  assert.deepEqual([...column.data], [...grey(30), ...grey(190)]);
});

Deno.test("clear pixels lend no colour, unless all are clear", () => {
  assert.deepEqual(resizeRow([RED, [0, 255, 0, 0]], 1, { transparent: true }), [255, 0, 0, 128]);
  assert.deepEqual(resizeRow([[9, 99, 0, 0], [9, 99, 0, 0]], 1, { transparent: true }), [9, 99, 0, 0]);
});

Deno.test("averaged normals have unit length, and opposite ones lie flat", () => {
  assert.deepEqual(resizeRow([[255, 128, 128, 255], [128, 128, 255, 255]], 1, { content: "normal" }), [
    218,
    128,
    218,
    255,
  ]);
  assert.deepEqual(resizeRow([[255, 128, 128, 255], [0, 127, 127, 255]], 1, { content: "normal" }), [
    128,
    128,
    255,
    255,
  ]);
});

Deno.test("a flat colour stays the same at any size", () => {
  const [side, byte] = [fc.integer({ min: 1, max: 12 }), fc.nat(255)];
  fc.assert(
    fc.property(
      fc.tuple(side, side, side, side),
      fc.tuple(byte, byte, byte, byte),
      fc.boolean(),
      ([a, b, width, height], color, transparent) => {
        assert.deepEqual(
          resizeImage(pixelsOf(flat(a, b, color)), { width, height }, { transparent }),
          pixelsOf(flat(width, height, color)),
        );
      },
    ),
    { seed: 1, numRuns: 200 },
  );
});
