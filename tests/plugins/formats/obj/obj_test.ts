import assert from "node:assert/strict";
import { createMaterial, valuesOf } from "../../../../core/mod.ts";
import { diff, nodesOf, primitivesOf } from "../../../../mod.ts";
import { assertClose, assertFails } from "../../../support/assert.ts";
import { codesOf, readBytes, roundTrip } from "../../../support/jobs.ts";
import { bendingFlag, floats, grid, meshNode, quadrantsPng, sceneOf } from "../../../support/scenes.ts";

const text = (bytes?: Uint8Array) => new TextDecoder().decode(bytes);
const encode = (source: string) => new TextEncoder().encode(source);
const SQUARE = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";
const primitivesIn = async (source: string, files?) => primitivesOf((await readBytes(source, files)).scene);

async function materialOf(mtl: string, header = "") {
  const files = new Map([["a.mtl", encode(`${header}newmtl m\n${mtl}`)], ["a.png", quadrantsPng()]]);
  return (await primitivesIn(`mtllib a.mtl\n${SQUARE}vt 0 0\nusemtl m\nf 1/1 2/1 3/1`, files))[0].material;
}

Deno.test("OBJ is read with quads, negative indices, lines and its materials", async () => {
  const mtl = "newmtl red paint\nKd 1 0.5 0\nd 0.25\nmap_Kd -s 2 2 -clamp on my wood.png";
  const files = new Map([["lib/a b.mtl", encode(mtl)], ["lib/my wood.png", quadrantsPng()]]);
  const model =
    `# quad\r\nmtllib lib/a b.mtl\n${SQUARE}vt 0 0.25\nusemtl red paint\nf -4/1 -3/1 \\\r\n -2/1 -1/1 # end\rl 1 2 3`;
  const [quad, line] = await primitivesIn(model, files);
  assertClose(quad.indices, [0, 1, 2, 0, 2, 3]);
  assertClose(quad.attributes.uv0.array.subarray(0, 2), [0, 0.75]);
  assertClose(line.indices, [0, 1, 1, 2]);
  assertClose(quad.material.baseColor, [1, 0.214, 0, 0.25], 1e-3);
  const { image, transform, sampler } = quad.material.textures.baseColor;
  assert.deepEqual([image.bytes, transform.offset, sampler.wrapU], [quadrantsPng(), [0, -1], "clamp"]);
});

Deno.test("objects and groups become nodes, and a group that comes back is joined", async () => {
  const { scene } = await readBytes(
    `${SQUARE}g a\nf 1 2 3\ng b\nf 1 3 4\ng a\nf 2 3 4\no car\ng x\nf 1 2 3\ng y\np 1 2\no one\ng z\nf 1 2 3`,
  );
  const outline = nodesOf(scene).map((
    { name, mesh, children },
  ) => [name, mesh?.primitives[0].indices.length, children.length]);
  assert.deepEqual(outline, [["a", 6, 0], ["b", 3, 0], ["car", undefined, 2], ["x", 3, 0], ["y", 2, 0], ["one", 3, 0]]);
});

Deno.test("a smoothing group shades across its UV seams, and other faces are flat", async () => {
  const roof = "v 0 0 0\nv 0 0 1\nv 1 -1 0\nv -1 -1 0\nvt 0 0\nvt 1 1\n";
  const normalsWith = async (first: string, second: string) =>
    (await primitivesIn(`${roof}s ${first}\nf 1/1 2/1 3/1\ns ${second}\nf 2/2 1/2 4/2`))[0].attributes.normal?.array;
  const smooth = await normalsWith("1", "1"), creased = await normalsWith("1", "2");
  assertClose([...smooth.subarray(0, 3), ...smooth.subarray(9, 12)], [0, 1, 0, 0, 1, 0]);
  assertClose(
    [...creased.subarray(0, 3), ...creased.subarray(9, 12)],
    [1, 1, 0, -1, 1, 0].map((x) => x * Math.SQRT1_2),
  );
  assert.equal(await normalsWith("off", "0"), undefined);
});

Deno.test("a smoothing group shades across its materials", async () => {
  const roof = "v 0 0 0\nv 0 0 1\nv 1 -1 0\nv -1 -1 0\ns 1\nusemtl a\nf 1 2 3\nusemtl b\nf 2 1 4";
  for (const { attributes } of await primitivesIn(roof)) assertClose(attributes.normal.array.subarray(0, 3), [0, 1, 0]);
});

Deno.test("a free-form surface is passed over with all its lines", async () => {
  const result = await readBytes(`${SQUARE}surf 0 1 0 1 1 2 \\\n3 4\nparm u 0 0 \\\n1 1\nend\nf 1 2 3`);
  assert.deepEqual([codesOf(result), primitivesOf(result.scene).length], [["lost-primitive"], 1]);
});

Deno.test("vertices alone are a point cloud, with colours to 1 or 255 and far positions kept", async () => {
  const [cloud] = await primitivesIn("v 5000000.001 0 0 255 128 0\nv 5000000.002 1e-2 +.5\nvn 0 1 0\nvn 1 0 0");
  assert.deepEqual([cloud.mode, [...cloud.attributes.position.array]], ["points", [
    5000000.001,
    0,
    0,
    5000000.002,
    0.01,
    0.5,
  ]]);
  assertClose(cloud.attributes.color0.array, [1, 0.2159, 0, 1, 1, 1], 1e-3);
  assertClose(cloud.attributes.normal.array, [0, 1, 0, 1, 0, 0]);
});

