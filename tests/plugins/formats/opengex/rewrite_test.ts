import assert from "node:assert/strict";
import { assertDrawsSame } from "../../../support/assert.ts";
import { assertValidGltf, codesOf, roundTrip, writeBytes } from "../../../support/jobs.ts";
import { CURVES, FURNISHED, instance, linearTrack, object, sceneFrom, SKINNED, textOf } from "./fixtures.ts";

const rewritten = async (text: string, options = "") =>
  (await textOf(await sceneFrom(text), options)).text.replace(/\s+/g, " ");

function assertHas(text: string, ...parts: string[]) {
  for (const part of parts) assert.ok(text.includes(part), `${part} is not in ${text}`);
}

Deno.test("opengex: stacks and curves survive a rewrite", async () => {
  assertHas(
    await rewritten(CURVES, "version=3"),
    'Translation %slide {float[3] {{1, 2, 3}}} Rotation %spin (kind = "z") {float {0}}',
    "Transform (object = true) {float[16] {{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 5, 1}}}",
    "Animation (clip = 1, begin = 0, end = 2)",
    'Value (curve = "tcb") { Key {float[3] {{0, 0, 0}, {4, 1, 0}, {2, 0, 8}}} Key (kind = "tension") {float {0, 0.5, 0}}',
    'Time (curve = "bezier") { Key {float {0, 2}} Key (kind = "-control") {float {-0.5, 1.75}}',
    'Value (curve = "constant") { Key {float {1, 3, 0.5}} }',
    'ObjectRef {ref {$lens}} Translation (kind = "y") {float {-4}} Node',
    'Param (attrib = "rate") {float {24}}',
  );
  assertHas(await rewritten(CURVES, "up=y"), '%spin (kind = "y")', "{{0, 0, 0}, {4, 0, -1}, {2, 8, 0}}");
});

Deno.test("opengex: a stack is not restored once its node or its keys have changed", async () => {
  const moved = await sceneFrom(CURVES);
  moved.roots[0].translation = [7, 7, 7];
  const rekeyed = await sceneFrom(CURVES);
  rekeyed.clips[1].tracks[0].values = rekeyed.clips[1].tracks[0].values.map((value) => value * 2);
  for (const scene of [moved, rekeyed]) {
    assert.doesNotMatch((await textOf(scene)).text, /tcb|%spin/);
    assertDrawsSame((await roundTrip(scene, "opengex")).scene, scene, 5e-3);
  }
  const fewer = await sceneFrom(CURVES);
  fewer.clips.shift();
  assert.match((await textOf(fewer)).text, /Animation \(begin = 0, end = 2\)[^]*"tcb"/);
});

Deno.test("opengex: the child made for a moving shear is folded away again", async () => {
  const factors = 'Scale (kind = "x") {float {3}} Rotation %r (kind = "z") {float {0}}';
  const text = await rewritten(
    instance(`${factors} Animation {${linearTrack("r", "0, 1", "float {0, 2}")}}`) + object(),
  );
  assertHas(text, `GeometryNode $node1 { ObjectRef {ref {$shape}} ${factors}`);
  assert.equal(text.match(/Node/g)!.length, 1);
});

Deno.test("opengex: a skin keeps its bind pose and its vertices without bones", async () => {
  const text = await rewritten(SKINNED);
  assertHas(
    text,
    "Skin { Transform {float[16] {{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 1, 1}}}",
    "BoneRefArray {ref {$hip, $knee}}",
    "BoneCountArray {unsigned_int16 {0, 1, 2}}",
  );
  assert.doesNotMatch(text, /unweighted/);
});

