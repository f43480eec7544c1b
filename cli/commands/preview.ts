import { fileNameOf, toPath, withoutExtension } from "../../core/io/paths.ts";
import type { Command } from "../command.ts";
import { uninterruptedDisk } from "../files.ts";
import {
  INPUT_FLAGS,
  type InputFlags,
  JSON_FLAG,
  PASS_FLAG,
  PROFILE_FLAG,
  readOptionsOf,
  usageError,
  withDiagnostics,
} from "../flags.ts";
import { hintAtIdlePasses } from "../idle_passes.ts";
import { formatSize, print, printJson, writeText } from "../terminal.ts";

export const previewCommand: Command<InputFlags & { output?: string; pass?: string[]; profile?: string }> = {
  name: "preview",
  description: "Write one web page that shows a model offline, or two side by side.",
  args: [{ name: "file" }, { name: "other", optional: true }],
  flags: [
    { name: "output", short: "o", value: "page", description: "Where to write it. FILE's name with .html by default." },
    { ...PASS_FLAG, description: "Show FILE beside what this pass, as NAME[:key=value,...], makes of it." },
    { ...PROFILE_FLAG, description: "Show FILE beside what this profile, as NAME[:key=value,...], leaves of it." },
    JSON_FLAG,
    ...INPUT_FLAGS,
  ],
  examples: [
    ["Compare before and after", "preview hero.pod hero.glb -o hero.html"],
    ["See what a pass does", "preview hero.glb --pass simplify:ratio=0.3"],
  ],
  async run([file, other], flags): Promise<number> {
    const { pass: passes = [], profile } = flags;
    const change = flags.pass ? "--pass" : profile !== undefined && "--profile";
    if (change && other) throw usageError(`${change} fills the second side, so it takes one file`);
    if (file === "-" && (change || other === "-")) throw usageError("standard input can be read only once");
    const path = flags.output ?? `${file === "-" ? "preview" : withoutExtension(fileNameOf(toPath(file)))}.html`;
    const there = await uninterruptedDisk.stat(path);
    for (const input of there?.kind === "file" ? [file, other ?? file] : []) {
      if ((await uninterruptedDisk.stat(input))?.realPath === there!.realPath) {
        throw usageError(`the page would replace ${input}`);
      }
    }
    const [{ shownModel }, { previewPage }] = await Promise.all([
      import("../preview/model.ts"),
      import("../preview/page.ts"),
    ]);
    const options = await readOptionsOf(flags);
    await hintAtIdlePasses({ ...options, passes, profile }, flags);
    const page = await withDiagnostics(flags, async (onDiagnostic) => {
      const models = [await shownModel(file, [], { ...options, onDiagnostic })];
      if (other || change) {
        models.push(await shownModel(other ?? file, passes, { ...options, profile, onDiagnostic }));
      }
      return await previewPage(models);
    });
    const bytes = new TextEncoder().encode(page);
    if (path === "-") writeText(Deno.stdout, page);
    else {
      await uninterruptedDisk.writeFiles([{ path: toPath(path), chunks: [bytes] }]);
      if (flags.json) printJson({ outputs: [{ path, size: bytes.length }] });
      else if (!flags.quiet) print([`wrote ${path} (${formatSize(bytes.length)})`]);
    }
    return 0;
  },
};
