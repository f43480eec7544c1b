import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  angleBetween,
  createLight,
  createMaterial,
  createNode,
  createTexture,
  imagesOf,
  nodesOf,
  normalizeQuat,
  primitivesOf,
  sampleTrack,
  srgbToLinear,
} from "../../../core/mod.ts";
import { memoryFileSystem, transform } from "../../../mod.ts";
import { nameMatcher } from "../../../plugins/edits/name_match.ts";
import { clips } from "../../../plugins/passes/clips.ts";
import { materials } from "../../../plugins/passes/materials.ts";
import { nodes } from "../../../plugins/passes/nodes.ts";
import { imageOf, rowsOf } from "../../core/image/fixtures.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { bendingFlag, clipOf, grid, meshNode, quadrantsPng, sceneOf, track } from "../../support/scenes.ts";
import { after } from "../fit/fitted.ts";

Deno.test("a glob matches whole names, which are no paths", () => {
  const names = ["leaf", "Leaf.001", "a/b", "tile[1]", "tile1", "x|y", "", "🌿(2)"];
  const matching = (glob: string) => names.filter(nameMatcher(glob));
  assert.deepEqual(matching("*"), names);
  assert.deepEqual(matching("leaf"), ["leaf"]);
  assert.deepEqual(matching("LEAF*"), ["leaf", "Leaf.001"]);
  assert.deepEqual(matching("a*|?(2)"), ["a/b", "🌿(2)"]);
  assert.deepEqual(matching("tile[0-9]"), ["tile1"]);
  assert.deepEqual(matching("tile\\[*"), ["tile[1]"]);
  assert.deepEqual(matching("x|y"), ["x|y"]);
  assert.deepEqual(matching("!*e*"), ["a/b", "x|y", "", "🌿(2)"]);
  assert.deepEqual(["[", "[z-a]", "\\", "[!]"].flatMap(matching), []);
  assert.equal(nameMatcher("*a".repeat(30) + "b")("a".repeat(200)), false);
});

async function garden() {
  const bumps = await imageOf([[[10, 200, 250, 255]]], "bumps.png");
  const part = (name: string) => {
    const phong = { ambient: [0, 0, 0], specular: [1, 1, 1], shininess: 30 } as const;
    const normal = createTexture({ image: bumps, sampler: { wrapU: "clamp", wrapV: "clamp" } });
    return { ...grid(), material: createMaterial({ name, phong, blending: "add", textures: { normal } }) };
  };
  return { ...sceneOf(meshNode("garden", [part("leaf"), part("tiles"), grid()])), images: [bumps] };
}

