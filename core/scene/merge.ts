import { countedNames, type Reporter } from "../diagnostics.ts";
import { createNode, createScene } from "./create.ts";
import { DistinctNames } from "./distinct_names.ts";
import type { Scene } from "./model.ts";
import { primitivesOf } from "./walk.ts";

export interface Part {
  name: string;
  scene: Scene;
}

/** One scene that has each of `parts` under a node of its name. It takes their objects over. */
export function mergeScenes(parts: readonly Part[], report: Reporter): Scene {
  const merged = createScene();
  const clipsByName = Map.groupBy(parts.flatMap(({ scene }) => scene.clips), ({ name }) => name);
  const clipNames = new DistinctNames(clipsByName.keys().filter((name) => clipsByName.get(name)!.length === 1));
  for (const { name, scene } of parts) {
    const { roots, alternates, defaultMaterial, extras } = scene;
    // A node has one parent, so a root that another arrangement shares cannot go under the new one.
    const shared = new Set(alternates.flatMap((alternate) => alternate.roots));
    const own = createNode({
      name,
      children: roots.filter((root) => !shared.has(root)),
      ...extras !== undefined && { extras },
    });
    for (const primitive of defaultMaterial ? primitivesOf(scene) : []) primitive.material ??= defaultMaterial;
    for (const clip of scene.clips) {
      if (clip.name && clipsByName.get(clip.name)!.length === 1) continue;
      clip.name = clipNames.take(clip.name ? `${name}_${clip.name}` : name);
    }
    merged.roots = merged.roots.concat(own, roots.filter((root) => shared.has(root)));
    merged.alternates = merged.alternates.concat(alternates);
    merged.spareMeshes = merged.spareMeshes.concat(scene.spareMeshes);
    merged.materials = merged.materials.concat(scene.materials);
    merged.images = merged.images.concat(scene.images);
    merged.clips = merged.clips.concat(scene.clips);
  }
  for (const field of ["author", "license", "description"] as const) {
    const texts = new Set(parts.flatMap(({ scene }) => scene.metadata[field] || []));
    if (texts.size) merged.metadata[field] = [...texts].join("; ");
  }
  keepNativeData(merged, parts, report);
  return merged;
}

/** A scene has one entry of each kind, so of several only the first stays. Bookkeeping describes one file, and goes. */
function keepNativeData(merged: Scene, parts: readonly Part[], report: Reporter): void {
  const entries = parts.flatMap(({ name, scene }) =>
    (scene.native ?? []).filter(({ redundant }) => !redundant).map((entry) => ({ name, entry }))
  );
  for (const [kind, [first, ...others]] of Map.groupBy(entries, ({ entry }) => `${entry.format} ${entry.kind}`)) {
    (merged.native ??= []).push(first.entry);
    if (others.length === 0) continue;
    const effect = first.entry.effect ? `, so ${first.entry.effect}` : "";
    report.warn(
      "lost-native",
      `one scene has room for the ${kind} of one file; dropped that of ${countedNames(others, "file")}${effect}`,
    );
  }
}
