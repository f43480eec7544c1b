/**
 * For testing your own passes and formats.
 *
 * @example
 * ```ts
 * import { split } from "@meshkiln/meshkiln/passes";
 * import { assertDrawsSame, runPass, sampleScene } from "@meshkiln/meshkiln/testing";
 *
 * const before = await sampleScene();
 * const { scene } = await runPass(split({ maxVertices: 300 }), before);
 * await assertDrawsSame(scene, before);
 * ```
 *
 * @module
 */

import { describeDeviation } from "../core/diff/mod.ts";
import { bytesEqual, bytesOf } from "../core/io/mod.ts";
import { cloneScene, imagesOf, MeshkilnError, primitivesOf, streamsOf } from "../core/mod.ts";
import {
  type Diagnostic,
  diff,
  type Output,
  type PassChoice,
  type Scene,
  transform,
  type TransformOptions,
} from "../mod.ts";

export { sampleScene } from "./sample.ts";

/**
 * Runs a pass over a copy of `scene`. It throws if the pass breaks the scene or writes into one of its arrays. For a
 * pass that reads files, give `inputPath` and a `fileSystem`. Those that it writes are in `outputs`.
 */
export async function runPass(
  pass: PassChoice,
  scene: Scene,
  options: TransformOptions = {},
): Promise<{ scene: Scene; diagnostics: Diagnostic[]; outputs?: Output[] }> {
  const arrays = arraysOf(scene).map(bytesOf);
  const before = arrays.map((bytes) => bytes.slice());
  const copy = cloneScene(scene);
  const { diagnostics, outputs } = await transform(copy, [pass], options);
  if (arrays.some((bytes, at) => !bytesEqual(bytes, before[at]))) {
    throw new MeshkilnError("invalid-scene", "the pass wrote into an array, which others may share; make a new one");
  }
  return { scene: copy, diagnostics, ...outputs.length ? { outputs } : {} };
}

/** Throws, naming the largest deviation, unless two scenes draw the same at rest and through every clip. */
export async function assertDrawsSame(
  actual: Scene,
  expected: Scene,
  options: { tolerance?: number } = {},
): Promise<void> {
  const { same, deviations } = await diff(actual, expected, options);
  if (!same) throw new MeshkilnError("verify-failed", describeDeviation(deviations[0]));
}

function arraysOf(scene: Scene): ArrayBufferView[] {
  return [
    ...primitivesOf(scene).flatMap(({ indices, attributes, targets }) => [
      indices,
      ...[attributes, ...targets].flatMap(streamsOf).map(([, { array }]) => array),
    ]),
    ...scene.clips.flatMap(({ tracks, propertyTracks = [] }) =>
      [...tracks, ...propertyTracks].flatMap(({ times, values }) => [times, values])
    ),
    ...imagesOf(scene).flatMap(({ bytes }) => bytes ? [bytes] : []),
  ];
}
