import assert from "node:assert/strict";
import { encode } from "fast-png";
import {
  createCamera,
  createLight,
  createMaterial,
  createNode,
  createPrimitive,
  createTexture,
  defineNative,
  definePass,
  type Material,
  type Node,
  type Primitive,
  quatFromAxisAngle,
  type Scene,
} from "../../../core/mod.ts";
import { convert, diff, type Measure, memoryFileSystem, primitivesOf } from "../../../mod.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { codesOf, roundTrip, writeBytes } from "../../support/jobs.ts";
import { bendingFlag, clipOf, floats, grid, meshNode, sceneOf, track } from "../../support/scenes.ts";

const wearing = (fields: Partial<Material>, primitive = grid()): Primitive => (
  { ...primitive, material: createMaterial({ name: "paint", ...fields }) }
);
const plate = (fields: Partial<Material> = {}) => sceneOf(meshNode("plate", [wearing(fields)]));
const aspectsOf = async (a: Scene, b: Scene) =>
  (await diff(a, b)).details!.filter(({ amount, allowed }) => amount > allowed).map((d) => d.aspect ?? d.measure);

/** Converts with `verify` through a pass that makes a change and raises the warnings `codes`. */
async function verified(scene: Scene, change: (scene: Scene) => unknown, ...codes: string[]) {
  const pass = definePass({
    name: "change",
    run(scene, context) {
      change(scene);
      for (const code of codes) context.warn(code, "on purpose");
    },
  });
  return await convert((await writeBytes(scene, "glb")).bytes, null, { to: "glb", passes: [pass()], verify: true });
}

function litPlate(): Scene {
  const scene = plate({ metalRough: { metallic: 0, roughness: 1 } });
  scene.roots.push(createNode({ light: createLight({ type: "point", intensity: 5 }), translation: [0, 0, 2] }));
  return scene;
}

Deno.test("only a warning of its kind lets a loss pass, and the closing note names what was lost", async () => {
  const dim = (scene: Scene) => scene.roots[1].light!.intensity = 1;
  const both = (scene: Scene) => [dim(scene), scene.materials[0].doubleSided = true];
  await assertFails(() => verified(litPlate(), dim), "verify-failed", /light differs by 0.8/);
  await assertFails(() => verified(litPlate(), dim, "lost-material", "lost-camera"), "verify-failed");
  await assertFails(() => verified(litPlate(), both, "lost-light", "lost-texture"), "verify-failed", /sidedness/);
  const { diagnostics } = await verified(litPlate(), both, "lost-light", "lost-material");
  assert.match(
    diagnostics.at(-1)!.message,
    /^it draws like the input, apart from material terms and lights, as warned/,
  );
  const plain = await verified(litPlate(), () => {}, "lost-light");
  assert.equal(plain.diagnostics.at(-1)!.message, "it draws like the input");
});

Deno.test("no warning excuses a wrong shape or colour", async () => {
  const codes = ["lost-material", "lost-color", "lost-precision", "lost-visibility", "lost-mesh", "lost-animation"];
  const changes = [
    (scene: Scene) => scene.roots[0].translation = [0, 0, 0.1],
    (scene: Scene) => scene.roots[0].visible = false,
    (scene: Scene) => scene.materials[0].baseColor = [1, 0, 0, 1],
  ];
  for (const change of changes) await assertFails(() => verified(plate(), change, ...codes), "verify-failed");
});

Deno.test("hidden meshes are compared, and comparing nothing verifies nothing", async () => {
  const hidden = sceneOf(meshNode("ghost", [grid()], { visible: false }));
  await assertFails(() => verified(hidden, ({ roots }) => roots[0].scale = [2, 2, 2]), "verify-failed", /hidden mesh/);
  assert.deepEqual(codesOf(await verified(sceneOf(createNode({ name: "bare" })), () => {})), ["nothing-compared"]);
  const { bytes } = await writeBytes(sceneOf(createNode()), "glb");
  await assertFails(() => convert(bytes, null, { to: "glb", verify: true, strict: true }), "strict");
  assert.equal((await diff(sceneOf(), sceneOf())).empty, true);
});

Deno.test("a small part is measured at its own scale, under the measures and units of the first release", async () => {
  const [a, b] = [0, 0.005].map((lift) =>
    sceneOf(
      meshNode("ground", [grid()], { scale: [1000, 1000, 1] }),
      meshNode("coin", [grid()], { scale: [0.1, 0.1, 0.1], translation: [5, 5, 1 + lift] }),
    )
  );
  const { same, deviations: [found, ...others], diagonal } = await diff(a, b);
  const units: Record<Measure, string> = { surface: "m", normal: "", uv: "", color: "", texture: "", shading: "" };
  assert.deepEqual([same, units[found.measure], found.aspect, found.mesh, others], [false, "m", "part", "coin", []]);
  assertClose([found.amount * diagonal, found.allowed * diagonal], [0.005, 0.001 * Math.SQRT2], 1e-6);
});

