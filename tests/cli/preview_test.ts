import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { decode } from "fast-png";
import { chromium } from "playwright-core";
import { write } from "../../mod.ts";
import { cli } from "../support/cli.ts";
import { findTool, inTempFolder } from "../support/jobs.ts";
import { bendingFlag } from "../support/scenes.ts";

const executablePath = findTool("chromium", "chromium-browser", "google-chrome");
const HOSTILE = '</script><img src=x onerror="document.title=1">';

/** How many pixels of each half of the picture are clearly red. */
function redPixels(dataUrl: string): number[] {
  const { data, width, channels } = decode(Uint8Array.fromBase64(dataUrl.split(",")[1]));
  const counts = [0, 0];
  for (let at = 0; at < data.length; at += channels) {
    if (data[at] > 150 && data[at + 1] < 110 && data[at + 2] < 110) {
      counts[Math.floor(at / channels % width / (width / 2))]++;
    }
  }
  return counts;
}

Deno.test(
  "the page draws both models offline, and each control changes the picture",
  { ignore: !executablePath },
  () =>
    inTempFolder(async (cwd) => {
      const scene = bendingFlag();
      scene.clips[0].name = HOSTILE;
      scene.images.push({ name: "gone", path: "gone.png" });
      await write(scene, `${cwd}/a.glb`);
      await write(bendingFlag(), `${cwd}/b.pod`);
      const { code, err } = await cli(["preview", "a.glb", "b.pod"], { cwd });
      assert.equal(code, 0, err);

      const args = ["--enable-unsafe-swiftshader", "--disable-background-networking", "--disable-component-update"];
      const browser = await chromium.launch({ executablePath, args });
      try {
        const page = await browser.newPage({ viewport: { width: 700, height: 400 }, offline: true });
        const [problems, requests]: string[][] = [[], []];
        page.on("pageerror", ({ message }) => problems.push(message));
        page.on("request", (request) => /^(data|blob):/.test(request.url()) || requests.push(request.url()));
        const pictureAfter = async (action: () => Promise<unknown>): Promise<string> => {
          const frames = await page.evaluate("document.body.dataset.frames ?? 0");
          await action();
          await page.waitForSelector(`body[data-frames]:not([data-frames="${frames}"])`);
          return await page.evaluate('document.getElementById("view").toDataURL()');
        };
        const url = pathToFileURL(`${cwd}/a.html`).href;
        const pictures = [await pictureAfter(() => page.goto(url))];
        pictures.push(await pictureAfter(() => page.fill("#time", "0.8")));
        const [rest, bent] = pictures.map(redPixels);
        assert.ok(rest[0] > 500 && Math.abs(rest[0] - rest[1]) < 50, `both sides show the texture: ${rest}`);
        assert.ok(bent.every((count, side) => count < rest[side] * 0.8), `one clock bends both: ${bent}`);
        for (const box of ["#skeleton", "#parts", "#wireframe"]) {
          pictures.push(await pictureAfter(() => page.check(box)));
        }
        pictures.push(
          await pictureAfter(() => page.dragAndDrop("#view", "#view", { targetPosition: { x: 400, y: 100 } })),
        );
        assert.equal(new Set(pictures).size, pictures.length);

        assert.deepEqual(await page.locator("#clip option").allTextContents(), ["At rest", HOSTILE]);
        assert.match((await page.textContent("#panels"))!, /a.glb.*triangles 32.*missing-texture.*b.pod/);
        assert.deepEqual([problems, requests, await page.locator("img").count()], [[], [url], 0]);
      } finally {
        await browser.close();
      }
    }),
);
