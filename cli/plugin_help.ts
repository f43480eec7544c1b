import { describeOptions, type OptionInfo } from "../core/plugin/describe_options.ts";
import type { OptionsSchema } from "../core/plugin/schema.ts";
import { table } from "./terminal.ts";

export type OptionHelp = Omit<OptionInfo, "isText">;

export function optionHelp(schema: OptionsSchema | undefined): OptionHelp[] {
  return (describeOptions(schema) ?? []).map(({ isText: _, ...help }) => help);
}

export function optionLines(options: readonly OptionHelp[], indent: string): string[] {
  const withDefault = ({ description, default: fallback }: OptionHelp): string =>
    fallback === undefined ? description : `${description} Default: ${JSON.stringify(fallback)}.`;
  return table(
    options.map((option) => [`${option.name}=<${option.type.replaceAll(" ", "")}>`, withDefault(option)]),
    indent,
  );
}
