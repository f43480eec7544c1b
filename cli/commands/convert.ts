import type { Lookup } from "../../core/io/folder_index.ts";
import { fileNameOf, joinPath, toPath, withoutExtension } from "../../core/io/paths.ts";
import { choosePasses, chooseWriter } from "../../core/pipeline/choose.ts";
import { runConversion } from "../../core/pipeline/convert.ts";
import { Job } from "../../core/pipeline/job.ts";
import type { ConvertOptions, Report } from "../../mod.ts";
import { host } from "../../plugins/host.ts";
import type { Command } from "../command.ts";
import { uninterruptedDisk, writeTextFile } from "../files.ts";
import {
  BUDGET_FLAG,
  INPUT_FLAGS,
  type InputFlags,
  JSON_FLAG,
  numberFlag,
  PASS_FLAG,
  PROFILE_FLAG,
  type ProfileFlags,
  profileOptionsOf,
  readOptionsOf,
  sourceOf,
  TO_FLAG,
  TOLERANCE_FLAG,
  usageError,
  withDiagnostics,
} from "../flags.ts";
import { hintAtIdlePasses } from "../idle_passes.ts";
import { printError, printJson, printOutputs } from "../terminal.ts";

interface ConvertFlags extends InputFlags, ProfileFlags {
  pass?: string[];
  to?: string;
  outDir?: string;
  verify?: boolean;
  tolerance?: string;
  depfile?: string;
}

interface Converted {
  report: Report;
  lookups: Lookup[];
}

export const convertCommand: Command<ConvertFlags> = {
  name: "convert",
  description: 'Convert IN to OUT through passes, or several inputs into --out-dir. "-" is standard input or output.',
  args: [{ name: "files", many: true }],
  flags: [
    PASS_FLAG,
    PROFILE_FLAG,
    BUDGET_FLAG,
    TO_FLAG,
    {
      name: "out-dir",
      value: "folder",
      description: "Take every file as an input, and write here. Needs --to or --profile.",
    },
    { name: "verify", description: "Read the output back, and fail unless it draws like the input." },
    TOLERANCE_FLAG,
    { name: "depfile", value: "file", description: "List the files read, for Ninja or Make." },
    JSON_FLAG,
    ...INPUT_FLAGS,
  ],
  examples: [
    ["Convert a model", "convert hero.pod hero.glb"],
    ["Make it work in an engine", "convert hero.glb hero.m3d --profile raylib --budget triangles=20000 --verify"],
    ["Give the writer options", "convert hero.glb hero.awd --to awd:compression=lzma"],
    ["Convert several", "convert a.awd b.ogex --to glb --out-dir dist"],
  ],
  async run(files, flags): Promise<number> {
    demandSensibleCall(files, flags);
    const tolerance = numberFlag("tolerance", flags.tolerance);
    const options: ConvertOptions = {
      ...await readOptionsOf(flags),
      ...profileOptionsOf(flags),
      passes: flags.pass,
      to: flags.to,
      verify: flags.verify && { tolerance },
      fileSystem: uninterruptedDisk,
    };
    await hintAtIdlePasses(options, flags, flags.outDir === undefined ? files[1] : undefined);
    const converted = flags.outDir === undefined
      ? [await convertOne(files[0], files[1], options, flags)]
      : await convertMany(files, flags.outDir, options, flags);
    const reports = converted.map(({ report }) => report);
    if (flags.json) printJson(flags.outDir === undefined ? reports[0] : reports);
    if (reports.length < (flags.outDir === undefined ? 1 : files.length)) return 1;
    if (flags.depfile) await writeDepfile(flags.depfile, converted, flags);
    return 0;
  },
};

function demandSensibleCall(files: string[], flags: ConvertFlags): void {
  if (flags.tolerance !== undefined && !flags.verify) throw usageError("--tolerance goes with --verify");
  if (flags.outDir !== undefined) {
    if (!flags.to && !flags.profile) throw usageError("--out-dir needs --to, as in --to glb");
    if (files.includes("-")) {
      throw usageError("--out-dir names outputs after their inputs, so it cannot take standard input");
    }
  } else if (files.length !== 2) {
    throw usageError("convert takes IN and OUT, or several inputs with --out-dir and --to");
  } else if (files[1] === "-" && (flags.json || flags.depfile)) {
    throw usageError("--json and --depfile need an output file");
  }
}

async function convertOne(
  input: string,
  output: string,
  options: ConvertOptions,
  flags: ConvertFlags,
): Promise<Converted> {
  const destination = output === "-" ? Deno.stdout.writable : output;
  const progress = Deno.stderr.isTerminal() ? await import("../progress.ts") : undefined;
  const onWork = progress?.showsProgress(flags) ? progress.showWork : undefined;
  const { report, lookups } = await withDiagnostics(flags, async (onDiagnostic) => {
    const job = new Job(host, { ...options, onDiagnostic, onWork });
    const report = await runConversion(job, sourceOf(input), destination, options).finally(progress?.clearProgress);
    return { report, lookups: job.lookups };
  });
  if (output !== "-" && !flags.json && !flags.quiet) printOutputs(report.outputs);
  return { report, lookups };
}

/** One bad input fails alone. Returns the rest. */
async function convertMany(
  inputs: string[],
  folder: string,
  options: ConvertOptions,
  flags: ConvertFlags,
): Promise<Converted[]> {
  const { registry } = new Job(host, options);
  const { extension } = await chooseWriter(registry, undefined, options);
  await choosePasses(registry, options.passes ?? []);
  const outputs = inputs.map((input) =>
    joinPath(toPath(folder), `${withoutExtension(fileNameOf(toPath(input)))}.${extension}`)
  );
  const { outputClaims, writeOnce } = await import("../../core/io/clashes.ts");
  const claim = outputClaims();
  inputs.forEach((input, at) => claim(input, outputs[at]));
  const fileSystem = writeOnce(uninterruptedDisk, inputs.map(toPath));
  const converted: Converted[] = [];
  for (const [at, input] of inputs.entries()) {
    await convertOne(input, outputs[at], { ...options, fileSystem }, flags)
      .then((one) => converted.push(one), (error) => printError(error, flags.verbose));
  }
  return converted;
}

async function writeDepfile(path: string, converted: Converted[], flags: ConvertFlags): Promise<void> {
  const [{ depfileText, touch }, { foldersAwaiting }, { writeOnce }] = await Promise.all([
    import("../depfile.ts"),
    import("../../core/build/freshness.ts"),
    import("../../core/io/clashes.ts"),
  ]);
  const plugins = flags.plugin?.length
    ? await (await import("../../core/build/sources.ts")).localSourcesOf(flags.plugin)
    : [];
  const rules = await Promise.all(converted.map(async ({ report: { inputs, outputs }, lookups }) => {
    const folders = await foldersAwaiting(".", lookups);
    return { target: outputs[0].path, needs: [...inputs, ...plugins, ...folders], folders };
  }));
  try {
    await writeTextFile(
      toPath(path),
      depfileText(rules),
      writeOnce(uninterruptedDisk, rules.flatMap(({ needs }) => needs)),
    );
  } catch (error) {
    // Or the next run of Make would take them for up to date, knowing nothing of what they need.
    for (const { target } of rules) Deno.utimeSync(target, 1, 1);
    throw error;
  }
  for (const { target, folders } of rules) if (folders.length) touch(target);
}
