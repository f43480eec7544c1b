import assert from "node:assert/strict";
import { assertFails } from "../../../support/assert.ts";
import { codesOf, readBytes } from "../../../support/jobs.ts";
import { copy, dataUri, dracoSquare, everything, File } from "./fixtures.ts";

const readAsGltf = (input: string | Uint8Array) => readBytes(input, undefined, { from: "gltf" });

/** The rich file with the value at a JSON pointer replaced. */
function damaged(pointer: string, value: unknown): File {
  const file = everything();
  const steps = pointer.split("/").slice(1);
  steps.slice(0, -1).reduce((owner, step) => owner[step], file.json)[steps.at(-1)!] = value;
  return file;
}

Deno.test("a wrong type, index or range is refused with its JSON pointer", async () => {
  const cases: [string, unknown, string][] = [
    ["/nodes", {}, "expected a list at /nodes, found an object"],
    ["/nodes/0", 3, "expected an object at /nodes/0, found 3"],
    ["/nodes/0/mesh", 2, "expected an index below 2 at /nodes/0/mesh, found 2"],
    ["/nodes/0/name", 1, "expected a string at /nodes/0/name, found 1"],
    ["/nodes/1/children/0", "length", 'expected an index below 5 at /nodes/1/children/0, found "length"'],
    ["/nodes/2/translation", [0, 1], "expected 3 numbers at /nodes/2/translation, found a list of 2"],
    ["/nodes/2/scale/1", 1e39, "expected a finite number at /nodes/2/scale/1, found 1e+39"],
    ["/nodes/2/children", [1], "expected a tree of nodes at /nodes/2/children, found a cycle"],
    ["/nodes/0/children", [2], "expected nodes with no other parent at /nodes/1/children, found a child of /nodes/0"],
    [
      "/accessors/0/count",
      1e9,
      "expected a view of 8000000000 bytes for 1000000000 elements at /accessors/0/bufferView",
    ],
    ["/accessors/0/count", 2, "expected an accessor of 3 vertices at /meshes/1/primitives/0/attributes/TEXCOORD_0"],
    ["/accessors/0/type", "constructor", "at /accessors/0/type"],
    ["/bufferViews/0/byteStride", 4, "expected a byteStride of 8 or more"],
    ["/bufferViews/0/byteOffset", 1e6, "at /bufferViews/0/byteLength, found 1000000 to 1000024"],
    ["/meshes/0/primitives/0/indices", 0, "expected an accessor of unsigned scalars at /meshes/0/primitives/0/indices"],
    ["/animations/0/samplers/0/output", 0, "expected 8 numbers for 2 keys at /animations/0/samplers/0/output, found 6"],
    ["/images/0/uri", "data:image/png;base64,@@", "expected a data URI in base64 at /images/0/uri"],
  ];
  for (const [pointer, value, expected] of cases) {
    const { message } = await assertFails(() => damaged(pointer, value).read(), "malformed");
    assert.ok(message.includes(expected), message);
  }
  const file = new File();
  file.draw(file.triangle({}, { indices: file.accessor("SCALAR", Uint8Array.of(0, 1, 3)) }));
  await assertFails(
    () => file.read(),
    "malformed",
    /vertex numbers below 3 at \/meshes\/0\/primitives\/0\/indices, found 3/,
  );
});

Deno.test("a syntax error gives its line and column", async () => {
  const error = await assertFails(
    () => readAsGltf('{\n "asset": {},\n "nodes": [nope, 1]\n}'),
    "malformed",
    /line 3, column 12/,
  );
  assert.deepEqual([error.line, error.column], [3, 12]);
  await assertFails(
    () => readAsGltf('{"asset": {"version": "2.0",}, "nodes": []}'),
    "malformed",
    /expected a quoted name/,
  );
  await assertFails(() => readAsGltf('{"asset": {}} x'), "malformed", /expected the end/);
});

Deno.test("decimal commas are named as the cause", async () => {
  await assertFails(() => readAsGltf('{"materials": [{"alphaCutoff": 0,5}], "asset": {}}'), "decimal-comma");
  await assertFails(
    () => damaged("/nodes/2/translation", [0, 5, 1, 0]).read(),
    "decimal-comma",
    /\/nodes\/2\/translation/,
  );
});

