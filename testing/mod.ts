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
import { type Diagnostic, diff, type PassChoice, type Scene, transform } from "../mod.ts";

export { sampleScene } from "./sample.ts";

/** Runs a pass over a copy of `scene`. It throws if the pass breaks the scene or writes into one of its arrays. */
export async function runPass(pass: PassChoice, scene: Scene): Promise<{ scene: Scene; diagnostics: Diagnostic[] }> {
  const arrays = arraysOf(scene).map(bytesOf);
  const before = arrays.map((bytes) => bytes.slice());
  const copy = cloneScene(scene);
  const { diagnostics } = await transform(copy, [pass]);
  if (arrays.some((bytes, at) => !bytesEqual(bytes, before[at]))) {
    throw new MeshkilnError("invalid-scene", "the pass wrote into an array, which others may share; make a new one");
  }
  return { scene: copy, diagnostics };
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
    ...scene.clips.flatMap(({ tracks }) => tracks.flatMap(({ times, values }) => [times, values])),
    ...imagesOf(scene).flatMap(({ bytes }) => bytes ? [bytes] : []),
  ];
}
