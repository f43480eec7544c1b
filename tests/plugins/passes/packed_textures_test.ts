import assert from "node:assert/strict";
import { DiagnosticLog } from "../../../core/diagnostics.ts";
import { decodeImage, encodeImage, imageSizeOf, imageTypeOf } from "../../../core/image/mod.ts";
import { allowThreads, shareWork } from "../../../core/internal.ts";
import { createMaterial, createScene, createTexture, DEFAULT_LIMITS, imagesOf } from "../../../core/mod.ts";
import { RECODE_MODULE } from "../../../plugins/passes/_textures/recode.ts";
import { runAll } from "../../../plugins/passes/_textures/run_all.ts";
import { settingsFor } from "../../../plugins/passes/_textures/settings.ts";
import { SOURCE_FILE } from "../../../plugins/formats/pod/native.ts";
import { textures } from "../../../plugins/passes/textures.ts";
import {
  flat,
  grey,
  painted,
  photograph,
  png,
  pvr3,
  quadrants,
  RED,
  repeat,
  rowsOf,
} from "../../core/image/fixtures.ts";
import { assertClose } from "../../support/assert.ts";
import { assertValidGltf, readBytes, writeBytes } from "../../support/jobs.ts";
import { bendingFlag } from "../../support/scenes.ts";

const pngOf = async (pixels, name = "map") => ({ name, bytes: await encodeImage(pixels, "image/png") });
const typeOf = ({ bytes }) => imageTypeOf(bytes)?.extension;
const metalRough = { metallic: 1, roughness: 0.5 };
const CHANNELS = { metallic: "b", roughness: "g", occlusion: "r" };

async function run(images, options, fields = {}, context = {}) {
  const maps = Object.entries(images).map(([slot, image]) => [slot, createTexture({ image, channel: CHANNELS[slot] })]);
  const material = createMaterial({ metalRough, ...fields, textures: Object.fromEntries(maps) });
  const [scene, log] = [createScene({ materials: [material] }), new DiagnosticLog()];
  await textures(options).run(scene, { ...log.reporter(), limits: DEFAULT_LIMITS, ...context });
  return {
    scene,
    material,
    said: log.entries.map(({ severity, code, message }) => `${severity} ${code}: ${message}`).join("\n"),
  };
}

Deno.test("WebP keeps the floor that it is given, in fewer bytes for a lower one, and reports the true error", async () => {
  const source = photograph(64), sizes = [];
  for (const minPsnr of [30, 38, 100]) {
    const image = await pngOf(source);
    const { said } = await run({ baseColor: image }, { format: "webp", minPsnr, keepSmaller: false });
    const { data } = await decodeImage(image.bytes, DEFAULT_LIMITS);
    const psnr = 10 *
      Math.log10(255 ** 2 * 3 * 64 ** 2 / data.reduce((sum, level, at) => sum + (level - source.data[at]) ** 2, 0));
    assert.ok(psnr >= minPsnr);
    assert.ok(said.includes(minPsnr < 100 ? `PSNR ${psnr.toFixed(1)} dB` : "colours exact"), said);
    sizes.push(image.bytes.length);
  }
  assert.ok(sizes[0] < sizes[1] && sizes[1] < sizes[2], `${sizes}`);
});

Deno.test("a quality is used as it stands, and without one no channel bleeds into another", async () => {
  const source = painted(64, 64, (x, y) => [0, (x * 37 + y * y * 11) % 256, (x + y) % 3 ? 0 : 255, 255]);
  const worstAfter = async (options) => {
    const image = await pngOf(source);
    const { said } = await run({ metallic: image, roughness: image }, {
      format: "webp",
      keepSmaller: false,
      ...options,
    });
    assert.match(said, /^note encoded-image: .*channels within \d+ of 255$/);
    const { data } = await decodeImage(image.bytes, DEFAULT_LIMITS);
    return Math.max(...data.map((level, at) => at % 4 ? Math.abs(level - source.data[at]) : 0));
  };
  assert.ok(await worstAfter({ quality: 80 }) > 100);
  assert.ok(await worstAfter({}) <= 16);
});

Deno.test("WebP hurries only over large maps that hold no colour, and only with a given quality", () => {
  const hurries = (side, color, quality) =>
    settingsFor({ format: "webp", quality, reading: { color } }, { width: side, height: side }, false)
      .some(({ quick }) => quick);
  assert.equal(hurries(2048, false, 80), true);
  assert.deepEqual([hurries(1024, false, 80), hurries(2048, true, 80), hurries(2048, false)], [false, false, false]);
});

