// Runs under Node and Bun, in a folder where the package is installed.
import assert from "node:assert/strict";
import { build, convert, diff, nodesOf, read, validate, write } from "@meshkiln/meshkiln";
import { sampleScene } from "@meshkiln/meshkiln/testing";

await write(await sampleScene(), "elsewhere/source.gltf");
for (const to of ["glb:meshopt", "awd:compression=lzma", "awd:compression=zlib", "m3d", "a3d", "pod", "ogex"]) {
  const path = `elsewhere/deep/er/copy.${to.split(":")[0]}`;
  await convert("elsewhere/source.gltf", path, { to, passes: ["optimize"] });
  assert.ok(nodesOf(await read(path)).length > 0, to);
  assert.ok((await validate(path)).valid, to);
}
assert.ok((await diff("elsewhere/source.gltf", "elsewhere/deep/er/copy.glb")).same);
await convert("elsewhere/source.gltf", "elsewhere/whole.gltf", { to: "gltf:embed" });
assert.ok((await diff("elsewhere/source.gltf", "elsewhere/whole.gltf")).same);
await assert.rejects(read("elsewhere/absent.glb"), { code: "not-found" });
await assert.rejects(convert("elsewhere/source.gltf", "elsewhere/source.gltf/inside.glb"), { code: "cannot-write" });
await assert.rejects(build(), /build needs Deno/);
