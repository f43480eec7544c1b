import assert, { AssertionError } from "node:assert";
import type { Scene } from "../../core/mod.ts";
import { FORMATS } from "../../plugins/catalog.ts";
import { codesOf, roundTrip } from "../support/jobs.ts";
import { ANNOTATIONS } from "./features/annotations.ts";
import { sceneWith } from "./features/feature.ts";
import { GEOMETRY } from "./features/geometry.ts";
import { LENSES } from "./features/lenses.ts";
import { LOOKS } from "./features/looks.ts";
import { SURFACES } from "./features/surfaces.ts";
import { assertMovesSame } from "./random_scene.ts";

function drawsSame(scene: Scene, source: Scene): boolean {
  try {
    assertMovesSame(scene, source, 0.01);
    return true;
  } catch (error) {
    if (error instanceof AssertionError) return false;
    throw error;
  }
}

// STL lacks even the textured square that every feature starts from, and FBX is only read.
const WRITERS = FORMATS.map(({ name }) => name).filter((name) => name !== "stl" && name !== "fbx");
const STILL = ["obj", "ply"];

for (const format of WRITERS) {
  Deno.test(`${format} keeps each feature of the scene model, or reports its loss`, async () => {
    // A warning that every scene gets would excuse any loss.
    await roundTrip(sceneWith({ name: "nothing", losses: [], add() {} }), format, { strict: true });
    const silentlyLost: string[] = [];
    for (const feature of [...GEOMETRY, ...LENSES, ...SURFACES, ...LOOKS, ...ANNOTATIONS]) {
      const source = sceneWith(feature);
      const result = await roundTrip(source, format);
      const losses = [...feature.losses, ...STILL.includes(format) && source.clips.length ? ["animation"] : []];
      const reported = losses.some((loss) => codesOf(result).includes(`lost-${loss}`));
      if (!reported && !(feature.isKept ?? drawsSame)(result.scene, source)) silentlyLost.push(feature.name);
    }
    assert.deepStrictEqual(silentlyLost, []);
  });
}
