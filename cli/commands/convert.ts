import { fileNameOf, joinPath, toPath, withoutExtension } from "../../core/io/paths.ts";
import { choosePasses, chooseWriter } from "../../core/pipeline/choose.ts";
import { convert, type ConvertOptions, type Report } from "../../mod.ts";
import { host } from "../../plugins/host.ts";
import type { Command } from "../command.ts";
import { uninterruptedDisk } from "../files.ts";
import {
  INPUT_FLAGS,
  type InputFlags,
  JSON_FLAG,
  numberFlag,
  PASS_FLAG,
  readOptionsOf,
  sourceOf,
  TOLERANCE_FLAG,
  usageError,
  withDiagnostics,
} from "../flags.ts";
import { formatSize, print, printError, printJson } from "../terminal.ts";

interface ConvertFlags extends InputFlags {
  pass?: string[];
  to?: string;
  outDir?: string;
  verify?: boolean;
  tolerance?: string;
  depfile?: string;
}

export const convertCommand: Command<ConvertFlags> = {
  name: "convert",
  description: 'Convert IN to OUT through passes, or several inputs into --out-dir. "-" is standard input or output.',
  args: [{ name: "files", many: true }],
  flags: [
    PASS_FLAG,
    { name: "to", value: "format", description: "Write as FORMAT[:key=value,...], whatever the extension says." },
    { name: "out-dir", value: "folder", description: "Take every file as an input, and write here. Needs --to." },
    { name: "verify", description: "Read the output back, and fail unless it draws like the input." },
    TOLERANCE_FLAG,
    { name: "depfile", value: "file", description: "List the files read, for Ninja or Make." },
    JSON_FLAG,
    ...INPUT_FLAGS,
  ],
  examples: [
    ["Convert a model", "convert hero.pod hero.glb"],
    ["Fit an engine's limits", "convert hero.glb hero.m3d --pass normalize-weights:maxInfluences=4 --verify"],
    ["Give the writer options", "convert hero.glb hero.awd --to awd:compression=lzma"],
    ["Convert several", "convert a.awd b.ogex --to glb --out-dir dist"],
  ],
  async run(files, flags): Promise<number> {
    demandSensibleCall(files, flags);
    const tolerance = numberFlag("tolerance", flags.tolerance);
    const options: ConvertOptions = {
      ...await readOptionsOf(flags),
      passes: flags.pass,
      to: flags.to,
      verify: flags.verify && { tolerance },
      fileSystem: uninterruptedDisk,
    };
    const reports = flags.outDir === undefined
      ? [await convertOne(files[0], files[1], options, flags)]
      : await convertMany(files, flags.outDir, options, flags);
    if (flags.json) printJson(flags.outDir === undefined ? reports[0] : reports);
    if (reports.length < (flags.outDir === undefined ? 1 : files.length)) return 1;
    if (flags.depfile) await writeDepfile(flags.depfile, reports, flags);
    return 0;
  },
};

function demandSensibleCall(files: string[], flags: ConvertFlags): void {
  if (flags.tolerance !== undefined && !flags.verify) throw usageError("--tolerance goes with --verify");
  if (flags.outDir !== undefined) {
    if (!flags.to) throw usageError("--out-dir needs --to, as in --to glb");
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
): Promise<Report> {
  const destination = output === "-" ? Deno.stdout.writable : output;
  const report = await withDiagnostics(
    flags,
    (onDiagnostic) => convert(sourceOf(input), destination, { ...options, onDiagnostic }),
  );
  if (output !== "-" && !flags.json && !flags.quiet) {
    print(report.outputs.map(({ path, size }) => `wrote ${path} (${formatSize(size)})`));
  }
  return report;
}

/** One bad input fails alone. Returns the reports of the rest. */
async function convertMany(
  inputs: string[],
  folder: string,
  options: ConvertOptions,
  flags: ConvertFlags,
): Promise<Report[]> {
  const registry = host.registry.with(options.plugins ?? []);
  const { extension } = await chooseWriter(registry, undefined, options);
  await choosePasses(registry, options.passes ?? []);
  const outputs = inputs.map((input) =>
    joinPath(toPath(folder), `${withoutExtension(fileNameOf(toPath(input)))}.${extension}`)
  );
  const { outputClaims, writeOnce } = await import("../../core/io/clashes.ts");
  const claim = outputClaims();
  inputs.forEach((input, at) => claim(input, outputs[at]));
  const fileSystem = writeOnce(uninterruptedDisk);
  const reports: Report[] = [];
  for (const [at, input] of inputs.entries()) {
    await convertOne(input, outputs[at], { ...options, fileSystem }, flags)
      .then((report) => reports.push(report), (error) => printError(error, flags.verbose));
  }
  return reports;
}

async function writeDepfile(path: string, reports: Report[], flags: ConvertFlags): Promise<void> {
  const { depfileText } = await import("../depfile.ts");
  const plugins = flags.plugin?.length
    ? await (await import("../../core/build/sources.ts")).localSourcesOf(flags.plugin)
    : [];
  await uninterruptedDisk.writeFiles([{
    path: toPath(path),
    chunks: [new TextEncoder().encode(depfileText(reports, plugins))],
  }]);
}
