import assert from "node:assert/strict";
import obj from "../../examples/obj/mod.ts";
import { diff, primitivesOf } from "../../mod.ts";
import { assertClose, assertFails } from "../support/assert.ts";
import { codesOf, readBytes, roundTrip } from "../support/jobs.ts";
import { bendingFlag, quadrantsPng } from "../support/scenes.ts";

const options = { plugins: [obj] };
const text = (bytes?: Uint8Array) => new TextDecoder().decode(bytes);

Deno.test("OBJ is read with quads, negative indices, lines and its materials", async () => {
  const mtl = "newmtl red paint\nKd 1 0.5 0\nd 0.25\nmap_Kd -s 2 2 -clamp on my wood.png";
  const files = new Map([["a.mtl", new TextEncoder().encode(mtl)], ["my wood.png", quadrantsPng()]]);
  const model =
    "# quad\r\nmtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0.25\nusemtl red paint\nf -4/1 -3/1 \\\n -2/1 -1/1\nl 1 2 3";
  const [quad, line] = primitivesOf((await readBytes(model, files, options)).scene);
  assertClose(quad.indices, [0, 1, 2, 0, 2, 3]);
  assertClose(quad.attributes.uv0!.array.subarray(0, 2), [0, 0.75]);
  assertClose(line.indices, [0, 1, 1, 2]);
  assertClose(quad.material!.baseColor, [1, 0.214, 0, 0.25], 1e-3);
  const { image, transform, sampler } = quad.material!.textures.baseColor!;
  assert.deepEqual([image.bytes, transform!.offset, sampler.wrapU], [quadrantsPng(), [0, -1], "clamp"]);
});

Deno.test("OBJ is written with its MTL and texture, and fit names what it cannot hold", async () => {
  const result = await roundTrip(bendingFlag(1), "obj", options);
  assert.match(
    text(result.bytes),
    /^mtllib model.mtl\no flag\nusemtl cloth\nv 0 0 0\nvt 0 0\nvn 0 0 1\n[^]*\nf 1\/1\/1 2\/2\/2 4\/4\/4\n/,
  );
  assert.match(text(result.files.get("model.mtl")), /^newmtl cloth\nKd 1 1 1\n[^]*map_Kd model_quadrants.png/);
  assert.ok(codesOf(result).includes("lost-animation"));
  assert.ok((await diff(result.scene, { ...bendingFlag(1), clips: [] })).same);
});

Deno.test("a faulty OBJ is refused with its line", async () => {
  assert.equal(
    (await assertFails(() => readBytes("v 0 0 0\nf 1 2 3", undefined, options), "malformed", /"2", which is not there/))
      .line,
    2,
  );
  await assertFails(() => readBytes("v 0,5 0 0", undefined, options), "malformed", /needs a number, but has "0,5"/);
});
