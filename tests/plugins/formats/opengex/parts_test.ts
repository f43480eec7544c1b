import assert from "node:assert/strict";
import { ParsedText } from "../../../../plugins/formats/opengex/file/parse.ts";
import { PartScanner } from "../../../../plugins/formats/opengex/file/part_scanner.ts";
import { parse } from "../../../../plugins/formats/opengex/file/mod.ts";
import { type Diagnostic, read } from "../../../../mod.ts";
import { mutate, seededRandom } from "../../../fuzz/mutate.ts";
import { inTempFolder } from "../../../support/jobs.ts";
import { instance, object } from "./fixtures.ts";

const encode = (text: string) => new TextEncoder().encode(text);
const listOf = (count: number, spell: (at: number) => unknown) =>
  Array.from({ length: count }, (_, at) => spell(at)).join(", ");

function parseInParts(bytes: Uint8Array, reach: number) {
  const read = (into: Uint8Array, position: number) => {
    assert.ok(position + into.length <= bytes.length);
    into.set(bytes.subarray(position, position + into.length));
    return into;
  };
  return new ParsedText(new PartScanner({ size: bytes.length, read }, reach), () => {});
}

const TEXT = `A $a (n = -2.5e3, s = "café") { // a comment
  float[2] {${listOf(150, (at) => `{${at}.25, 0x3F800000}`)}, /* between */ ${listOf(90, (at) => `{1e-${at % 9}, -1}`)}}
  B {string {"é", "two" "parts"}} base64 {SGVs bG8=}
  u16 {${listOf(400, (at) => at === 200 ? "1_0" : at * 7)}} }`;

Deno.test("opengex: long lists of a file in parts are read without being kept", () => {
  const bytes = encode(TEXT), text = parseInParts(bytes, 48);
  assert.deepEqual(text.structures, parse(bytes).structures);
  assert.ok(text.scanner.bytes.filter(Boolean).length < bytes.length / 5);
  assert.deepEqual(text.placeOf(text.resolve("$a")!), { line: 1, column: 1 });
  assert.deepEqual(text.scanner.placeOf(bytes.length), { line: 4, column: TEXT.split("\n")[3].length + 1 });
});

Deno.test("opengex: a file in parts gives the same tree as its whole text, or none", () => {
  const random = seededRandom(1);
  let parsed = 0;
  for (let round = 0; round < 400; round++) {
    const bytes = round % 4 ? mutate(encode(TEXT), random) : encode(TEXT);
    let structures;
    try {
      ({ structures } = parseInParts(bytes, 9 + random(40)));
    } catch (error) {
      if (error instanceof assert.AssertionError) throw error;
      continue;
    }
    assert.deepEqual(structures, parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes)).structures);
    parsed++;
  }
  assert.ok(parsed > 80, `${parsed}`);
});

Deno.test("opengex: a large file on disk is read, whatever is odd in it", () =>
  inTempFolder(async (folder) => {
    const corners = listOf(3000, (at) => `{${at}, 0.5, 1}`.padStart(720));
    const model = (name: string) =>
      object(`VertexArray (attrib = "position") {float[3] {${corners}}}`) + instance(`Name {string {"${name}"}}`);
    const legacy = encode(model("caf?"));
    legacy[legacy.lastIndexOf(63)] = 0xe9;
    const longComment = encode(`${model("a")}//${"x".repeat(2 ** 18)}\nNode {}`);
    const outcomeOf = async (source: string) => {
      const codes: string[] = [], onDiagnostic = ({ code }: Diagnostic) => codes.push(code);
      return await read(source, { onDiagnostic }).then(
        ({ roots }) => [
          codes,
          roots.map(({ name }) => name),
          roots[0].mesh!.primitives[0].attributes.position.array[8997],
        ],
        ({ code, line, column }) => [code, line, column],
      );
    };
    const cases = [
      [encode(model("café")), [[], ["café"], 2999]],
      [legacy, [["guessed-encoding"], ["café"], 2999]],
      [longComment, [[], ["a", ""], 2999]],
      [encode(`${model("a")}Node {?}`), ["malformed", 3, 7]],
      [encode(`${model("a")}GeometryNode {}`), ["malformed", 3, 1]],
    ] as const;
    for (const [bytes, expected] of cases) {
      assert.ok(bytes.length > 2 ** 21);
      Deno.writeFileSync(`${folder}/model.ogex`, bytes);
      assert.deepEqual(await outcomeOf(`${folder}/model.ogex`), expected);
    }
  }));
