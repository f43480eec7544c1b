import assert from "node:assert/strict";
import { encode } from "fast-png";
import { imageSizeOf } from "../../../core/image/mod.ts";
import { createNode, IDENTITY } from "../../../core/mod.ts";
import { imagesOf, materialsOf, nodesOf, primitivesOf, transform, write } from "../../../mod.ts";
import { sourceRig } from "../../../plugins/formats/awd/shared/bookkeeping.ts";
import { codesOf, roundTrip, writeBytes } from "../../support/jobs.ts";
import { bendingFlag, clipOf, floats, grid, meshNode, sceneOf, track } from "../../support/scenes.ts";

Deno.test("cocos3d gets floats and pictures that can repeat, where powervr keeps what was packed", async () => {
  const source = bendingFlag();
  imagesOf(source)[0].bytes = encode({ width: 3, height: 2, data: new Uint8Array(24).fill(255) });
  await transform(source, ["downcast"]);
  const found = async (profile: string) => {
    const { scene } = await roundTrip(source, "pod", { profile });
    const { position, normal, uv0 } = primitivesOf(scene)[0].attributes;
    const floating = [position, normal!, uv0!].filter(({ array }) => array instanceof Float32Array);
    return [floating.length === 3, imageSizeOf(imagesOf(scene)[0].bytes!)!.width];
  };
  assert.deepEqual([await found("cocos3d"), await found("powervr")], [[true, 4], [false, 3]]);
});

/** A square whose four corners each bend on `influences` joints of their own, all of which move. */
function puppet(influences: number) {
  const joints = Array.from({ length: 4 * influences }, (_, at) => createNode({ name: `j${at}` }));
  const primitive = grid();
  primitive.skin = { name: "", joints, inverseBinds: joints.map(() => IDENTITY) };
  primitive.attributes.joints = { array: Uint8Array.from(joints.keys()), size: influences };
  primitive.attributes.weights = floats(influences, joints.map((_, at) => 1 + at % influences));
  const tracks = joints.map((joint, at) => track(joint, "translation", [0, 1], [0, 0, 0, 0, 0, at + 1]));
  return { ...sceneOf(...joints, meshNode("square", [primitive])), clips: [clipOf("pull", tracks)] };
}

Deno.test("away3d gets four weights and a skeleton that fits the GPU", async () => {
  const written = await roundTrip(puppet(12), "awd", { profile: "away3d" });
  const [{ skin, attributes }] = primitivesOf(written.scene);
  assert.deepEqual([skin!.joints.length, attributes.joints!.size], [36, 4]);
  assert.ok(codesOf(written).includes("lost-influences"));
});

Deno.test("away3d counts an AWD source's skeletons singly, and gives each a clip", async () => {
  const [a, b] = [(await roundTrip(bendingFlag(), "awd")).scene, (await roundTrip(bendingFlag(), "awd")).scene];
  const pair = { ...a, roots: [...a.roots, ...b.roots] };
  assert.equal(new Set(nodesOf(pair).flatMap((node) => sourceRig.get(node) ?? [])).size, 2);
  const written = await roundTrip(pair, "awd", { profile: "away3d:maxJoints=3" });
  assert.deepEqual(primitivesOf(written.scene).map(({ skin }) => skin!.joints.length), [2, 2]);
  assert.deepEqual(written.scene.clips.map(({ name }) => name), ["bend", "rest"]);
  assert.deepEqual(written.diagnostics.filter(({ severity }) => severity === "warning"), []);
});

Deno.test("powervr drops the lightest weights of a triangle that needs more bones than a batch holds", async () => {
  const written = await roundTrip(puppet(4), "pod", { profile: "powervr" });
  assert.match(written.diagnostics.find(({ code }) => code === "lost-influences")!.message, /8 joints on a triangle/);
  const [{ attributes: { weights } }] = primitivesOf(written.scene);
  assert.ok(weights!.size >= 2);
  assert.ok(
    !codesOf(await writeBytes(puppet(4), "pod", { profile: "powervr:bonesPerBatch=12" })).includes("lost-influences"),
  );
});

Deno.test("web compresses meshes and pictures, and mends a name that would break three.js's shader", async () => {
  const source = bendingFlag();
  const data = Uint8Array.from({ length: 64 * 64 * 3 }, (_, at) => 128 + 100 * Math.sin(at % 192 / 40 + at / 2000));
  imagesOf(source)[0].bytes = encode({ width: 64, height: 64, channels: 3, data }, { zlib: { level: 0 } });
  materialsOf(source)[0].name = "two\nlines";
  const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes);
  const { bytes, scene } = await roundTrip(source, "glb", { profile: "web:maxSize=32" });
  for (const name of ["EXT_meshopt_compression", "EXT_texture_webp"]) assert.ok(text(bytes).includes(name), name);
  assert.deepEqual([materialsOf(scene)[0].name, imageSizeOf(imagesOf(scene)[0].bytes!)!.width], ["two lines", 32]);
  const other = text((await writeBytes(source, "glb", { profile: "web:draco,ktx2,maxSize=8" })).bytes);
  assert.deepEqual(["KHR_draco", "KHR_texture_basisu", "meshopt"].map((name) => other.includes(name)), [
    true,
    true,
    false,
  ]);
});

Deno.test("each of a POD's bone batches is a draw call", async () => {
  const drawCalls = async (profile: string) =>
    (await write(puppet(2), null, { profile, budget: {} })).outputs[0].figures!.drawCalls;
  assert.deepEqual([await drawCalls("powervr"), await drawCalls("powervr:bonesPerBatch=6")], [1, 2]);
});
