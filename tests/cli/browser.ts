// Drives preview pages in Chromium.
import { decode } from "fast-png";
import { chromium, type Page } from "playwright-core";
import { findTool } from "../support/jobs.ts";

const executablePath = findTool("chromium", "chromium-browser", "google-chrome");
export const hasBrowser = executablePath !== undefined;

/** Runs `body` with an offline page, and the errors that the page has raised or logged. */
export async function inBrowser(body: (page: Page, problems: string[]) => Promise<void>) {
  const args = ["--enable-unsafe-swiftshader", "--disable-background-networking", "--disable-component-update"];
  const browser = await chromium.launch({ executablePath, args });
  try {
    const page = await browser.newPage({ viewport: { width: 900, height: 400 }, offline: true });
    // Shaders compile on the processor, which a busy machine shares.
    page.setDefaultTimeout(180_000);
    const problems: string[] = [];
    page.on("pageerror", ({ message }) => problems.push(message));
    page.on("console", (line) => line.type() === "error" && problems.push(line.text()));
    await body(page, problems);
  } finally {
    await browser.close();
  }
}

/** The canvas as a data URL, once `action` has had it drawn again. */
export async function pictureAfter(page: Page, action: () => Promise<unknown>): Promise<string> {
  await page.evaluate("delete document.body.dataset.frames");
  await action();
  await page.waitForSelector("body[data-frames]");
  return await page.evaluate('document.getElementById("view").toDataURL()');
}

export const pixelsOf = (dataUrl: string) => decode(Uint8Array.fromBase64(dataUrl.split(",")[1]));

/** The colour at a point of one of `sides` models, which is given in half heights from the middle, with Y up. */
export function colorAt(
  { data, width, height, channels }: ReturnType<typeof pixelsOf>,
  [x, y]: number[],
  side = 0,
  sides = 1,
) {
  const at = Math.floor((1 - y) * height / 2) * width + Math.floor((side + 0.5) * width / sides + x * height / 2);
  return Array.from(data.subarray(at * channels, at * channels + 3));
}
