// Runs where the package is installed: each WebAssembly codec must find its files, on this thread and in a worker.
import assert from "node:assert/strict";
import process from "node:process";
import { imagesOf, transform } from "@meshkiln/meshkiln";
import { encodeImage, imageTypeOf } from "@meshkiln/meshkiln/plugin/image";
import { sampleScene } from "@meshkiln/meshkiln/testing";

let [workers, answers] = [0, 0];
process.on("worker", (worker) => (workers++, worker.on("message", (reply) => answers += Boolean(reply?.outcome))));
for (const [format, side] of [["webp", 16], ["ktx2", 384], ["pvr", 16]]) {
  const scene = await sampleScene();
  for (const step of [1, 2]) {
    const data = new Uint8Array(side * side * 4).map((_, at) => at / 4 % side * step);
    scene.images.push({ name: "", bytes: await encodeImage({ width: side, height: side, data }, "image/jpeg") });
  }
  await transform(scene, [`textures:format=${format},quality=50,keepSmaller=false`]);
  assert.deepEqual([...new Set(imagesOf(scene).map(({ bytes }) => imageTypeOf(bytes).extension))], [format]);
}
assert.ok(navigator.hardwareConcurrency === 1 || (workers > 0 && answers > 0), "no worker encoded a picture");
