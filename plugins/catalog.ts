// The built-in plugins by name. Each is imported on first use, so that a job loads only the code it runs.
import type { Format, Pass, Profile } from "../core/mod.ts";

export const FORMATS: { name: string; extensions: string[]; load(): Promise<Format> }[] = [
  { name: "gltf", extensions: ["glb", "gltf", "vrm"], load: async () => (await import("./formats/gltf/mod.ts")).gltf },
  { name: "m3d", extensions: ["m3d", "a3d"], load: async () => (await import("./formats/m3d/mod.ts")).m3d },
  { name: "awd", extensions: ["awd"], load: async () => (await import("./formats/awd/mod.ts")).awd },
  { name: "pod", extensions: ["pod"], load: async () => (await import("./formats/pod/mod.ts")).pod },
  { name: "opengex", extensions: ["ogex"], load: async () => (await import("./formats/opengex/mod.ts")).opengex },
  { name: "fbx", extensions: ["fbx"], load: async () => (await import("./formats/fbx/mod.ts")).fbx },
  { name: "obj", extensions: ["obj"], load: async () => (await import("./formats/obj/mod.ts")).obj },
  { name: "ply", extensions: ["ply"], load: async () => (await import("./formats/ply/mod.ts")).ply },
  { name: "stl", extensions: ["stl"], load: async () => (await import("./formats/stl/mod.ts")).stl },
];

export const PASSES: { name: string; load(): Promise<Pass<never>> }[] = [
  { name: "add-clips", load: async () => (await import("./passes/add_clips.ts")).addClips },
  { name: "atlas", load: async () => (await import("./passes/atlas.ts")).atlas },
  { name: "bake-animation", load: async () => (await import("./passes/bake_animation.ts")).bakeAnimation },
  { name: "clips", load: async () => (await import("./passes/clips.ts")).clips },
  { name: "convert-axes", load: async () => (await import("./passes/convert_axes.ts")).convertAxes },
  { name: "dedupe", load: async () => (await import("./passes/dedupe.ts")).dedupe },
  { name: "downcast", load: async () => (await import("./passes/downcast.ts")).downcast },
  { name: "flatten", load: async () => (await import("./passes/flatten.ts")).flatten },
  { name: "join", load: async () => (await import("./passes/join.ts")).join },
  { name: "lod", load: async () => (await import("./passes/lod.ts")).lod },
  { name: "materials", load: async () => (await import("./passes/materials.ts")).materials },
  { name: "nodes", load: async () => (await import("./passes/nodes.ts")).nodes },
  { name: "normalize-weights", load: async () => (await import("./passes/normalize_weights.ts")).normalizeWeights },
  { name: "normals", load: async () => (await import("./passes/normals.ts")).normals },
  { name: "optimize", load: async () => (await import("./passes/optimize.ts")).optimize },
  { name: "prune", load: async () => (await import("./passes/prune.ts")).prune },
  { name: "reorder", load: async () => (await import("./passes/reorder.ts")).reorder },
  { name: "resample", load: async () => (await import("./passes/resample.ts")).resample },
  { name: "scale", load: async () => (await import("./passes/scale.ts")).scale },
  { name: "simplify", load: async () => (await import("./passes/simplify.ts")).simplify },
  { name: "split", load: async () => (await import("./passes/split.ts")).split },
  { name: "tangents", load: async () => (await import("./passes/tangents.ts")).tangents },
  { name: "textures", load: async () => (await import("./passes/textures.ts")).textures },
  { name: "triangulate", load: async () => (await import("./passes/triangulate.ts")).triangulate },
  { name: "weld", load: async () => (await import("./passes/weld.ts")).weld },
];

export const PROFILES: { name: string; load(): Promise<Profile> }[] = [
  { name: "away3d", load: async () => (await import("./profiles/away3d.ts")).away3d },
  { name: "cocos3d", load: async () => (await import("./profiles/powervr.ts")).cocos3d },
  { name: "powervr", load: async () => (await import("./profiles/powervr.ts")).powervr },
  { name: "raylib", load: async () => (await import("./profiles/raylib.ts")).raylib },
  { name: "web", load: async () => (await import("./profiles/web.ts")).web },
];