Deno.test("a file cut off anywhere is refused as truncated", async () => {
  const file = new File().with({
    nodes: [{ name: 'a\\"\u0001', scale: [1e-7, -1.5, 1], extras: [true, false, null] }],
  });
  file.accessor("SCALAR", [1]);
  for (const whole of [file.glb(), new TextEncoder().encode(file.text())]) {
    for (let length = 1; length < whole.length; length++) {
      await assertFails(() => readAsGltf(whole.subarray(0, length)), "truncated");
    }
  }
  await assertFails(() => readAsGltf(file.glb(undefined, new Uint8Array())), "truncated", /\/buffers\/0 needs 4 bytes/);
});

Deno.test("glTF 1.0 and an unknown required extension are refused by name", async () => {
  await assertFails(() => readBytes('{"asset": {"version": "1.0"}}'), "unsupported", /glTF 1\.0/);
  await assertFails(() => readBytes('{"nodes": {"a": {}}}'), "unsupported", /glTF 1\.0/);
  const binary = new File().glb();
  binary[4] = 1;
  await assertFails(() => readBytes(binary), "unsupported", /glTF 1\.0/);
  await assertFails(() => new File().with({ extensionsRequired: ["ACME_zip"] }).read(), "unsupported", /"ACME_zip"/);
});

Deno.test("a buffer cannot be a URL or lie outside the folder", async () => {
  const withUri = (uri: string) => readBytes(new File().with({ buffers: [{ uri, byteLength: 1 }] }).text());
  await assertFails(() => withUri("https://example.invalid/a.bin"), "remote-reference");
  await assertFails(() => withUri("%2E%2E/a.bin"), "outside-folder");
});

Deno.test("sizes that cost the file nothing are held to the limits", async () => {
  const accessors = [{ componentType: 5126, type: "VEC3", count: 2 ** 31 }];
  await assertFails(
    () => new File().with({ accessors }).draw({ attributes: { POSITION: 0 } }).read(),
    "limit-exceeded",
  );
  const extensions = { EXT_mesh_gpu_instancing: { attributes: { _ID: 0 } } };
  const crowd = new File().with({ accessors: [{ componentType: 5121, type: "SCALAR", count: 1e7 }] });
  await assertFails(() => crowd.draw().with({ nodes: [{ mesh: 0, extensions }] }).read(), "limit-exceeded");
  const deep = `{"asset": {"version": "2.0"}, "extras": ${"[".repeat(20000)}${"]".repeat(20000)}}`;
  await assertFails(() => readBytes(deep), "limit-exceeded", /depth of \/extras/);
});

Deno.test("damaged Draco data is refused, and the decoder still works afterwards", async () => {
  const file = await dracoSquare();
  const broken = file.glb(undefined, Uint8Array.from(file.binary).fill(0xff, 10));
  await assertFails(() => readBytes(broken), "malformed", /Draco data of \/meshes\/0\/primitives\/0/);
  assert.equal((await file.read()).scene.roots[0].mesh!.primitives[0].indices.length, 6);
});

Deno.test("embedded data that is no image is left out", async () => {
  const file = new File();
  file.draw(file.textured({ emissiveTexture: { index: 0 } })).with({
    images: [{ uri: dataUri(Uint8Array.of(1, 2), "image/png") }],
  });
  const result = await copy(file);
  assert.deepEqual([result.json.images, codesOf(result)], [undefined, ["not-an-image", "lost-texture"]]);
});

Deno.test("__proto__ is just a name", async () => {
  const file = new File();
  const extras = JSON.parse('{"__proto__": {"polluted": true}}');
  const attribute = JSON.parse(`{"__proto__": ${file.accessor("SCALAR", [1, 2, 3])}}`);
  const { json } = await copy(
    file.draw(file.triangle(attribute)).with({ nodes: [{ name: "__proto__", mesh: 0, extras }] }),
  );
  assert.equal(JSON.stringify(json.nodes[0].extras), '{"__proto__":{"polluted":true}}');
  assert.deepEqual(Object.keys(json.meshes[0].primitives[0].attributes), ["POSITION", "__proto__"]);
});

