// Any one visible change to a random scene makes `diff` fail, however small the thing is that it was made to.
import assert from "node:assert/strict";
import { encode } from "fast-png";
import { reverseWinding, smoothNormals } from "../../../core/geometry/mod.ts";
import {
  cloneScene,
  createCamera,
  createLight,
  createMaterial,
  createNode,
  createPrimitive,
  createScene,
  createTexture,
  defineNative,
  multiplyQuats,
  type Node,
  normalizeQuat,
  type PropertyTrack,
  quatFromAxisAngle,
  type Scene,
  type Vec3,
} from "../../../core/mod.ts";
import { diff } from "../../../mod.ts";
import { forSeeds } from "../../plugins/random_scene.ts";
import { clipOf, floats, meshNode, track } from "../../support/scenes.ts";

const COAT = defineNative<{ factor: number }>("example", "coat");
const CORNERS = [1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1];
const FACES = Uint8Array.of(0, 2, 4, 2, 1, 4, 1, 3, 4, 3, 0, 4, 2, 0, 5, 1, 2, 5, 3, 1, 5, 0, 3, 5);
const SLOTS = ["baseColor", "normal", "occlusion", "roughness", "example:coat"] as const;

const picture = (...rgba: number[]) => ({
  name: "",
  bytes: encode({ width: 1, height: 1, data: Uint8Array.from(rgba) }),
});
const turned = (node: Node) => multiplyQuats(node.rotation, quatFromAxisAngle([1, 0, 0], 0.2));
const moved = ([x, y, z]: Vec3, by: number): Vec3 => [x + by, y, z];
const keys = (target: unknown, property: string, values: number[], interpolation?: string) =>
  track(target, property, [0, 1], values, interpolation) as unknown as PropertyTrack;

/** Solids from millimetres to kilometres across, each with a material of its own, under a lamp and before a camera. */
function randomScene(seed: number): Scene {
  const unit = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const between = (low: number, high: number) => low + (high - low) * unit();
  const rotation = () => normalizeQuat([0, 0, 0, 0].map(() => between(-1, 1)));
  const color = (): Vec3 => [between(0.2, 0.7), between(0.2, 0.7), between(0.2, 0.7)];
  const solids = [between(-3, -1), between(-2, 2), between(1, 3)].map((power, at) => {
    const size = 10 ** power;
    const material = createMaterial({
      baseColor: [...color(), 0.9],
      alphaMode: "mask",
      metalRough: { metallic: between(0, 0.5), roughness: between(0.2, 0.7) },
      transmission: between(0.1, 0.6),
      volume: { thickness: 1, attenuationDistance: size, attenuationColor: color() },
      sheen: { color: color(), roughness: 0.5 },
    });
    for (const slot of SLOTS) material.textures[slot] = createTexture({ image: picture(200, 150, 220, 200) });
    COAT.set(material, { factor: 0.5 });
    const position = floats(3, CORNERS.map((value) => value * between(0.7, 1)));
    const uvs = () => floats(2, Array.from({ length: 12 }, (_, at) => at ? between(0, 2) : 1.5));
    const primitive = createPrimitive({ attributes: { position, uv0: uvs(), uv1: uvs() }, indices: FACES, material });
    material.textures.occlusion!.uvSet = 1;
    if (between(0, 1) < 0.5) primitive.shading = "smooth";
    const translation: Vec3 = [3 * size, between(0, size), between(0, 1) < 0.5 ? 0 : 5000];
    const visible = between(0, 1) < 0.8;
    return meshNode(`solid${at}`, [primitive], {
      translation,
      rotation: rotation(),
      scale: [size, size, size],
      visible,
    });
  }).sort(() => between(-1, 1));
  const [x, y, z] = solids[0].translation, [size] = solids[0].scale;
  const light = createLight({ type: "spot", intensity: 50 * size ** 2, innerCone: 0.3, outerCone: 0.7 });
  const lamp = createNode({ name: "lamp", light, translation: [x, y, z + 4 * size] });
  const camera = createCamera({ yfov: between(0.4, 1), near: size / 10 });
  const eye = createNode({ name: "eye", camera, translation: [x, y, z + 5 * size] });
  const tracks = solids.map((node) =>
    track(node, "translation", [0, 1], [...node.translation, ...moved(node.translation, node.scale[0])])
  );
  return createScene({ roots: [...solids, lamp, eye], clips: [{ ...clipOf("slide", tracks), propertyTracks: [] }] });
}

function handlesOf(scene: Scene) {
  const [node] = scene.roots, [lamp, eye] = scene.roots.slice(-2), [clip] = scene.clips;
  const [primitive] = node.mesh!.primitives, material = primitive.material!;
  const animate = (...given: Parameters<typeof keys>) => clip.propertyTracks!.push(keys(...given));
  return { scene, node, size: node.scale[0], primitive, material, maps: material.textures, lamp, eye, clip, animate };
}

