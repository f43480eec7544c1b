import { primitivesOf } from "../../core/mod.ts";
import { bendingFlag, clipOf, track } from "../support/scenes.ts";

/** What each release's folder here holds, as that release wrote it. It needs every spelling that is meshkiln's own. */
export function storedScene() {
  const scene = bendingFlag(1);
  scene.metadata.author = "meshkiln";
  scene.roots[1].extras = { tags: { nested: [1, "two"] } };
  scene.clips.push(clipOf("rise", [track(scene.roots[0], "translation", [0, 0.2], [0, 0, 0, 0, 1, 0])]));
  primitivesOf(scene)[0].material!.baseColor = [1, 0.5, 0.25, 1];
  return scene;
}