Deno.test("materials sets what is given on those that match, and nothing else", async () => {
  const source = await garden();
  const options = { match: "le*", cutoff: 0.25, wrap: "mirror", doubleSided: true, unlit: true, metallic: 1 } as const;
  const { scene, said } = await after(source, materials({ ...options, color: "#ff800040" }));
  const [leaf, ...others] = primitivesOf(scene).map(({ material }) => material!);
  assert.deepEqual([said, others], [{}, [primitivesOf(source)[1].material, undefined]]);
  assert.deepEqual(leaf, {
    ...createMaterial({ name: "leaf", alphaMode: "mask", alphaCutoff: 0.25, doubleSided: true, unlit: true }),
    baseColor: [1, srgbToLinear(128 / 255), 0, 64 / 255],
    metalRough: { metallic: 1, roughness: 0.5 },
    textures: { normal: createTexture({ image: source.images[0], sampler: { wrapU: "mirror", wrapV: "mirror" } }) },
  });
  const bare = primitivesOf((await after(source, materials({ opacity: 0.5 }))).scene)[2].material!;
  assert.deepEqual([bare.name, bare.alphaMode, bare.baseColor], ["default", "blend", [1, 1, 1, 0.5]]);
  await assertFails(() => materials({ color: "red" }), "bad-option", /#rrggbb/);
});

Deno.test("flipGreen flips a copy, and a picture that nothing uses any more goes", async () => {
  const one = primitivesOf((await after(await garden(), materials({ match: "leaf", flipGreen: true }))).scene);
  const greens = one.slice(0, 2).map(async ({ material }) =>
    (await rowsOf(material!.textures.normal!.image.bytes!))[0][0]
  );
  assert.deepEqual(await Promise.all(greens), [[10, 55, 250, 255], [10, 200, 250, 255]]);
  const { scene } = await after(await garden(), materials({ flipGreen: true }));
  assert.deepEqual(imagesOf(scene).map(({ path }) => path), ["bumps_flipped.png"]);
});

Deno.test("materials puts a picture file in a slot", async () => {
  const fileSystem = memoryFileSystem(new Map([["art/glow.png", quadrantsPng()], ["notes.txt", new Uint8Array(30)]]));
  const run = async (picture: string) => {
    const scene = await garden();
    await transform(scene, [materials({ match: "tiles", picture, slot: "emissive" })], { fileSystem });
    return primitivesOf(scene)[1].material!;
  };
  const { emissive, textures } = await run("art/glow.png");
  assert.deepEqual([emissive, textures.emissive!.image], [[1, 1, 1], {
    name: "glow",
    path: "glow.png",
    bytes: quadrantsPng(),
  }]);
  await assertFails(() => run("notes.txt"), "bad-option", /is not an image/);
  await assertFails(() => run("gone.png"), "not-found");
});

Deno.test("a match that finds nothing names the nearest, and changes nothing", async () => {
  const { said } = await after(await garden(), materials({ match: "tlies*", unlit: true }));
  assert.match(said["no-match"], /^no material matches "tlies\*"; the nearest names are "tiles", /);
  const kept = await after(bendingFlag(), clips({ keep: "bent" }));
  assert.deepEqual([kept.warnings, kept.scene.clips.length], [["no-match"], 1]);
});

Deno.test("nodes removes, shows, hides and renames", async () => {
  const source = bendingFlag();
  const lid = meshNode("lid", [grid()], { visible: false });
  source.roots.push(createNode({ name: "box", children: [lid] }));
  source.clips[0].propertyTracks = [track(lid, "visible", [0, 1], [0, 1], "step") as never];
  const shown = await after(source, nodes({ match: "box", show: true, rename: "old_*" }));
  assert.deepEqual([shown.node("old_box").children[0].visible, shown.scene.clips[0].propertyTracks], [true, []]);
  assert.equal((await after(source, nodes({ match: "flag", hide: true }))).node("flag").visible, false);
  const removed = await after(source, nodes({ match: "box|tip", remove: true }));
  assert.deepEqual(nodesOf(removed.scene).map(({ name }) => name), ["root", "tip", "flag"]);
  assert.match(removed.said["kept-node"], /"tip"/);
  for (const wrong of [{}, { remove: true }, { show: true, hide: true }]) {
    await assertFails(() => nodes(wrong), "bad-option");
  }
});

Deno.test("clips cuts one timeline into named clips by frames, and keeps, drops and renames", async () => {
  const node = createNode();
  const frames = Array.from({ length: 901 }, (_, frame) => frame);
  const keys = track(node, "translation", frames.map((frame) => frame / 30), frames.flatMap((x) => [x, 0, 0]), "step");
  const source = { ...sceneOf(node), clips: [clipOf("all", [keys])] };
  await assertFails(() => after(source, clips({ cut: "a", frames: [0, 9] })), "bad-option", /no frame rate.*rate=30/);
  source.clips[0].frameRate = 30;
  const walking = (await after(source, clips({ cut: "walk", frames: [0, 10] }))).scene;
  const { scene } = await after(walking, clips({ cut: "run", frames: [871, 880], drop: "all" }));
  assert.deepEqual(scene.clips.map(({ name, duration }) => [name, Math.round(duration * 3000)]), [["walk", 1000], [
    "run",
    900,
  ]]);
  for (let frame = 0; frame < 10; frame++) {
    assert.equal(sampleTrack(scene.clips[1].tracks[0], frame / 30)[0], 871 + frame);
  }
  const renamed = await after(scene, clips({ match: "r*", rename: "fast_*", keep: "fast*" }));
  assert.deepEqual(renamed.scene.clips.map(({ name }) => name), ["fast_run"]);
  const late = await after(source, clips({ cut: "all", frames: [890, 999] }));
  assert.deepEqual([late.warnings, late.scene.clips[0].tracks[0].times.length], [["short-clip"], 11]);
  await assertFails(() => after(source, clips({ cut: "a", from: 31 })), "bad-option", /ends at 30 s/);
  await assertFails(() => after(scene, clips({ cut: "run" })), "bad-option", /already/);
});

Deno.test("a cut moves exactly as its source does, whatever the keys and wherever the cut", async () => {
  const numbers = (count: number, min: number, max: number) =>
    fc.array(fc.integer({ min, max }).map((value) => value / 16), { minLength: count, maxLength: count });
  const kinds = fc.constantFrom("step", "linear", "cubic");
  const isExact = fc.asyncProperty(kinds, numbers(48, -16, 16), numbers(2, 0, 80), async (kind, values, range) => {
    const node = createNode({ light: createLight() });
    const times = [0.5, 1, 2.25, 4];
    const count = kind === "cubic" ? 12 : 4;
    const turns = Array.from({ length: count }, (_, at) => {
      const [x, y, z, w] = values.slice(4 * at);
      return kind === "cubic" && at % 3 !== 1 ? [x, y, z, w] : normalizeQuat([x, y, z, w + 2]);
    });
    const tracks = [
      track(node, "translation", times, values.slice(0, 3 * count), kind),
      track(node, "rotation", times, turns.flat(), kind),
    ];
    const propertyTracks = [track(node.light, "intensity", times, values.slice(0, count), kind) as never];
    const [from, to] = range.sort((a, b) => a - b);
    const source = { ...sceneOf(node), clips: [{ name: "all", duration: 5, tracks, propertyTracks }] };
    const cut = (await after(source, clips({ cut: "part", from, to }))).scene.clips[1];
    assertClose([cut.duration], [to - from], 1e-9);
    for (let time = 0; time <= to - from; time += 7 / 256) {
      const [got, want] = [[cut, time], [source.clips[0], from + time]].map(([clip, at]) =>
        [...clip.tracks, ...clip.propertyTracks].map((keys) => sampleTrack(keys, at))
      );
      assertClose([...got[0], ...got[2]], [...want[0], ...want[2]], 1e-6);
      assert.ok(angleBetween(got[1], want[1]) < 2e-5);
    }
    const { values: stored } = cut.tracks[1];
    for (let at = kind === "cubic" ? 4 : 0; at < stored.length; at += count) {
      assertClose([Math.hypot(...stored.subarray(at, at + 4))], [1], 1e-6);
    }
  });
  await fc.assert(isExact, { seed: 1, numRuns: 100 });
});

Deno.test("trimming a clip names the native data that it drops", async () => {
  const native = [{ format: "gltf", kind: "extension EXT_events", value: {} }];
  for (const [cut, expected] of [["*", ["lost-native"]], ["part", []]] as const) {
    const scene = bendingFlag();
    scene.clips[0].native = native;
    const { diagnostics } = await transform(scene, [clips({ cut, to: 0.5 })]);
    assert.deepEqual(diagnostics.filter(({ message }) => /EXT_events/.test(message)).map(({ code }) => code), expected);
  }
});
