import type { Command } from "../command.ts";
import { INPUT_FLAGS, type InputFlags, JSON_FLAG, PASS_FLAG, readOptionsOf, withDiagnostics } from "../flags.ts";
import { hintAtIdlePasses } from "../idle_passes.ts";
import { formatSize, print, printJson } from "../terminal.ts";

export const inspectCommand: Command<InputFlags & { pass?: string[] }> = {
  name: "inspect",
  description: "Show a file's tree, counts, bounds, materials, textures, clips, sizes and costs.",
  args: [{ name: "file" }],
  flags: [PASS_FLAG, JSON_FLAG, ...INPUT_FLAGS],
  examples: [
    ["Look into a model", "inspect hero.pod"],
    ["See what a pass would do", "inspect hero.glb --pass split:maxVertices=500 --json"],
  ],
  async run([file], flags): Promise<number> {
    const [{ loadScene }, { summarize }, { figuresOf }] = await Promise.all([
      import("../load_scene.ts"),
      import("../summary.ts"),
      import("../../core/pipeline/figures.ts"),
    ]);
    const options = await readOptionsOf(flags);
    await hintAtIdlePasses({ ...options, passes: flags.pass }, flags);
    const loaded = await withDiagnostics(
      flags,
      (onDiagnostic) => loadScene(file, flags.pass ?? [], { ...options, onDiagnostic }),
    );
    const { scene, format, job } = loaded;
    const summary = { ...summarize(scene), figures: figuresOf(loaded) };
    const size = file === "-" ? undefined : job.inputs[0].size;
    if (flags.json) printJson({ file, format, size, ...summary, diagnostics: job.log.entries });
    else {
      const { summaryLines } = await import("../summary_text.ts");
      print([
        `${file}: ${format}${size ? `, ${formatSize(size)}` : ""}`,
        ...summaryLines(summary, flags.verbose ?? false),
      ]);
    }
    return 0;
  },
};