Deno.test("normal maps are held to an angle, and a codec that cannot keep it is a warning", async () => {
  const bumps = painted(16, 16, (x, y) => [70 + (x * 53 + y * 29) % 110, 70 + (x * x * 7 + y * 61) % 110, 230, 255]);
  const { said } = await run({ normal: await pngOf(bumps) }, { format: "webp", keepSmaller: false });
  assert.ok(Number(/off by ([\d.]+)°/.exec(said)![1]) <= 1, said);
  const forced = await run({ normal: await pngOf(bumps) }, { format: "ktx2", codec: "etc1s" });
  assert.match(forced.said, /^warning lost-precision: .*"map" misses the floor even as ETC1S.*leave out codec/m);
  assert.match(
    (await run({ normal: await pngOf(bumps) }, { format: "ktx2", quality: 90 })).said,
    /^note .*UASTC at quality 90/,
  );
  assert.throws(() => textures({ format: "webp", codec: "astc" }), /astc needs format=pvr/);
});

Deno.test("slots and match choose the images, and a smaller original or a pinned one stays", async () => {
  const typesAfter = async (options) => {
    const images = {
      baseColor: await pngOf(photograph(16), "wood"),
      normal: { ...await pngOf(photograph(16), ""), path: "maps/n.png" },
    };
    const { said } = await run(images, { format: "webp", quality: 50, ...options });
    return Object.values(images).map(typeOf).join() + (said.includes("no-match") ? " unmatched" : "");
  };
  assert.equal(await typesAfter({ slots: "!normal" }), "webp,png");
  assert.equal(await typesAfter({ match: "n.*" }), "png,webp");
  assert.equal(await typesAfter({ match: "!n.*" }), "webp,png");
  assert.equal(await typesAfter({ slots: "normal", match: "wood" }), "png,png");
  assert.equal(await typesAfter({ slots: "normals" }), "png,png unmatched");
  const rough = { name: "rough", bytes: await encodeImage(photograph(64), "image/jpeg", { quality: 20 }) };
  const ids = { ...await pngOf(photograph(16)), native: [{ format: "gltf", kind: "ids", pins: true, value: 1 }] };
  assert.match(
    (await run({ baseColor: rough, emissive: ids }, { format: "webp", quality: 100 })).said,
    /^note kept-image: .*"rough"/,
  );
  assert.deepEqual([rough, ids].map(typeOf), ["jpg", "png"]);
});

Deno.test("a picture of one colour becomes a factor, or shrinks where it cannot", async () => {
  const solid = (color) => pngOf(painted(32, 32, () => color));
  const packed = await solid([255, 51, 102, 255]);
  const images = {
    baseColor: await solid([188, 255, 0, 51]),
    metallic: packed,
    roughness: packed,
    occlusion: packed,
    normal: await solid([128, 127, 255, 255]),
  };
  const { scene, material } = await run(images, { format: "webp" }, {
    alphaMode: "blend",
    baseColor: [0.5, 0.5, 1, 1],
  });
  assert.deepEqual([material.textures, imagesOf(scene)], [{}, []]);
  assertClose([...material.baseColor, material.metalRough.metallic, material.metalRough.roughness], [
    0.2514,
    0.5,
    0,
    0.2,
    0.4,
    0.1,
  ], 1e-3);

  const [shade, pinned, plain] = [await solid(grey(100)), await solid(RED), await solid(RED)];
  await run({ occlusion: shade }, { format: "webp" });
  assert.deepEqual(await rowsOf(shade.bytes), flat(8, 8, grey(100)));
  const native = [{ format: "gltf", kind: "toon", pins: true, value: 1 }];
  assert.ok((await run({ baseColor: pinned }, { format: "webp" }, { native })).material.textures.baseColor);
  assert.ok((await run({ baseColor: plain }, { format: "jpeg" })).material.textures.baseColor);
});

