import { encodeImage, imageTypeOf } from "../../core/image/mod.ts";
import { fileNameOf, toPath } from "../../core/io/paths.ts";
import {
  type Image,
  imagesOf,
  type Limits,
  materialsOf,
  primitivesOf,
  type Reporter,
  texturesOf,
} from "../../core/mod.ts";
import { chooseWriter } from "../../core/pipeline/choose.ts";
import { writeScene } from "../../core/pipeline/write.ts";
import type { ReadOptions, Scene } from "../../mod.ts";
import { listCauses, pixelsOrCause, replaceBytes } from "../../plugins/edits/images.ts";
import { loadScene } from "../load_scene.ts";
import { summarize } from "../summary.ts";
import { formatSize } from "../terminal.ts";
import type { ShownModel } from "./page.ts";

const SHOWN_COUNTS = [
  "triangles",
  "lines",
  "points",
  "vertices",
  "primitives",
  "materials",
  "images",
  "joints",
  "clips",
];

/** Reads a file, runs passes over it, and turns it into what the page shows. */
export async function shownModel(
  file: string,
  passes: string[],
  options: ReadOptions & { profile?: string },
): Promise<ShownModel> {
  const { scene, format, job } = await loadScene(file, passes, options);
  const { counts } = summarize(scene);
  const report = job.log.reporter({ file });
  await unpackKtx2(scene, job.limits, report);
  dropUnusableTextures(scene);
  if (primitivesOf(scene).some(({ attributes }) => (attributes.joints?.size ?? 0) > 4)) {
    report.note(
      "preview-influences",
      "the page moves each vertex by its four largest weights only",
    );
  }
  const [{ bytes }] = await writeScene(job, scene, null, await chooseWriter(job.registry, undefined, { to: "glb" }));
  const changes = [...passes, ...options.profile ? [`profile ${options.profile}`] : []];
  const size = file === "-" || changes.length ? [] : [formatSize(job.inputs[0].size)];
  return {
    name: fileNameOf(toPath(file)) + (changes.length ? ` after ${changes.join(", ")}` : ""),
    facts: [format, ...size, ...SHOWN_COUNTS.filter((kind) => counts[kind]).map((kind) => `${kind} ${counts[kind]}`)]
      .join(" · "),
    warnings: job.log.entries.filter(({ severity }) => severity === "warning").map(({ code, message }) =>
      `${code}: ${message}`
    ),
    glb: bytes!,
  };
}

const isKtx2 = ({ bytes }: Image): boolean => bytes !== undefined && imageTypeOf(bytes)?.extension === "ktx2";

async function unpackKtx2(scene: Scene, limits: Limits, report: Reporter): Promise<void> {
  const causes = new Map<Image, string>();
  for (const image of imagesOf(scene).filter(isKtx2)) {
    const pixels = await pixelsOrCause(image, limits);
    if (typeof pixels === "string") causes.set(image, pixels);
    else replaceBytes(image, await encodeImage(pixels, "image/png"));
  }
  if (causes.size) report.warn("lost-texture", `the page draws without ${listCauses(causes)}`);
}

/** The page can load no other file. Nor has it a decoder for KTX2. */
function dropUnusableTextures(scene: Scene): void {
  const isUsable = (image: Image): boolean => image.bytes !== undefined && !isKtx2(image);
  const dropped = new Set<unknown>();
  for (const material of materialsOf(scene)) {
    for (const [slot, texture] of texturesOf(material)) {
      if (isUsable(texture.image)) continue;
      dropped.add(texture);
      delete material.textures[slot];
    }
  }
  scene.images = scene.images.filter(isUsable);
  for (const clip of scene.clips) clip.tracks = clip.tracks.filter(({ target }) => !dropped.has(target));
}
