// Runs in the browser. The page holds the text of these functions, so they may use each other and nothing else.
// Whatever comes from a model reaches the page through `textContent` only.

/**
 * @typedef {{ name: string, facts: string, warnings: string[], glb: string }} ModelData
 * @typedef {typeof import("three")} Three
 */

/**
 * Builds the page and keeps drawing it.
 * @param {Three} three
 * @param {{ GLTFLoader: Function, OrbitControls: Function }} addons
 * @param {ModelData[]} models
 */
export async function showModels(three, addons, models) {
  const byId = (id) => document.getElementById(id);
  const [stage, clipList, scrubber, playButton] = ["stage", "clip", "time", "play"].map(byId);
  const renderer = new three.WebGLRenderer({ canvas: byId("view"), antialias: true, preserveDrawingBuffer: true });
  const views = await Promise.all(models.map((model) => loadView(three, addons, model)));
  const camera = new three.PerspectiveCamera(35);
  const controls = new addons.OrbitControls(camera, renderer.domElement);
  frame(three, views, camera, controls, stage.clientWidth / views.length / stage.clientHeight);
  models.forEach((model) => byId("panels").append(panelOf(model)));

  const clips = pairClips(views.map((view) => view.clips));
  clips.forEach((pair, at) => clipList.append(new Option(pair.find(Boolean).name, at)));
  let playingSince;
  let queued = false;

  function draw(now) {
    queued = false;
    const pair = clips[clipList.value] ?? [];
    const duration = Math.max(0, ...pair.map((clip) => clip?.duration ?? 0));
    scrubber.max = duration;
    scrubber.disabled = playButton.disabled = duration === 0;
    if (duration === 0) playingSince = undefined;
    if (playingSince !== undefined) scrubber.value = Math.max(0, now - playingSince) / 1000 % duration;
    playButton.textContent = playingSince === undefined ? "Play" : "Pause";
    byId("clock").textContent = `${scrubber.valueAsNumber.toFixed(2)} / ${duration.toFixed(2)} s`;
    const [width, height] = [stage.clientWidth / views.length, stage.clientHeight];
    renderer.setDrawingBufferSize(stage.clientWidth, height, devicePixelRatio);
    renderer.setScissorTest(true);
    camera.aspect = width / height;
    camera.updateProjectionMatrix();
    views.forEach((view, side) => {
      view.pose(pair[side], scrubber.valueAsNumber);
      view.style(byId("wireframe").checked, byId("skeleton").checked, byId("parts").checked);
      renderer.setViewport(side * width, 0, width, height);
      renderer.setScissor(side * width, 0, width, height);
      renderer.render(view.scene, camera);
    });
    document.body.dataset.frames = Number(document.body.dataset.frames ?? 0) + 1;
    if (playingSince !== undefined) redraw();
  }

  function redraw() {
    if (!queued) requestAnimationFrame(draw);
    queued = true;
  }

  playButton.addEventListener("click", () => {
    playingSince = playingSince === undefined ? performance.now() - scrubber.valueAsNumber * 1000 : undefined;
    redraw();
  });
  scrubber.addEventListener("input", () => playingSince = undefined);
  document.addEventListener("input", redraw);
  controls.addEventListener("change", redraw);
  new ResizeObserver(redraw).observe(stage);
  if (clips.length) clipList.value = 0;
}

/**
 * One model in a lit scene of its own.
 * @param {Three} three
 * @param {{ GLTFLoader: Function }} addons
 * @param {ModelData} model
 */
export async function loadView(three, addons, model) {
  const bytes = await (await fetch(`data:model/gltf-binary;base64,${model.glb}`)).arrayBuffer();
  const { scene: root = new three.Group(), animations } = await new addons.GLTFLoader().parseAsync(bytes, "");
  const drawn = [];
  root.traverse((object) => {
    // Sources disagree on the units of lights, so every model gets the same studio lighting.
    if (object.isLight) object.intensity = 0;
    object.frustumCulled = false;
    if (!object.isMesh) return;
    const color = new three.Color().setHSL(drawn.length * 0.618 % 1, 0.65, 0.5);
    const flatShading = !object.geometry.attributes.normal;
    drawn.push({
      object,
      own: object.material,
      tinted: new three.MeshLambertMaterial({ color, flatShading, side: object.material.side }),
    });
  });
  const skeleton = new three.SkeletonHelper(root);
  const sun = new three.DirectionalLight(0xffffff, 1.5);
  sun.position.set(0.6, 1, 0.9);
  const scene = new three.Scene().add(root, skeleton, sun);
  scene.background = new three.Color(0x2b3440);
  scene.environment = skyOf(three);
  const mixer = new three.AnimationMixer(root);
  return {
    scene,
    root,
    clips: animations,
    pose(clip, time) {
      mixer.stopAllAction();
      if (!clip) return;
      const action = mixer.clipAction(clip).play();
      action.paused = true;
      action.time = Math.min(time, clip.duration);
      mixer.update(0);
    },
    style(wireframe, showsSkeleton, tintsParts) {
      skeleton.visible = showsSkeleton;
      for (const { object, own, tinted } of drawn) (object.material = tintsParts ? tinted : own).wireframe = wireframe;
    },
  };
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

/**
 * Aims the camera so that all the models fit.
 * @param {Three} three
 * @param {{ root: import("three").Object3D }[]} views
 * @param {import("three").PerspectiveCamera} camera
 * @param {{ target: import("three").Vector3, update(): void }} controls
 * @param {number} aspect
 */
export function frame(three, views, camera, controls, aspect) {
  const box = new three.Box3();
  for (const { root } of views) {
    root.updateMatrixWorld(true);
    box.expandByObject(root, true);
  }
  const radius = box.getSize(new three.Vector3()).length() / 2 || 1;
  box.getCenter(controls.target);
  camera.position.set(0.45, 0.35, 1).setLength(3.2 * radius / Math.min(1, aspect || 1)).add(controls.target);
  [camera.near, camera.far] = [radius / 100, radius * 100];
  controls.update();
}

/**
 * Each clip of the first model with its namesake in the second, or else the next that is left.
 * @param {import("three").AnimationClip[][]} lists
 */
export function pairClips([own, others = []]) {
  const left = [...others];
  const take = (at) => at < 0 ? undefined : left.splice(at, 1)[0];
  const named = own.map(({ name }) => take(left.findIndex((other) => other.name === name)));
  return own.map((clip, at) => [clip, named[at] ?? take(0)]).concat(left.map((clip) => [undefined, clip]));
}

/** @param {ModelData} model */
export function panelOf({ name, facts, warnings }) {
  const element = (tag, textContent = "") => Object.assign(document.createElement(tag), { textContent });
  const [panel, list] = [element("section"), element("ul")];
  list.append(...warnings.map((warning) => element("li", warning)));
  panel.append(element("h2", name), element("p", facts), list);
  return panel;
}
