import { MeshkilnError } from "../errors.ts";
import { didYouMean } from "../suggest.ts";
import type { Config, Target, TargetOutput } from "./config.ts";

/** What a field may be, by `typeof` or "list". A trailing `?` lets it be absent. */
type Shape<Fields> = Record<keyof Fields, string>;

const CONFIG: Shape<Config> = {
  targets: "list",
  plugins: "list?",
  profiles: "list?",
  manifest: "string?",
  limits: "object?",
  strict: "boolean?",
  allowOutside: "boolean?",
  texturePaths: "list?",
  timeout: "number?",
};

const OUTPUT: Shape<TargetOutput> = {
  format: "string or object",
  writeOptions: "object?",
  passes: "list?",
  profile: "string or object?",
  budget: "object?",
  suffix: "string?",
  outDir: "string?",
};

const TARGET: Shape<Target> = {
  name: "string?",
  input: "string or list",
  outDir: "string",
  format: "string or object?",
  writeOptions: "object?",
  outputs: "list?",
  passes: "list?",
  profile: "string or object?",
  budget: "object?",
  from: "string or object?",
  readOptions: "object?",
  verify: "boolean or object?",
  texturePaths: "list?",
  timeout: "number?",
};

function refuse(message: string): never {
  throw new MeshkilnError("bad-config", message);
}

/** Throws unless `config` is a Config. `deno run` checks no types, so a misspelt field would pass in silence. */
export function checkConfig(config: unknown): asserts config is Config {
  checkShape(config, CONFIG, "the config");
  checkSettings(config as Config, "the config's ");
  const names = new Set<string | undefined>();
  (config as Config).targets.forEach((target, at) => {
    const where = `targets[${at}]`;
    checkShape(target, TARGET, where);
    checkSettings(target, `${where}.`);
    if (![target.input].flat().every((glob) => typeof glob === "string" && glob)) {
      refuse(`${where}.input must hold globs`);
    }
    if (target.outputs ? target.format : !target.format && !target.profile) {
      refuse(`${where} needs either a format or a list of outputs`);
    }
    if (target.outputs && target.writeOptions) refuse(`${where}.writeOptions belongs in each of its outputs`);
    target.outputs?.forEach((output, number) => checkShape(output, OUTPUT, `${where}.outputs[${number}]`));
    if (target.name !== undefined && names.has(target.name)) refuse(`two targets are named "${target.name}"`);
    names.add(target.name);
  });
}

function checkSettings({ timeout = 0, texturePaths = [] }: Config | Target, where: string): void {
  if (!(timeout >= 0)) refuse(`${where}timeout must be 0 or more seconds, but is ${timeout}`);
  if (!texturePaths.every((path) => typeof path === "string" && path)) refuse(`${where}texturePaths must hold folders`);
}

function checkShape(value: unknown, shape: Record<string, string>, where: string): void {
  const kindOf = (item: unknown): string => Array.isArray(item) ? "list" : item === null ? "null" : typeof item;
  if (kindOf(value) !== "object") refuse(`${where} must be an object, but is ${kindOf(value)}`);
  const fields = value as Record<string, unknown>;
  const stray = Object.keys(fields).find((key) => !Object.hasOwn(shape, key));
  if (stray !== undefined) refuse(`${where} has no field "${stray}"${didYouMean(stray, Object.keys(shape))}`);
  for (const [key, rule] of Object.entries(shape)) {
    const kinds = rule.replace("?", "");
    if ((fields[key] === undefined && rule.endsWith("?")) || kinds.split(" or ").includes(kindOf(fields[key]))) {
      continue;
    }
    refuse(`${where} needs ${kinds} for "${key}", but has ${kindOf(fields[key])}`);
  }
}
