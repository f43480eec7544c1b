import assert from "node:assert/strict";
import {
  createLight,
  createMaterial,
  createNode,
  nodesOf,
  type PropertyTrack,
  sampleTrack,
} from "../../../../core/mod.ts";
import { assertClose } from "../../../support/assert.ts";
import { codesOf } from "../../../support/jobs.ts";
import { grid, meshNode, sceneOf, track } from "../../../support/scenes.ts";
import { copy, File, pointerTo, writeGlb } from "./fixtures.ts";

const TYPES = ["", "SCALAR", "VEC2", "VEC3", "VEC4"];
const VISIBLE = "extensions/KHR_node_visibility/visible";
const LIGHT = "/extensions/KHR_lights_punctual/lights/0";

/** Adds one animation whose channels each have two keys, at 0 and 1 unless `times` says otherwise. */
function moving(file: File, channels: Record<string, number[]>, times: Record<string, number[]> = {}): File {
  const samplers = Object.entries(channels).map(([pointer, values]) => ({
    input: file.accessor("SCALAR", times[pointer] ?? [0, 1]),
    output: file.accessor(TYPES[values.length / 2], pointer.endsWith(VISIBLE) ? Uint8Array.from(values) : values),
    interpolation: pointer.endsWith(VISIBLE) ? "STEP" : "LINEAR",
  }));
  const targets = Object.keys(channels).map((pointer, sampler) => ({ sampler, target: pointerTo(pointer) }));
  return file.with({ animations: [{ name: "a", channels: targets, samplers }] });
}

const channelsIn = ({ json: { animations: [{ channels, samplers }] }, stored }) =>
  Object.fromEntries(
    channels.map((
      { target, sampler },
    ) => [target.extensions.KHR_animation_pointer.pointer, stored(samplers[sampler].output)]),
  );

function stage(): File {
  const file = new File();
  const extensions = {
    KHR_materials_transmission: {},
    KHR_materials_volume: { attenuationDistance: 1 },
    KHR_materials_clearcoat: {},
    KHR_materials_emissive_strength: { emissiveStrength: 2 },
  };
  const material = { alphaMode: "MASK", emissiveFactor: [1, 0, 0], normalTexture: { index: 0 }, extensions };
  return file.draw(file.textured(material)).with({
    cameras: [
      { type: "perspective", perspective: { yfov: 1, znear: 1, zfar: 9, aspectRatio: 1 } },
      { type: "orthographic", orthographic: { xmag: 2, ymag: 1, znear: 0, zfar: 9 } },
    ],
    nodes: [{ mesh: 0, camera: 0 }, { camera: 1, extensions: { KHR_lights_punctual: { light: 0 } } }],
    scenes: [{ nodes: [0, 1] }],
    extensions: { KHR_lights_punctual: { lights: [{ type: "spot", range: 4, spot: {} }] } },
  });
}

Deno.test("pointers to materials, lights and cameras become property tracks, and come back", async () => {
  const cases: [string, string, number[]][] = [
    ["/materials/0/pbrMetallicRoughness/baseColorFactor", "baseColor", [1, 1, 1, 1, 1, 0, 0, 0.5]],
    ["/materials/0/pbrMetallicRoughness/roughnessFactor", "metalRough.roughness", [1, 0.5]],
    ["/materials/0/alphaCutoff", "alphaCutoff", [0.5, 0.25]],
    ["/materials/0/emissiveFactor", "emissive", [1, 0, 0, 0, 0.5, 0]],
    ["/materials/0/normalTexture/scale", "strength", [1, 2]],
    ["/materials/0/extensions/KHR_materials_transmission/transmissionFactor", "transmission", [0, 1]],
    ["/materials/0/extensions/KHR_materials_volume/attenuationDistance", "volume.attenuationDistance", [1, 3]],
    [
      "/materials/0/extensions/KHR_materials_clearcoat/clearcoatFactor",
      "gltf:KHR_materials_clearcoat/clearcoatFactor",
      [0, 1],
    ],
    [`${LIGHT}/color`, "color", [1, 1, 1, 0, 1, 0]],
    [`${LIGHT}/intensity`, "intensity", [1, 50]],
    [`${LIGHT}/range`, "range", [4, 5]],
    [`${LIGHT}/spot/outerConeAngle`, "outerCone", [0.5, 1]],
    ["/cameras/0/perspective/aspectRatio", "aspect", [1, 2]],
    ["/cameras/0/perspective/zfar", "far", [9, 5]],
    ["/cameras/1/orthographic/znear", "near", [0, 1]],
  ];
  const channels = Object.fromEntries(cases.map(([pointer, , values]) => [pointer, values]));
  const result = await copy(moving(stage(), channels));
  const tracks = result.scene.clips[0].propertyTracks!;
  assert.deepEqual(tracks.map(({ property }) => property), cases.map(([, property]) => property));
  assert.deepEqual([...tracks[3].values], [2, 0, 0, 0, 1, 0]);
  assert.deepEqual([channelsIn(result), codesOf(result)], [channels, []]);
});

