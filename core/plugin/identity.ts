import { MeshkilnError } from "../errors.ts";

/** Raised when a plugin made for this contract could no longer run on an older host. */
export const CONTRACT_VERSION = 1;

/** What passes, formats and profiles have in common. */
export interface PluginInfo {
  /** A kebab-case name. */
  readonly name: string;
  /** One line for help. */
  readonly description: string;
  /** The version of the plugin contract that it was made for. */
  readonly contract: number;
}

export function demandPluginName(name: unknown, kind: string): void {
  if (typeof name === "string" && /^[a-z][a-z0-9]*(-[a-z0-9]+)*$/.test(name)) return;
  throw new MeshkilnError("bad-plugin", `a ${kind} needs a kebab-case name, but got ${JSON.stringify(name)}`);
}
