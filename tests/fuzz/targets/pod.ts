import { createCamera, createLight, primitivesOf } from "../../../core/mod.ts";
import { blocksOf, LIMBS, richFile } from "../../plugins/formats/pod/blocks.ts";
import { writeBytes } from "../../support/jobs.ts";
import { bendingFlag, clipOf, track } from "../../support/scenes.ts";
import { convertsFrom, type FuzzTarget, type Seed } from "../harness.ts";

/** Needs a bind frame, helpers, matrices and several clips, so that the notes in the user data are rich. */
function annotatedScene() {
  const scene = bendingFlag(1);
  const [root, flag] = scene.roots;
  root.children[0].translation = [0, 0.75, 0];
  Object.assign(flag, {
    camera: createCamera({ name: "lens" }),
    light: createLight({ type: "spot" }),
    extras: { a: 1 },
  });
  flag.mesh!.primitives.push({ ...primitivesOf(scene)[0] });
  scene.clips.push(clipOf("jump", [track(root, "translation", [0, 1], [0, 0, 0, 1, 0, 0], "step")]));
  return scene;
}

/** Puts the tags back where damage left the length alone, so that it reaches the code behind the parser. */
function withSoundTags(bytes: Uint8Array): Seed {
  const blocks = blocksOf(bytes);
  const wrap = (mutated: Uint8Array) => {
    if (mutated.length !== bytes.length) return mutated;
    const mended = bytes.slice();
    for (const { at, bytes: { length } } of blocks) mended.set(mutated.subarray(at + 8, at + 8 + length), at + 8);
    return mended;
  };
  return { bytes, wrap };
}

export default {
  async seeds() {
    const targets = [
      "pod:frameRate=2",
      "pod:frameRate=2,fixedPoint=true,strips=true,interleaved=false,indexAnimation=true",
    ];
    const files = [richFile(), LIMBS];
    for (const to of targets) files.push((await writeBytes(annotatedScene(), to)).bytes);
    return files.flatMap((bytes) => [{ bytes }, withSoundTags(bytes)]);
  },
  run: convertsFrom("pod", "pod"),
} satisfies FuzzTarget;
