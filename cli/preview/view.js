// Runs in the browser, like viewer.js.
import { pointerTracksOf } from "./pointers.js";

/** @typedef {typeof import("three")} Three */

/**
 * One model in a lit scene of its own.
 * @param {Three} three
 * @param {{ GLTFLoader: Function }} addons
 * @param {import("./viewer.js").ModelData} model
 * @param {import("three").Texture} sky
 */
export async function loadView(three, addons, model, sky) {
  const bytes = await (await fetch(`data:model/gltf-binary;base64,${model.glb}`)).arrayBuffer();
  const remarks = [];
  const manager = new three.LoadingManager(undefined, undefined, () => {
    remarks[0] = "This browser cannot decode some of the textures, so they are left out.";
  });
  const loader = new addons.GLTFLoader(manager).register(({ json }) => ({
    name: "labels",
    beforeRoot: () => label(json),
  }));
  const { scene: root = new three.Group(), animations, parser } = await loader.parseAsync(bytes, "");
  const [drawn, lights, cameras] = [[], [], []];
  const objects = new Map();
  root.traverse((object) => {
    object.frustumCulled = false;
    if (object.userData.hidden) object.visible = false;
    if (object.isLight) lights.push(object);
    if (object.isCamera) cameras.push({ camera: object, name: object.userData.name || object.userData.cameraName });
    for (const owner of [object, object.material]) {
      for (const key of Object.keys(owner?.userData ?? {})) {
        objects.set(key, (objects.get(key) ?? new Set()).add(owner));
      }
    }
    if (!object.isMesh) return;
    const color = new three.Color().setHSL(drawn.length * 0.618 % 1, 0.65, 0.5);
    const flatShading = !object.geometry.attributes.normal;
    drawn.push({
      object,
      own: object.material,
      tinted: new three.MeshLambertMaterial({ color, flatShading, side: object.material.side }),
    });
  });
  if (!parser.json.meshes) remarks.push("The scene has no mesh to draw.");

  const pointerTracks = new Map();
  for (const [at, clip] of animations.entries()) {
    const tracks = await pointerTracksOf(parser, parser.json.animations[at], objects);
    clip.duration = tracks.reduce((end, { times }) => Math.max(end, times.at(-1)), clip.duration);
    pointerTracks.set(clip, tracks);
  }
  const skeleton = new three.SkeletonHelper(root);
  const sun = new three.DirectionalLight(0xffffff, 1.5);
  sun.position.set(0.6, 1, 0.9);
  const scene = new three.Scene().add(root, skeleton, sun);
  scene.background = new three.Color(0x2b3440);
  scene.updateMatrixWorld(true);
  const mixer = new three.AnimationMixer(root);
  let playing = [];
  return {
    scene,
    root,
    cameras,
    remarks,
    hasLights: lights.length > 0,
    clips: animations,
    pose(clip, time) {
      mixer.stopAllAction();
      for (const track of playing) track.rest();
      playing = pointerTracks.get(clip) ?? [];
      for (const track of playing) track.play(time);
      if (clip) Object.assign(mixer.clipAction(clip).play(), { paused: true, time: Math.min(time, clip.duration) });
      mixer.update(0);
      scene.updateMatrixWorld(true);
    },
    style(switches) {
      skeleton.visible = switches.skeleton;
      sun.visible = !switches.lights;
      scene.environment = switches.lights ? null : sky;
      // `visible` would also hide a light's children.
      for (const light of lights) light.layers.mask = Number(switches.lights);
      for (const { object, own, tinted } of drawn) {
        (object.material = switches.parts ? tinted : own).wireframe = switches.wireframe;
      }
    },
  };
}

/**
 * Takes away the names that three.js would put into shaders and the paths of tracks, and has each object that it makes
 * carry its JSON pointer as a key of `userData`.
 * @param {Record<string, object[]>} json
 */
export function label(json) {
  const lights = json.extensions?.KHR_lights_punctual?.lights;
  const { nodes, meshes, materials, cameras, scenes } = json;
  const lists = { nodes, meshes, materials, cameras, scenes, "extensions/KHR_lights_punctual/lights": lights };
  for (const [path, list = []] of Object.entries(lists)) {
    list.forEach((entry, at) => {
      const hidden = entry.extensions?.KHR_node_visibility?.visible === false;
      const names = list === cameras ? { cameraName: entry.name } : list === nodes ? { name: entry.name } : {};
      entry.extras = { [`/${path}/${at}`]: true, ...names, ...hidden && { hidden } };
      delete entry.name;
    });
  }
}

/**
 * A plain sky, light above and dark below. Metals are black with nothing to mirror.
 * @param {Three} three
 */
export function skyOf(three) {
  const [width, height] = [64, 32];
  const levels = Uint8Array.from(
    { length: width * height * 4 },
    (_, at) => at % 4 === 3 ? 255 : 50 + 140 * at / (width * height * 4),
  );
  return Object.assign(new three.DataTexture(levels, width, height), {
    mapping: three.EquirectangularReflectionMapping,
    needsUpdate: true,
  });
}
