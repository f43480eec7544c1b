import { countedNames } from "../../core/diagnostics.ts";
import { imageTypeOf } from "../../core/image/sniff.ts";
import { fileNameOf, toPath } from "../../core/io/paths.ts";
import { type Image, imagesOf, materialsOf, primitivesOf, type Reporter, texturesOf } from "../../core/mod.ts";
import { chooseWriter } from "../../core/pipeline/choose.ts";
import { writeScene } from "../../core/pipeline/write.ts";
import type { ReadOptions, Scene } from "../../mod.ts";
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
export async function shownModel(file: string, passes: string[], options: ReadOptions): Promise<ShownModel> {
  const { scene, format, job } = await loadScene(file, passes, options);
  const { counts } = summarize(scene);
  const report = job.log.reporter({ file });
  dropUnusableTextures(scene, report);
  if (primitivesOf(scene).some(({ attributes }) => (attributes.joints?.size ?? 0) > 4)) {
    report.note(
      "preview-influences",
      "the page moves each vertex by its four largest weights only",
    );
  }
  const [{ bytes }] = await writeScene(job, scene, null, await chooseWriter(job.registry, undefined, { to: "glb" }));
  const size = file === "-" || passes.length ? [] : [formatSize(job.inputs[0].bytes.length)];
  return {
    name: fileNameOf(toPath(file)) + (passes.length ? ` after ${passes.join(", ")}` : ""),
    facts: [format, ...size, ...SHOWN_COUNTS.filter((kind) => counts[kind]).map((kind) => `${kind} ${counts[kind]}`)]
      .join(" · "),
    warnings: job.log.entries.filter(({ severity }) => severity === "warning").map(({ code, message }) =>
      `${code}: ${message}`
    ),
    glb: bytes!,
  };
}

/** The page can load no other file, and has no decoder for KTX2. */
function dropUnusableTextures(scene: Scene, report: Reporter): void {
  const packed = imagesOf(scene).filter(({ bytes }) => bytes && imageTypeOf(bytes)?.mediaType === "image/ktx2");
  if (packed.length) {
    report.warn("lost-texture", `the page cannot decode KTX2, so it draws without ${countedNames(packed, "image")}`);
  }
  const isUsable = (image: Image): boolean => image.bytes !== undefined && !packed.includes(image);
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
