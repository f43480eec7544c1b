import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import type { Page } from "playwright-core";
import { shownModel } from "../../cli/preview/model.ts";
import { previewPage } from "../../cli/preview/page.ts";
import {
  createCamera,
  createLight,
  createMaterial,
  createNode,
  createTexture,
  linearToSrgb,
  type Material,
  type PropertyTrack,
  quatFromAxisAngle,
  type Scene,
} from "../../core/mod.ts";
import { read, write } from "../../mod.ts";
import { assertClose } from "../support/assert.ts";
import { cli } from "../support/cli.ts";
import { inTempFolder } from "../support/jobs.ts";
import { bendingFlag, clipOf, grid, meshNode, quadrantsPng, sceneOf, track } from "../support/scenes.ts";
import { colorAt, hasBrowser, inBrowser, pictureAfter, pixelsOf } from "./browser.ts";

const HOSTILE = '</script><img src=x onerror="document.title=1">';

/** How many pixels of each half of the picture are clearly red. */
function redPixels(dataUrl: string): number[] {
  const { data, width, channels } = pixelsOf(dataUrl);
  const counts = [0, 0];
  for (let at = 0; at < data.length; at += channels) {
    if (data[at] > 150 && data[at + 1] < 110 && data[at + 2] < 110) {
      counts[Math.floor(at / channels % width / (width / 2))]++;
    }
  }
  return counts;
}

async function drawsBothModels(page: Page, cwd: string) {
  const scene = bendingFlag();
  scene.clips[0].name = HOSTILE;
  scene.images.push({ name: "gone", path: "gone.png" });
  await write(scene, `${cwd}/a.glb`);
  await write(bendingFlag(), `${cwd}/b.pod`);
  const { code, err } = await cli(["preview", "a.glb", "b.pod"], { cwd });
  assert.equal(code, 0, err);

  const requests: string[] = [];
  page.on("request", (request) => /^(data|blob):/.test(request.url()) || requests.push(request.url()));
  const url = pathToFileURL(`${cwd}/a.html`).href;
  const pictures = [await pictureAfter(page, () => page.goto(url))];
  pictures.push(await pictureAfter(page, () => page.fill("#time", "0.8")));
  const [rest, bent] = pictures.map(redPixels);
  assert.ok(rest[0] > 500 && Math.abs(rest[0] - rest[1]) < 50, `both sides show the texture: ${rest}`);
  assert.ok(bent.every((count, side) => count < rest[side] * 0.8), `one clock bends both: ${bent}`);
  for (const box of ["#skeleton", "#parts", "#wireframe"]) {
    pictures.push(await pictureAfter(page, () => page.check(box)));
  }
  pictures.push(
    await pictureAfter(page, () => page.dragAndDrop("#view", "#view", { targetPosition: { x: 400, y: 100 } })),
  );
  assert.equal(new Set(pictures).size, pictures.length);

  assert.deepEqual(await page.locator("#clip option").allTextContents(), ["At rest", HOSTILE]);
  assert.match((await page.textContent("#panels"))!, /a.glb.*triangles 32.*missing-texture.*b.pod/);
  assert.deepEqual([requests, await page.locator("img").count()], [[url], 0]);
}

/** Where the middles of a scene's four tiles show, left to right and top to bottom. */
const TILES = [[-0.2, 0.2], [0.2, 0.2], [-0.2, -0.2], [0.2, -0.2]];

/** Four square tiles around the origin, and a camera that sees 2.5 m up and down. */
function tiles(materials: (Partial<Material> | undefined)[]): Scene {
  const nodes = materials.map((fields, at) =>
    meshNode(`tile${at}`, [{ ...grid(), material: fields && createMaterial(fields) }], {
      translation: [at % 2 - 1, at < 2 ? 0 : -1, 0],
    })
  );
  const camera = createCamera({ name: "front", yfov: 2 * Math.atan(0.25), near: 1, far: 100 });
  return sceneOf(...nodes, createNode({ camera, translation: [0, 0, 10] }));
}

async function openWithOwnOptics(page: Page, paths: string[]): Promise<string> {
  const html = `${paths[0]}.html`;
  await Deno.writeTextFile(html, await previewPage(await Promise.all(paths.map((path) => shownModel(path, [], {})))));
  return await pictureAfter(page, () => page.goto(`${pathToFileURL(html)}#lights&camera=0`));
}

