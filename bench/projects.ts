// The projects that the build benchmark works on.
import { existsSync, readdirSync } from "node:fs";
import { encodeImage } from "../core/image/mod.ts";
import { createTexture, type Scene, type Texture } from "../core/mod.ts";
import { type Config, materialsOf, write } from "../mod.ts";
import { sampleScene } from "../testing/mod.ts";
import { character } from "./character.ts";
import { terrain } from "./models.ts";

const EXTENSIONS = ["awd", "m3d", "pod", "ogex", "glb"];

/** Fills a folder, unless it has its config already. */
async function project(folder: string, config: Config, fill: () => Promise<void>): Promise<string> {
  if (existsSync(`${folder}/meshkiln.config.ts`)) return folder;
  await fill();
  const type = 'import type { Config } from "@meshkiln/meshkiln";';
  Deno.writeTextFileSync(
    `${folder}/meshkiln.config.ts`,
    `${type}\nexport default ${JSON.stringify(config)} as Config;`,
  );
  return folder;
}

/** The sample fish, `count` times in five formats. */
export function fishProject(folder: string, count: number): Promise<string> {
  const passes = ["normalize-weights:maxInfluences=4", "split:maxJoints=32", "downcast"];
  const targets = [{ input: `assets/**/*.{${EXTENSIONS}}`, outDir: "dist", format: "glb", passes }];
  return project(folder, { targets }, async () => {
    const fish = await sampleScene();
    for (let at = 0; at < count; at++) {
      fish.roots[1].name = `fish${at}`;
      await write(fish, `${folder}/assets/${at % 20}/fish${at}.${EXTENSIONS[at % EXTENSIONS.length]}`);
    }
  });
}

/** A game for the web. Each of its `sets` has five props, a character and a level. `models` adds real GLB files. */
export function gameProject(folder: string, sets: number, models?: string): Promise<string> {
  const targets = [
    { input: `art/props/*.{${EXTENSIONS}}`, outDir: "dist/props", profile: "web" },
    { input: "art/characters/*.glb", outDir: "dist/characters", profile: "web", passes: ["normalize-weights"] },
    { input: "art/levels/*.ogex", outDir: "dist/levels", profile: "web:maxSize=512" },
  ];
  return project(folder, { manifest: "dist/manifest.json", targets }, async () => {
    let seed = 0;
    const add = async (path: string, scene: Scene, side: number): Promise<void> => {
      const textures = {
        baseColor: await texture(side, ++seed, "colour"),
        normal: await texture(side, seed, "normal"),
      };
      for (const material of materialsOf(scene)) material.textures = textures;
      await write(scene, `${folder}/art/${path}`);
    };
    for (let set = 0; set < sets; set++) {
      for (const [at, extension] of EXTENSIONS.entries()) {
        await add(`props/prop${set}-${at}.${extension}`, terrain(20 + 15 * at, seed), 256 << (set + at) % 2);
      }
      await add(`characters/hero${set}.glb`, character(15_000 + 1000 * set, 10), 1024);
      await add(`levels/level${set}.ogex`, terrain(200, seed), 1024);
    }
    for (const name of models ? readdirSync(models).filter((name) => name.endsWith(".glb")) : []) {
      Deno.copyFileSync(`${models}/${name}`, `${folder}/art/props/${name}`);
    }
  });
}

/** Ripples with grain, which differ for each seed so that no result is shared: colours as JPEG, normals as PNG. */
async function texture(side: number, seed: number, kind: "colour" | "normal"): Promise<Texture> {
  const data = new Uint8Array(side * side * 4).fill(255);
  for (let at = 0, random = seed; at < side * side; at++) {
    random = Math.imul(random, 1664525) + 1013904223 | 0;
    const [x, y, grain] = [at % side, Math.floor(at / side), random / 2 ** 31];
    const u = Math.sin(x / 9 + 2 * Math.sin(y / 31 + seed)) / 3 + grain / 100;
    const v = Math.cos(y / 13 + 3 * Math.sin(x / 47 - seed)) / 3 - grain / 100;
    const channels = kind === "normal"
      ? [u, v, Math.sqrt(1 - u * u - v * v)]
      : [u + v, u, v].map((c) => c + grain / 30);
    channels.forEach((value, k) => data[at * 4 + k] = 128 + 127 * value);
  }
  const bytes = await encodeImage({ width: side, height: side, data }, kind === "normal" ? "image/png" : "image/jpeg");
  return createTexture({ image: { name: kind, bytes } });
}
