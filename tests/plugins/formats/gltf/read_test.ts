import assert from "node:assert/strict";
import { float32Of, primitivesOf, type Scene } from "../../../../core/mod.ts";
import { assertClose, assertSameTriangles, drawnTriangles } from "../../../support/assert.ts";
import { codesOf, readBytes } from "../../../support/jobs.ts";
import { quadrantsPng } from "../../../support/scenes.ts";
import { dracoSquare, everything, File, pointerTo, TRIANGLE } from "./fixtures.ts";

const first = ({ scene }: { scene: Scene }) => primitivesOf(scene)[0];

Deno.test("tightly packed accessors are views of the file, shared where the file shares them", async () => {
  const file = new File();
  const triangle = file.triangle();
  const bytes = file.draw(triangle, triangle).glb();
  const [a, b] = primitivesOf((await readBytes(bytes)).scene);
  assert.equal(a.attributes.position.array.buffer, bytes.buffer);
  assert.equal(a.attributes.position, b.attributes.position);
  assert.deepEqual([...a.attributes.position.array], TRIANGLE);
});

Deno.test("interleaved, padded and misaligned accessors are unpacked and keep their storage", async () => {
  const file = new File();
  const bufferView = file.view(Int16Array.of(1, 2, 3, 0, 127, 0, 4, 5, 6, 0, 127 << 8, 0), { byteStride: 12 });
  const odd = file.view(Uint8Array.of(9, 0, 0, 128, 63, 0, 0, 0, 64));
  file.json.accessors = [
    { bufferView, componentType: 5122, count: 2, type: "VEC3" },
    { bufferView, byteOffset: 8, componentType: 5120, normalized: true, count: 2, type: "VEC3" },
    { bufferView: odd, byteOffset: 1, componentType: 5126, count: 2, type: "SCALAR" },
  ];
  const _GRID = file.accessor("MAT2", Uint8Array.of(1, 2, 0, 0, 3, 4, 0, 0, 5, 6, 0, 0, 7, 8, 0, 0), { count: 2 });
  const { attributes } = first(
    await file.draw({ attributes: { POSITION: 0, NORMAL: 1, _ODD: 2, _GRID }, mode: 0 }).read(),
  );
  assert.deepEqual(attributes.position, { array: Int16Array.of(1, 2, 3, 4, 5, 6), size: 3 });
  assert.deepEqual(attributes.normal, { array: Int8Array.of(127, 0, 0, 0, 127, 0), size: 3, normalized: true });
  assert.deepEqual([...attributes["custom:ODD"]!.array], [1, 2]);
  assert.deepEqual([...attributes["custom:GRID"]!.array], [1, 2, 3, 4, 5, 6, 7, 8]);
});

Deno.test("a sparse accessor patches a copy of its base", async () => {
  const file = new File();
  const base = file.accessor("VEC3", TRIANGLE);
  const indices = { bufferView: file.view(Uint16Array.of(1)), componentType: 5123 };
  const sparse = { count: 1, indices, values: { bufferView: file.view(Float32Array.of(7, 8, 9)) } };
  const patched = file.json.accessors.push({ ...file.json.accessors[base], sparse }) - 1;
  const { scene } = await file.draw({ attributes: { POSITION: patched } }, { attributes: { POSITION: base } }).read();
  assert.deepEqual(drawnTriangles(scene), [[0, 0, 0, 7, 8, 9, 0, 1, 0], TRIANGLE]);
});

Deno.test("strips, fans and loops become lists", async () => {
  const file = new File();
  const attributes = { POSITION: file.accessor("VEC3", [...TRIANGLE, 1, 1, 0]) };
  const { scene } = await file.draw(...[0, 1, 2, 3, 5, 6].map((mode) => ({ attributes, mode }))).read();
  assert.deepEqual(primitivesOf(scene).map(({ mode, indices }) => `${mode} ${indices.join("")}`), [
    "points 0123",
    "lines 0123",
    "lines 01122330",
    "lines 011223",
    "triangles 012213",
    "triangles 012023",
  ]);
});