async function playsProperties(page: Page, cwd: string) {
  const map = createTexture({ image: { name: "", bytes: quadrantsPng() } });
  map.sampler.magFilter = "nearest";
  map.transform = { offset: [0.25, 0.25], rotation: 0, scale: [0.01, 0.01] };
  const scene = tiles([
    { name: "old\nwood", unlit: true, textures: { baseColor: map } },
    { name: "#error\\", unlit: true, baseColor: [0, 0, 1, 1] },
    { unlit: true },
    { metalRough: { metallic: 0, roughness: 1 } },
  ]);
  const [, fading, ghost] = scene.roots;
  Object.assign(ghost, { name: "a.b[0]/uuid", visible: false });
  const light = createLight({ type: "directional", intensity: 0 });
  scene.roots.push(createNode({ light }));
  const propertyTracks = [
    track(fading.mesh!.primitives[0].material, "baseColor", [0, 1], [0, 0, 1, 1, 1, 0, 0, 1]),
    track(ghost, "visible", [0, 0.5], [0, 1], "step"),
    track(light, "intensity", [0, 1], [0, Math.PI]),
  ] as unknown as PropertyTrack[];
  scene.clips = [{ ...clipOf("all", [track(map, "uvOffset", [0, 1], [0.25, 0.25, 0.75, 0.25])]), propertyTracks }];
  await write(scene, `${cwd}/moving.glb`);

  const colorsOf = (picture: string) => TILES.flatMap((tile) => colorAt(pixelsOf(picture), tile));
  const atRest = [255, 0, 0, 0, 0, 255, 0x2b, 0x34, 0x40, 0, 0, 0];
  assertClose(colorsOf(await openWithOwnOptics(page, [`${cwd}/moving.glb`])), atRest, 1);
  const atEnd = [0, 255, 0, 255, 0, 0, 255, 255, 255, 255, 255, 255];
  assertClose(colorsOf(await pictureAfter(page, () => page.fill("#time", "1"))), atEnd, 4);
  assertClose(colorsOf(await pictureAfter(page, () => page.selectOption("#clip", "rest"))), atRest, 1);
}

/** In levels of 255. Formats round colours to 8 bits, and a dull surface still has a faint highlight. */
const MARGINS = { betweenFormats: 3, fromPhysics: 5 };

async function lightsEveryFormatAlike(page: Page, cwd: string) {
  const albedos = [[1, 1, 1], [0.5, 0.5, 0.5], [0.8, 0.4, 0.2], [0.2, 0.3, 0.6]] as const;
  const matte = albedos.slice(1).map(([red, green, blue]): Partial<Material> => (
    { baseColor: [red, green, blue, 1], metalRough: { metallic: 0, roughness: 1 } }
  ));
  const scene = tiles([undefined, ...matte]);
  // Each gives the tiles a fifth of the pi lux that would make white white; the lamp gives only red and green.
  const lux = Math.PI / 5;
  const sun = createLight({ type: "directional", intensity: 2 * lux });
  const lamp = createLight({ type: "point", intensity: 400 * lux, color: [1, 1, 0] });
  const spot = createLight({ type: "spot", intensity: 100 * lux, innerCone: 0.5, outerCone: 0.6 });
  scene.roots.push(
    createNode({ name: "sun", light: sun, rotation: quatFromAxisAngle([0, 1, 0], Math.PI / 3) }),
    createNode({ name: "lamp", light: lamp, translation: [0, 0, 20] }),
    createNode({ name: "spot", light: spot, translation: [0, 0, 10] }),
  );
  const paths = ["glb", "ogex", "pod", "awd", "m3d"].map((extension) => `${cwd}/lit.${extension}`);
  for (const path of paths) await write(scene, path);
  // M3D holds no lights, so its surfaces are put under those of the source.
  const unlit = await read(paths[4]);
  unlit.roots.push(...scene.roots.filter(({ light }) => light));
  await write(unlit, paths[4] = `${cwd}/m3d.glb`);

  const picture = pixelsOf(await openWithOwnOptics(page, paths));
  const expected = albedos.flatMap((albedo) =>
    albedo.map((share, k) => 255 * linearToSrgb(share * (k < 2 ? 0.6 : 0.4)))
  );
  const found = paths.map((_, side) => TILES.flatMap((tile) => colorAt(picture, tile, side, paths.length)));
  found.forEach((colors, side) => {
    const isWithin = (others: number[], margin: number) =>
      colors.every((level, at) => Math.abs(level - others[at]) <= margin);
    assert.ok(
      isWithin(expected, MARGINS.fromPhysics),
      `${paths[side]} shows ${colors}, not ${expected.map(Math.round)}`,
    );
    assert.ok(isWithin(found[0], MARGINS.betweenFormats), `${paths[side]} shows ${colors}, and glTF ${found[0]}`);
  });
}

async function saysWhy(page: Page) {
  await page.addInitScript("HTMLCanvasElement.prototype.getContext = () => null");
  await page.reload();
  await page.waitForSelector("#status:has-text('cannot be shown: this browser has no WebGL 2')");
}

Deno.test(
  "the preview page",
  { ignore: !hasBrowser },
  (test) =>
    inTempFolder((cwd) =>
      inBrowser(async (page, problems) => {
        await test.step("draws both models offline, and each control changes the picture", () =>
          drawsBothModels(page, cwd));
        await test.step("hides what is hidden, plays maps, materials and lights, and survives any name", () =>
          playsProperties(page, cwd));
        await test.step("shows a lit scene from every format as physics says", () => lightsEveryFormatAlike(page, cwd));
        await test.step("says why it cannot draw", () => saysWhy(page));
        assert.deepEqual(problems, []);
      })
    ),
);
