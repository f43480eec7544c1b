// Runs where the package is installed: each WebAssembly codec must find its files, on this thread and in a worker.
import assert from "node:assert/strict";
import process from "node:process";
import { imagesOf, transform } from "@meshkiln/meshkiln";
import { encodeImage, imageTypeOf } from "@meshkiln/meshkiln/plugin/image";
import { sampleScene } from "@meshkiln/meshkiln/testing";

let answers = 0;
const count = (reply) => answers += Boolean(reply?.result?.[0].bytes);
if (globalThis.Worker) {
  globalThis.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      this.addEventListener("message", ({ data }) => count(data));
    }
  };
} else process.on("worker", (worker) => worker.on("message", count));

async function encode(format, side) {
  const scene = await sampleScene();
  for (const step of [1, 2]) {
    const data = new Uint8Array(side * side * 4).map((_, at) => at / 4 % side * step);
    scene.images.push({ name: "", bytes: await encodeImage({ width: side, height: side, data }, "image/jpeg") });
  }
  await transform(scene, [`textures:format=${format},quality=50,keepSmaller=false`]);
  assert.deepEqual([...new Set(imagesOf(scene).map(({ bytes }) => imageTypeOf(bytes).extension))], [format]);
}

for (const format of ["webp", "ktx2", "pvr"]) await encode(format, 16);
// The calling thread never waits for a worker that is slow to start.
for (let tries = 0; answers === 0 && navigator.hardwareConcurrency > 1; tries++) {
  assert.ok(tries < 5, "no worker encoded a picture");
  await encode("ktx2", 384);
}