Deno.test("channels that make one property together are combined", async () => {
  const { scene, back } = await copy(moving(stage(), {
    "/materials/0/emissiveFactor": [1, 0, 0, 0, 1, 0],
    "/materials/0/extensions/KHR_materials_emissive_strength/emissiveStrength": [0, 8],
    "/cameras/1/orthographic/ymag": [1, 3],
  }));
  for (const { clips: [{ propertyTracks }] } of [scene, await back()]) {
    const at = (name: string) => sampleTrack(propertyTracks!.find(({ property }) => property === name)!, 0.25);
    assertClose([...at("emissive"), ...at("height"), ...at("aspect")], [1.5, 0.5, 0, 3, 2 / 1.5], 0.01);
  }

  const file = new File();
  const targets = [0, 1].map(() => ({ POSITION: file.accessor("VEC3", [0, 0, 1, 0, 0, 1, 0, 0, 1]) }));
  file.draw(file.triangle({}, { targets })).json.meshes[0].weights = [0.5, 0];
  const [weights] = (await moving(file, { "/nodes/0/weights/1": [0, 1] }).read()).scene.clips[0].tracks;
  assert.deepEqual([weights.property, ...weights.values], ["weights", 0.5, 0, 0.5, 1]);
});

Deno.test("a switched node hides its branch, and is written as one channel again", async () => {
  const file = stage();
  const visibility = (visible: boolean) => ({ KHR_node_visibility: { visible } });
  file.json.nodes.push({ mesh: 0, extensions: visibility(false) }, { mesh: 0, extensions: visibility(true) });
  Object.assign(file.json.nodes[0], { children: [1, 2, 3], extensions: visibility(true) });
  const [outer, inner] = [0, 3].map((node) => `/nodes/${node}/${VISIBLE}`);
  const result = await copy(
    moving(file.with({ scenes: [{ nodes: [0] }] }), { [outer]: [1, 0], [inner]: [0, 1] }, { [inner]: [0, 0.5] }),
  );
  const nodes = nodesOf(result.scene);
  assert.deepEqual(
    result.scene.clips[0].propertyTracks!.map(({ target, values }) => [nodes.indexOf(target), ...values]),
    [[0, 1, 0], [1, 1, 0], [3, 0, 1, 0]],
  );
  assert.deepEqual([channelsIn(result), codesOf(result)], [{ [outer]: [1, 0], [inner]: [0, 1, 0] }, []]);
  assert.deepEqual(result.json.nodes.map(({ extensions }) => extensions.KHR_node_visibility?.visible), [
    true,
    undefined,
    false,
    true,
  ]);
});

Deno.test("a blinking mesh above one that stays moves to a child", async () => {
  const lamp = meshNode("lamp", [grid()], { children: [meshNode("stand", [grid()])] });
  const scene = sceneOf(lamp);
  scene.clips = [{
    name: "a",
    duration: 1,
    tracks: [],
    propertyTracks: [track(lamp, "visible", [0, 1], [1, 0], "step")],
  }];
  const written = await writeGlb(scene);
  assert.deepEqual(written.json.nodes.map(({ name, mesh }) => `${name} ${mesh}`), [
    "lamp undefined",
    "stand 0",
    "lamp_mesh 1",
  ]);
  assert.deepEqual(channelsIn(written), { [`/nodes/2/${VISIBLE}`]: [1, 0] });
});

Deno.test("bright colours go into a strength, late keys are cut, and what has no value at rest is named", async () => {
  const [light, material] = [createLight({ type: "point" }), createMaterial()];
  const scene = sceneOf(createNode({ light }), meshNode("a", [{ ...grid(), material }]));
  const propertyTracks = [
    track(light, "color", [0, 1], [1, 1, 1, 4, 0, 0]),
    track(light, "range", [0, 1], [1, 2]),
    track(material, "ior", [0, 2], [1, 3]),
    track(createMaterial(), "ior", [0, 1], [1, 2]),
  ] as PropertyTrack[];
  scene.clips = [{ name: "a", duration: 1, tracks: [], propertyTracks }];
  const written = await writeGlb(scene);
  assert.deepEqual(channelsIn(written), {
    [`${LIGHT}/color`]: [0.25, 0.25, 0.25, 1, 0, 0],
    "/materials/0/extensions/KHR_materials_ior/ior": [1, 2],
  });
  assert.equal(written.json.extensions.KHR_lights_punctual.lights[0].intensity, 4 * light.intensity);
  assert.match(written.diagnostics[0].message, /range track/);
});