Deno.test("X1: extensions go back where they were, with their references", async () => {
  assertHas(
    await rewritten(FURNISHED),
    'Extension (applic = "Game", type = "start") {ref {$first, $paint_1}}',
    "Material $paint_1 (two_sided = true)",
    'GeometryNode $first (shadow = false) { Name { string {"café"} Extension (type = "locale") {string {"fr"}} }',
    'Extension $mass (applic = "Game", type = "mass") {double {0x3FF8000000000000}}',
    '{{0, 1e-9}, {1, 0.1}, {1, 1}, {0, 1}} Extension (type = "seam") {bool {true}}',
    'Color (attrib = "transparency")',
    'Param (attrib = "wetness") {float {0.25}}',
    'Atten (kind = "cos_angle", curve = "linear")',
    'Metric (key = "forward") {string {"-y"}}',
    'Translation %scroll (kind = "y")',
  );
  const lost = (await writeBytes(await sceneFrom(FURNISHED), "glb")).diagnostics.filter(({ code }) =>
    code === "lost-native"
  );
  assert.match(lost.map(({ message }) => message).join(), /extensions/);
});

Deno.test("opengex: what an extension can no longer mean is reported", async () => {
  const scene = await sceneFrom(FURNISHED);
  assert.deepEqual(codesOf(await textOf(scene, "up=y")), ["stale-data"]);
  scene.roots.shift();
  scene.roots[0].visible = true;
  const { text, diagnostics } = await textOf(scene);
  assertHas(text, "ref {null, $paint_1}");
  assert.deepEqual(codesOf({ diagnostics }), ["lost-native"]);
});

Deno.test("opengex: unknown structures are kept in version 3 only", async () => {
  const text = "Node {} Notes (draft) {base64 {AAEC}}";
  assertHas(await rewritten(text, "version=3"), "Notes (draft = true) {base64 {AAEC}}");
  assert.deepEqual(codesOf(await textOf(await sceneFrom(text))), ["lost-native"]);
});

Deno.test("opengex: every fixture draws the same after a rewrite, stays as it is from then on, and makes valid glTF", async () => {
  for (const fixture of [CURVES, SKINNED, FURNISHED.replace("//paint.png", "paint.png")]) {
    const scene = await sceneFrom(fixture);
    for (const options of ["version=1", "version=3,up=y,floats=hex"]) {
      const { text } = await textOf(scene, options);
      const back = await sceneFrom(text);
      assertDrawsSame(back, scene);
      assert.equal((await textOf(back, options)).text, text);
    }
    scene.materials.forEach(({ textures }) => delete textures.baseColor);
    scene.images = [];
    scene.clips = scene.clips.filter(({ tracks }) => tracks[0].property !== "uvOffset");
    await assertValidGltf((await writeBytes(scene, "glb")).bytes);
  }
});

Deno.test("opengex: our own extensions carry a version, and one of another version is only passed on", async () => {
  const extras = (version: number) => `Node {Extension (type = "meshkiln/${version}/extras") {string {"[7]"}}}`;
  assert.deepEqual((await sceneFrom(extras(1))).roots[0].extras, [7]);
  assert.equal((await sceneFrom(extras(2))).roots[0].extras, undefined);
  for (const version of [1, 2]) assertHas(await rewritten(extras(version)), extras(version).slice(6, -1));
});

Deno.test("opengex: strings hold no bare quotation mark or start of a comment, which assimp misreads", async () => {
  const text = await rewritten('Node {Name {string {"\\"a\\" https://b/*"}}}');
  assertHas(text, 'Name {string {"\\x22a\\x22 https:/\\x2Fb/\\x2A"}}');
  assert.equal((await sceneFrom(text)).roots[0].name, '"a" https://b/*');
});

Deno.test("opengex: a texture's border comes back only while it still clamps", async () => {
  const scene = await sceneFrom(
    'Material {Texture (attrib = "diffuse", x_address = "border", y_address = "border") {string {"a.png"}}}',
  );
  scene.materials[0].textures.baseColor!.sampler.wrapU = "mirror";
  assertHas((await textOf(scene, "version=3")).text, 'x_address = "mirror", y_address = "border"');
});
