// A small game's assets, for a web build and a raylib build:  meshkiln build --config examples/game/meshkiln.config.ts
import { defineConfig } from "@meshkiln/meshkiln";
import { normalizeWeights, optimize, split } from "@meshkiln/meshkiln/passes";
import ground from "../pass/ground.ts";

export default defineConfig({
  manifest: "out/manifest.json",
  targets: [
    {
      name: "characters",
      input: "assets/characters/**/*.ogex",
      outDir: "out/web/characters",
      passes: [normalizeWeights({ maxInfluences: 4 })],
      outputs: [
        { format: "glb", passes: [split({ maxJoints: 32 }), optimize()] },
        { format: "m3d", outDir: "out/raylib/characters" },
      ],
    },
    {
      name: "props",
      input: "assets/props/**/*.obj",
      outDir: "out/web/props",
      passes: [ground(), "normals"],
      outputs: [{ format: "glb" }, { format: "m3d", outDir: "out/raylib/props" }],
    },
  ],
});