Deno.test("a wrong field is refused with its line, or its byte in a GLB", async () => {
  const text =
    '{"asset": {"version": "2.0", "x": "é\\"nodes\\": ["},\r\n"nodes": [{"scale": [1, 1, 1]},\r\n {"mesh": 7}]}';
  const inText = await assertFails(() => readAsGltf(text), "malformed", /^line 3, column 11: .* at \/nodes\/1\/mesh/);
  assert.deepEqual([inText.line, inText.column], [3, 11]);
  const glb = new File().glb(new TextEncoder().encode(text));
  assert.equal((await assertFails(() => readAsGltf(glb), "malformed", /^byte \d+: /)).offset, glb.lastIndexOf(0x37));
  const missing = await assertFails(() => readAsGltf('{"nodes": [],\n"asset": {}}'), "malformed", /\/asset\/version/);
  assert.deepEqual([missing.line, missing.column], [2, 10]);
});

Deno.test("data that is used many times counts against the limit each time, but a pool of vertices once", async () => {
  const many = <Entry>(make: (at: number) => Entry) => Array.from({ length: 100 }, (_, at) => make(at));
  const zeros = () => new File().with({ accessors: [{ componentType: 5126, type: "VEC3", count: 3000 }] });
  const read = (file: File) => readBytes(file.glb(), undefined, { limits: { decompressedBytes: 500_000 } });
  const attributes = { POSITION: 0 };

  const moving = zeros();
  const input = moving.accessor("SCALAR", Array.from({ length: 3000 }, (_, key) => key));
  const channels = many((node) => ({ sampler: 0, target: { node, path: "translation" } }));
  moving.with({ nodes: many(() => ({})), animations: [{ channels, samplers: [{ input, output: 0 }] }] });
  for (
    const file of [
      zeros().draw({ attributes, targets: many(() => attributes) }),
      zeros().draw(...many(() => ({ attributes }))),
      moving,
    ]
  ) await assertFails(() => read(file), "limit-exceeded", /decompressedBytes/);

  const pool = zeros();
  const part = (at: number) => ({
    attributes,
    targets: [attributes],
    indices: pool.accessor("SCALAR", Uint16Array.of(at, at + 1, at + 2)),
  });
  assert.equal((await read(pool.draw(...many(part)))).scene.roots[0].mesh!.primitives.length, 100);
});

Deno.test("a meshopt view cannot declare more than its bytes can hold", async () => {
  const file = new File().with({ extensionsUsed: ["EXT_meshopt_compression"] });
  file.draw(file.triangle()).json.bufferViews[0].extensions = {
    EXT_meshopt_compression: { buffer: 0, byteLength: 16, count: 8e7, byteStride: 12, mode: "ATTRIBUTES" },
  };
  await assertFails(() => file.read(), "malformed", /no more elements than 16 bytes can hold/);
});

Deno.test("vertices and the depth of nodes are held to their limits", async () => {
  const file = new File();
  const glb = file.draw(file.triangle()).glb();
  await assertFails(() => readBytes(glb, undefined, { limits: { vertices: 2 } }), "limit-exceeded", /vertices=N/);
  const nodes = Array.from({ length: 5000 }, (_, at) => ({ children: at ? [at - 1] : [] }));
  await assertFails(() => new File().with({ nodes }).read(), "limit-exceeded", /nesting=N/);
});

Deno.test("the counts in a Draco header are held to the limits before the decoder allocates them", async () => {
  const billion = [0x80, 0x94, 0xeb, 0xdc, 0x03];
  const metadata = [1, 0, 1, 1, 0x61, 2, 9, 9, 0, 0, 1, 1, 0x62, 0, 0];
  const cases: [number[], RegExp][] = [
    [[0, 0, 0, 1, ...billion], /vertices in .*: 1000000000 /],
    [[0, 0, 0x80, ...metadata, 1, ...billion], /vertices in .*: 1000000000 /],
    [[1, 0, 0, 0, 3, ...billion], /unfolds to: 120000000\d\d /],
    [[1, 0, 0, 0, 3, 0x80, 0x80, 0x80, 0x10], /bytes to decode .*: 1207959552 /],
  ];
  for (const [header, message] of cases) {
    const file = await dracoSquare();
    file.binary.set(header, 8);
    await assertFails(() => file.read(), "limit-exceeded", message);
  }
});
