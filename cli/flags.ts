// Flags that several commands share, and how they become the library's options.
import { MeshkilnError } from "../core/errors.ts";
import type { Diagnostic, Plugin, Profile, ReadOptions, Source, WriteOptions } from "../mod.ts";
import type { Flag } from "./command.ts";
import { printDiagnostics } from "./terminal.ts";

export interface ReportFlags {
  json?: boolean;
  quiet?: boolean;
  verbose?: boolean;
}

export interface InputFlags extends ReportFlags {
  plugin?: string[];
  from?: string;
  limit?: string[];
  allowOutside?: boolean;
  texturePath?: string[];
  strict?: boolean;
}

export interface ProfileFlags {
  profile?: string;
  budget?: string[];
}

export const JSON_FLAG: Flag = { name: "json", description: "Print the result as JSON." };
export const STRICT_FLAG: Flag = { name: "strict", description: "Fail on any warning." };

export const PLUGIN_FLAG: Flag = {
  name: "plugin",
  value: "specifier",
  repeats: true,
  description: "Load passes, formats and profiles from a path, URL, npm: or jsr: module.",
};

export const PASS_FLAG: Flag = {
  name: "pass",
  short: "p",
  value: "pass",
  repeats: true,
  description: "Run a pass, as NAME[:key=value,...]. Passes run in the order given.",
};

export const TO_FLAG: Flag = {
  name: "to",
  value: "format",
  description: "Write as FORMAT[:key=value,...], whatever the extension says.",
};

export const PROFILE_FLAG: Flag = {
  name: "profile",
  value: "profile",
  description: "Make it work in an engine, as NAME[:key=value,...]. This comes after the passes.",
};

export const BUDGET_FLAG: Flag = {
  name: "budget",
  value: "cap",
  repeats: true,
  description: "Fail above NAME=NUMBER of triangles, drawCalls, joints, textureSize, textureMemory or fileSize.",
};

export const TOLERANCE_FLAG: Flag = {
  name: "tolerance",
  value: "share",
  description: "The deviation allowed, as a share of the model's diagonal. 0.001 by default.",
};

export const VOLUME_FLAGS: Flag[] = [
  { name: "quiet", short: "q", description: "Leave out notes and summaries." },
  { name: "verbose", description: "List every diagnostic, and show stack traces." },
];

export const INPUT_FLAGS: Flag[] = [
  { name: "from", value: "format", description: "Read as FORMAT[:key=value,...], whatever the content says." },
  PLUGIN_FLAG,
  { name: "limit", value: "setting", repeats: true, description: "Change a safety limit, as NAME=NUMBER." },
  { name: "allow-outside", description: "Let a model read buffers from outside its own folder." },
  {
    name: "texture-path",
    value: "folder",
    repeats: true,
    description: "Search a folder, and all below it, for textures.",
  },
  STRICT_FLAG,
  ...VOLUME_FLAGS,
];

export function usageError(message: string): MeshkilnError {
  return new MeshkilnError("usage", message);
}

/** A flag's value as a number of 0 or more. */
export function numberFlag(name: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (text.trim() !== "" && Number(text) >= 0) return Number(text);
  throw usageError(`--${name} takes a number of 0 or more, but got "${text}"`);
}

export function sourceOf(word: string): Source {
  return word === "-" ? Deno.stdin.readable : word;
}

export async function pluginsOf({ plugin }: InputFlags): Promise<(Plugin | Profile)[]> {
  return plugin?.length ? (await import("../core/plugin/load.ts")).loadPlugins(plugin) : [];
}

/** The values of a flag that takes NAME=NUMBER. */
function namedNumbers(flag: string, settings: readonly string[]): Record<string, number | undefined> {
  return Object.fromEntries(
    settings.flatMap((list) => list.split(/,(?=[a-z])/i)).map((setting) => {
      const [name, value = ""] = setting.split("=");
      return [name, numberFlag(`${flag} ${name}`, value)];
    }),
  );
}

export function profileOptionsOf({ profile, budget }: ProfileFlags): Pick<WriteOptions, "profile" | "budget"> {
  return { profile, budget: budget && namedNumbers("budget", budget) };
}

export async function readOptionsOf(flags: InputFlags): Promise<ReadOptions> {
  const { from, allowOutside, strict, texturePath: texturePaths } = flags;
  const loaded = await pluginsOf(flags);
  return {
    from,
    allowOutside,
    texturePaths,
    strict,
    limits: namedNumbers("limit", flags.limit ?? []),
    plugins: loaded.filter((plugin) => plugin.kind !== "profile"),
    profiles: loaded.filter((plugin) => plugin.kind === "profile"),
  };
}

/** Runs `job` with a listener, and prints what that heard once the job has ended, well or not. */
export async function withDiagnostics<Result>(
  flags: ReportFlags,
  job: (onDiagnostic: (diagnostic: Diagnostic) => void, heard: Diagnostic[]) => Promise<Result>,
): Promise<Result> {
  const heard: Diagnostic[] = [];
  try {
    return await job((diagnostic) => void heard.push(diagnostic), heard);
  } finally {
    printDiagnostics(heard, flags);
  }
}
