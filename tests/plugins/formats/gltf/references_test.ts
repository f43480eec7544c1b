// Extensions that hold the numbers of other things.
import assert from "node:assert/strict";
import { nodesOf } from "../../../../core/mod.ts";
import { transform } from "../../../../mod.ts";
import { removeNodes } from "../../../../plugins/edits/mod.ts";
import { extendGltf } from "../../../../plugins/formats/gltf/api.ts";
import { optimize } from "../../../../plugins/passes/mod.ts";
import { assertFails } from "../../../support/assert.ts";
import { codesOf, readBytes, writeBytes } from "../../../support/jobs.ts";
import { copy, File, jsonOf, writeGlb } from "./fixtures.ts";

/** Nodes and meshes are listed backwards, so that a copy must renumber them. */
function avatar(extensions: object): File {
  const file = new File();
  const face = file.textured({ name: "skin" });
  return file.with({
    materials: [{ name: "skin" }, { name: "spare" }],
    textures: [{}, { source: 0 }],
    meshes: [{ name: "hat", primitives: [file.triangle()] }, { name: "face", primitives: [face] }],
    nodes: [
      { name: "hat", mesh: 0 },
      { name: "face", mesh: 1, children: [0], translation: [0, 1, 0] },
      { name: "hips", children: [1] },
    ],
    scenes: [{ nodes: [2] }],
    extensions,
  });
}

const VRM = {
  meta: { texture: 1 },
  humanoid: { humanBones: [{ bone: "hips", node: 2 }] },
  firstPerson: { firstPersonBone: -1, meshAnnotations: [{ mesh: 0 }, { mesh: 1 }] },
  materialProperties: [{ name: "skin", textureProperties: { _MainTex: 1 } }, { name: "spare" }],
};

Deno.test("VRM 0 follows its nodes, meshes, textures and materials, also through optimize", async () => {
  const { scene } = await avatar({ VRM }).read();
  await transform(scene, [optimize()]);
  scene.materials.reverse();
  const { bytes, diagnostics } = await writeBytes(scene, "vrm");
  const { extensions, nodes, meshes, materials, textures } = jsonOf(bytes);
  const { meta, humanoid, firstPerson, materialProperties } = extensions.VRM;
  assert.deepEqual([nodes[humanoid.humanBones[0].node].name, firstPerson.firstPersonBone], ["hips", -1]);
  assert.deepEqual(firstPerson.meshAnnotations.map(({ mesh }) => meshes[mesh].name), ["hat", "face"]);
  assert.deepEqual([materials, materialProperties].map((list) => list.map(({ name }) => name).join()), [
    "spare,skin",
    "spare,skin",
  ]);
  assert.deepEqual([textures, meta.texture, materialProperties[1].textureProperties], [[{ source: 0 }], 0, {
    _MainTex: 0,
  }]);
  assert.deepEqual(diagnostics, []);
});

Deno.test("a removed object costs its entry where that can go alone, and otherwise the extension", async () => {
  const VRMC_vrm = {
    humanoid: { humanBones: { head: { node: 1 } } },
    firstPerson: { meshAnnotations: [{ node: 0 }, { node: 1, type: "auto" }] },
  };
  const { scene } = await avatar({ VRMC_vrm }).read();
  removeNodes(scene, nodesOf(scene).filter(({ name }) => name === "hat"));
  const thinned = await writeGlb(scene);
  assert.deepEqual(thinned.json.extensions.VRMC_vrm.firstPerson.meshAnnotations, [{ node: 1, type: "auto" }]);
  assert.match(thinned.diagnostics[0].message, /1 entry of the extension "VRMC_vrm"/);

  scene.roots[0].children = [];
  const { bytes, diagnostics } = await writeBytes(scene, "vrm");
  assert.equal(jsonOf(bytes).extensionsUsed, undefined);
  assert.match(diagnostics[0].message, /"VRMC_vrm": the node "face" that it refers to is gone/);
  assert.equal(diagnostics[1].code, "not-an-avatar");
});

Deno.test("a toon material keeps its own fields on a texture, and its strength in VRM's way", async () => {
  const file = new File();
  const VRMC_materials_mtoon = { uvAnimationScrollXSpeedFactor: 0, shadingShiftTexture: { index: 0, scale: 0.5 } };
  const common = { VRMC_materials_mtoon, KHR_materials_unlit: {} };
  const extensions = { ...common, KHR_materials_emissive_strength: { emissiveStrength: 2 } };
  const { json } = await copy(file.draw(file.textured({ emissiveFactor: [1, 0, 0], extensions })));
  assert.deepEqual(json.materials[0].extensions, {
    ...common,
    VRMC_materials_hdr_emissiveMultiplier: { emissiveMultiplier: 2 },
  });
});

Deno.test("physics stays required, and its collider keeps its place and size under optimize", async () => {
  const names = ["KHR_implicit_shapes", "KHR_physics_rigid_bodies"];
  const file = avatar({ KHR_implicit_shapes: { shapes: [{ type: "box", box: {} }] } }).with({
    extensionsRequired: names,
  });
  const KHR_physics_rigid_bodies = {
    motion: {},
    collider: { geometry: { shape: 0 } },
    joint: { connectedNode: 2, joint: 0 },
  };
  file.json.nodes[1].extensions = { KHR_physics_rigid_bodies };
  const { scene } = await file.read();
  await transform(scene, [optimize()]);
  const { nodes, extensionsRequired } = (await writeGlb(scene)).json;
  const body = nodes.find(({ extensions }) => extensions);
  assert.deepEqual([body.translation, body.scale, body.children.length], [[0, 1, 0], undefined, 1]);
  assert.equal(nodes[body.extensions.KHR_physics_rigid_bodies.joint.connectedNode].name, "hips");
  assert.ok(names.every((name) => extensionsRequired.includes(name)));
});