Deno.test("sizes follow each codec's rules, and what a codec cannot take is named", async () => {
  const odd = () => pngOf(painted(10, 5, (x) => grey(x * 20, 200)));
  const after = async (options, fields = {}) => {
    const image = await odd();
    const { said } = await run({ baseColor: image }, { quality: 50, ...options }, fields);
    return `${Object.values(imageSizeOf(image.bytes)!)} ${said}`;
  };
  assert.match(await after({ format: "ktx2" }), /^12,8 .*multiples of 4/s);
  assert.match(await after({ format: "ktx2", maxSize: 10 }), /^8,8 /);
  assert.match(await after({ format: "pvr", codec: "pvrtc" }), /^16,16 .*squares/s);
  assert.match(await after({ format: "pvr", codec: "etc1" }, { alphaMode: "blend" }), /^10,5 .*kept-alpha: ETC1/s);
  const huge = { name: "huge", bytes: png([4096, 4096, 8, 0], []) };
  const sky = { name: "sky", bytes: pvr3(["l", 8], 1, 1, repeat(6, [9]), { faces: 6 }) };
  const { said } = await run({ baseColor: huge, reflection: sky }, { format: "ktx2" });
  assert.match(said, /^warning unencoded-image: .*"huge" \(.*12 megapixels; set maxSize.*"sky" \(it is a cube map/);
});

Deno.test("WebP and KTX2 make valid glTF, keep their type when resized, and reach the other formats", async () => {
  for (const [format, extension] of [["webp", "EXT_texture_webp"], ["ktx2", "KHR_texture_basisu"]]) {
    const scene = bendingFlag(), [image] = imagesOf(scene);
    const context = { ...new DiagnosticLog().reporter(), limits: DEFAULT_LIMITS };
    image.bytes = (await pngOf(quadrants(32))).bytes;
    await textures({ format, keepSmaller: false }).run(scene, context);
    await textures({ maxSize: 16 }).run(scene, context);
    assert.deepEqual([typeOf(image), imageSizeOf(image.bytes)], [format, { width: 16, height: 16 }]);
    const { bytes } = await writeBytes(scene, "glb");
    assert.ok(new TextDecoder().decode(bytes).includes(`"extensionsRequired":["${extension}"]`));
    if (format === "webp") await assertValidGltf(bytes);
    for (const to of ["m3d", "awd", "pod", "ogex"]) {
      const { bytes, files } = await writeBytes(scene, to);
      const [copy] = imagesOf((await readBytes(bytes, files)).scene);
      assert.equal(typeOf(copy), "png", to);
      assertClose((await rowsOf(copy.bytes))[2][2], RED, 8);
    }
  }
});

Deno.test("results are cached by content and settings, with their reports, and progress is told", async () => {
  const [store, steps] = [new Map(), []];
  const context = {
    cached: async (key, make) => store.get(`${key}`) ?? store.set(`${key}`, await make()).get(`${key}`),
    progress: (done, total) => steps.push(`${done}/${total}`),
  };
  const results = [];
  for (const [slot, quality] of [["baseColor", 50], ["baseColor", 50], ["baseColor", 60], ["normal", 60]]) {
    const image = await pngOf(photograph(16));
    results.push([
      (await run({ [slot]: image }, { format: "webp", quality }, {}, context)).said,
      image.bytes,
      store.size,
    ]);
  }
  assert.deepEqual(results[1], results[0]);
  assert.deepEqual([store.size, steps.slice(0, 2)], [3, ["0/1", "1/1"]]);
});

Deno.test("workers give the bytes and causes that this thread gives", async () => {
  const recipe = {
    format: "webp",
    quality: 70,
    powerOfTwo: false,
    floor: { minPsnr: 35, maxAngle: 1, maxChannelError: 16 },
    reading: { color: true, transparent: false, normal: false, channels: [] },
    sampling: {},
    keepSmaller: false,
  };
  // A header that promises much makes the work look worth two threads.
  const files = [
    png([4096, 4096, 8, 0], []),
    png([2048, 2048, 8, 2], []),
    await encodeImage(photograph(32), "image/jpeg"),
  ];
  const tasks = files.map((bytes) => ({ bytes, recipe }));
  const before = allowThreads(1);
  const alone = await runAll(tasks, { limits: DEFAULT_LIMITS });
  assert.deepEqual([alone[0], typeOf(alone[2])], ["the PNG pixels need 16781312 bytes, 0 are there", "webp"]);

  // This thread gives no answers, and tries again until a worker has taken every task.
  allowThreads(2);
  const recodeTask = () => undefined;
  let shared = [undefined];
  for (let tries = 0; shared.includes(undefined) && tries < 400; tries++) {
    const finish = shareWork(RECODE_MODULE, recodeTask, { tasks, limits: DEFAULT_LIMITS }, tasks.length);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
    shared = await finish();
  }
  assert.deepEqual(shared, alone);

  // The cache holds the first task back until the last is made, as another asset of a build may.
  const last = Promise.withResolvers();
  const cached = async (key, make) => {
    if (key.includes(files[0])) await last.promise;
    return await make().finally(() => key.includes(files[2]) && last.resolve());
  };
  const json = (answers) => JSON.parse(JSON.stringify(answers));
  assert.deepEqual(json(await runAll(tasks, { limits: DEFAULT_LIMITS, cached })), json(alone));
  allowThreads(before);
});

Deno.test("equal files are encoded once, for all of their uses", async () => {
  const [occlusion, roughness, steps] = [await pngOf(photograph(16)), await pngOf(photograph(16)), []];
  await run({ occlusion, roughness }, { format: "webp", codec: "lossless" }, {}, {
    progress: (_, total) => steps.push(total),
  });
  assert.deepEqual([occlusion.bytes, steps], [roughness.bytes, [1, 1]]);
  assert.deepEqual(await decodeImage(occlusion.bytes, DEFAULT_LIMITS), photograph(16));
});

Deno.test("a blank background does not excuse errors in what it surrounds", async () => {
  const detail = photograph(32).data;
  const source = painted(
    384,
    384,
    (x, y) => x >> 5 === 3 && y >> 5 === 3 ? [...detail.subarray((y % 32 * 32 + x % 32) * 4).slice(0, 4)] : grey(120),
  );
  const image = await pngOf(source);
  await run({ emissive: image }, { format: "webp", minPsnr: 38, keepSmaller: false });
  const { data } = await decodeImage(image.bytes, DEFAULT_LIMITS);
  const squares = detail.reduce(
    (sum, level, at) => sum + (level - data[((96 + (at >> 7)) * 384 + 96) * 4 + at % 128]) ** 2,
    0,
  );
  assert.ok(10 * Math.log10(255 ** 2 * 3 * 32 ** 2 / squares) >= 38);
});

Deno.test("a POD names its new PVR, and its V runs up the stored rows even where the source's ran down", async () => {
  const flag = bendingFlag();
  imagesOf(flag)[0].bytes = (await pngOf(quadrants(8))).bytes;
  const first = await writeBytes(flag, "pod");
  const { scene } = await readBytes(first.bytes, first.files);
  SOURCE_FILE.set(scene, { ...SOURCE_FILE.get(scene), exportOptions: "bFlipTextureV=1" });
  await textures({ format: "pvr", codec: "plain" }).run(scene, {
    ...new DiagnosticLog().reporter(),
    limits: DEFAULT_LIMITS,
  });
  const { bytes, files } = await writeBytes(scene, "pod");
  const [name, pvr] = [...files].find(([name]) => name.endsWith(".pvr"))!;
  assert.ok([name, "bFlipTextureV=0"].every((text) => new TextDecoder().decode(bytes).includes(text)));
  assert.deepEqual([...pvr.subarray(67, 70)], [0, 0, 255]);
});

Deno.test("a picture of one colour that fills no slot keeps its size, as the faces of a sky must", async () => {
  const face = await pngOf(painted(32, 32, () => RED));
  const context = { ...new DiagnosticLog().reporter(), limits: DEFAULT_LIMITS };
  await textures({ format: "webp", keepSmaller: false }).run(createScene({ images: [face] }), context);
  assert.deepEqual([typeOf(face), await rowsOf(face.bytes)], ["webp", flat(32, 32, RED)]);
});

Deno.test("a cube map is not cut down to its first face for PNG either", async () => {
  const sky = { name: "sky", bytes: pvr3(["l", 8], 2, 2, repeat(24, [9]), { faces: 6 }) };
  const { said } = await run({ reflection: sky }, { maxSize: 1 });
  assert.match(said, /^warning unencoded-image: .*"sky" \(it is a cube map/);
  assert.equal(typeOf(sky), "pvr");
});

Deno.test("a floor that only the blank background keeps is reported as missed", async () => {
  const source = painted(128, 128, (x, y) => x < 32 && y < 32 ? [x % 2 * 120, y % 2 * 120, 60, 255] : grey(120));
  for (const options of [{ format: "webp", codec: "lossy" }, { format: "pvr", codec: "etc1" }]) {
    const { said } = await run({ emissive: await pngOf(source) }, { ...options, minPsnr: 20, keepSmaller: false });
    assert.ok(Number(/PSNR ([\d.]+)/.exec(said)![1]) > 20, said);
    assert.match(said, /warning lost-precision: .*misses the floor where it has detail/);
  }
});

Deno.test("an even glow stays a picture as PVR, since POD has no factor for it", async () => {
  for (const [format, expected] of [["pvr", "pvr"], ["webp", undefined]]) {
    const emissive = await pngOf(painted(32, 32, () => RED));
    const { material } = await run({ emissive }, { format }, { emissive: [1, 1, 1] });
    assert.equal(material.textures.emissive && typeOf(emissive), expected);
  }
});