Deno.test("MTL's habits are understood", async () => {
  const mapped = await materialOf("Kd 0 0 0\nTr 0.25\nNi 1.45\nMAP_KD a.png\nmap_d a.png\nbump -bm 0.5 a.png");
  assert.deepEqual([mapped.baseColor, mapped.alphaMode, mapped.ior], [[1, 1, 1, 0.75], "blend", undefined]);
  assert.deepEqual([Object.keys(mapped.textures), mapped.textures.height.strength], [["baseColor", "height"], 0.5]);
  const { height } = (await materialOf("bump -clamp ON a.png -bm 0.25 -s 2 2")).textures;
  assert.deepEqual([height.image.bytes, height.strength, height.sampler.wrapU], [quadrantsPng(), 0.25, "clamp"]);
  const physical = await materialOf("Pr 0.25\nPm 1\nNi 2\nillum 0");
  assert.deepEqual([physical.metalRough, physical.ior, physical.unlit], [{ metallic: 1, roughness: 0.25 }, 2, true]);
  await assertFails(() => materialOf("Kd red"), "malformed", /in "a.mtl", line 2: expected a number/);
});

Deno.test("Blender's colours are linear, and its physical terms lie in Phong's statements", async () => {
  const header = "# Blender 4.0.2 MTL File: 'None'\n";
  const metal = await materialOf("Ns 562.5\nKa 0.75 0.75 0.75\nKd 0.8 0.2 0\nillum 3", header);
  assert.deepEqual([metal.baseColor, metal.metalRough], [[0.8, 0.2, 0, 1], { metallic: 0.75, roughness: 0.25 }]);
  const mapped = await materialOf("Ka 1 1 1\nillum 2\nmap_Ns a.png\nmap_refl a.png", header);
  assert.deepEqual(Object.keys(mapped.textures), ["roughness", "metallic"]);
  assert.deepEqual(mapped.metalRough, { metallic: 1, roughness: 1 });
  const older = await materialOf("Ns 96\nKd 0.8 0.2 0", "# Blender MTL File: 'None'\n");
  assert.deepEqual([older.baseColor, older.metalRough], [[0.8, 0.2, 0, 1], undefined]);
});

Deno.test("a missing library leaves white materials with their names, and says so", async () => {
  const result = await readBytes(`mtllib gone.mtl\n${SQUARE}usemtl wood\nf 1 2 3`);
  assert.equal(primitivesOf(result.scene)[0].material.name, "wood");
  assert.match(result.diagnostics.map(({ message }) => message).join(), /gone.mtl.*"wood"/);
});

Deno.test("OBJ is written with its MTL and texture, and fit names what it cannot hold", async () => {
  const result = await roundTrip(bendingFlag(1), "obj");
  assert.match(
    text(result.bytes),
    /\nmtllib model.mtl\no flag\nusemtl cloth\nv 0 0 0\nv 1 0 0\n[^]*\nvt 1 1\nvn 0 0 1\n[^]*\nf 1\/1\/1 2\/2\/2 4\/4\/4\n/,
  );
  assert.match(text(result.files.get("model.mtl")), /^newmtl cloth\nKd 1 1 1\n[^]*map_Kd model_quadrants.png/);
  assert.ok(codesOf(result).includes("lost-animation"));
  assert.ok((await diff(result.scene, { ...bendingFlag(1), clips: [] })).same);
});

Deno.test("written names stay apart, and polygons and colours come back", async () => {
  const [quad] = await primitivesIn(`${SQUARE}f 1 2 3 4`);
  quad.attributes.color0 = floats(3, Array(4).fill([1, 0.5, 0]).flat());
  const wearing = (name: string, red: number) => ({
    ...grid(),
    material: createMaterial({ name, baseColor: [red, 0, 0, 1] }),
  });
  const result = await roundTrip(
    sceneOf(meshNode("a\nb", [wearing("m", 1)]), meshNode("a b", [wearing("m", 0), quad])),
    "obj",
  );
  assert.match(text(result.bytes), /usemtl \(null\)\nv 0 0 0 1 0.73535\d* 0\n[^]*f 9 10 11 12\n$/);
  assert.deepEqual(nodesOf(result.scene).map(({ name }) => name), ["a b", "a b_2"]);
  const [red, black, plain] = primitivesOf(result.scene);
  assertClose([red.material.baseColor[0], black.material.baseColor[0]], [1, 0]);
  assertClose(valuesOf(plain.attributes.color0).subarray(0, 3), [1, 0.5, 0]);
  assert.equal(plain.material, undefined);
});

Deno.test("a faulty OBJ is refused with its line", async () => {
  for (
    const [source, code, message] of [
      ["v 0 0 0\nf 1 2 3", "malformed", /names vertex 3, but the file has 1/],
      ["v 0 0 0\nf 1 1 -2", "malformed", /vertex -2 lies before the first/],
      ["v 0 0 0\nf 1 1/x 1", "malformed", /a corner such as/],
      ["v 0 0 0\nv 0,5 0 0", "decimal-comma", /"0,5"/],
      ["v 0 0 0\nv nan 0 0", "malformed", /not a finite number/],
      ["v 0 0 0\rv 1 2", "truncated", /the file ends/],
    ] as const
  ) assert.equal((await assertFails(() => readBytes(source), code, message)).line, 2, source);
  await assertFails(() => readBytes(`${SQUARE}f 1 2 3`, undefined, { limits: { vertices: 2 } }), "limit-exceeded");
});

Deno.test("a library is read once, however it is spelt", async () => {
  const files = new Map([["a.mtl", new TextEncoder().encode("newmtl a\nnewmtl b\n")]]);
  const text = "mtllib a.mtl ./a.mtl x/../a.mtl\nv 0 0 0\n";
  const readWithin = (decompressedBytes: number) =>
    readBytes(text, files, { from: "obj", limits: { decompressedBytes } });
  assert.equal((await readWithin(10_000)).scene.materials.length, 2);
  await assertFails(() => readWithin(5000), "limit-exceeded", /its materials/);
});
