// Turns what a caller named into plugins with checked options, so that a wrong call fails before any work is done.
import { MeshkilnError } from "../errors.ts";
import { extensionOf } from "../io/paths.ts";
import type { Format } from "../plugin/format.ts";
import type { Holds } from "../plugin/holds.ts";
import { parseOptions } from "../plugin/options.ts";
import type { PassStep } from "../plugin/pass.ts";
import type { Budget } from "../plugin/profile.ts";
import { demandPlugin, type Registry } from "../plugin/registry.ts";
import { parseOptionText, splitSpec } from "../plugin/spec.ts";
import type { PassChoice, ReadOptions, WriteOptions } from "./types.ts";

export interface ChosenFormat {
  format: Format;
  options: unknown;
}

export interface ChosenWriter extends ChosenFormat {
  extension: string;
  profile?: AppliedProfile;
  budget?: Budget;
}

/** What a profile comes to for one writer. It is all data, so that a build can key its cache on it. */
export interface AppliedProfile {
  name: string;
  /** Absent when it narrows nothing. */
  holds?: Holds;
  passes: PassStep[];
  /** Its write options that the caller has set otherwise, as `key=value`. */
  overridden: string[];
}

export async function choosePasses(registry: Registry, choices: readonly PassChoice[]): Promise<PassStep[]> {
  const steps: PassStep[] = [];
  for (const choice of choices) {
    if (typeof choice === "string") {
      const [name, text] = splitSpec(choice);
      const pass = await registry.pass(name);
      steps.push(pass(parseOptionText(text, pass.options) as never));
    } else if (typeof choice === "object" && typeof choice?.run === "function") steps.push(choice);
    else {
      demandPlugin(choice, "an entry of `passes`");
      if (typeof choice !== "function") {
        throw new MeshkilnError("bad-plugin", "a format or profile cannot be an entry of `passes`");
      }
      steps.push(choice());
    }
  }
  return steps;
}

export async function chooseReader(
  registry: Registry,
  from: string | Format,
  given: ReadOptions,
): Promise<ChosenFormat> {
  const [format, , text] = await resolveFormat(registry, from);
  if (!format.read) throw new MeshkilnError("unsupported", `format "${format.name}" can be written but not read`);
  const input = { ...parseOptionText(text, format.readOptions), ...given.readOptions };
  return { format, options: parseOptions(format.readOptions, input, `the ${format.name} reader`) };
}

export async function chooseWriter(
  registry: Registry,
  path: string | undefined,
  given: WriteOptions,
): Promise<ChosenWriter> {
  const pathExtension = extensionOf(path ?? "");
  const chosen = given.profile === undefined
    ? undefined
    : await (await import("./profiles.ts")).ChosenProfile.of(registry, given.profile);
  const to = given.to ?? (pathExtension || chosen?.formats[0]);
  if (!to) {
    const message = "the output has no extension to tell its format by; name one, as in --to glb";
    throw new MeshkilnError("unknown-format", message, { file: path });
  }
  const [format, named, text] = await resolveFormat(registry, to);
  if (!format.write) throw new MeshkilnError("unknown-format", `format "${format.name}" can be read but not written`);
  // "gltf" and "m3d" name whole formats too, so with them the output's own extension picks the variant.
  const preferred = named === format.name ? [pathExtension, named] : [named];
  const extension = preferred.find((candidate) => format.extensions.includes(candidate)) ?? format.extensions[0];
  const input = { ...parseOptionText(text, format.writeOptions), ...given.writeOptions };
  const layers = await chosen?.layersFor(format, extension) ?? [];
  const wanted: Record<string, unknown> = Object.assign({}, ...layers.map(({ writeOptions }) => writeOptions));
  for (const [key, value] of Object.entries(wanted)) input[key] ??= value;
  const options = parseOptions(format.writeOptions, input, `the ${format.name} writer`);
  const profile = chosen && {
    name: chosen.name,
    holds: layers.some(({ holds }) => holds)
      ? chosen.narrow(format.holds?.(options, extension) ?? {}, layers)
      : undefined,
    passes: await choosePasses(registry, layers.flatMap(({ passes = [] }) => passes)),
    overridden: Object.entries(wanted).filter(([key, value]) => value !== undefined && `${input[key]}` !== `${value}`)
      .map(([key, value]) => `${key}=${value}`),
  };
  const budgets = [...layers, given].map(({ budget }) => budget);
  const budget = budgets.some(Boolean) ? (await import("./budget.ts")).combineBudgets(budgets) : undefined;
  return { format, extension, options, profile, budget };
}

async function resolveFormat(
  registry: Registry,
  choice: string | Format,
): Promise<[Format, name: string, options: string]> {
  if (typeof choice !== "string") return [choice, choice.name, ""];
  const [name, text] = splitSpec(choice);
  return [await registry.format(name), name.toLowerCase(), text];
}
