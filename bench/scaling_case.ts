// Times one operation on one model in a process of its own, and prints the seconds. Usage: AXIS FACTOR KIND NAME
import { encodeImage } from "../core/image/mod.ts";
import { createScene, createTexture } from "../core/mod.ts";
import { diff, primitivesOf, read, type Scene, transform, write } from "../mod.ts";
import { fbxFileOf, SPELLINGS } from "./fbx_file.ts";
import { cloth, crowd, terrain } from "./models.ts";

export const AXES: Record<string, (factor: number) => Scene | Promise<Scene>> = {
  triangles: (factor) => terrain(Math.round(223.6 * Math.sqrt(factor))),
  nodes: (factor) => crowd(2000 * factor),
  joints: (factor) => cloth(60, 100 * factor, 25),
  keys: (factor) => cloth(10, 36, 500 * factor),
  clips: (factor) => repertoire(20 * factor),
  pictures: (factor) => gallery(100 * factor),
};

function repertoire(count: number): Scene {
  const scene = cloth(10, 36, 25), [clip] = scene.clips;
  scene.clips = Array.from({ length: count }, (_, at) => ({
    ...clip,
    name: `clip${at}`,
    tracks: clip.tracks.map((track, k) => ({ ...track, values: clip.tracks[(k + at) % 36].values.slice() })),
  }));
  return scene;
}

/** Small meshes, each with a material and a picture of its own. */
async function gallery(count: number): Promise<Scene> {
  const scene = createScene({ roots: Array.from({ length: count }, (_, at) => terrain(2, at).roots[0]) });
  for (const [at, { material }] of primitivesOf(scene).entries()) {
    const data = new Uint8Array(new Uint32Array(256).map((_, pixel) => 0xff000000 + at * 997 + pixel).buffer);
    const image = { name: `picture${at}`, bytes: await encodeImage({ width: 16, height: 16, data }, "image/png") };
    material!.textures.baseColor = createTexture({ image });
    scene.roots[at].translation = [at % 32, 0, at >> 5];
  }
  return scene;
}

if (import.meta.main) {
  const [axis, factor, kind, name] = Deno.args;
  const [extension, options] = name.split(":");
  const file = `${axis}-${factor}${options ? `-${options}` : ""}.${extension}`;
  const scenes: Scene[] = [];
  while (scenes.length < ({ read: 0, diff: 2 }[kind] ?? 1)) scenes.push(await AXES[axis](Number(factor)));
  if (kind === "diff") await transform(scenes[1], ["downcast", "reorder"]);
  const start = performance.now();
  if (kind === "make") Deno.writeFileSync(file, fbxFileOf(scenes[0]).bytes(SPELLINGS[options ? "ASCII" : "binary"]));
  else if (kind === "write") await write(scenes[0], file, { to: name });
  else if (kind === "read") await read(file);
  else if (kind === "pass") await transform(scenes[0], [name]);
  else await diff(scenes[0], scenes[1]);
  console.log((performance.now() - start) / 1000);
}
