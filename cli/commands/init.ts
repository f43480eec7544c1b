import { MeshkilnError } from "../../core/errors.ts";
import { diskFileSystem } from "../../core/io/disk.ts";
import { joinPath, toPath } from "../../core/io/paths.ts";
import type { Command } from "../command.ts";
import { writeTextFile } from "../files.ts";
import { print } from "../terminal.ts";

// It imports only a type, so it loads even where meshkiln is an installed program and no dependency of the project.
const STARTER = `import type { Config } from "@meshkiln/meshkiln";

export default {
  targets: [
    {
      name: "models",
      // assets/props/crate.pod becomes dist/props/crate.glb
      input: "assets/**/*.{awd,m3d,a3d,pod,ogex,gltf,glb,vrm,fbx,obj,stl,ply}",
      outDir: "dist",
      format: "glb",
      // For example "normalize-weights:maxInfluences=4" or "optimize". \`meshkiln passes\` lists them all.
      passes: [],
    },
  ],
} satisfies Config;
`;

export const initCommand: Command<object> = {
  name: "init",
  description: "Write a starter meshkiln.config.ts.",
  args: [{ name: "folder", optional: true }],
  flags: [],
  examples: [["Start a build in this folder", "init"]],
  async run([folder = "."]): Promise<number> {
    const path = joinPath(toPath(folder), "meshkiln.config.ts");
    if (await diskFileSystem.stat(path)) {
      throw new MeshkilnError("cannot-write", "it exists already; left it as it is", { file: path });
    }
    await writeTextFile(path, STARTER);
    print([
      `wrote ${path}; put models in assets/ beside it, run "meshkiln build", and keep .meshkiln/ out of version control`,
    ]);
    return 0;
  },
};