Deno.test("a cable may not sink into the ground that it was joined to", async () => {
  const [a, b] = [0.02, 0].map((y) => {
    const position = floats(3, [0, 0, 0, 0, 0, 1e3, 1e3, 0, 0, 5, y, 5, 5, y, 5.02, 15, y, 5]);
    return sceneOf(meshNode("site", [createPrimitive({ attributes: { position } })]));
  });
  assert.deepEqual(await aspectsOf(a, b), ["part"]);
});

Deno.test("a face far thinner than the tolerance may vanish, but not change while it stays", async () => {
  const withRim = (depth: number, shade = 1) => {
    const position = floats(3, [0, 0, 0, 0, 0, -depth, 0.25, 0, 0]);
    const attributes = { position, normal: floats(3, [0, -1, 0, 0, -1, 0, 0, -1, 0]) };
    const rim = wearing({ baseColor: [shade, 1, 1, 1] }, createPrimitive({ attributes }));
    return sceneOf(meshNode("plate", depth ? [grid(), rim] : [grid()]));
  };
  assert.deepEqual(await aspectsOf(withRim(5e-5), withRim(0)), []);
  assert.ok((await aspectsOf(withRim(5e-5), withRim(5e-5, 0))).includes("color"));
  assert.deepEqual(await aspectsOf(withRim(5e-4), withRim(0)), ["normal"]);
});

Deno.test("what is spelt differently and looks the same is no difference", async () => {
  const glass = (thickness: number, scale: number) => {
    const primitive = wearing({ transmission: 1, volume: { thickness, attenuationColor: [1, 1, 1] } });
    primitive.attributes.position = floats(3, [...primitive.attributes.position.array].map((value) => value / scale));
    return sceneOf(meshNode("pane", [primitive], { scale: [scale, scale, scale] }));
  };
  assert.deepEqual(await aspectsOf(glass(1, 0.01), glass(0.01, 1)), []);
  assert.deepEqual(await aspectsOf(glass(1, 0.01), glass(1, 1)), ["material"]);

  const [one, two] = [litPlate(), litPlate()];
  two.roots[1].light = createLight({ type: "point", intensity: 10, color: [0.25, 0.25, 0.25] });
  two.roots.push({ ...two.roots[1] });
  assert.deepEqual(await aspectsOf(one, two), []);

  const cameras = [1, 2].map((z) => createNode({ camera: createCamera(), translation: [0, 0, z] }));
  assert.deepEqual(await aspectsOf(sceneOf(...cameras), sceneOf(...cameras.toReversed())), []);

  const flat = plate();
  delete primitivesOf(flat)[0].attributes.normal;
  assert.deepEqual(await aspectsOf(flat, plate()), []);
});

Deno.test("the default material, dark colours, gloss in an alpha channel and variants are compared", async () => {
  const bare = () => sceneOf(meshNode("plate", [grid()]));
  const metal = { ...bare(), defaultMaterial: createMaterial({ metalRough: { metallic: 1, roughness: 1 } }) };
  assert.deepEqual(await aspectsOf(bare(), metal), ["material"]);
  assert.deepEqual(await aspectsOf(plate({ metalRough: { metallic: 1, roughness: 1 } }), metal), []);
  assert.deepEqual(await aspectsOf(plate({ baseColor: [0, 0, 0, 1] }), plate({ baseColor: [0.008, 0, 0, 1] })), [
    "shade",
  ]);

  const [glossy, dull] = [255, 60].map((alpha) => {
    const image = { name: "", bytes: encode({ width: 1, height: 1, data: Uint8Array.of(9, 9, 9, alpha) }) };
    const phong = { ambient: [0, 0, 0], specular: [1, 1, 1], shininess: 9 } as const;
    return plate({ phong, textures: { specular: createTexture({ image }) } });
  });
  assert.deepEqual(await aspectsOf(glossy, dull), ["texture"]);

  const varied = (red: number) => {
    const scene = plate();
    scene.materials = [createMaterial({ baseColor: [red, 0, 0, 1] })];
    defineNative("example", "variants").set(primitivesOf(scene)[0], [{ material: scene.materials[0] }]);
    return scene;
  };
  assert.deepEqual([await aspectsOf(varied(1), varied(1)), await aspectsOf(varied(1), varied(0.5))], [[], ["native"]]);
});

