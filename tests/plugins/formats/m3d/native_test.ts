import assert from "node:assert/strict";
import { primitivesOf, type Scene } from "../../../../core/mod.ts";
import { transform } from "../../../../mod.ts";
import { scale } from "../../../../plugins/passes/scale.ts";
import { assertClose, assertDrawsSame } from "../../../support/assert.ts";
import { codesOf, readBytes, roundTrip, writeBytes } from "../../../support/jobs.ts";
import { meshNode, quadrantsPng } from "../../../support/scenes.ts";
import {
  ascii,
  bodyOf,
  bytesOf,
  chunk,
  f32,
  head,
  magicsOf,
  measure,
  MESH_SAMPLE,
  payload,
  sceneFrom,
  SHAPE_SAMPLE,
  textOf,
  TRIANGLE,
  u16,
  u32,
} from "./fixtures.ts";

const asText = async (scene: Scene) => textOf((await writeBytes(scene, "a3d")).bytes).replaceAll("\n", "|");
const VOXELS = ["VoxTypes|#ff0000ff", "Voxel|dim 2 1 1|layer|0 0"];
const CUBE = ["Vertex|0 0 0 1|1 0 0 1|1 0 -1 1", "Shape box|cube 0 1 2"];

Deno.test("m3d keeps voxels, labels, parameters, scripts and private chunks, through both variants", async () => {
  const { scene } = await readBytes(MESH_SAMPLE);
  const first = await roundTrip(scene, "m3d:polygons=true");
  assert.equal(magicsOf(first.bytes), "HEAD CMAP TMAP VRTS BONE MTRL PROC MESH VOXT VOXD LBLS ACTN ASET ASET mine");
  assert.deepEqual(
    bodyOf(first.bytes, "VOXD").subarray(1),
    bytesOf([255, 0, 0], [2, 1, 2], 51, 2, [3, 0, 1, 255, 254]),
  );
  assertDrawsSame(first.scene, scene, 0.002);
  const text = await asText((await roundTrip(first.scene, "a3d")).scene);
  const kept = [
    /\|Procedural\|hills\.lua\|/,
    /\|Extra aset\|68 69 6c 6c 73 2e 6c 75 61 00 72 65 74 75 72 6e 20 31\|/,
    /\|Extra mine\|01 02 ff\|/,
    /\|#ff00ff00\/5\/103 chest 1 { 3 gold 1 key }\|/,
    /\|Voxel room\|uncertain 20 2\|pos -1 0 0\|dim 2 1 2\|layer\|0 1\|\. -\|/,
    /\|Labels parts\|color #ff0000ff\|lang en_GB\|\d+ far corner\|/,
    /\|par width\|(\d+\/\d+\/\d+\/\d+[ |]){3}/,
    /\|0\.5 0\.5 0\.5 1 /,
    /\|Tf #ff102030\|Ni 1\.45\|il 2\|/,
    /\|map_Tf model_tiles\|/,
  ];
  for (const pattern of kept) assert.match(text, pattern);
  const lost = (await writeBytes(scene, "glb")).diagnostics.find(({ code }) => code === "lost-native")!;
  for (const kind of ["labels", "scripts", "private chunks", "voxel names"]) {
    assert.ok(lost.message.includes(kind), kind);
  }
});

Deno.test("m3d keeps every kind of shape, and does not write its triangles too", async () => {
  const options = { from: "m3d:segments=6" };
  const { scene } = await readBytes(SHAPE_SAMPLE, undefined, options);
  for (const to of ["m3d", "a3d"]) {
    const { bytes, files, diagnostics } = await writeBytes(scene, to);
    if (to === "m3d") assert.equal(magicsOf(bytes), "HEAD CMAP TMAP VRTS BONE MTRL SHPE SHPE SHPE ACTN ASET");
    assert.deepEqual(diagnostics.filter(({ severity }) => severity === "warning"), []);
    assertDrawsSame((await readBytes(bytes, files, options)).scene, scene);
  }
  const { bytes } = await writeBytes(await sceneFrom(CUBE[0], "Shape|use lib|degu 2|paru 1[ 0.5 ]|shpere 1 2"), "m3d");
  assert.deepEqual(bodyOf(bytes, "SHPE"), bytesOf(0, [0, 19], [7, 2], 11, u32(1), f32(0.5), 34, 0, f32(2)));
});

Deno.test("m3d writes long runs of voxels in known bytes, at the file's scale", async () => {
  const text = ascii(VOXELS[0], `Voxel|dim 300 1 1|layer|${"0 ".repeat(299)}.`).replace("3dmodel 1", "3dmodel 30");
  const { bytes, scene } = await roundTrip((await readBytes(text)).scene, "m3d");
  assert.deepEqual(bodyOf(bytes, "VOXD"), bytesOf(0, u16(0, 0, 0, 300, 1, 1), 0, 0, [255, 0, 255, 0, 170, 0, 0, 255]));
  assertClose(measure(scene).volume, 0.299);
});

