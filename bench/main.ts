// deno task bench [SUITE...] [--runs=5] [--folder=PATH] [--models=FOLDER] [--readers=FOLDER]
// It prints Markdown tables. With --folder, the inputs are kept there and used again.
import { cpus } from "node:os";
import { type Bench, isInstalled } from "./measure.ts";
import { build } from "./suites/build.ts";
import { fbx } from "./suites/fbx.ts";
import { formats } from "./suites/formats.ts";
import { lzma } from "./suites/lzma.ts";
import { passes } from "./suites/passes.ts";
import { peers } from "./suites/peers.ts";
import { scaling } from "./suites/scaling.ts";
import { sizes } from "./suites/sizes.ts";
import { start } from "./suites/start.ts";
import { textures } from "./suites/textures.ts";
import { validate } from "./suites/validate.ts";
import { verify } from "./suites/verify.ts";

const SUITES: Record<string, (bench: Bench) => Promise<void>> = {
  peers,
  validate,
  fbx,
  formats,
  passes,
  start,
  build,
  lzma,
  scaling,
  sizes,
  textures,
  verify,
};

const option = (name: string): string | undefined =>
  Deno.args.find((arg) => arg.startsWith(`--${name}=`))?.slice(name.length + 3);
const named = Deno.args.filter((arg) => !arg.startsWith("--"));
if (named.some((name) => !Object.hasOwn(SUITES, name)) || !isInstalled("/usr/bin/time")) {
  console.error(`The suites are ${Object.keys(SUITES).join(", ")}. They need GNU time.`);
  Deno.exit(2);
}

const bench = {
  folder: option("folder") ?? Deno.makeTempDirSync({ prefix: "meshkiln-bench-" }),
  models: option("models")?.replace(/\/$/, ""),
  readers: option("readers"),
  runs: Number(option("runs") ?? 5),
};
Deno.mkdirSync(bench.folder, { recursive: true });
console.log(
  `Deno ${Deno.version.deno}, ${navigator.hardwareConcurrency} cores of ${cpus()[0].model}, median of ${bench.runs}\n`,
);
try {
  for (const name of named.length ? named : Object.keys(SUITES)) await SUITES[name](bench);
} finally {
  if (!option("folder")) Deno.removeSync(bench.folder, { recursive: true });
}
