import assert from "node:assert/strict";
import * as fc from "fast-check";
import { DiagnosticLog } from "../../../core/diagnostics.ts";
import { decodeImage, encodeImage, resizeImage } from "../../../core/image/mod.ts";
import {
  createMaterial,
  createTexture,
  DEFAULT_LIMITS,
  imagesOf,
  materialsOf,
  primitivesOf,
  srgbToLinear,
} from "../../../core/mod.ts";
import { transformUvs } from "../../../plugins/edits/texture_uses.ts";
import { packPages } from "../../../plugins/passes/_atlas/packing.ts";
import { atlas } from "../../../plugins/passes/atlas.ts";
import { join } from "../../../plugins/passes/join.ts";
import { BLUE, painted, quadrants, RED } from "../../core/image/fixtures.ts";
import { assertClose } from "../../support/assert.ts";
import { assertValidGltf, writeBytes } from "../../support/jobs.ts";
import { clipOf, floats, grid, meshNode, sceneOf, track } from "../../support/scenes.ts";

const mapOf = async (pixels, fields = {}) =>
  createTexture({ image: { name: "", bytes: await encodeImage(pixels, "image/png") }, ...fields });
const CORNERS = [0.2, 0.2, 0.8, 0.2, 0.2, 0.8, 0.8, 0.8];

function tile(name: string, fields = {}, uvs = CORNERS) {
  const primitive = {
    ...grid(),
    material: createMaterial({ name, metalRough: { metallic: 0, roughness: 1 }, ...fields }),
  };
  primitive.attributes.uv0 = floats(2, uvs);
  return meshNode(name, [primitive]);
}

async function run(scene, pass = atlas()) {
  const log = new DiagnosticLog();
  await pass.run(scene, { ...log.reporter(), limits: DEFAULT_LIMITS });
  return log.entries.map(({ code, message }) => `${code}: ${message}`).join("\n");
}

/** What an engine would find at each vertex: colour, opacity, glow, metal, roughness and occlusion. */
async function shading(scene) {
  const values = [];
  for (const { attributes, material } of primitivesOf(scene)) {
    for (let vertex = 0; vertex < 4; vertex++) {
      const texel = async (slot) => {
        const { image, transform } = material.textures[slot] ?? {};
        if (!image) return [1, 1, 1, 1];
        const { width, height, data } = await decodeImage(image.bytes, DEFAULT_LIMITS);
        const [u, v] = (transform ? transformUvs(attributes.uv0, transform) : attributes.uv0).array.slice(vertex * 2);
        const at = Math.floor((v - Math.floor(v)) * height) * width + Math.floor((u - Math.floor(u)) * width);
        return [...data.subarray(at * 4, at * 4 + 4)].map((level) => level / 255);
      };
      const colored = async (slot) =>
        (await texel(slot)).map((level, k) => (k < 3 ? srgbToLinear(level) : level) * (material[slot][k] ?? 0));
      values.push(
        ...await colored("baseColor"),
        ...await colored("emissive"),
        (await texel("metallic"))[2] * material.metalRough.metallic,
        (await texel("roughness"))[1] * material.metalRough.roughness,
        1 + ((await texel("occlusion"))[0] - 1) * (material.textures.occlusion?.strength ?? 1),
      );
    }
  }
  return values;
}

Deno.test("atlas keeps what every vertex shows, and lets join make one draw call", async () => {
  const surface = await mapOf(quadrants(8));
  const blend = { alphaMode: "mask" };
  const scene = sceneOf(
    tile("photo", { ...blend, baseColor: [0.5, 1, 0.8, 0.9], textures: { baseColor: await mapOf(quadrants(16)) } }),
    tile("shifted", { ...blend, textures: { baseColor: await mapOf(quadrants(6)) } }, CORNERS.map((uv) => uv - 3)),
    tile("turned", {
      ...blend,
      textures: {
        baseColor: await mapOf(quadrants(8), { transform: { offset: [0, 1], rotation: Math.PI / 2, scale: [1, 1] } }),
      },
    }),
    tile("lamp", { ...blend, baseColor: [0.1, 0.2, 0.3, 0.6], emissive: [2, 1, 0] }),
    tile("worn", {
      ...blend,
      metalRough: { metallic: 0.8, roughness: 0.5 },
      textures: {
        metallic: { ...surface, channel: "b" },
        roughness: { ...surface, channel: "g" },
        occlusion: { ...surface, channel: "r", strength: 0.5 },
      },
    }),
  );
  scene.images = imagesOf(scene);
  const before = await shading(scene);
  assert.match(await run(scene), /^atlased: packed 5 materials .* into 1 atlas$/);
  assertClose(await shading(scene), before, 0.006);
  assert.deepEqual(imagesOf(scene).map(({ name }) => name), ["atlas_color", "atlas_emissive", "atlas_surface"]);
  await run(scene, join());
  assert.deepEqual([primitivesOf(scene).length, materialsOf(scene).length], [1, 1]);
  await assertValidGltf((await writeBytes(scene, "glb")).bytes);
});

