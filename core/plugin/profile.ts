import { MeshkilnError } from "../errors.ts";
import type { Holds } from "./holds.ts";
import { CONTRACT_VERSION, demandPluginName, type PluginInfo } from "./identity.ts";
import type { Pass, PassStep } from "./pass.ts";
import type { NoOptions, OptionsSchema } from "./schema.ts";

/** What an asset costs an engine. */
export interface Figures {
  /** Triangles, each time that they are drawn. */
  triangles: number;
  /** Primitives, each time that they are drawn. */
  drawCalls: number;
  /** Nodes that some skin uses. */
  joints: number;
  /** The longest side of any texture, in pixels. */
  textureSize: number;
  /** The bytes that the textures take on a GPU, with mipmaps. */
  textureMemory: number;
  /** The bytes of the model and the files that it refers to. */
  fileSize: number;
}

/** The most that an output may cost. Going over fails with `over-budget`. */
export type Budget = Partial<Figures>;

/**
 * What an engine lacks of what a format holds. Numbers can only fall, lists only shrink and demands only grow, so a
 * writer never gets more than it stores. `false` takes a whole field away, as in `{ morphs: false }`.
 */
export type Narrowing = {
  [Field in keyof Holds]?:
    | (Field extends "nodes" | "skins" | "animation" | "materials" | "images" ? Partial<Holds[Field]> : Holds[Field])
    | false;
};

/** What a profile asks of an output. */
export interface ProfileSettings {
  /** Fit lowers the scene to what is left, and names each loss. */
  holds?: Narrowing;
  /** Options for the format's writer. */
  writeOptions?: Record<string, unknown>;
  /** Passes to run after the caller's own. */
  passes?: readonly (PassStep | Pass<never> | string)[];
  /** The caller's own budget replaces it, figure by figure. */
  budget?: Budget;
}

/** What the author of a profile writes. */
export interface ProfileDefinition<Options = NoOptions> extends ProfileSettings {
  /** A kebab-case name. */
  name: string;
  /** One line for help. */
  description?: string;
  /** A profile whose settings come first, or its name with any options, as in `"raylib:maxJoints=64"`. */
  extends?: string | Profile;
  /** The file extensions that it takes, of which the first is the default. Those of `extends` when absent. */
  formats?: readonly string[];
  /** A Standard Schema of an object. Types, defaults, checks and help all come from it. */
  options?: OptionsSchema<unknown, Options>;
  /** Further settings, which depend on its options or on the extension being written. */
  configure?(options: Options, extension: string): ProfileSettings;
}

/** A profile plugin: what one engine needs of its assets. */
export interface Profile extends Omit<ProfileDefinition<unknown>, "name" | "description">, PluginInfo {
  /** Tells it from a pass and a format. */
  readonly kind: "profile";
}

/**
 * Makes a profile plugin.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineProfile } from "@meshkiln/meshkiln";
 *
 * const handheld = defineProfile({
 *   name: "handheld",
 *   extends: "raylib:maxJoints=64",
 *   holds: { images: { maxSize: 512 } },
 *   budget: { triangles: 5000 },
 * });
 * assert.equal(handheld.kind, "profile");
 * ```
 */
export function defineProfile<Options = NoOptions>(definition: ProfileDefinition<Options>): Profile {
  const { name, description = "", formats } = definition;
  demandPluginName(name, "profile");
  if (formats ? !Array.isArray(formats) || formats.length === 0 : !definition.extends) {
    throw new MeshkilnError("bad-plugin", `profile "${name}" needs a list of formats, or a profile that it extends`);
  }
  return { ...definition, description, kind: "profile", contract: CONTRACT_VERSION };
}
