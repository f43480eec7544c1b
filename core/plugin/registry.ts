import { MeshkilnError } from "../errors.ts";
import { didYouMean } from "../suggest.ts";
import type { Format } from "./format.ts";
import { CONTRACT_VERSION } from "./identity.ts";
import type { Pass } from "./pass.ts";

/** A pass with any options, or a format. */
export type Plugin = Pass<never> | Format;

/** A format that is known by name and extensions before its code is loaded. */
export interface FormatEntry {
  name: string;
  extensions: readonly string[];
  load(): Promise<Format>;
}

export interface PassEntry {
  name: string;
  load(): Promise<Pass<never>>;
}

/** Finds plugins by name, extension or content, and loads only those it needs. */
export class Registry {
  readonly formats: readonly FormatEntry[];
  readonly passes: readonly PassEntry[];

  constructor(formats: readonly FormatEntry[], passes: readonly PassEntry[]) {
    this.formats = formats;
    this.passes = passes;
  }

  /** A registry that also has `plugins`. Each takes the place of any other of its name. */
  with(plugins: readonly Plugin[]): Registry {
    let { formats, passes } = this;
    for (const plugin of plugins) {
      demandPlugin(plugin, "an entry of `plugins`");
      const { name } = plugin;
      const isOther = (entry: { name: string }): boolean => entry.name !== name;
      if (plugin.kind === "pass") passes = [...passes.filter(isOther), { name, load: () => Promise.resolve(plugin) }];
      else {formats = [{
          name,
          extensions: plugin.extensions,
          load: () => Promise.resolve(plugin),
        }, ...formats.filter(isOther)];}
    }
    return new Registry(formats, passes);
  }

  pass(name: string): Promise<Pass<never>> {
    const entry = this.passes.find((pass) => pass.name === name);
    if (entry) return entry.load();
    const hint = didYouMean(name, this.passes.map((pass) => pass.name));
    throw new MeshkilnError("unknown-pass", `there is no pass ${JSON.stringify(name)}${hint}`);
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

/** Throws unless `value` was made by `definePass` or `defineFormat` for a contract that this version knows. */
export function demandPlugin(value: unknown, origin: string): asserts value is Plugin {
  const { kind, contract, name } = (value ?? {}) as Partial<Plugin>;
  if ((kind !== "pass" && kind !== "format") || typeof contract !== "number") {
    throw new MeshkilnError("bad-plugin", `${origin} is not a plugin; make it with definePass or defineFormat`);
  }
  if (contract > CONTRACT_VERSION) throw new MeshkilnError("bad-plugin", `plugin "${name}" needs a newer meshkiln`);
}
