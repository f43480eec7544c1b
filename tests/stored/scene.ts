import { encode } from "fast-png";
import { createTexture, primitivesOf } from "../../core/mod.ts";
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

const png = (...pixel: number[]) => encode({ width: 1, height: 1, data: Uint8Array.from(pixel), channels: 3 });

/** What the files named `dressed` hold: the same with what releases since 0.2.0 mark besides. */
export function dressedScene() {
  const scene = storedScene(), material = primitivesOf(scene)[0].material!;
  material.textures.normal = createTexture({ image: { name: "slope", bytes: png(128, 200, 232) } });
  const faces = ["px", "nx", "py", "ny", "pz", "nz"].map((side) => `sky_${side}`);
  scene.images = faces.map((name, at) => ({ name, bytes: png(at * 40, 0, 255) }));
  scene.extras = {
    awdCubeTextures: { version: 1, cubes: [{ name: "sky", faces, skyboxes: ["all"], mirroredBy: [] }] },
  };
  return scene;
}
