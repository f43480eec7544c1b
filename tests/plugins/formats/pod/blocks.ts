// Builds and takes apart POD bytes by their raw ids, sharing no code with the plugin.
import { bytesOf, concatBytes } from "../../../../core/io/mod.ts";

const words = (...values: number[]) => bytesOf(Uint32Array.from(values));
const endOf = (id: number) => words(id + 2 ** 31, 0);

export const leaf = (id: number, data: ArrayBufferView) =>
  concatBytes([words(id, data.byteLength), bytesOf(data), endOf(id)]);
export const group = (id: number, ...blocks: Uint8Array[]) => concatBytes([words(id, 0), ...blocks, endOf(id)]);
export const ints = (id: number, ...values: number[]) => leaf(id, Int32Array.from(values));
export const reals = (id: number, ...values: number[]) => leaf(id, Float32Array.from(values));
export const text = (id: number, value: string) => leaf(id, new TextEncoder().encode(`${value}\0`));

/** A data block. In an interleaved mesh, `values` is the offset. */
export const data = (id: number, type: number, components: number, values: ArrayBufferView | number, stride = 0) =>
  group(
    id,
    ints(9000, type),
    ints(9001, components),
    ints(9002, stride),
    typeof values === "number" ? ints(9003, values) : leaf(9003, values),
  );

export const CORNERS = Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0);

/** A mesh of one unindexed triangle. Later blocks replace earlier ones. */
export const triangle = (...blocks: Uint8Array[]) =>
  group(2012, ints(6000, 3), ints(6001, 1), data(6006, 1, 3, CORNERS, 12), ...blocks);

export const node = (name: string, index: number, parent: number, ...blocks: Uint8Array[]) =>
  group(2013, ints(5000, index), text(5001, name), ints(5002, -1), ints(5003, parent), ...blocks);

export const podFile = (scene: Uint8Array[], options?: string) =>
  concatBytes([text(1000, "AB.POD.2.0"), ...(options ? [text(1002, options)] : []), group(1001, ...scene)]);

/** A file that draws one mesh on one node. */
export const drawing = (mesh: Uint8Array, scene: Uint8Array[] = [], options?: string) =>
  podFile([ints(2006, 1), mesh, node("shape", 0, -1, ints(5002, 0)), ...scene], options);

/** Every start tag of a file, in order. */
export function blocksOf(bytes: Uint8Array) {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const blocks: { id: number; at: number; bytes: Uint8Array }[] = [];
  for (let at = 0; at < bytes.length; at += 8 + view.getUint32(at + 4, true)) {
    const id = view.getUint32(at, true);
    if (id < 2 ** 31) blocks.push({ id, at, bytes: bytes.slice(at + 8, at + 8 + view.getUint32(at + 4, true)) });
  }
  return blocks;
}

export const payloads = (bytes: Uint8Array, id: number) =>
  blocksOf(bytes).filter((block) => block.id === id).map(({ bytes }) => bytes);
export const intsIn = (bytes: Uint8Array, id: number) =>
  payloads(bytes, id).flatMap(({ buffer }) => [...new Int32Array(buffer)]);
export const realsIn = (bytes: Uint8Array, id: number) =>
  payloads(bytes, id).flatMap(({ buffer }) => [...new Float32Array(buffer)]);
export const textsIn = (bytes: Uint8Array, id: number) =>
  payloads(bytes, id).map((found) => new TextDecoder().decode(found.subarray(0, -1)));

/** The file as other programs see it, which make nothing of the scene's user data. */
export function withoutUserData(bytes: Uint8Array) {
  const block = blocksOf(bytes).find(({ id }) => id === 2018);
  return block ? concatBytes([bytes.subarray(0, block.at), bytes.subarray(block.at + block.bytes.length + 16)]) : bytes;
}

/** A PVR v3 of one column whose first stored row is red and whose second is blue. */
export function redThenBluePvr(bottomFirst: boolean) {
  const header = words(0x03525650, 0, 0x00626772, 0x00080808, 0, 0, 2, 1, 1, 1, 1, 1, 15, 0x03525650, 3, 3);
  return concatBytes([header, Uint8Array.of(0, Number(bottomFirst), 0, 255, 0, 0, 0, 0, 255)]);
}

