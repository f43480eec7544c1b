import assert from "node:assert/strict";
import { decode, encode } from "fast-png";
import { createMaterial, createTexture, quatFromAxisAngle, srgbToLinear } from "../../../core/mod.ts";
import { convert, primitivesOf } from "../../../mod.ts";
import { assertClose, assertDrawsSame, assertFails } from "../../support/assert.ts";
import { assertValidGltf, codesOf, readBytes, roundTrip, writeBytes } from "../../support/jobs.ts";
import { bendingFlag, clipOf, floats, grid, meshNode, sceneOf, track } from "../../support/scenes.ts";

const profile = "raylib";
const jsonOf = (glb: Uint8Array) =>
  JSON.parse(
    new TextDecoder().decode(glb.subarray(20, 20 + new DataView(glb.buffer, glb.byteOffset).getUint32(12, true))),
  );

/** A skinned flag, a door that a node moves for part of the clip, and a mirrored floor that stands still. */
function yard() {
  const scene = bendingFlag();
  const door = meshNode("door", [grid()], { translation: [2, 0, 0] });
  scene.roots.push(door, meshNode("floor", [grid()], { translation: [0, -2, 0], scale: [-3, 1, 1] }));
  scene.clips[0].tracks.push(track(door, "translation", [0.25, 0.5], [2, 1, 0, 2, 2, 0]));
  return scene;
}

Deno.test("a GLB for raylib has one skin on every mesh, floats and whole tracks, even after optimize", async () => {
  const source = (await writeBytes(yard(), "glb")).bytes;
  const { outputs: [{ bytes }] } = await convert(source, null, { profile, passes: ["optimize"], verify: true });
  await assertValidGltf(bytes!);
  const { skins, nodes, meshes, accessors, animations: [clip], extensionsUsed } = jsonOf(bytes!);
  assert.deepEqual([skins.length, extensionsUsed], [1, undefined]);
  for (const { skin, translation, scale } of nodes.filter((node) => "mesh" in node)) {
    assert.deepEqual([skin, translation, scale], [0, undefined, undefined]);
  }
  for (const { attributes } of meshes.flatMap(({ primitives }) => primitives)) {
    assert.deepEqual([attributes.POSITION, attributes.NORMAL].map((at) => accessors[at].componentType), [5126, 5126]);
  }
  assert.ok(nodes.some(({ children }) => children?.includes(skins[0].joints[0])));
  assert.ok(clip.channels.every(({ target }) => skins[0].joints.includes(target.node)));
  for (const { input, interpolation } of clip.samplers) {
    assertClose([accessors[input].min[0], accessors[input].max[0]], [0, 1.0003], 1e-6);
    assert.equal(interpolation, undefined);
  }
});

Deno.test("for raylib, colours are stored as sRGB and read back as they were", async () => {
  const grey = srgbToLinear(128 / 255);
  const primitive = { ...grid(), material: createMaterial({ baseColor: [grey, 0, 1, 1] }) };
  primitive.attributes.color0 = floats(3, Array(12).fill(grey));
  const { bytes, scene } = await roundTrip(sceneOf(meshNode("card", [primitive])), "glb", { profile });
  const json = jsonOf(bytes);
  const cut = json.materials[0].pbrMetallicRoughness.baseColorFactor.map((f) => Math.floor(Math.fround(f * 255)));
  assert.deepEqual([cut, json.asset.extras], [[128, 0, 255, 255], { meshkilnSrgb: 1 }]);
  assert.ok(Buffer.from(bytes).includes(Buffer.from([128, 128, 128, 0, 128, 128, 128, 0])));
  const [{ material, attributes }] = primitivesOf(scene);
  assertClose([...material!.baseColor, attributes.color0!.array[0] / 65535], [grey, 0, 1, 1, grey], 1e-5);
  assert.equal(jsonOf((await writeBytes(scene, "glb")).bytes).asset.extras, undefined);
  for (const to of ["glb", "m3d"]) {
    assert.ok(codesOf(await convert(bytes, null, { to, profile, verify: true })).includes("verified"));
  }
});

