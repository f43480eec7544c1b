// Turns what a caller named into plugins with checked options, so that a wrong call fails before any work is done.
import { MeshkilnError } from "../errors.ts";
import { extensionOf } from "../io/paths.ts";
import type { Format } from "../plugin/format.ts";
import { parseOptions } from "../plugin/options.ts";
import type { PassStep } from "../plugin/pass.ts";
import { demandPlugin, type Registry } from "../plugin/registry.ts";
import { parseOptionText, splitSpec } from "../plugin/spec.ts";
import type { PassChoice, ReadOptions, WriteOptions } from "./types.ts";

export interface ChosenFormat {
  format: Format;
  options: unknown;
}

export interface ChosenWriter extends ChosenFormat {
  extension: string;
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
        throw new MeshkilnError("bad-plugin", "a format cannot be an entry of `passes`");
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
  const to = given.to ?? pathExtension;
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
  return { format, extension, options: parseOptions(format.writeOptions, input, `the ${format.name} writer`) };
}

async function resolveFormat(
  registry: Registry,
  choice: string | Format,
): Promise<[Format, name: string, options: string]> {
  if (typeof choice !== "string") return [choice, choice.name, ""];
  const [name, text] = splitSpec(choice);
  return [await registry.format(name), name.toLowerCase(), text];
}
