import assert from "node:assert/strict";
import { decodeImage } from "../../../../core/image/mod.ts";
import { DEFAULT_LIMITS } from "../../../../core/limits.ts";
import { createMaterial, createTexture, primitivesOf, type Scene } from "../../../../core/mod.ts";
import { readBytes, roundTrip, writeBytes } from "../../../support/jobs.ts";
import { floats, grid, meshNode, quadrantsPng, sceneOf } from "../../../support/scenes.ts";
import { data, drawing, group, ints, redThenBluePvr, text, textsIn, triangle } from "./blocks.ts";

/** Every corner has a stored V of 0.25, which a GPU finds in the first of two stored rows. */
const model = (options?: string) =>
  drawing(triangle(data(6010, 1, 2, new Float32Array(6).fill(0.25))), [
    group(2015, ints(3001, 0)),
    group(2014, text(4000, "skin.tga")),
  ], options);

async function colorAtFirstVertex(scene: Scene) {
  const [{ material, attributes }] = primitivesOf(scene);
  const { data, width, height } = await decodeImage(material!.textures.baseColor!.image.bytes!, DEFAULT_LIMITS);
  const at = Math.floor(attributes.uv0!.array[1] * height) * width * 4;
  return [...data.subarray(at, at + 3)];
}

for (const bottomFirst of [true, false]) {
  for (const options of ["bFlipTextureV=0", "bFlipTextureV=1"]) {
    Deno.test(`stored V addresses the stored rows of a ${bottomFirst ? "bottom" : "top"}-first PVR with ${options}`, async () => {
      const pvr = redThenBluePvr(bottomFirst);
      const { scene } = await readBytes(model(options), new Map([["Skin.pvr", pvr]]));
      assert.deepEqual(await colorAtFirstVertex(scene), [255, 0, 0]);
      const again = await roundTrip(scene, "pod");
      assert.deepEqual(again.files.get("Skin.pvr"), pvr);
      assert.deepEqual([textsIn(again.bytes, 4000), textsIn(again.bytes, 1002)], [["skin.tga"], [options]]);
      assert.deepEqual(await colorAtFirstVertex(again.scene), [255, 0, 0]);
    });
  }
}

Deno.test("the named file wins over a PVR of its stem", async () => {
  const files = new Map([["skin.tga", quadrantsPng()], ["skin.pvr", redThenBluePvr(true)]]);
  assert.deepEqual((await readBytes(model(), files)).scene.images[0].bytes, quadrantsPng());
});

Deno.test("a top-first PVR from elsewhere is written so that it shows the same way up", async () => {
  const image = { name: "sky", path: "art/sky.pvr", bytes: redThenBluePvr(false) };
  const quad = { ...grid(), material: createMaterial({ textures: { baseColor: createTexture({ image }) } }) };
  quad.attributes.uv0 = floats(2, Array(8).fill(0.25));
  const { scene, bytes } = await roundTrip(sceneOf(meshNode("quad", [quad])), "pod");
  assert.deepEqual(textsIn(bytes, 4000), ["sky.png"]);
  assert.deepEqual(await colorAtFirstVertex(scene), [255, 0, 0]);
});

Deno.test("the UV set of the main texture goes first, and a texture on another is reported", async () => {
  const image = { name: "quadrants", bytes: quadrantsPng() };
  const textures = { baseColor: createTexture({ image, uvSet: 1 }), ambient: createTexture({ image }) };
  const quad = { ...grid(), material: createMaterial({ textures }) };
  quad.attributes.uv1 = floats(2, Array(8).fill(0.25));
  const written = await writeBytes(sceneOf(meshNode("quad", [quad])), "pod");
  const [{ attributes }] = primitivesOf((await readBytes(written.bytes, written.files)).scene);
  assert.deepEqual([attributes.uv0, attributes.uv1], [quad.attributes.uv1, quad.attributes.uv0]);
  assert.match(
    written.diagnostics.find(({ code }) => code === "lost-uv")!.message,
    /all textures of 1 material will be placed by the first/,
  );
});
