import assert from "node:assert/strict";
import { encode } from "fast-png";
import { poseOf, primitivesOf } from "../../../../core/mod.ts";
import { assertClose, assertFails, drawnTriangles } from "../../../support/assert.ts";
import { codesOf, readBytes } from "../../../support/jobs.ts";
import { quadrantsPng } from "../../../support/scenes.ts";
import { ascii, binary, chunk, head, measure, sceneFrom, streamOf } from "./fixtures.ts";

const CORNERS = "Vertex|0 0 0 1|1 0 0 1|0 1 0 1";

Deno.test("T2: the header's scale reaches bones and their motion, once", async () => {
  const text = ascii(
    "Vertex|0 0 0 1 0|1 0 0 1 0|0 1 0 1 0|0 0 0.5 0.5",
    "Bones|1 0 arm",
    "Mesh|0 1 2",
    "Action 1000 lift|frame 1000|0 2 3",
  );
  const { scene } = await readBytes(text.replace("3dmodel 1", "3dmodel 2"));
  assertClose(drawnTriangles(scene)[0], [0, 0, 0, 2, 0, 0, 0, 2, 0]);
  assertClose(drawnTriangles(scene, 0, 1)[0], [0, 0, 0, 0, 2, 0, -2, 0, 0]);
});

Deno.test("m3d holds a bone through frames that leave it out, and mends frame times", async () => {
  const scene = await sceneFrom(
    CORNERS,
    "Bones|0 0 a|0 0 b",
    "Action 100 short|frame 100|0 1 0|frame 200|frame 300|1 1 0|frame 300|1 2 0|frame 250|0 0 0",
    "Action 100 empty",
  );
  const heightOfB = (time: number) => poseOf(scene, scene.clips[0], time).world.get(scene.roots[1])![13];
  const xOfA = (time: number) => poseOf(scene, scene.clips[0], time).world.get(scene.roots[0])![12];
  assertClose([0.1, 0.2, 0.25, 0.3].map(heightOfB), [0, 0, 0.5, 1]);
  assertClose([0, 0.05, 0.2, 0.3].map(xOfA), [0, 0.5, 1, 0]);
  assert.deepEqual(scene.clips.map(({ name, duration }) => [name, duration]), [["short", 0.3]]);
});

Deno.test("m3d makes points, lines and concave polygons, one primitive for each material", async () => {
  const scene = await sceneFrom(
    "Vertex|2 0 0 1|2 1 0 1|1 1 0 1|1 2 0 1|0 2 0 1|0 0 0 1",
    "Material a|Kd #ff0000ff",
    "Mesh|use a|1 2 3 4 5 0|use|0|0 1|use a|5 0 1",
  );
  const summary = primitivesOf(scene).map(({ mode, indices, material }) => [mode, indices.length, material?.name]);
  assert.deepEqual(summary, [["triangles", 15, "a"], ["points", 1, undefined], ["lines", 2, undefined]]);
  assert.equal(measure(scene).area, 3 + 1);
});

Deno.test("m3d smooths missing normals across materials, and mends useless ones", async () => {
  const roof = await sceneFrom(`${CORNERS}|0 0 1 1`, "Material a|d 1", "Mesh|0 1 2|use a|0 3 1");
  assertClose(Array.from(streamOf(roof, "normal")).slice(0, 3), [0, Math.SQRT1_2, Math.SQRT1_2]);
  for (const normal of [[1, 1, 0, 0], [0, 0, 0x81, 0]]) {
    const vertices = chunk("VRTS", [0, 0, 0, 0], [127, 0, 0, 0], [0, 127, 0, 0], normal);
    const result = await readBytes(binary(head({ vc: 0 }), vertices, chunk("MESH", 0x32, 0, 3, 1, 3, 2, 3)));
    assertClose(streamOf(result.scene, "normal"), [0, 0, 1, 0, 0, 1, 0, 0, 1]);
    assert.deepEqual(codesOf(result), ["mended-normals"]);
  }
});

