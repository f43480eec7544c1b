// three.js's own loaders and decoders judge what we write.
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { createNode, imagesOf, nodesOf } from "../../../../core/mod.ts";
import { encodeImage } from "../../../../core/image/mod.ts";
import { transform } from "../../../../mod.ts";
import { optimize, textures } from "../../../../plugins/passes/mod.ts";
import { hasBrowser, inBrowser } from "../../../cli/browser.ts";
import { bendingFlag } from "../../../support/scenes.ts";
import { writeGlb } from "./fixtures.ts";

/** `colorsOf` draws a GLB from the front, and gives the colour in the middle of each quarter of the unit square. */
const PAGE = `<script type="importmap">{ "imports": { "three": "/build/three.module.js" } }</script>
<script type="module">
import * as three from "three";
import { GLTFLoader } from "/examples/jsm/loaders/GLTFLoader.js";
import { DRACOLoader } from "/examples/jsm/loaders/DRACOLoader.js";
import { KTX2Loader } from "/examples/jsm/loaders/KTX2Loader.js";
const renderer = new three.WebGLRenderer();
const loader = new GLTFLoader()
  .setDRACOLoader(new DRACOLoader().setDecoderPath("/examples/jsm/libs/draco/gltf/").setWorkerLimit(1))
  .setKTX2Loader(new KTX2Loader().setTranscoderPath("/examples/jsm/libs/basis/").setWorkerLimit(1).detectSupport(renderer));
window.colorsOf = async (bytes) => {
  const { scene } = await loader.parseAsync(Uint8Array.from(bytes).buffer, "");
  renderer.setSize(64, 64);
  renderer.render(scene, new three.OrthographicCamera(0, 1, 1, 0, -1, 1));
  const gl = renderer.getContext(), pixel = new Uint8Array(4);
  return [[16, 48], [48, 48], [16, 16], [48, 16]].flatMap(([x, y]) => {
    gl.readPixels(x, y, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
    return [...pixel.subarray(0, 3)];
  });
};
</script>`;

const QUARTERS = [[200, 40, 40], [40, 200, 40], [40, 40, 200], [200, 200, 40]];

/** An unlit, skinned square. Its picture has a little noise, so that each codec beats PNG. */
async function poster() {
  const scene = bendingFlag();
  const data = Uint8Array.from({ length: 64 * 64 * 4 }, (_, at) => {
    const quarter = 2 * (at >> 13) + (at >> 7 & 1);
    return at % 4 === 3 ? 255 : QUARTERS[quarter][at % 4] + (Math.imul(at * at, 0x9e3779b1) >>> 29);
  });
  imagesOf(scene)[0].bytes = await encodeImage({ width: 64, height: 64, data }, "image/png");
  nodesOf(scene).find(({ mesh }) => mesh)!.mesh!.primitives[0].material!.unlit = true;
  return scene;
}

/** The same square, rigid, with the last of four copies in view. */
async function posters() {
  const scene = await poster();
  const { mesh } = nodesOf(scene).find(({ mesh }) => mesh)!;
  const [part] = mesh!.primitives;
  part.skin = part.attributes.joints = part.attributes.weights = undefined;
  return { ...scene, clips: [], roots: [6, 4, 2, 0].map((x) => createNode({ mesh, translation: [x, 0, 0] })) };
}

Deno.test("three.js draws our Draco, instances, WebP and KTX2", { ignore: !hasBrowser }, async () => {
  await import("three");
  const root = new URL("../", import.meta.resolve("three"));
  await inBrowser(async (page) => {
    await page.route("http://localhost/**", (route) => {
      const path = new URL(route.request().url()).pathname.slice(1);
      return route.fulfill(
        path ? { path: fileURLToPath(new URL(path, root)) } : { contentType: "text/html", body: PAGE },
      );
    });
    await page.goto("http://localhost/");
    const cases = [
      ["KHR_draco_mesh_compression", poster, [], "draco"],
      ["EXT_mesh_gpu_instancing", posters, [optimize()], "draco,instancing"],
      ["EXT_texture_webp", poster, [textures({ format: "webp", quality: 90 })], ""],
      ["KHR_texture_basisu", poster, [textures({ format: "ktx2", quality: 90 })], ""],
      ["KHR_texture_basisu", poster, [textures({ format: "ktx2", codec: "uastc" })], ""],
    ] as const;
    for (const [extension, make, passes, options] of cases) {
      const scene = await make();
      await transform(scene, [...passes]);
      const { bytes, json } = await writeGlb(scene, options);
      assert.ok(json.extensionsRequired.includes(extension), extension);
      const colors: number[] = await page.evaluate(`colorsOf([${bytes}])`);
      assert.ok(QUARTERS.flat().every((value, at) => Math.abs(colors[at] - value) < 20), `${extension}: ${colors}`);
    }
  });
});
