import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { deflateSync, inflateSync } from "node:zlib";
import { read } from "../../../../mod.ts";
import { readBlocks, writeBlocks } from "../../../../plugins/formats/awd/api.ts";
import { encodeLzma } from "../../../../plugins/formats/awd/file/container/lzma.ts";
import { assertFails, drawnTriangles } from "../../../support/assert.ts";
import { codesOf, hasTool, readBytes, writeBytes } from "../../../support/jobs.ts";
import { bendingFlag } from "../../../support/scenes.ts";
import {
  AXES,
  block,
  blocksOf,
  type Bytes,
  container,
  everyBlock,
  f64,
  file,
  geometry,
  instance,
  join,
  NONE,
  stream,
  text,
  TRIANGLE,
  u16,
  u32,
} from "./draft.ts";

const BODY = join(geometry(1, "face", [TRIANGLE]), instance(2, 1));
const DRAWN = [[0, 0, -1, 1, 0, -1, 0, 1, -1]];
const SINGLES = { matrices: false, geometry: false, properties: false };
const drawn = async (bytes: Uint8Array) => drawnTriangles((await readBytes(bytes)).scene);
const trickle = (bytes: Uint8Array, size: number) =>
  ReadableStream.from(
    Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) => bytes.slice(at * size, (at + 1) * size)),
  );
const xz = (input: Uint8Array, ...flags: string[]) => {
  const { status, stdout } = spawnSync("xz", ["--format=lzma", "--stdout", ...flags], { input });
  assert.equal(status, 0);
  return new Uint8Array(stdout);
};

Deno.test("every kind of compression gives the same scene, whole or in pieces", async () => {
  const lzma = await encodeLzma(BODY);
  const draftLzma = join(u32(BODY.length), lzma.subarray(0, 5), lzma.subarray(13));
  const [mesh] = blocksOf(file(BODY));
  const files = [
    file(BODY),
    file(BODY, { flags: 1, length: 0 }),
    file(deflateSync(BODY), { compression: 1 }),
    file(lzma, { compression: 2 }),
    file(draftLzma, { compression: 2 }),
    file([block(1, 1, deflateSync(mesh.data), { flags: 0xe8 }), instance(2, 1)]),
    file([block(1, 1, await encodeLzma(mesh.data), { flags: 0x18 }), instance(2, 1)]),
  ];
  for (const bytes of files) {
    assert.deepEqual(await drawn(bytes), DRAWN);
    for (const size of [1, 50]) assert.deepEqual(drawnTriangles(await read(trickle(bytes, size))), DRAWN);
  }
});

Deno.test("precision flags apply in 2.1 and are ignored in 2.0", async () => {
  const wide = geometry(1, "face", [[stream(1, 8, f64(0, 0, 1, 0, 1, 1, 1.1, 0, 1)), stream(2, 5, u16(0, 1, 2))]]);
  const bytes = file([wide, instance(2, 1, { matrix: f64(...AXES, 0, 0.1, 0) })], { flags: 0x06 });
  assert.deepEqual(await drawn(bytes), [[0, 0.1, -1, 1.1, 0.1, -1, 0, 1.1, -1]]);
  assert.deepEqual(await drawn(file(BODY, { minor: 0, flags: 0x06 })), DRAWN);
});

Deno.test("the other AWD versions are refused by name", async () => {
  const cases: [Bytes, RegExp][] = [
    [text("//AWDataExporter version 1.1\n#v:1.1\n#t:1\n"), /AWD 1/],
    [[text("AWD"), 3, 0, u16(0), 0, u32(0)], /AWD 3/],
    [[text("AWD"), 0, 1, u16(0), 0, u32(0)], /big-endian prototype/],
    [[text("AWD"), 2, 0, u16(0), 0, 0, 0, 0, BODY.length, BODY], /big-endian pre-release/],
    [file(BODY, { compression: 3 }), /compression 3/],
  ];
  for (const [bytes, cause] of cases) {
    await assertFails(() => read(join(bytes)), "unsupported", cause);
    await assertFails(() => read(trickle(join(bytes), 5)), "unsupported", cause);
  }
});

Deno.test("a file cut off anywhere is refused", async () => {
  const compressed = [[1, deflateSync(BODY)], [2, await encodeLzma(BODY)]] as const;
  for (const whole of [file(BODY), file(BODY, { flags: 1 })]) {
    for (let end = 1; end < whole.length; end++) {
      await assertFails(() => read(whole.slice(0, end), { from: "awd" }), "truncated");
    }
  }
  for (const [compression, body] of compressed) {
    for (let end = 1; end < body.length; end += end < body.length - 8 ? 5 : 1) {
      // The header agrees with the cut, so only the stream itself can show it.
      await assertFails(() => read(file(body.subarray(0, end), { compression })), "truncated");
    }
    await assertFails(() => read(trickle(file(body, { compression }).slice(0, -9), 16)), "truncated");
  }
  const error = await assertFails(() => read(file([u32(7), 0, 1, 0, u32(96), NONE])), "truncated");
  assert.equal(error.message, "block 7 at byte 23 needs 96 bytes, 4 remain");
});

