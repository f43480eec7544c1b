import { MeshkilnError } from "../errors.ts";
import { didYouMean } from "../suggest.ts";
import type { Format } from "./format.ts";
import { CONTRACT_VERSION } from "./identity.ts";
import type { Pass } from "./pass.ts";
import type { Profile } from "./profile.ts";

/** A pass with any options, or a format. */
export type Plugin = Pass<never> | Format;

/** A format that is known by name and extensions before its code is loaded. */
export interface FormatEntry {
  name: string;
  extensions: readonly string[];
  load(): Promise<Format>;
}

/** A pass or profile that is known by name before its code is loaded. */
export interface Entry<Loaded> {
  name: string;
  load(): Promise<Loaded>;
}

/** Finds plugins by name, extension or content, and loads only those it needs. */
export class Registry {
  readonly formats: readonly FormatEntry[];
  readonly passes: readonly Entry<Pass<never>>[];
  readonly profiles: readonly Entry<Profile>[];

  constructor(formats: Registry["formats"], passes: Registry["passes"], profiles: Registry["profiles"] = []) {
    this.formats = formats;
    this.passes = passes;
    this.profiles = profiles;
  }

  /** A registry that also has `plugins`. Each takes the place of any other of its name. */
  with(plugins: readonly (Plugin | Profile)[]): Registry {
    let { formats, passes, profiles } = this;
    for (const plugin of plugins) {
      demandPlugin(plugin, "an entry of `plugins` or `profiles`");
      const { name } = plugin;
      const isOther = (entry: { name: string }): boolean => entry.name !== name;
      const entryOf = <Loaded>(loaded: Loaded): Entry<Loaded> => ({ name, load: () => Promise.resolve(loaded) });
      if (plugin.kind === "pass") passes = [...passes.filter(isOther), entryOf(plugin)];
      else if (plugin.kind === "profile") profiles = [...profiles.filter(isOther), entryOf(plugin)];
      else formats = [{ ...entryOf(plugin), extensions: plugin.extensions }, ...formats.filter(isOther)];
    }
    return new Registry(formats, passes, profiles);
  }

  pass(name: string): Promise<Pass<never>> {
    const entry = this.passes.find((pass) => pass.name === name);
    if (entry) return entry.load();
    const hint = didYouMean(name, this.passes.map((pass) => pass.name));
    throw new MeshkilnError("unknown-pass", `there is no pass ${JSON.stringify(name)}${hint}`);
  }

  profile(name: string): Promise<Profile> {
    const entry = this.profiles.find((profile) => profile.name === name);
    if (entry) return entry.load();
    const choices = this.profiles.map((profile) => profile.name).join(", ");
    throw new MeshkilnError("unknown-profile", `there is no profile ${JSON.stringify(name)}; choose from ${choices}`);
  }

  /** The format of this name or extension. */
  format(name: string): Promise<Format> {
    const wanted = name.toLowerCase();
    const entry = this.formats.find((format) => format.name === wanted) ?? this.#byExtension(wanted);
    if (entry) return entry.load();
    const known = new Set(this.formats.flatMap((format) => [format.name, ...format.extensions]));
    throw new MeshkilnError(
      "unknown-format",
      `there is no format ${JSON.stringify(name)}${didYouMean(name, [...known])}`,
    );
  }

  /** The format that recognises `head`; failing that, the extension's own, whose reader can say what is wrong. */
  async recognize(head: Uint8Array, extension: string): Promise<Format | undefined> {
    const likely = this.#byExtension(extension);
    for (const entry of new Set([likely, ...this.formats])) {
      const format = await entry?.load();
      if (format?.read && format.recognize?.(head)) return format;
    }
    return likely?.load();
  }

  #byExtension(extension: string): FormatEntry | undefined {
    return this.formats.find((format) => format.extensions.includes(extension));
  }
}

/** Throws unless `value` was made by one of the `define` functions, for a contract that this version knows. */
export function demandPlugin(value: unknown, origin: string): asserts value is Plugin | Profile {
  const { kind, contract, name } = (value ?? {}) as Partial<Plugin | Profile>;
  if ((kind !== "pass" && kind !== "format" && kind !== "profile") || typeof contract !== "number") {
    throw new MeshkilnError(
      "bad-plugin",
      `${origin} is not a plugin; make it with definePass, defineFormat or defineProfile`,
    );
  }
  if (contract > CONTRACT_VERSION) throw new MeshkilnError("bad-plugin", `plugin "${name}" needs a newer meshkiln`);
}
