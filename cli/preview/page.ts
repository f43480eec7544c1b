import * as sampling from "../../core/scene/sample.ts";
import * as pointers from "./pointers.js";
import { threeImportMap } from "./three_modules.ts";
import * as view from "./view.js";
import * as viewer from "./viewer.js";

/** One side of the page. */
export interface ShownModel {
  name: string;
  facts: string;
  warnings: string[];
  glb: Uint8Array;
}

const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' data:; style-src 'unsafe-inline'; img-src blob: data:; connect-src blob: data:";

const STYLE = `
  body { margin: 0; height: 100vh; display: flex; flex-direction: column; background: #1d232b; color: #dde3ea; }
  body, select, button { font: 14px system-ui, sans-serif; }
  nav { display: flex; flex-wrap: wrap; gap: 14px; align-items: center; padding: 10px 14px; }
  #time { flex: 1; min-width: 120px; }
  #clip, #camera { max-width: 260px; }
  #clock { font-variant-numeric: tabular-nums; }
  #stage { flex: 1; min-height: 0; position: relative; }
  #view { position: absolute; width: 100%; height: 100%; }
  #status { position: absolute; inset: 40% 10% auto; text-align: center; color: #f0c674; pointer-events: none; }
  #panels { display: flex; max-height: 30vh; }
  section { flex: 1; padding: 10px 14px; overflow: auto; overflow-wrap: anywhere; }
  section + section { border-left: 1px solid #3a4554; }
  h2 { font-size: 15px; margin: 0 0 4px; }
  p, ul { margin: 0; padding: 0; }
  li { color: #f0c674; list-style: none; margin-top: 4px; }`;

/** JSON that cannot end the script element around it. */
const scriptJson = (value: unknown): string => JSON.stringify(value).replaceAll("<", "\\u003c");

/** A page that shows the models, and needs no other file and no network. */
export async function previewPage(models: readonly ShownModel[]): Promise<string> {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>meshkiln preview</title>
<style>${STYLE}</style>
<nav>
  <select id="clip" aria-label="Clip"><option value="rest">At rest</option></select>
  <button id="play">Play</button>
  <input id="time" type="range" min="0" max="0" step="any" value="0" aria-label="Time">
  <span id="clock"></span>
  <select id="camera" aria-label="Camera"><option value="orbit">Orbit</option></select>
  <label><input id="lights" type="checkbox"> Own lights</label>
  <label><input id="wireframe" type="checkbox"> Wireframe</label>
  <label><input id="skeleton" type="checkbox"> Skeleton</label>
  <label><input id="parts" type="checkbox"> Parts</label>
</nav>
<main id="stage">
  <canvas id="view"></canvas>
  <p id="status" role="status">Loading. If this stays, the browser does not run the page's scripts, or is too old.</p>
</main>
<footer id="panels"></footer>
<script type="application/json" id="models">${
    scriptJson(models.map((model) => ({ ...model, glb: model.glb.toBase64() })))
  }</script>
<script type="importmap">${scriptJson(await threeImportMap())}</script>
<script type="module">
import * as three from "three";
import { GLTFLoader } from "three/GLTFLoader";
import { OrbitControls } from "three/OrbitControls";
${[sampling, pointers, view, viewer].flatMap(Object.values).join("\n")}
const models = JSON.parse(document.getElementById("models").textContent);
document.title = models.map(({ name }) => name).join(" and ");
addEventListener("error", ({ error }) => error && sayWhy(error.message));
showModels(three, { GLTFLoader, OrbitControls }, models).catch((error) => sayWhy(error.message));
</script>
</html>
`;
}