Deno.test("bytes after the body are ignored with a warning", async () => {
  const result = await readBytes(join(file(BODY), 13, 10));
  assert.deepEqual([codesOf(result), drawnTriangles(result.scene)], [["trailing-data"], DRAWN]);
});

Deno.test("the decompression limit holds for bodies and for all blocks together", async () => {
  const limits = { decompressedBytes: 5000 };
  const padding = block(0, 200, new Uint8Array(6000));
  const lzma = await encodeLzma(padding);
  const sizeUnknown = join(lzma.subarray(0, 5), u32(-1, -1), lzma.subarray(13));
  const third = new Uint8Array(2000);
  const bombs = [
    file(deflateSync(padding), { compression: 1 }),
    file(lzma, { compression: 2 }),
    file(sizeUnknown, { compression: 2 }),
    file(new Array(3).fill(block(0, 200, deflateSync(third), { flags: 0x08 }))),
    file(new Array(3).fill(block(0, 200, await encodeLzma(third), { flags: 0x18 }))),
  ];
  for (const bytes of bombs) await assertFails(() => read(bytes, { limits }), "limit-exceeded", /limit of 5000/);
});

Deno.test("damaged LZMA is refused, and a huge dictionary is not allocated", async () => {
  const lzma = await encodeLzma(BODY);
  await assertFails(() => read(file(lzma.with(0, 0xff), { compression: 2 })), "bad-compression");
  await assertFails(() => read(file(lzma.slice().fill(0xff, 14), { compression: 2 })), "bad-compression");
  assert.deepEqual(await drawn(file(lzma.slice().fill(0xff, 1, 5), { compression: 2 })), DRAWN);
});

Deno.test("xz opens the LZMA body that is written, and its own is read", { ignore: !hasTool("xz") }, async () => {
  const plain = (await writeBytes(bendingFlag(), "awd")).bytes;
  const packed = (await writeBytes(bendingFlag(), "awd:compression=lzma")).bytes;
  assert.deepEqual(packed.subarray(7, 12), join(2, u32(packed.length - 12)));
  assert.deepEqual(packed.subarray(17, 25), u32(plain.length - 12, 0));
  assert.deepEqual(xz(packed.subarray(12), "--decompress"), plain.subarray(12));
  assert.deepEqual(await drawn(file(xz(BODY, "-1"), { compression: 2 })), DRAWN);
});

Deno.test("compressing with LZMA in a worker leaves its message handler alone", async () => {
  const module = import.meta.resolve("../../../../plugins/formats/awd/file/container/lzma.ts");
  const source =
    `onmessage = async ({ data }) => postMessage((await (await import("${module}")).encodeLzma(data))[0]);`;
  const worker = new Worker(`data:text/javascript,${encodeURIComponent(source)}`, { type: "module" });
  const ask = () =>
    new Promise((resolve, reject) => {
      Object.assign(worker, { onmessage: ({ data }: MessageEvent) => resolve(data), onerror: reject }).postMessage(
        BODY,
      );
    });
  assert.deepEqual([await ask(), await ask()], [0x5d, 0x5d]);
  worker.terminate();
});

Deno.test("zlib compresses the body, or each large block when streaming", async () => {
  const plain = (await writeBytes(bendingFlag(8), "awd")).bytes;
  const packed = (await writeBytes(bendingFlag(8), "awd:compression=zlib")).bytes;
  assert.deepEqual(file(inflateSync(packed.subarray(12))), plain);
  const streamed = (await writeBytes(bendingFlag(8), "awd:compression=zlib,streaming")).bytes;
  assert.deepEqual(streamed.subarray(0, 12), file([], { flags: 1 }));
  const [mesh] = blocksOf(streamed, 1);
  assert.equal(mesh.flags, 0x08);
  assert.deepEqual(new Uint8Array(inflateSync(mesh.data)), blocksOf(plain, 1)[0].data);
});

Deno.test("blocks are given before the next has arrived, and sent before the next is made", async () => {
  const events: string[] = [];
  function* made() {
    for (const { id, namespace, type, data } of blocksOf(file([container(1, "a"), container(2, "b")]))) {
      events.push(`made ${id}`);
      yield { id, namespace, type, data };
    }
  }
  const header = { minorVersion: 1, streaming: true, compression: "none", doubles: SINGLES } as const;
  const opened = await readBlocks(writeBlocks(header, made()));
  for await (const { id } of opened.blocks) events.push(`read ${id}`);
  assert.deepEqual(opened.header, header);
  assert.deepEqual(events, ["made 1", "read 1", "made 2", "read 2"]);
});

Deno.test("copying block by block gives the same bytes", async () => {
  const bytes = file(everyBlock());
  const { header, blocks } = await readBlocks(trickle(bytes, 100));
  assert.deepEqual(join(await Array.fromAsync(writeBlocks(header, blocks))), bytes);
  const tooWide = writeBlocks(header, [{ id: 1, namespace: 0, type: 256, data: NONE }]);
  await assertFails(() => Array.fromAsync(tooWide), "unsupported", /type 256/);
});