Deno.test("m3d does not multiply vertex colours with a material's, and names those it hides", async () => {
  const coloured = (last: string) =>
    readBytes(
      ascii(
        `Vertex|0 0 0 1 #ffcccccc|1 0 0 1 #ffcccccc|0 1 0 1 ${last}`,
        "Material a|Kd #ffcccccc",
        "Mesh|use a|0 1 2",
      ),
    );
  const repeated = await coloured("#ffcccccc");
  assert.deepEqual([streamOf(repeated.scene, "color0"), codesOf(repeated)], [undefined, []]);
  assert.deepEqual(codesOf(await coloured("#ff0000ff")), ["lost-color"]);
});

Deno.test("m3d reads material terms, taking opacity once and the first of two names", async () => {
  const { materials } = await sceneFrom(
    "Material a|Kd #80336699|d 0.5|Ke #ff0000ff|Ka #ff333333|Ks #ffffffff|Ns 40|Pm 1|Pr 0.25|il 0",
    "Material a|Kd #ffffffff",
    "Material b|Kd #33ffffff|d 1",
  );
  const [a, b] = materials;
  assert.equal(materials.length, 2);
  assert.deepEqual([a.baseColor, a.emissive, a.alphaMode, a.unlit], [[0.6, 0.4, 0.2, 0.5], [1, 0, 0], "blend", true]);
  assert.deepEqual(a.phong, { ambient: [0.2, 0.2, 0.2], specular: [1, 1, 1], shininess: 40 });
  assert.deepEqual(a.metalRough, { metallic: 1, roughness: 0.25 });
  assert.equal(b.baseColor[3], 0.2);
});

Deno.test("m3d finds textures by name, and tells normal maps from height maps", async () => {
  const files = new Map([
    ["wood.001.png", quadrantsPng()],
    ["bare", quadrantsPng()],
    ["grey.png", encode({ width: 1, height: 1, channels: 1, data: Uint8Array.of(9) })],
    ["leaf.png", encode({ width: 1, height: 1, data: Uint8Array.of(0, 255, 0, 9) })],
  ]);
  const result = await readBytes(
    ascii("Material a|map_Kd wood.001|bump bare|Km 0.5|refl gone", "Material b|map_Kd leaf|map_bump grey"),
    files,
  );
  const [a, b] = result.scene.materials;
  const paths = ({ textures }: typeof a) =>
    Object.entries(textures).map(([slot, { image }]) => `${slot} ${image.path}`);
  assert.deepEqual(paths(a), ["baseColor wood.001.png", "normal bare", "metallic gone.png"]);
  assert.deepEqual(paths(b), ["baseColor leaf.png", "height grey.png"]);
  assert.deepEqual([a.textures.normal?.strength, a.alphaMode, b.alphaMode], [0.5, "opaque", "blend"]);
  assert.deepEqual(codesOf(result), ["missing-texture"]);
});

Deno.test("m3d says where geometry lies that only the whole scene shows to be broken", async () => {
  const text = ascii("Vertex|-3e38 0 0|1 0 0|0 1 0|3e38 0 0", "Mesh|par p|0///3 1 2");
  const { line } = await assertFails(() => readBytes(text), "malformed", /on line/);
  assert.equal(text.split("\n")[line! - 1], "Mesh");
});

Deno.test("m3d limits the depth of bones", async () => {
  const text = ascii(CORNERS, "Bones|0 0 a|/0 0 b|//0 0 c");
  await assertFails(
    () => readBytes(text, undefined, { limits: { nesting: 2 } }),
    "limit-exceeded",
    /depth of bones on line \d+/,
  );
});

Deno.test("m3d limits what actions and voxels expand to, and names their line", async () => {
  const action = ascii(CORNERS, "Bones|0 0 a", "Action 100 go|frame 0|0 1 0|frame 100|0 2 0");
  const voxels = ascii("VoxTypes|#ffffffff", "Voxel|dim 2 1 1|layer|0 0");
  const cases = [[action, "Action", "keys", 2], [voxels, "Voxel", "vertices", 40], [
    voxels,
    "Voxel",
    "voxels",
    2,
  ]] as const;
  for (const [text, keyword, limit, needed] of cases) {
    const readWithin = (most: number) => readBytes(text, undefined, { limits: { [limit]: most } });
    await readWithin(needed);
    const { line } = await assertFails(() => readWithin(needed - 1), "limit-exceeded", new RegExp(`--limit ${limit}`));
    assert.ok(line! > text.split("\n").findIndex((row) => row.startsWith(keyword)));
  }
});
