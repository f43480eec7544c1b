import assert from "node:assert/strict";
import type { FileInParts } from "../../../core/internal.ts";
import { createScene, defineFormat } from "../../../core/mod.ts";
import { convert, read, write } from "../../../mod.ts";
import { assertFails } from "../../support/assert.ts";
import { inTempFolder } from "../../support/jobs.ts";

const BYTES = new Uint8Array(2 ** 21 + 5).fill(1).fill(7, -3);

const withFile = (body: (path: string) => unknown) =>
  inTempFolder((folder) => {
    Deno.writeFileSync(`${folder}/model.big`, BYTES);
    return body(`${folder}/model.big`);
  });

function formatThat(look: (input: Uint8Array | FileInParts) => void, marks = {}) {
  const reader = (input: Uint8Array) => (look(input), createScene());
  return defineFormat({ name: "big", extensions: ["big"], read: Object.assign(reader, marks), write: () => BYTES });
}

Deno.test("a large file comes in parts only to a reader that takes them", () =>
  withFile(async (path) => {
    const given: (Uint8Array | FileInParts)[] = [];
    for (const marks of [{}, { takesParts: true }]) {
      await read(path, { from: formatThat((it) => given.push(it), marks) });
    }
    const [whole, parts] = given as [Uint8Array, FileInParts];
    assert.deepEqual(whole, BYTES);
    assert.equal(parts.size, BYTES.length);
    assert.deepEqual(parts.read(new Uint8Array(4), BYTES.length - 4), Uint8Array.of(1, 7, 7, 7));
    Deno.truncateSync(path, 10);
    await assertFails(() => parts.read(new Uint8Array(4), 8), "cannot-read", /become shorter/);
  }));

Deno.test("a large file is read and written byte for byte", () =>
  inTempFolder(async (folder) => {
    const bytes = BYTES.map((_, at) => at % 251), given: unknown[] = [];
    const format = {
      ...formatThat((input) => given.push(input)),
      write: () => [bytes.subarray(0, 3), bytes.subarray(3)],
    };
    await write(createScene(), `${folder}/model.big`, { to: format });
    assert.deepEqual(Deno.readFileSync(`${folder}/model.big`), bytes);
    await read(`${folder}/model.big`, { from: format });
    assert.deepEqual(given, [bytes]);
  }));

Deno.test("a large file counts as an input", () =>
  withFile(async (path) => {
    const format = formatThat(() => {}, { takesParts: true }), options = { from: format, to: format };
    assert.deepEqual((await convert(path, null, options)).inputs, [path]);
    await assertFails(() => convert(path, null, { ...options, limits: { inputBytes: 2 ** 21 } }), "limit-exceeded");
  }));