/** A file with nearly every block: strips, batches, packed data, targets, and indexed and matrix animation. */
export function richFile() {
  const shear = [1, 0, 0, 0, 0.5, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
  const vertices = [[0, 0], [9, 0], [0, 9], [9, 9]].map(([x, y]) =>
    concatBytes([bytesOf(Int16Array.of(x, y, 0)), Uint8Array.of(0, 255, 1, 2, 3, 4)])
  );
  return podFile([
    reals(2019, 0.5),
    reals(2000, 0.1, 0.2, 0.3),
    reals(2001, 0.5, 0.5, 0.5),
    ints(2005, 7),
    ints(2006, 2),
    ints(2009, 3),
    ints(2017, 10),
    leaf(2018, Uint8Array.of(1, 0, 2, 0)),
    group(2010, ints(8000, 4), reals(8001, 0.5), reals(8002, 100), reals(8003, 2), reals(8004, 0.5, 0.75, 1)),
    group(
      2011,
      ints(7000, -1),
      reals(7001, 1, 0.5, 0),
      ints(7002, 2),
      reals(7003, 1),
      reals(7004, 0.25),
      reals(7005, 0),
      reals(7006, 1),
      reals(7007, 8),
    ),
    group(
      2015,
      ints(3026, 1),
      text(3000, "glass"),
      ints(3001, 0),
      ints(3011, 1),
      reals(3002, 0.5),
      reals(3003, 0.25, 0.25, 0.25),
      reals(3004, 0.5, 0.5, 0.5),
      reals(3005, 1, 0, 0),
      reals(3006, 0.25),
      text(3007, "fx.pfx"),
      text(3008, "Shine"),
      ints(3018, 1),
      ints(3020, 1),
      text(3027, "rough"),
      reals(3028, 0.75),
      reals(3029, 0.25),
      reals(3030, 1.5),
      reals(3035, 1, 0, 1),
      ints(3041, 1),
    ),
    group(
      2012,
      ints(6000, 4),
      ints(6001, 2),
      ints(6004, 1, 1),
      ints(6005, 2),
      leaf(6014, concatBytes(vertices)),
      ints(6018, 1),
      ints(6019, 2),
      ints(6015, 4, 5),
      ints(6016, 1, 1),
      ints(6017, 0, 1),
      reals(6020, 0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 1, 0, 1, 0, 0, 1),
      data(6003, 3, 1, Uint16Array.of(0, 1, 2, 2, 1, 3), 2),
      data(6006, 11, 3, 0, 12),
      data(6011, 5, 1, 8, 12),
      data(6012, 10, 1, 6, 12),
      data(6013, 15, 1, 7, 12),
    ),
    triangle(
      data(6007, 14, 3, Int8Array.of(0, 0, 127, 0, 0, 127, 0, 0, 127)),
      data(6008, 1, 3, Float32Array.of(1, 0, 0, 1, 0, 0, 1, 0, 0)),
      data(6009, 1, 3, Float32Array.of(0, -2, 0, 0, -2, 0, 0, -2, 0)),
      data(6010, 1, 3, Float32Array.of(0, 0, 7, 1, 0, 8, 0, 1, 9)),
      ints(6021, 0),
    ),
    node("skin", 0, -1, reals(5007, 0, 0, 3)),
    node("pane", 1, 6, ints(5002, 0), text(5017, '{ "tag": 1 }'), reals(5009, 1, 2, 1, 0, 1, 0, 0.5)),
    node("lamp", 0, -1),
    node("eye", 0, 2, reals(5007, 0, 5, 0)),
    node("hip", -1, -1, ints(5012, 1), ints(5013, 0, 3, 0), reals(5007, 0, 0, 0, 0, 2, 0)),
    node("knee", -1, 4, ints(5012, 2), reals(5008, 0, 0, 0, 1, 0, 0, 0.6, 0.8, 0, 0, 1, 0)),
    node("frame", -1, -1, reals(5011, ...shear)),
    group(2014, text(4000, "wood.tga")),
    group(2014, text(4000, "level.png")),
  ], "bFlipTextureV=0\ncS=2\n");
}

const limb = (...bones: number[]) =>
  triangle(
    ints(6018, 2),
    ints(6019, 1),
    ints(6015, ...bones),
    ints(6016, 2),
    ints(6017, 0),
    data(6012, 10, 1, Uint8Array.of(0, 0, 1)),
    data(6013, 1, 1, Float32Array.of(1, 1, 1)),
  );

/** Two limbs that stand apart on one skeleton, one of them mirrored, and a third on another skeleton. */
export const LIMBS = podFile([
  ints(2006, 3),
  ints(2009, 2),
  ints(2017, 1),
  limb(3, 4),
  limb(4, 5),
  limb(6, 7),
  node("arm", 0, -1, reals(5007, 5, 0, 0)),
  node("leg", 1, -1, reals(5007, 0, 0, 3), reals(5009, -2, 1, 1, 0, 0, 0, 0)),
  node("tail", 2, -1),
  node("hip", -1, -1, reals(5007, 0, 1, 0)),
  node("spine", -1, 3, ints(5012, 1), reals(5007, 0, 1, 0, 0, 8, 0)),
  node("neck", -1, 4),
  node("pet", -1, -1),
  node("paw", -1, 6),
]);
