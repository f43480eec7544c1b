import assert from "node:assert/strict";
import { createMaterial, defineNative } from "../../../core/mod.ts";
import { imagesOf, memoryFileSystem, merge, meshesOf, nodesOf, primitivesOf, read, write } from "../../../mod.ts";
import { assertFails, assertSameTriangles, drawnTriangles } from "../../support/assert.ts";
import { assertValidGltf, codesOf } from "../../support/jobs.ts";
import { bendingFlag, grid, meshNode, sceneOf } from "../../support/scenes.ts";

const wall = (x: number) => sceneOf(meshNode("wall", [grid()], { translation: [x, 0, 0] }));

Deno.test("merged assets draw as they did, under their names, and share what is identical", async () => {
  const fileSystem = memoryFileSystem();
  const sources = { "a/left.glb": wall(-2), "right.glb": wall(2), "one.glb": bendingFlag(), "two.glb": bendingFlag() };
  for (const [path, scene] of Object.entries(sources)) {
    await write({ ...scene, metadata: { license: path } }, path, { fileSystem });
  }
  const { inputs } = await merge(Object.keys(sources), "all.glb", { fileSystem, strict: true });
  const scene = await read("all.glb", { fileSystem });
  assert.deepEqual(inputs, Object.keys(sources));
  assert.deepEqual(scene.roots.map(({ name }) => name), ["left", "right", "one", "two"]);
  assertSameTriangles(drawnTriangles(scene), Object.values(sources).flatMap((source) => drawnTriangles(source)));
  assert.deepEqual([meshesOf(scene).length, imagesOf(scene).length], [3, 1]);
  assert.deepEqual(scene.clips.map(({ name }) => name), ["one_bend", "two_bend"]);
  assert.equal(scene.metadata.license, "a/left.glb; right.glb; one.glb; two.glb");
  await assertFails(() => merge(["one.glb", "two.glb"], "two.glb", { fileSystem }), "output-is-input");
});

Deno.test("scenes are left as they were, keep their default materials, and have clashing native data named", async () => {
  const [metal, matte] = [wall(0), wall(2)];
  metal.defaultMaterial = createMaterial({ metalRough: { metallic: 1, roughness: 1 } });
  for (const scene of [metal, matte]) defineNative("gltf", "document extras").set(scene, { level: 1 });
  const report = await merge([metal, matte], null, { to: "glb" });
  const scene = await read(report.outputs[0].bytes);
  assert.deepEqual(primitivesOf(scene).map(({ material }) => (material ?? scene.defaultMaterial).metalRough.metallic), [
    1,
    0,
  ]);
  assert.ok(codesOf(report).includes("lost-native"));
  assert.deepEqual([nodesOf(metal).length, primitivesOf(metal)[0].material], [1, undefined]);
});

Deno.test("files of one name stay apart, and so do their clips", async () => {
  const fileSystem = memoryFileSystem(), paths = ["a/hero.glb", "b/hero.glb"];
  for (const path of paths) await write(bendingFlag(), path, { fileSystem });
  await merge(paths, "all.glb", { fileSystem });
  const { roots, clips } = await read("all.glb", { fileSystem });
  assert.deepEqual([...roots, ...clips].map(({ name }) => name), ["hero", "hero_2", "hero_bend", "hero_2_bend"]);
});

Deno.test("limits count over all the files of a job", async () => {
  for (const to of ["obj", "stl", "stl:ascii", "ply"]) {
    const [{ bytes }] = (await write(wall(0), null, { to })).outputs;
    const fileSystem = memoryFileSystem(new Map([["a", bytes], ["b", bytes]]));
    for (const limits of [{ inputBytes: bytes.length * 1.5 }, { vertices: 7 }]) {
      for (const sources of [() => ["a", "b"], () => [bytes, ReadableStream.from([bytes])]]) {
        await merge(sources().slice(1), null, { to: "glb", limits, fileSystem });
        await assertFails(() => merge(sources(), null, { to: "glb", limits, fileSystem }), "limit-exceeded");
      }
    }
  }
});

/** A triangle in glTF, which `change` adds to. */
function gltfWith(change) {
  const json = {
    asset: { version: "2.0" },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
    accessors: [{ bufferView: 0, componentType: 5126, count: 3, type: "VEC3", min: [0, 0, 0], max: [1, 1, 0] }],
    bufferViews: [{ buffer: 0, byteLength: 36 }],
    buffers: [{
      byteLength: 36,
      uri: `data:application/octet-stream;base64,${
        new Uint8Array(Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0).buffer).toBase64()
      }`,
    }],
  };
  change(json);
  return new TextEncoder().encode(JSON.stringify(json));
}

async function mergedJson(...sources: Uint8Array[]) {
  const report = await merge(sources, null, { to: "glb" }), [{ bytes }] = report.outputs;
  await assertValidGltf(bytes);
  const length = new DataView(bytes.buffer, bytes.byteOffset).getUint32(12, true);
  return { ...report, json: JSON.parse(new TextDecoder().decode(bytes.subarray(20, 20 + length))) };
}

Deno.test("material variants of one name become one, and each still picks its own materials", async () => {
  const SHADES = { red: 0.25, green: 0.5, blue: 0.75 };
  const dressed = (...names: string[]) =>
    gltfWith((json) => {
      json.extensions = { KHR_materials_variants: { variants: names.map((name) => ({ name })) } };
      json.materials = names.map((name) => ({ name, pbrMetallicRoughness: { roughnessFactor: SHADES[name] } }));
      const mappings = names.map((_, at) => ({ material: at, variants: [at] }));
      json.meshes[0].primitives[0].extensions = { KHR_materials_variants: { mappings } };
    });
  const { json, ...report } = await mergedJson(dressed("red", "green"), dressed("blue", "green", "red"));
  const names = json.extensions.KHR_materials_variants.variants.map(({ name }) => name);
  const choices = json.meshes.map(({ primitives: [{ extensions }] }) =>
    extensions.KHR_materials_variants.mappings
      .map(({ material, variants }) => `${names[variants[0]]}=${json.materials[material].name}`).join()
  );
  assert.deepEqual(names, ["red", "green", "blue"]);
  assert.deepEqual(choices, ["red=red,green=green", "blue=blue,green=green,red=red"]);
  assert.ok(!codesOf(report).includes("lost-native"));
});

Deno.test("no object is left counting in the lists of another file's extension", async () => {
  const solid = (radius: number) =>
    gltfWith((json) => {
      json.extensions = { OMI_physics_shape: { shapes: [{ type: "sphere", sphere: { radius } }] } };
      json.nodes[0].extensions = { OMI_physics_body: { collider: { shape: 0 } } };
    });
  for (const [radius, bodies, warnings] of [[1, 2, 0], [5, 1, 2]]) {
    const { json, diagnostics } = await mergedJson(solid(1), solid(radius));
    assert.deepEqual(json.extensions.OMI_physics_shape.shapes, [{ type: "sphere", sphere: { radius: 1 } }]);
    assert.equal(json.nodes.filter(({ extensions }) => extensions?.OMI_physics_body).length, bodies);
    assert.equal(
      diagnostics.filter(({ message }) => /^dropped .* from all of "asset_2"/.test(message)).length,
      warnings,
    );
  }
});
