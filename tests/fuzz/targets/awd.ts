import { deflateSync } from "node:zlib";
import { encodeLzma } from "../../../plugins/formats/awd/file/container/lzma.ts";
import { block, blocksOf, everyBlock, file, instance, join, shape } from "../../plugins/formats/awd/draft.ts";
import { FILES } from "../../plugins/formats/awd/field_table.ts";
import { readBytes, writeBytes } from "../../support/jobs.ts";
import { convertsFrom, type FuzzTarget, type Seed } from "../harness.ts";

export default {
  async seeds() {
    const body = everyBlock();
    const blocks = blocksOf(file(body));
    const shapes = join(
      [1, 2, 3, 4, 5, 6, 7].map((
        type,
      ) => [
        shape(2 * type - 1, type, { 101: [0, 0, 128, 63], 301: [3, 0], 302: [2, 0] }),
        instance(2 * type, 2 * type - 1),
      ]),
    );
    const doubles = (await writeBytes((await readBytes(file(body))).scene, "awd:precision=double")).bytes;
    const packedBlocks = blocks.map(({ id, type, namespace, data }) =>
      block(id, type, deflateSync(data), { namespace, flags: 0x08 })
    );
    // Damage within one block, whose length is then mended, gets past the framing.
    const eachBlock = blocks.map(({ data }, damaged): Seed => ({
      bytes: data,
      wrap: (mutated) =>
        file(blocks.map((one, at) => block(one.id, one.type, at === damaged ? mutated : one.data, one))),
    }));
    return [
      { bytes: file(body) },
      { bytes: file(packedBlocks) },
      { bytes: file(deflateSync(body), { compression: 1 }) },
      { bytes: await encodeLzma(body), wrap: (mutated) => file(mutated, { compression: 2 }) },
      { bytes: body, wrap: (mutated) => file(deflateSync(mutated), { compression: 1, minor: 0 }) },
      { bytes: shapes, wrap: (mutated) => file(mutated) },
      { bytes: doubles.subarray(12), wrap: (mutated) => file(mutated, { flags: 0x0f, length: 0 }) },
      ...eachBlock,
      ...FILES.map((make) => ({ bytes: make((_, usual) => usual) })),
    ];
  },
  run: convertsFrom("awd", "awd"),
} satisfies FuzzTarget;
