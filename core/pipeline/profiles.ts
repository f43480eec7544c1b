// Turns the profile that a caller named, and those that it extends, into settings for one output.
import { MeshkilnError } from "../errors.ts";
import type { Format } from "../plugin/format.ts";
import type { Holds } from "../plugin/holds.ts";
import { narrowHolds } from "../plugin/narrow.ts";
import { parseOptions } from "../plugin/options.ts";
import type { Profile, ProfileSettings } from "../plugin/profile.ts";
import { demandPlugin, type Registry } from "../plugin/registry.ts";
import { parseOptionText, splitSpec } from "../plugin/spec.ts";
import { attributed } from "./job.ts";

/** A profile with its options checked, and those that it extends. */
export class ChosenProfile {
  readonly name: string;
  readonly formats: readonly string[];
  /** The one that extends no other comes first. */
  readonly #chain: readonly { profile: Profile; options: unknown }[];

  private constructor(chain: { profile: Profile; options: unknown }[]) {
    this.#chain = chain;
    this.name = chain.at(-1)!.profile.name;
    this.formats = chain.findLast(({ profile }) => profile.formats)!.profile.formats!;
  }

  static async of(registry: Registry, choice: string | Profile): Promise<ChosenProfile> {
    const chain: { profile: Profile; options: unknown }[] = [];
    for (let next: Profile["extends"] = choice; next !== undefined; next = chain[0].profile.extends) {
      const [name, text] = typeof next === "string" ? splitSpec(next) : [];
      const profile: unknown = name === undefined ? next : await registry.profile(name);
      demandPlugin(profile, "`profile`");
      if (profile.kind !== "profile") {
        throw new MeshkilnError("bad-plugin", `"${profile.name}" is a ${profile.kind}, not a profile`);
      }
      const owner = `profile "${profile.name}"`;
      if (chain.some((link) => link.profile === profile)) {
        throw new MeshkilnError("bad-plugin", `${owner} extends itself; give it a name of its own`);
      }
      const options = parseOptions(profile.options, parseOptionText(text ?? "", profile.options), owner);
      chain.unshift({ profile, options });
    }
    return new ChosenProfile(chain);
  }

  /** Every layer of settings, in the order in which they apply. Throws when the profile does not take the format. */
  async layersFor(format: Format, extension: string): Promise<ProfileSettings[]> {
    // "m3d" is an extension first, so it does not take in .a3d.
    const takes = (entry: string): boolean => entry === (format.extensions.includes(entry) ? extension : format.name);
    const layers: ProfileSettings[] = [];
    for (const { profile, options } of this.#chain.toReversed()) {
      const { name, formats, holds, writeOptions, passes, budget } = profile;
      if (formats && !formats.some(takes)) {
        const message = `profile "${name}" does not take ${extension}; choose from ${formats.join(", ")}`;
        throw new MeshkilnError("usage", message);
      }
      const configured = await attributed({ plugin: name }, () => profile.configure?.(options, extension));
      layers.unshift({ holds, writeOptions, passes, budget }, configured ?? {});
    }
    return layers;
  }

  narrow(holds: Holds, layers: readonly ProfileSettings[]): Holds {
    const owner = `profile "${this.name}"`;
    return layers.reduce((left, layer) => layer.holds ? narrowHolds(left, layer.holds, owner) : left, holds);
  }
}

/** The formats that a profile takes, even one that has no default for some option. */
export async function formatsOf(registry: Registry, profile: Profile): Promise<readonly string[]> {
  return profile.formats ?? (await ChosenProfile.of(registry, profile.extends!)).formats;
}