Deno.test("a normal map equals the heights that it was made from, and no others", async () => {
  const mapped = (slot: "normal" | "height", texel: (x: number) => number[]) => {
    const data = Uint8Array.from(Array.from({ length: 16 }, (_, x) => texel(x * Math.PI / 8)).flat());
    const image = { name: "", bytes: encode({ width: 16, height: 1, channels: 3, data }) };
    return plate({ textures: { [slot]: createTexture({ image }) } });
  };
  const wave = (x: number) => Array(3).fill(128 + 100 * Math.sin(x));
  const leaning = (sign: number) => mapped("normal", (x) => [128 + sign * 60 * Math.cos(x), 128, 230]);
  assert.deepEqual(await aspectsOf(mapped("normal", wave), leaning(-1)), []);
  assert.deepEqual(await aspectsOf(mapped("normal", wave), mapped("height", wave)), []);
  assert.deepEqual(await aspectsOf(mapped("height", wave), leaning(1)), ["map"]);
});

Deno.test("instances and clips that multiply the work are refused before it is done", async () => {
  const { mesh } = meshNode("many", [{ ...grid(), indices: new Uint8Array(150_000) }]);
  const crowd = (count: number) => sceneOf(...Array.from({ length: count }, () => createNode({ mesh })));
  await assertFails(() => diff(crowd(5000), crowd(1)), "limit-exceeded", /--limit triangles/);
  const dancer = crowd(1);
  const step = track(dancer.roots[0], "translation", [0, 1, 2], [0, 0, 0, 1, 0, 0, 0, 0, 0]);
  dancer.clips = Array.from({ length: 1000 }, () => clipOf("step", [step]));
  await assertFails(() => diff(dancer, dancer), "limit-exceeded", /--limit comparisons/);
});

Deno.test("normals that a writer computes keep the shading, on a posed skin and across materials", async () => {
  for (const shading of ["flat", "smooth"] as const) {
    const scene = bendingFlag(2);
    scene.roots[0].children[0].rotation = quatFromAxisAngle([1, 0, 0], 1);
    const { mesh } = scene.roots[1], [flag] = mesh!.primitives;
    const creased = flag.attributes.position.array.map((value, at) => at === 14 ? 0.3 : value);
    const attributes = { ...flag.attributes, position: { array: creased, size: 3 } };
    delete attributes.normal;
    const halves = [flag.indices.subarray(0, 12), flag.indices.subarray(12)];
    mesh!.primitives = halves.map((indices) => ({ ...flag, attributes, indices, shading }));
    scene.clips = [];
    const { scene: copy } = await roundTrip(scene, "pod");
    assert.ok(primitivesOf(copy)[0].attributes.normal);
    assert.ok(!(await aspectsOf(scene, copy)).includes("facets"), shading);
    for (const primitive of mesh!.primitives) primitive.shading = shading === "flat" ? "smooth" : "flat";
    assert.ok((await aspectsOf(scene, copy)).includes("facets"), shading);
  }
});

Deno.test("rounding may turn over a thin face of a small part, but nothing may turn over the part", async () => {
  const withButton = (tip: number, corners = [0, 1, 2, 0, 3, 1]) => {
    const position = floats(3, [0, 0, 1, 0.05, 0, 1, 0, 0.05, 1, 0.02, tip, 1 + Math.max(0, tip)]);
    const button = createPrimitive({ attributes: { position }, indices: Uint8Array.from(corners) });
    return sceneOf(meshNode("wall", [grid()], { scale: [80, 80, 1] }), meshNode("button", [button]));
  };
  assert.deepEqual(await aspectsOf(withButton(-1e-4), withButton(8e-5)), []);
  assert.deepEqual(await aspectsOf(withButton(-1e-4), withButton(-1e-4, [0, 2, 1, 0, 1, 3])), ["normal"]);
});

Deno.test("a warning from reading the input excuses nothing", async () => {
  const { bytes, files } = await writeBytes(litPlate(), "gltf");
  const json = JSON.parse(new TextDecoder().decode(bytes));
  json.extensions.KHR_lights_punctual.lights.push({ type: "point" });
  const fileSystem = memoryFileSystem(files);
  const dim = definePass({ name: "dim", run: ({ roots }) => void (roots[1].light!.intensity = 1) });
  const input = new TextEncoder().encode(JSON.stringify(json));
  const options = { to: "glb", verify: true, fileSystem, inputPath: "model.gltf" };
  assert.deepEqual(codesOf(await convert(input, null, options)), ["lost-light", "verified"]);
  await assertFails(() => convert(input, null, { ...options, passes: [dim()] }), "verify-failed");
});

