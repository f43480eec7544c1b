import { fileNameOf, toPath } from "../../core/io/paths.ts";
import { materialsOf, primitivesOf, texturesOf } from "../../core/mod.ts";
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
  dropMissingTextures(scene);
  if (primitivesOf(scene).some(({ attributes }) => (attributes.joints?.size ?? 0) > 4)) {
    job.log.reporter({ file }).note(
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

/** The page can load no other file. */
function dropMissingTextures(scene: Scene): void {
  const dropped = new Set<unknown>();
  for (const material of materialsOf(scene)) {
    for (const [slot, texture] of texturesOf(material)) {
      if (texture.image.bytes) continue;
      dropped.add(texture);
      delete material.textures[slot];
    }
  }
  scene.images = scene.images.filter(({ bytes }) => bytes);
  for (const clip of scene.clips) clip.tracks = clip.tracks.filter(({ target }) => !dropped.has(target));
}