Deno.test("sets of joints and weights merge, whatever their storage", async () => {
  const file = new File();
  const each = (values: number[]) => [...values, ...values, ...values];
  file.draw(file.triangle({
    JOINTS_0: file.accessor("VEC4", Uint8Array.from(each([0, 1, 2, 3]))),
    WEIGHTS_0: file.accessor("VEC4", each([0.2, 0.2, 0.2, 0.2])),
    JOINTS_1: file.accessor("VEC4", Uint16Array.from(each([4, 0, 0, 0]))),
    WEIGHTS_1: file.accessor("VEC4", Uint8Array.from(each([51, 0, 0, 0])), { normalized: true }),
  })).with({ nodes: [{ mesh: 0, skin: 0 }, {}, {}, {}, {}], skins: [{ joints: [1, 2, 3, 4, 1] }] });
  const { attributes: { joints, weights }, skin } = first(await file.read());
  assert.deepEqual([...joints!.array.subarray(8, 16)], [0, 1, 2, 3, 4, 0, 0, 0]);
  assertClose(float32Of(weights!).subarray(8, 16), [0.2, 0.2, 0.2, 0.2, 0.2, 0, 0, 0]);
  assert.deepEqual(skin!.joints[0].children, [skin!.joints[4]], "a repeated joint follows the first");
});

Deno.test("a mesh drawn with two skins follows each, and shares its arrays", async () => {
  const file = new File();
  const JOINTS_0 = file.accessor("VEC4", new Uint8Array(12));
  const WEIGHTS_0 = file.accessor("VEC4", [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0]);
  const { scene } = await file.draw(file.triangle({ JOINTS_0, WEIGHTS_0 })).with({
    nodes: [{ mesh: 0, skin: 0 }, { mesh: 0, skin: 1 }, { translation: [0, 0, 1] }, { translation: [0, 0, 2] }],
    skins: [{ joints: [2] }, { joints: [3] }],
    scenes: [{ nodes: [0, 1, 2, 3] }],
  }).read();
  assert.deepEqual(drawnTriangles(scene).map((triangle) => triangle[2]), [1, 2]);
  assert.equal(new Set(primitivesOf(scene).map(({ attributes }) => attributes.position)).size, 1);
});

Deno.test("further scenes, unplaced nodes and unused meshes are kept apart from what is drawn", async () => {
  const file = new File();
  const { scene } = await file.with({
    meshes: [{ name: "spare", primitives: [file.triangle()] }],
    nodes: [{ name: "a" }, { name: "b" }, { name: "orphan" }],
    scenes: [{ name: "day", nodes: [0] }, { name: "night", nodes: [1, 0] }],
    scene: 1,
  }).read();
  const names = (items: { name: string }[]) => items.map(({ name }) => name);
  assert.deepEqual([scene.name, names(scene.roots)], ["night", ["b", "a"]]);
  assert.deepEqual(scene.alternates.map(({ roots }) => names(roots)), [["a"], ["orphan"]]);
  assert.deepEqual(names(scene.spareMeshes), ["spare"]);
  assert.deepEqual(names((await file.with({ scenes: [], scene: null }).read()).scene.roots), ["a", "b", "orphan"]);
});

Deno.test("morphs, materials, optics, instances and pointers arrive in the model's terms", async () => {
  const { scene, diagnostics } = await everything().read();
  const [body, hip, instanced] = scene.roots;
  const [paint, glossy] = scene.materials;
  assert.deepEqual([body.mesh!.morphNames, body.mesh!.extras, body.weights], [["smile"], undefined, [0.5]]);
  assert.deepEqual(paint.emissive, [4, 2, 0]);
  assert.deepEqual(paint.metalRough, { metallic: 0.5, roughness: 1 });
  const { baseColor, metallic, roughness, normal } = paint.textures;
  assert.deepEqual([metallic!.channel, roughness!.channel, normal!.strength], ["b", "g", 2]);
  assert.deepEqual(baseColor!.transform, { offset: [0.5, 0], rotation: 0.25, scale: [2, 2] });
  assert.deepEqual(Object.values(baseColor!.sampler), ["clamp", "mirror", "nearest", "linear", "linear"]);
  assert.deepEqual(glossy.phong, { ambient: [0, 0, 0], specular: [1, 1, 1], shininess: 30 });
  assert.deepEqual([glossy.metalRough, glossy.textures.baseColor!.image], [
    { metallic: 0, roughness: 0.5 },
    scene.images[0],
  ]);
  assert.deepEqual([hip.camera!.height, hip.camera!.aspect, hip.children[0].light!.outerCone], [2, 2, 0.5]);
  assert.deepEqual(instanced.children.map(({ translation }) => translation), [[0, 0, 1], [0, 0, 2]]);
  assert.equal(instanced.mesh, undefined);
  assert.equal(scene.clips[2].tracks[0].target, baseColor);
  assert.equal(scene.clips[3].tracks[0].target, hip.children[0].camera);
  assert.deepEqual(scene.metadata, { author: "me", license: "CC0" });
  assert.deepEqual(codesOf({ diagnostics }), ["added-node"]);
});

