import { folderOf, toPath } from "../../core/io/paths.ts";
import { build, type BuildOptions } from "../../mod.ts";
import type { Command } from "../command.ts";
import {
  INPUT_FLAGS,
  type InputFlags,
  JSON_FLAG,
  numberFlag,
  PLUGIN_FLAG,
  STRICT_FLAG,
  usageError,
  VOLUME_FLAGS,
} from "../flags.ts";
import { printError, writeText } from "../terminal.ts";

interface BuildFlags extends InputFlags {
  config?: string;
  jobs?: string;
  watch?: boolean;
  dryRun?: boolean;
  force?: boolean;
  manifest?: string;
  timeout?: string;
  ninja?: string;
  ninjaCommand?: string;
  edge?: string;
}

export const buildCommand: Command<BuildFlags> = {
  name: "build",
  description: "Build the targets of meshkiln.config.ts, converting only what has changed.",
  args: [{ name: "targets", optional: true, many: true }],
  flags: [
    { name: "config", short: "c", value: "file", description: "Use another config." },
    {
      name: "jobs",
      short: "j",
      value: "count",
      description: "Convert this many at once. One for each core by default.",
    },
    { name: "watch", short: "w", description: "Stay, and build again after each change." },
    { name: "dry-run", description: "Only tell what would be built and removed." },
    { name: "force", description: "Convert everything, whatever the cache says." },
    {
      name: "manifest",
      value: "file",
      description: "List the outputs with their hashes, in place of the config's manifest.",
    },
    { name: "timeout", value: "seconds", description: "Fail an asset that takes longer, whatever the config says." },
    { name: "ninja", value: "file", description: "Build nothing, and write the whole graph as a Ninja file." },
    { name: "ninja-command", value: "command", description: "How that file starts meshkiln. As now by default." },
    { name: "edge", value: "edge", description: "Run one edge. This is what that file calls." },
    ...INPUT_FLAGS.filter(({ name }) => name === "texture-path"),
    JSON_FLAG,
    PLUGIN_FLAG,
    STRICT_FLAG,
    ...VOLUME_FLAGS,
  ],
  examples: [
    ["Build everything", "build"],
    ["Keep one target up to date", "build characters --watch"],
    ["Let Ninja run the build", "build --ninja build.ninja"],
  ],
  async run(targets, flags): Promise<number> {
    const modes = Object.entries({ watch: flags.watch, "dry-run": flags.dryRun, ninja: flags.ninja, edge: flags.edge })
      .flatMap(([name, value]) => value ? `--${name}` : []);
    if (modes.length > 1) throw usageError(`${modes.join(" and ")} do not go together`);
    if (flags.ninjaCommand && !flags.ninja) throw usageError("--ninja-command goes with --ninja");
    const [{ progressView, showReport }, { relative, resolve }] = await Promise.all([
      import("../build_view.ts"),
      import("../../core/io/system_paths.ts"),
    ]);
    const { force, dryRun, strict, plugin: plugins } = flags;
    const options: BuildOptions = {
      targets,
      force,
      dryRun,
      strict,
      plugins,
      jobs: numberFlag("jobs", flags.jobs),
      timeout: numberFlag("timeout", flags.timeout),
      manifest: flags.manifest && resolve(flags.manifest),
      // From the config's folder, so that the cache holds wherever the command is run.
      texturePaths: flags.texturePath?.map((folder) => relative(folderOf(toPath(flags.config ?? ".")), folder)),
    };
    if (flags.watch) return await watch(options, flags).then(() => 0);
    if (flags.edge) return await (await import("../ninja.ts")).runNinjaEdge(flags.edge, options, flags);
    if (flags.ninja) {
      return await (await import("../ninja.ts")).writeNinjaFile(flags.ninja, options, flags).then(() => 0);
    }
    const report = await build(flags.config, { ...options, ...progressView(flags) });
    showReport(report, flags);
    return report.ok ? 0 : 1;
  },
};

async function watch(options: BuildOptions, flags: BuildFlags): Promise<void> {
  const [{ runBuild }, { watchAndRepeat }, { buildHost }, { progressView, showReport }] = await Promise.all([
    import("../../core/build/build.ts"),
    import("../../core/build/watch.ts"),
    import("../../plugins/build_host.ts"),
    import("../build_view.ts"),
  ]);
  let lastProblems: string | undefined;
  // Many rounds change nothing, such as the one that our own writing sets off. Those stay silent.
  const announce = (problems: string, changedFiles: boolean, show: () => void): void => {
    if (changedFiles || problems !== lastProblems) {
      show();
      if (!flags.quiet) writeText(Deno.stderr, "watching for changes; Ctrl-C stops\n");
    }
    lastProblems = problems;
  };
  await watchAndRepeat(async (watched) => {
    const view = progressView(flags);
    const onProgress: BuildOptions["onProgress"] = (asset, done, total) => {
      if (asset.status === "built" || Deno.stderr.isTerminal()) view.onProgress?.(asset, done, total);
    };
    try {
      const report = await runBuild(buildHost, flags.config, {
        ...options,
        onProgress,
        onWork: view.onWork,
        force: options.force && lastProblems === undefined,
      }, watched);
      const problems = JSON.stringify(
        report.assets.filter(({ status }) => status === "failed").map(({ diagnostics }) =>
          diagnostics.map(({ message, file }) => [file, message])
        ),
      );
      announce(
        problems,
        report.removed.length > 0 || report.assets.some(({ status }) => status === "built"),
        () => showReport(report, flags),
      );
    } catch (error) {
      announce(String(error), false, () => printError(error, flags.verbose));
    }
  });
}
