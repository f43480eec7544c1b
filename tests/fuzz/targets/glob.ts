import assert from "node:assert/strict";
import { expandGlobs, foldersIn } from "../../../core/io/glob.ts";
import { memoryFileSystem, MeshkilnError } from "../../../mod.ts";
import type { FuzzTarget } from "../harness.ts";

const FILES = ["art/a.glb", "art/old (1)/b.FBX", "art/[x]/c.obj"];
const fileSystem = memoryFileSystem(new Map(FILES.map((path) => [path, new Uint8Array()])));
const SEEDS = ["art/**/*.{glb,fbx}\n!**/old*/*", "./art/old (1)/?.fbx", "art/\\[x\\]/[a-c].+(obj|stl)"];

export default {
  seeds: () => SEEDS.map((text) => ({ bytes: new TextEncoder().encode(text) })),
  async run(bytes) {
    const globs = new TextDecoder().decode(bytes).split("\n");
    const { matches } = await expandGlobs(foldersIn(fileSystem, "/"), globs, () => false);
    if (matches.length === 0) throw new MeshkilnError("not-found", "nothing matches");
    for (const { path } of matches) assert.match(path, /[abc]\.\w+$/);
  },
} satisfies FuzzTarget;