Deno.test("a warning excuses the objects that it names, and hides no smaller loss in another", async () => {
  const scene = sceneOf(...["oak", "ash"].map((name, at) => {
    const light = createLight({ type: "point", intensity: 5, name: `${name} lamp` });
    const children = [createNode({ name: `${name} post`, light, translation: [0, 0, 2] })];
    const primitive = wearing({ name: `${name} bark`, metalRough: { metallic: 0, roughness: 1 } });
    return meshNode(name, [primitive], { translation: [3 * at, 0, 0], children });
  }));
  const { bytes } = await writeBytes(scene, "glb");
  const run = (change: (node: Node, at: number) => unknown, count: number, code: string, message: string) => {
    const pass = definePass({
      name: "change",
      run({ roots }, context) {
        roots.slice(0, count).forEach(change);
        context.warn(code, message);
      },
    });
    return convert(bytes, null, { to: "glb", passes: [pass()], verify: true });
  };
  const polish = ({ mesh }: Node, at: number) =>
    mesh!.primitives[0].material!.metalRough = { metallic: 0, roughness: at / 2 };
  await run(polish, 1, "lost-material", 'polished "oak bark"');
  await assertFails(() => run(polish, 1, "lost-material", 'polished "ash bark"'), "verify-failed", /oak bark/);
  await assertFails(() => run(polish, 2, "lost-material", 'polished "oak bark"'), "verify-failed", /ash bark/);
  await run(polish, 2, "lost-material", 'polished 2 materials ("oak bark" and others)');

  const dim = ({ children }: Node) => children[0].light!.intensity = 1;
  await run(dim, 1, "lost-light", 'dimmed "oak lamp"');
  await assertFails(() => run(dim, 1, "lost-light", 'dimmed "ash lamp"'), "verify-failed", /oak lamp/);
  await assertFails(() => run(dim, 2, "lost-light", 'dimmed "oak lamp"'), "verify-failed", /ash lamp/);
  await run(dim, 2, "lost-light", 'dimmed "oak lamp" and "ash post"');
});

function sliding(keys: number, rate: number, heightAt: (key: number) => number, interpolation = "linear"): Scene {
  const scene = plate(), times = Array.from({ length: keys }, (_, key) => key / rate);
  const values = times.flatMap((time, key) => [time, 0, heightAt(key)]);
  return { ...scene, clips: [clipOf("slide", [track(scene.roots[0], "translation", times, values, interpolation)])] };
}

Deno.test("a spike of one key in a long clip is found, wherever it is", async () => {
  for (const spike of [7, 500, 993]) {
    const { details } = await diff(sliding(1000, 30, (key) => key === spike ? 0.2 : 0), sliding(1000, 30, () => 0));
    assertClose([details![0].time!], [spike / 30], 1e-5);
  }
});

Deno.test("keys or steps at a high rate are still compared", async () => {
  for (const [rate, interpolation] of [[1000, "linear"], [240, "step"]] as const) {
    const [flat, bumped] = [0, 0.2].map((height) =>
      sliding(200, rate, (key) => key > 50 && key < 150 ? height : 0, interpolation)
    );
    assert.deepEqual([await aspectsOf(flat, bumped), await aspectsOf(bumped, bumped)], [["surface"], []]);
  }
});

Deno.test("a map that shows only when a clip raises its factor is compared", async () => {
  const [red, dark] = [255, 0].map((level) => {
    const image = { name: "", bytes: encode({ width: 1, height: 1, data: Uint8Array.of(level, 0, 0, 255) }) };
    const scene = plate({ textures: { emissive: createTexture({ image }) } });
    const glow = track(primitivesOf(scene)[0].material, "emissive", [0, 1], [0, 0, 0, 1, 1, 1]);
    return { ...scene, clips: [{ name: "glow", duration: 1, tracks: [], propertyTracks: [glow] }] } as Scene;
  });
  assert.deepEqual(await aspectsOf(red, dark), ["texture"]);
});

Deno.test("verify lets the tangents pass replace tangents, and no other", async () => {
  const scene = bendingFlag(), [{ attributes, material }] = primitivesOf(scene);
  const along = (...tangent: number[]) => floats(4, Array(25).fill(tangent).flat());
  attributes.tangent = along(0, 1, 0, 1);
  material!.textures.normal = { ...material!.textures.baseColor! };
  const turn = (scene: Scene) => primitivesOf(scene)[0].attributes.tangent = along(1, 0, 0, 1);
  await assertFails(() => verified(scene, turn), "verify-failed", /the tangent of a normal map differs by 90°/);
  const options = { to: "glb", passes: ["tangents:overwrite=true"], verify: true };
  const { diagnostics } = await convert((await writeBytes(scene, "glb")).bytes, null, options);
  assert.equal(diagnostics.at(-1)!.message, "it draws like the input, apart from the new tangents");
});
