import assert from "node:assert/strict";
import { encodeImage } from "../../../core/image/mod.ts";
import { createMaterial, createTexture, definePass, materialsOf, nodesOf } from "../../../core/mod.ts";
import { convert } from "../../../mod.ts";
import { painted, quadrants, RED } from "../../core/image/fixtures.ts";
import { assertFails } from "../../support/assert.ts";
import { writeBytes } from "../../support/jobs.ts";
import { grid, meshNode, sceneOf } from "../../support/scenes.ts";

Deno.test("verify leaves out the step that remakes pictures, and no other", async () => {
  const nodes = await Promise.all([quadrants(6), painted(4, 4, () => RED)].map(async (pixels, at) => {
    const baseColor = createTexture({ image: { name: "", bytes: await encodeImage(pixels, "image/png") } });
    return meshNode("tile", [{ ...grid(), material: createMaterial({ textures: { baseColor } }) }], {
      translation: [at, 0, 0],
    });
  }));
  const { bytes } = await writeBytes(sceneOf(...nodes), "glb");
  const verified = (...passes) => convert(bytes, null, { to: "glb", verify: true, passes });
  const step = (run) => definePass({ name: "spoil", run })();
  const move = step((scene) => void (nodesOf(scene)[0].translation = [0, 0, 1]));
  const tint = step((scene) => void (materialsOf(scene)[0].baseColor = [0.2, 1, 1, 1]));
  const repaint = step(async (scene) => {
    materialsOf(scene)[0].textures.baseColor.image.bytes = await encodeImage(
      painted(8, 8, (x) => [0, x * 9, 0, 255]),
      "image/png",
    );
  });
  const webp = "textures:format=webp,quality=20,keepSmaller=false";
  const { diagnostics } = await convert((await writeBytes(sceneOf(nodes[0]), "glb")).bytes, null, {
    to: "glb",
    verify: true,
    passes: [webp],
  });
  assert.match(diagnostics.at(-1)!.message, /like the input, apart from the pictures that textures remade/);
  // The red picture becomes a factor, so more than pixels goes unchecked.
  for (const pass of ["atlas", webp]) {
    const { message } = (await verified(pass)).diagnostics.at(-1)!;
    const apart = `apart from the materials, UVs and pictures that ${pass.split(":")[0]} remade`;
    assert.ok(message.includes(apart), message);
    for (const [spoil, measure] of [[move, /surface/], [tint, /colou?r/], [repaint, /texture/]]) {
      await assertFails(() => verified(spoil, pass), "verify-failed", measure);
      await assertFails(() => verified(pass, spoil), "verify-failed", measure);
    }
  }
});