Deno.test("metadata keeps its views on multiples of eight bytes, and its pictures exact", async () => {
  const file = new File();
  const EXT_mesh_features = {
    featureIds: [{ featureCount: 1, propertyTable: 0, texture: { index: 0, channels: [1] } }],
  };
  file.draw({ ...file.textured({}), extensions: { EXT_mesh_features } });
  const properties = { height: { values: file.view(Float64Array.of(2.5)) } };
  const { json, bytes, scene } = await copy(
    file.with({ extensions: { EXT_structural_metadata: { propertyTables: [{ class: "a", count: 1, properties }] } } }),
  );
  const { values } = json.extensions.EXT_structural_metadata.propertyTables[0].properties.height;
  const start = bytes.length - json.buffers[0].byteLength + json.bufferViews[values].byteOffset;
  assert.deepEqual([start % 8, new Float64Array(bytes.slice(start, start + 8).buffer)[0]], [0, 2.5]);
  assert.deepEqual(json.meshes[0].primitives[0].extensions, { EXT_mesh_features });
  assert.ok(scene.images[0].native!.some(({ pins }) => pins));
});

Deno.test("a metadata schema beside the model moves into it", async () => {
  const file = new File().with({ extensions: { EXT_structural_metadata: { schemaUri: "a%20b.json" } } });
  const files = new Map([["a b.json", new TextEncoder().encode('{"id":"x"}')]]);
  const { json } = await writeGlb((await readBytes(file.glb(), files)).scene);
  assert.deepEqual(json.extensions.EXT_structural_metadata, { schema: { id: "x" } });
  assert.deepEqual(codesOf(await copy(file)), ["bad-reference", "lost-native"]);
});

Deno.test("unknown extensions that depend on each other go together, unless a plugin knows them", async () => {
  const file = avatar({ ACME_shapes: { shapes: [{ mesh: 1 }] }, ACME_glow: { level: 1 } });
  file.json.nodes[0].extensions = { ACME_body: { shape: 0 } };
  const { json, diagnostics } = await copy(file);
  assert.deepEqual(json.extensionsUsed, ["ACME_glow"]);
  assert.match(diagnostics[0].message, /"ACME_shapes", "ACME_body"/);

  const plugins = [extendGltf({ name: "ACME_shapes", references: { "shapes/*/mesh": "mesh" } })];
  const known = await writeGlb((await readBytes(file.glb(), undefined, { plugins })).scene);
  assert.deepEqual(known.json.extensionsUsed, ["ACME_body", "ACME_glow", "ACME_shapes"]);
  assert.equal(known.json.meshes[known.json.extensions.ACME_shapes.shapes[0].mesh].name, "face");
});

Deno.test("an extension's attributes keep their names and storage", async () => {
  const file = new File();
  const attributes = {
    "ACME_splat:SIZE": file.accessor("SCALAR", [1, 2, 3]),
    _HEAT: file.accessor("SCALAR", [0, 0, 1]),
  };
  const { scene } = await file.draw(file.triangle(attributes)).read();
  await transform(scene, [optimize()]);
  const json = jsonOf((await writeBytes(scene, "glb:draco")).bytes);
  assert.deepEqual(Object.keys(json.meshes[0].primitives[0].attributes), ["POSITION", "ACME_splat:SIZE", "_HEAT"]);
  assert.deepEqual([json.extensionsUsed, json.accessors[0].componentType], [["ACME_splat"], 5126]);
});

Deno.test("scenes keep their order, variants their extras, and minVersion is heeded", async () => {
  const file = new File();
  const KHR_materials_variants = { mappings: [{ name: "m", extras: 1, material: 0, variants: [0] }] };
  file.draw({ ...file.textured({}), extensions: { KHR_materials_variants } }).with({
    scene: 1,
    scenes: [{ name: "a" }, { name: "b", nodes: [0] }, { name: "c" }],
    extensions: { KHR_materials_variants: { variants: [{ name: "red", extras: { price: 3 } }] } },
  });
  const result = await copy(file);
  for (const key of ["scene", "scenes", "extensions"]) assert.deepEqual(result.json[key], file.json[key]);
  assert.deepEqual([result.json.meshes[0].primitives[0].extensions, codesOf(result)], [{ KHR_materials_variants }, []]);
  await file.with({ asset: { version: "2.1", minVersion: "2.0" } }).read();
  await assertFails(
    () => file.with({ asset: { version: "2.1", minVersion: "2.1" } }).read(),
    "unsupported",
    /minVersion/,
  );
});

Deno.test("an error found after parsing gives the line or byte of its object", async () => {
  const file = new File();
  file.draw({ attributes: { POSITION: file.accessor("VEC3", [0, 0, 0, NaN, 0, 0, 0, 1, 0]) } });
  const text = file.text(1);
  const { line } = await assertFails(() => readBytes(text), "malformed", /finite/);
  assert.match(text.split("\n")[line!], /"attributes"/);
  const { offset } = await assertFails(() => file.read(), "malformed", /at byte/);
  assert.match(new TextDecoder().decode(file.glb().subarray(offset)), /^\{\s*"attributes"/);
});
