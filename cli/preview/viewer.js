// Runs in the browser. The page holds the text of the functions of this folder's scripts, so they may use each other
// and what page.ts adds. Whatever comes from a model reaches the page through `textContent` only.
import { loadView, skyOf } from "./view.js";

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
  const [stage, clipList, cameraList, scrubber, playButton] = ["stage", "clip", "camera", "time", "play"].map(byId);
  models.forEach((model) => byId("panels").append(panelOf(model)));
  const context = byId("view").getContext("webgl2", { antialias: true, preserveDrawingBuffer: true });
  if (!context) throw new Error("this browser has no WebGL 2, or it is switched off");
  const renderer = new three.WebGLRenderer({ canvas: byId("view"), context });
  renderer.debug.onShaderError = (gl, program) => sayWhy(`a shader does not compile: ${gl.getProgramInfoLog(program)}`);
  byId("view").addEventListener("webglcontextlost", () => sayWhy("the browser took its graphics memory away"));
  const sky = skyOf(three);
  const views = await Promise.all(models.map((model) => loadView(three, addons, model, sky)));
  const camera = new three.PerspectiveCamera(35);
  const controls = new addons.OrbitControls(camera, renderer.domElement);
  frame(three, views, camera, controls, stage.clientWidth / views.length / stage.clientHeight);
  views.forEach(({ remarks }, side) => byId("panels").children[side].lastChild.append(...remarks.map(itemOf)));
  byId("status").textContent = "";

  const cameras = views.map((view) => view.cameras).reduce((most, list) => list.length > most.length ? list : most);
  cameras.forEach(({ name }, at) => cameraList.append(new Option(name || `Camera ${at + 1}`, at)));
  cameraList.disabled = cameras.length === 0;
  byId("lights").disabled = !views.some((view) => view.hasLights);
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
    controls.enabled = cameraList.value === "orbit";
    const switches = ["wireframe", "skeleton", "parts", "lights"].map((id) => [id, byId(id).checked]);
    views.forEach((view, side) => view.pose(pair[side], scrubber.valueAsNumber));
    views.forEach((view, side) => {
      // A model that lacks the chosen camera is seen through that of the other.
      const eye = (view.cameras[cameraList.value] ?? cameras[cameraList.value])?.camera ?? camera;
      widen(eye, width / height);
      view.style(Object.fromEntries(switches));
      renderer.setViewport(side * width, 0, width, height);
      renderer.setScissor(side * width, 0, width, height);
      renderer.render(view.scene, eye);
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
  // The address may set controls, as in page.html#lights&camera=0.
  for (const [id, value] of new URLSearchParams(location.hash.slice(1))) {
    const control = byId(id);
    if (control?.type === "checkbox") control.checked = !control.disabled;
    else if ([...control?.options ?? []].some((option) => option.value === value)) control.value = value;
  }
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
  const [box, point] = [new three.Box3(), new three.Vector3()];
  for (const { root } of views) {
    root.traverseVisible((object) => {
      if (object.isInstancedMesh) return box.expandByObject(object);
      const positions = object.geometry?.attributes.position;
      for (let vertex = 0; vertex < positions?.count; vertex++) {
        if (object.isMesh) object.getVertexPosition(vertex, point);
        else point.fromBufferAttribute(positions, vertex);
        box.expandByPoint(point.applyMatrix4(object.matrixWorld));
      }
    });
  }
  // A clip may yet show what is hidden.
  if (box.isEmpty()) views.forEach(({ root }) => box.expandByObject(root, true));
  const radius = box.getSize(new three.Vector3()).length() / 2 || 1;
  box.getCenter(controls.target);
  camera.position.set(0.45, 0.35, 1).setLength(3.2 * radius / Math.min(1, aspect || 1)).add(controls.target);
  [camera.near, camera.far] = [radius / 100, radius * 100];
  controls.update();
}

/**
 * Gives a camera the viewport's shape, and keeps its height.
 * @param {import("three").PerspectiveCamera | import("three").OrthographicCamera} camera
 * @param {number} aspect
 */
export function widen(camera, aspect) {
  if (camera.isPerspectiveCamera) camera.aspect = aspect;
  else [camera.left, camera.right] = [-camera.top * aspect, camera.top * aspect];
  camera.updateProjectionMatrix();
}

/**
 * Tells why there is no picture.
 * @param {string} reason
 */
export function sayWhy(reason) {
  document.getElementById("status").textContent = `The models cannot be shown: ${reason}`;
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
  const [panel, list] = [elementOf("section"), elementOf("ul")];
  list.append(...warnings.map(itemOf));
  panel.append(elementOf("h2", name), elementOf("p", facts), list);
  return panel;
}

/** @param {string} text */
export function itemOf(text) {
  return elementOf("li", text);
}

/** @param {string} tag */
export function elementOf(tag, textContent = "") {
  return Object.assign(document.createElement(tag), { textContent });
}
