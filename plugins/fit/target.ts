import type { Holds } from "../../core/mod.ts";

/** What a scene is being fitted to. */
export interface Target {
  /** What messages call it. */
  readonly format: string;
  /** The format whose native data, texture slots and properties it keeps. Empty for none. */
  readonly own: string;
  readonly holds: Holds;
}
