import { build, type BuildOptions } from "../../mod.ts";
import type { Command } from "../command.ts";
import {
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
    JSON_FLAG,
    PLUGIN_FLAG,
    STRICT_FLAG,
    ...VOLUME_FLAGS,
  ],
  examples: [
    ["Build everything", "build"],
    ["Keep one target up to date", "build characters --watch"],
  ],
  async run(targets, flags): Promise<number> {
    if (flags.watch && flags.dryRun) throw usageError("--watch and --dry-run do not go together");
    const [{ showProgress, showReport }, { resolve }] = await Promise.all([
      import("../build_view.ts"),
      import("node:path"),
    ]);
    const { force, dryRun, strict, plugin: plugins } = flags;
    const options: BuildOptions = {
      targets,
      force,
      dryRun,
      strict,
      plugins,
      jobs: numberFlag("jobs", flags.jobs),
      manifest: flags.manifest && resolve(flags.manifest).replaceAll("\\", "/"),
      onProgress: flags.quiet || flags.json ? undefined : showProgress,
    };
    if (flags.watch) return await watch(options, flags);
    const report = await build(flags.config, options);
    showReport(report, flags);
    return report.ok ? 0 : 1;
  },
};

async function watch(options: BuildOptions, flags: BuildFlags): Promise<never> {
  const [{ runBuild }, { watchForever }, { buildHost }, { showReport }] = await Promise.all([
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
  return await watchForever(async (watched) => {
    const onProgress: BuildOptions["onProgress"] = (asset, done, total) => {
      if (asset.status === "built" || Deno.stderr.isTerminal()) options.onProgress?.(asset, done, total);
    };
    try {
      const report = await runBuild(buildHost, flags.config, {
        ...options,
        onProgress,
        force: options.force && lastProblems === undefined,
      }, watched);
      const problems = JSON.stringify(
        report.assets.filter(({ status }) => status === "failed").map(({ diagnostics }) => diagnostics),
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
