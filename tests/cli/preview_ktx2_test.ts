import assert from "node:assert/strict";
import { shownModel } from "../../cli/preview/model.ts";
import { encodeBasis } from "../../core/image/internal.ts";
import { imagesOf, read, write } from "../../mod.ts";
import { BLUE, quadrants, rowsOf } from "../core/image/fixtures.ts";
import { assertClose } from "../support/assert.ts";
import { inTempFolder } from "../support/jobs.ts";
import { bendingFlag } from "../support/scenes.ts";

Deno.test("the preview is given KTX2 as PNG, and names a damaged one", () =>
  inTempFolder(async (folder) => {
    const shownWith = async (bytes: Uint8Array) => {
      const scene = bendingFlag();
      imagesOf(scene)[0].bytes = bytes;
      await write(scene, `${folder}/a.glb`);
      const { glb, warnings } = await shownModel(`${folder}/a.glb`, [], {});
      return { images: imagesOf(await read(glb)), warnings };
    };
    const ktx2 = await encodeBasis(quadrants(8), { codec: "uastc", lambda: 0 }, {});
    const [whole, cut] = [await shownWith(ktx2), await shownWith(ktx2.subarray(0, -5))];
    assert.deepEqual([whole.warnings, whole.images[0].bytes![1], cut.images], [[], "P".charCodeAt(0), []]);
    assertClose((await rowsOf(whole.images[0].bytes!))[7][0], BLUE, 4);
    assert.match(cut.warnings[0], /^lost-texture: .*the KTX2 pixels end at/);
  }));
