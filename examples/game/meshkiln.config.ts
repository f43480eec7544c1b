// A small game's assets, for a web build and a raylib build:  meshkiln build --config examples/game/meshkiln.config.ts
import { defineConfig } from "@meshkiln/meshkiln";
import { normals } from "@meshkiln/meshkiln/passes";
import ground from "../pass/ground.ts";

export default defineConfig({
  manifest: "out/manifest.json",
  targets: [
    {
      name: "characters",
      input: "assets/characters/**/*.ogex",
      outDir: "out/web/characters",
      budget: { triangles: 20_000, joints: 64 },
      outputs: [
        { format: "glb", profile: "web" },
        { format: "m3d", profile: "raylib", outDir: "out/raylib/characters" },
      ],
    },
    {
      name: "props",
      input: "assets/props/**/*.obj",
      outDir: "out/web/props",
      passes: [ground(), normals()],
      outputs: [{ format: "glb", profile: "web" }, { format: "m3d", profile: "raylib", outDir: "out/raylib/props" }],
    },
  ],
});