Deno.test("for raylib, an opaque material loses the alpha that it ignored", async () => {
  const image = { name: "paint", bytes: encode({ width: 1, height: 1, data: Uint8Array.of(10, 20, 30, 40) }) };
  const material = createMaterial({ baseColor: [1, 1, 1, 0.5], textures: { baseColor: createTexture({ image }) } });
  for (const to of ["glb", "m3d"]) {
    const { scene } = await roundTrip(sceneOf(meshNode("card", [{ ...grid(), material }])), to, { profile });
    const { baseColor, textures } = primitivesOf(scene)[0].material!;
    const [red, green, blue, alpha = 255] = decode(textures.baseColor!.image.bytes!).data;
    assert.deepEqual([baseColor[3], red, green, blue, alpha], [1, 10, 20, 30, 255]);
  }
});

Deno.test("morphs and scale that raylib cannot play are named, and fail verification", async () => {
  const primitive = { ...grid(), targets: [{ position: floats(3, Array(12).fill(1)) }] };
  const [face, balloon] = [meshNode("face", [primitive]), meshNode("balloon", [grid()])];
  face.mesh!.morphNames = ["smile"];
  const scene = sceneOf(face, balloon);
  scene.clips = [
    clipOf("party", [track(face, "weights", [0, 1], [0, 1]), track(balloon, "scale", [0, 1], [1, 1, 1, 2, 2, 2])]),
  ];
  for (const [to, format] of [["glb", "gltf"], ["m3d", "m3d"]]) {
    const said = (await writeBytes(scene, to, { profile })).diagnostics.map(({ code, message }) =>
      `${code} ${message}`
    );
    assert.match(said.join("\n"), new RegExp(`lost-morph raylib's ${format} has no morph targets.*"face"`));
    assert.match(said.join("\n"), /lost-animation .*scale.*"balloon"/);
  }
  const { bytes } = await writeBytes(scene, "glb");
  await assertFails(() => convert(bytes, null, { profile, verify: true }), "verify-failed");
});

/** A chain of cards, each turning on the last by its own angle. One of 0 is a link that stands still. */
function chain(angles: number[]) {
  const links = angles.map((_, at) =>
    meshNode(`link${at}`, [grid()], { translation: [1, 0, 0], rotation: quatFromAxisAngle([0, 1, 0], 0.3) })
  );
  links.forEach((link, at) => links[at - 1]?.children.push(link));
  const turn = (link, at) =>
    track(link, "rotation", [0, 1], [...link.rotation, ...quatFromAxisAngle([0, 1, 0], 0.3 + angles[at])]);
  const lift = track(links[2], "translation", [0, 1], [1, 0, 0, 1, 1, 1]);
  return { ...sceneOf(links[0]), clips: [clipOf("wave", [...links.map(turn), lift])] };
}

Deno.test("over the limit, joints that stand still go first, and the motion stays", async () => {
  const source = chain([1, 0, 1, 0, 1]);
  const { scene, diagnostics } = await roundTrip(source, "glb", { profile: "raylib:maxJoints=3" });
  assert.deepEqual(primitivesOf(scene)[0].skin!.joints.map(({ name }) => name), ["link0", "link2", "link4"]);
  assert.deepEqual(diagnostics.filter(({ severity }) => severity === "warning").map(({ code }) => code), ["lost-node"]);
  assertDrawsSame(scene, source, 2e-3);
});

Deno.test("then the tips that move least are merged and named, and M3D leaves room for raylib's own bone", async () => {
  const source = chain([1, 1, 1]);
  const twig = meshNode("twig", [grid()]);
  source.roots[0].children.push(twig);
  source.clips[0].tracks.push(track(twig, "translation", [0, 1], [0, 0, 0, 0, 0.01, 0]));
  for (const [to, maxJoints] of [["glb", 3], ["m3d", 4]] as const) {
    const { bytes, diagnostics } = await writeBytes(source, to, { profile: `raylib:maxJoints=${maxJoints}` });
    const { joints } = primitivesOf((await readBytes(bytes)).scene)[0].skin!;
    assert.deepEqual(joints.map(({ name }) => name), ["link0", "link1", "link2"]);
    assert.match(diagnostics.find(({ code }) => code === "lost-animation")!.message, /takes 3 joints.*"twig".* 0\.01/);
  }
});