Deno.test("a hidden node hides all below it", async () => {
  const extensions = { KHR_node_visibility: { visible: false } };
  const { scene } = await new File().with({ nodes: [{ children: [1], extensions }, {}, {}] }).read();
  assert.deepEqual([scene.roots[0], scene.roots[0].children[0], scene.roots[1]].map((node) => node.visible), [
    false,
    false,
    true,
  ]);
});

Deno.test("normalized keys are decoded, and an animated matrix is taken apart", async () => {
  const file = new File().with({ nodes: [{ matrix: [2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 1, 2, 3, 1] }] });
  const output = file.accessor("VEC4", Int16Array.of(0, 0, 0, 32767, -32768, 0, 0, 0), { normalized: true });
  const { scene } = await file.animate({ node: 0, path: "rotation" }, [0, 1], output).read();
  assert.deepEqual([...scene.clips[0].tracks[0].values], [0, 0, 0, 1, -1, 0, 0, 0]);
  assertClose([...scene.roots[0].translation, ...scene.roots[0].scale], [1, 2, 3, 2, 2, 2]);
});

Deno.test("negative and repeated key times are mended without changing the motion", async () => {
  const file = new File().with({ nodes: [{}] });
  const output = file.accessor("VEC3", [0, 4, 8, 9].flatMap((x) => [x, 0, 0]));
  const read = await file.animate({ node: 0, path: "translation" }, [-1, 1, 1, 2], output).read();
  const { times, values } = read.scene.clips[0].tracks[0];
  assert.deepEqual([...times], [0, 1, 1 + 2 ** -23, 2]);
  assert.deepEqual([...values].filter((_, at) => at % 3 === 0), [2, 4, 8, 9]);
  assert.deepEqual(codesOf(read), ["mended-values"]);
});

Deno.test("a pointer to a property that the model lacks is reported, and the clip keeps its length", async () => {
  const file = new File().with({ materials: [{}] });
  const read = await file.animate(pointerTo("/materials/0/extras/heat"), [0, 3], file.accessor("SCALAR", [0, 1]))
    .read();
  assert.deepEqual([read.scene.clips[0].duration, codesOf(read)], [3, ["lost-animation"]]);
});

Deno.test("P3: URIs are decoded once, and a stray percent sign is taken as it is", async () => {
  const file = new File();
  file.draw(file.triangle()).with({
    buffers: [{ uri: "my%20data.bin", byteLength: 36 }],
    images: [{ uri: "Map%201.png" }, { uri: "100%.png" }, { uri: "a%2520b.png" }],
  });
  const pictures = ["Map 1.png", "100%.png", "a%20b.png"];
  const beside = new Map([["my data.bin", file.binary], ...pictures.map((name) => [name, quadrantsPng()] as const)]);
  const { scene, diagnostics } = await readBytes(file.text(), beside);
  assert.deepEqual([scene.images.map(({ path }) => path), diagnostics], [pictures, []]);
  assert.deepEqual(drawnTriangles(scene), [TRIANGLE]);
});

Deno.test("text with a byte-order mark, CRLF or UTF-16 reads the same", async () => {
  const text = everything().text(1);
  const { scene } = await readBytes(text);
  const wide = new Uint8Array(Uint16Array.from(`\ufeff${text}`, (character) => character.charCodeAt(0)).buffer);
  for (const saved of [`\ufeff${text.replaceAll("\n", "\r\n")}`, wide]) {
    assert.deepEqual((await readBytes(saved)).scene, scene);
  }
});

Deno.test("Draco geometry is decoded into the accessors' storage", async () => {
  const read = await (await dracoSquare()).read();
  assertSameTriangles(drawnTriangles(read.scene), [TRIANGLE, [0, 1, 0, 1, 0, 0, 1, 1, 0]]);
  const { position, uv0 } = first(read).attributes;
  assert.ok(uv0!.array instanceof Uint8Array);
  assertClose(float32Of(uv0!), [...position.array].filter((_, at) => at % 3 < 2));
});

Deno.test("what no node uses and the model has no place for is reported", async () => {
  const read = await new File().with({
    nodes: [{}],
    cameras: [{ type: "perspective", perspective: { yfov: 1, znear: 1 } }],
    skins: [{ joints: [0] }],
    meshes: [{ weights: [1] }],
    extensions: { KHR_lights_punctual: { lights: [{ type: "point" }] } },
  }).read();
  assert.deepEqual(codesOf(read), ["lost-camera", "lost-light", "lost-skin", "lost-morph"]);
});