Deno.test("padding keeps neighbours out of the mipmaps, and normal maps keep their strength", async () => {
  const edges = [0, 0, 1, 0, 0, 1, 1, 1];
  const colored = async (color, strength) => {
    const normal = await mapOf(painted(2, 2, () => [218, 128, 218, 255]), { strength });
    return tile("", { textures: { baseColor: await mapOf(painted(13, 10, () => color)), normal } }, edges);
  };
  const scene = sceneOf(await colored(RED, 1), await colored(BLUE, 0));
  await run(scene);
  const { baseColor, normal } = materialsOf(scene)[0].textures;
  for (
    const [{ image }, expected] of [[baseColor, [RED, BLUE]], [normal, [[218, 128, 218, 255], [128, 128, 255, 255]]]]
  ) {
    const page = await decodeImage(image.bytes, DEFAULT_LIMITS);
    const { width, height, data } = resizeImage(page, { width: page.width / 8, height: page.height / 8 }, {
      content: "data",
    });
    primitivesOf(scene).forEach(({ attributes: { uv0: { array } } }, at) => {
      // The pixels that bilinear filtering reads at the outermost corners.
      for (const [vertex, round] of [[0, Math.floor], [3, Math.ceil]]) {
        const pixel = round(array[vertex * 2 + 1] * height - 0.5) * width + round(array[vertex * 2] * width - 0.5);
        assert.deepEqual([...data.subarray(pixel * 4, pixel * 4 + 4)], expected[at]);
      }
    });
  }
});

Deno.test("atlas leaves what it cannot keep as it is, and says why", async () => {
  const map = async (slot = "baseColor", side = 4) => ({ textures: { [slot]: await mapOf(quadrants(side)) } });
  const left = {
    "cannot tile": tile("floor", await map(), CORNERS.map((uv) => uv * 4)),
    "a clip moves": tile("belt", await map()),
    "no place for their height map": tile("rock", await map("height")),
    "raise maxSize": tile("poster", await map("baseColor", 64)),
    "own data": tile("toon", { native: [{ format: "gltf", kind: "toon", pins: true, value: 1 }] }),
    "missing": tile("gone", { textures: { baseColor: createTexture({ image: { name: "gone", path: "gone.png" } }) } }),
    "in the same way": tile("glass", { alphaMode: "blend" }),
  };
  const scene = sceneOf(...Object.values(left), tile("a", await map()), tile("b"));
  const belt = materialsOf(scene)[1].textures.baseColor;
  belt.transform = { offset: [0, 0], rotation: 0, scale: [1, 1] };
  scene.clips = [clipOf("run", [track(belt, "uvOffset", [0, 1], [0, 0, 1, 0])])];
  const before = primitivesOf(scene).map((primitive) => ({ ...primitive }));
  const said = await run(scene, atlas({ maxSize: 64 }));
  for (const [why, { name }] of Object.entries(left)) {
    assert.match(said, new RegExp(`not-atlased: .*"${name}".*${why}`));
  }
  assert.match(said, /packed 2 materials \("a", "b"\)/);
  assert.deepEqual(primitivesOf(scene).slice(0, -2), before.slice(0, -2));
});

Deno.test("boxes never overlap or leave their page", () => {
  const side = fc.integer({ min: 1, max: 20 });
  fc.assert(
    fc.property(fc.array(fc.record({ width: side, height: side }), { minLength: 1, maxLength: 30 }), (boxes) => {
      const pages = packPages(boxes, 32);
      assert.equal(pages.flatMap(({ places }) => places).length, boxes.length);
      for (const { width, height, places } of pages) {
        assert.ok(width <= 32 && height <= 32);
        places.forEach((a, at) => {
          assert.ok(a.left + a.box.width <= width && a.top + a.box.height <= height);
          const isBefore = (a, b) => a.left + a.box.width <= b.left || a.top + a.box.height <= b.top;
          assert.ok(places.slice(at + 1).every((b) => isBefore(a, b) || isBefore(b, a)));
        });
      }
    }),
    { seed: 1, numRuns: 50 },
  );
});

Deno.test("a faint glow shares no picture with a lamp, whose steps would swallow it", async () => {
  const glowing = (name, level) => tile(name, { emissive: [level, level, level] });
  const scene = sceneOf(glowing("lamp", 200), glowing("sun", 100), glowing("dial", 0.02), glowing("wall", 0));
  assert.match(await run(scene), /packed 4 materials .* into 2 atlases$/);
  const dial = (await shading(scene)).slice(2 * 4 * 11);
  assertClose(dial.slice(4, 7), [0.02, 0.02, 0.02], 1e-3);
});

Deno.test("heights in the normal slot are not packed among normals", async () => {
  const bumpy = async (name, colorAt) => tile(name, { textures: { normal: await mapOf(painted(8, 8, colorAt)) } });
  const scene = sceneOf(
    await bumpy("rock", (x) => [30 * x, 30 * x, 30 * x, 255]),
    await bumpy("a", (x) => [100 + x, 128, 250, 255]),
    await bumpy("b", (x) => [128, 100 + x, 250, 255]),
  );
  const [rock] = materialsOf(scene), said = await run(scene);
  assert.match(said, /packed 2 materials \("a", "b"\)[^]*not-atlased: .*"rock".*heights in their normal slot/);
  assert.equal(primitivesOf(scene)[0].material, rock);
  // Square, since the meshes have no tangents.
  const { width, height } = await decodeImage(
    primitivesOf(scene)[1].material!.textures.normal!.image.bytes!,
    DEFAULT_LIMITS,
  );
  assert.deepEqual([width, height], [48, 48]);
});