Deno.test("m3d writes triangles once voxels or shapes have changed, or when asked", async () => {
  for (const [blocks, volume, code] of [[VOXELS, 0.25, "expanded-voxels"], [CUBE, 1, "lost-native"]] as const) {
    const moved = await sceneFrom(...blocks);
    moved.roots[0].scale = [2, 2, 2];
    const result = await roundTrip(moved, "m3d");
    assert.doesNotMatch(magicsOf(result.bytes), /VOX|SHPE/);
    assert.ok(codesOf(result).includes(code));
    assertClose(measure(result.scene).volume, 8 * volume);
    assert.match(magicsOf((await writeBytes(await sceneFrom(...blocks), "m3d:compact=false")).bytes), /MESH$/);
  }
});

Deno.test("m3d draws a copy of voxels or shapes beside the original, each once", async () => {
  for (const [blocks, volume] of [[VOXELS, 0.25], [CUBE, 1]] as const) {
    const scene = await sceneFrom(...blocks);
    scene.roots.push(meshNode("copy", [{ ...primitivesOf(scene)[0] }], { translation: [5, 0, 0] }));
    const result = await roundTrip(scene, "m3d");
    assert.match(magicsOf(result.bytes), /MESH (VOXT|SHPE)/);
    assertClose(measure(result.scene).volume, 2 * volume);
  }
});

Deno.test("m3d labels and parameters follow a scaled model, and stale labels are named", async () => {
  const blocks = ["Vertex|0 0 0 1|1 0 0 1|0 3 0 1|0.5 0.5 0 1", "Mesh|par p|0///0 1///2 2///2", "Labels|3 middle"];
  const scaled = await sceneFrom(...blocks);
  await transform(scaled, [scale({ factor: 4 })]);
  assert.match(
    await asText(scaled),
    /\|0 12 0 1 .*\|2 2 0 1 #ffffffff\|\|Mesh\|par p\|0\/\/3\/0 1\/\/3\/2 .*\|4 middle\|/,
  );
  const turned = await sceneFrom(...blocks);
  turned.roots[0].rotation = [0, 0, Math.SQRT1_2, Math.SQRT1_2];
  assert.deepEqual(codesOf(await writeBytes(turned, "m3d")), ["stale-data"]);
});

Deno.test("m3d keeps a preview: before the compressed data, or beside an ASCII file", async () => {
  const { scene } = await readBytes(chunk("3DMO", chunk("PRVW", quadrantsPng()), payload(head(), ...TRIANGLE)));
  const viaText = await roundTrip(scene, "a3d");
  assert.deepEqual(viaText.files.get("model_preview.png"), quadrantsPng());
  const { bytes } = await writeBytes(viaText.scene, "m3d");
  const preview = chunk("PRVW", quadrantsPng());
  assert.deepEqual(bytes.slice(0, 9 + preview.length), bytesOf("3DMO", u32(bytes.length), preview, 0x78));
});

Deno.test("m3d never embeds a listed file that is not an image", async () => {
  const files = new Map([["secret.txt", bytesOf("hidden")], ["secret.png", bytesOf("hidden")]]);
  const { scene } = await readBytes(ascii(...CUBE, "Assets|secret.txt|secret.png"), files);
  const result = await writeBytes(scene, "m3d:compression=none");
  assert.doesNotMatch(textOf(result.bytes), /hidden/);
  assert.ok(codesOf(result).includes("lost-native"));
});

Deno.test("m3d keeps every bone of a file of animations alone, in its order", async () => {
  const bones = chunk("BONE", 4, [255, 0, 0, 0], [255, 0, 1, 0], [0, 0, 2, 0], [1, 0, 0, 0]);
  const action = chunk("ACTN", 0, u16(1), u32(100), u32(100), 1, [2, 1, 0]);
  const { scene } = await readBytes(chunk("3DMO", payload(head({ bi: 0, fc: 0 }), TRIANGLE[0], bones, action)));
  const written = bodyOf((await writeBytes(scene, "m3d")).bytes, "BONE");
  assert.deepEqual([written[0], written[1], ...[2, 6, 10, 14].map((at) => written[at])], [4, 1, 255, 255, 0, 1]);
});

Deno.test("m3d labels become nodes on request", async () => {
  const text = ascii("Vertex|0 0 0|1 0 0|0 3 0", "Mesh|0 1 2", "Labels parts|color #ff0080ff|lang en_GB|2 the tip");
  const { scene } = await readBytes(text.replace("3dmodel 1", "3dmodel 2"), undefined, { from: "m3d:labels=true" });
  const result = await roundTrip(scene, "glb"), { name, children: [tip] } = result.scene.roots[1];
  const extras = { text: "the tip", language: "en_GB", color: "#ff8000ff" };
  assert.deepEqual([name, tip.name, tip.translation, tip.extras], ["parts", "the tip", [0, 6, 0], extras]);
  assert.ok(!codesOf(result).includes("lost-native"));
  assert.match(await asText(scene), /\|Labels parts\|.*the tip\|/);
});
