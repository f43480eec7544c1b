import assert from "node:assert/strict";
import { assertFails } from "../../../support/assert.ts";
import { readBytes } from "../../../support/jobs.ts";

const many = (make: (at: number) => string) => Array.from({ length: 100 }, (_, at) => make(at)).join("");

/** Each file has a hundred objects, and `padding` beside each. */
const FILES: Record<string, (padding: string) => string> = {
  records: (padding) => `; FBX 7.4.0\n${many(() => `a: ${padding}`)}\nObjects: {}\nConnections: {}`,
  objects: (padding) => `; FBX 7.4.0\nObjects: {${many(() => `Model: ${padding}`.padEnd(48))}}\nConnections: {}`,
  lists: (padding) => `{"asset":{"version":"2.0"},"nodes":[${many(() => `{},${padding}`)}{}]}`,
  groups: (padding) => `v 0 0 0\n${many((at) => `g ${at}\np 1${padding}\n`)}`,
  "header's lines": (padding) => `ply\nformat ascii 1.0\n${many(() => `element a 0${padding}\n`)}end_header\n`,
};

for (const [objects, file] of Object.entries(FILES)) {
  Deno.test(`a file's ${objects} count only where it spells them in a few bytes each`, async () => {
    const read = (padding: string) => readBytes(file(padding), undefined, { limits: { decompressedBytes: 50_000 } });
    await assertFails(() => read(""), "limit-exceeded", new RegExp(`its ${objects} take`));
    assert.ok((await read(" ".repeat(400))).scene);
  });
}