const CHANGES: ((handles: ReturnType<typeof handlesOf>) => unknown)[] = [
  ({ node, size }) => node.translation = moved(node.translation, size / 10),
  ({ node }) => node.rotation = turned(node),
  ({ node, size }) => node.scale = [size * 1.1, size, size],
  ({ node }) => node.visible = !node.visible,
  ({ node }) => delete node.mesh,
  ({ primitive }) => primitive.indices = FACES.subarray(3),
  ({ primitive }) => primitive.indices = reverseWinding(FACES),
  ({ primitive }) => primitive.shading = primitive.shading ? "flat" : "smooth",
  ({ primitive: { attributes, shading } }) =>
    attributes.normal = floats(3, [...smoothNormals(attributes.position.array, FACES)].map((n) => shading ? -n : n)),
  ({ primitive: { attributes } }) => attributes.uv0 = attributes.uv1,
  ({ primitive: { attributes } }) => attributes.uv1 = attributes.uv0,
  ({ primitive: { attributes } }) => attributes.color0 = floats(3, [0.5, ...Array(17).fill(1)]),
  ({ primitive }) => delete primitive.material,
  ({ material }) => material.baseColor = [0.8, 0.8, 0.8, 0.9],
  ({ material }) => material.emissive = [0.1, 0, 0],
  ({ material }) => material.metalRough!.metallic += 0.1,
  ({ material }) => material.metalRough!.roughness += 0.1,
  ({ material }) => material.alphaMode = "blend",
  ({ material }) => material.alphaCutoff = 0.9,
  ({ material }) => material.blending = "add",
  ({ material }) => material.unlit = true,
  ({ material }) => material.ior = 1.7,
  ({ material }) => material.specularStrength = 0.5,
  ({ material }) => material.transmission! += 0.1,
  ({ material }) => material.volume!.thickness *= 1.1,
  ({ material }) => delete material.volume!.attenuationDistance,
  ({ material }) => delete material.sheen,
  ({ material }) => COAT.set(material, { factor: 0.6 }),
  ({ maps }) => maps.baseColor!.image = picture(200, 150, 220, 100),
  ({ maps }) => maps.normal!.image = picture(200, 105, 220, 200),
  ({ maps }) => maps.normal!.strength = 0.5,
  ({ maps }) => maps.normal!.transform = { offset: [0.3, 0], rotation: 0, scale: [1, 1] },
  ({ maps }) => maps.roughness!.channel = "g",
  ({ maps }) => maps["example:coat"]!.image = picture(200, 150, 220, 255),
  ({ maps }) => delete maps.occlusion,
  ({ maps }) => maps.baseColor!.sampler.wrapU = "clamp",
  ({ lamp }) => lamp.light!.intensity *= 1.1,
  ({ lamp }) => lamp.light!.color = [1, 0.8, 1],
  ({ lamp, size }) => lamp.light!.falloff = { constant: 0, linear: size, quadratic: 0 },
  ({ lamp, size }) => lamp.light!.range = 4 * size,
  ({ lamp }) => lamp.light!.outerCone = 0.5,
  ({ lamp }) => lamp.rotation = turned(lamp),
  ({ lamp, size }) => lamp.translation = moved(lamp.translation, size),
  ({ lamp }) => delete lamp.light,
  ({ eye }) => eye.camera!.yfov *= 1.1,
  ({ eye, size }) => eye.camera!.far = 5 * size,
  ({ eye }) => eye.rotation = turned(eye),
  ({ eye, size }) => eye.translation = moved(eye.translation, size / 2),
  ({ eye }) => delete eye.camera,
  ({ clip }) => clip.tracks.shift(),
  ({ clip, node }) => clip.tracks.push(track(node, "rotation", [0, 1], [...node.rotation, ...turned(node)])),
  ({ clip, lamp }) => clip.tracks.push(track(lamp, "rotation", [0, 1], [...lamp.rotation, ...turned(lamp)])),
  ({ clip, eye }) => clip.tracks.push(track(eye.camera, "yfov", [0, 1], [eye.camera!.yfov, 1.2])),
  ({ clip, maps }) => clip.tracks.push(track(maps.normal, "uvOffset", [0, 1], [0, 0, 0.5, 0])),
  ({ animate, node }) => animate(node, "visible", [Number(node.visible), Number(!node.visible)], "step"),
  ({ animate, material }) => animate(material, "emissive", [0, 0, 0, 0.2, 0, 0]),
  ({ animate, material }) => animate(material, "example:coat", [0.5, 1]),
  ({ animate, maps }) => animate(maps.normal, "strength", [1, 0]),
  ({ animate, lamp }) => animate(lamp.light, "intensity", [lamp.light!.intensity, 0]),
];

Deno.test("any one visible change to a random scene makes diff fail, and none makes it pass", () =>
  forSeeds(10, async (seed) => {
    const original = randomScene(seed);
    const reordered = cloneScene(original);
    reordered.roots.reverse();
    assert.equal((await diff(original, reordered)).same, true);
    const missed: string[] = [];
    for (const [at, change] of CHANGES.entries()) {
      const changed = cloneScene(original);
      change(handlesOf(changed));
      const [a, b] = (seed + at) % 2 ? [original, changed] : [changed, original];
      if ((await diff(a, b)).same) missed.push(String(change));
    }
    assert.deepEqual(missed, []);
  }));
