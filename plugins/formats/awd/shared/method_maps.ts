// The methods and blend modes that the scene has terms for.
import type { Blending } from "../../../../core/mod.ts";
import { BLEND_MODES } from "../file/blocks/enums.ts";
import type { AwdMethod } from "../native.ts";

/** In the order in which their methods must run. */
export const MAP_SLOTS = ["height", "reflection", "occlusion", "emissive", "opacity"] as const;
export type MapSlot = typeof MAP_SLOTS[number];

/** The texture slot that says what a method does, if there is one. */
export function slotOf({ type, properties }: AwdMethod): MapSlot | undefined {
  const adds = properties.blendMode === BLEND_MODES.add;
  switch (type) {
    case "alphaMask":
      return "opacity";
    case "lightMap":
      return adds ? "emissive" : "occlusion";
    case "lightMapDiffuse":
      return adds ? undefined : "occlusion";
    case "heightMapNormal":
      return "height";
    case "envMap":
      return "reflection";
  }
}

export function numberIn({ properties }: AwdMethod, name: string, usual: number): number {
  const value = properties[name];
  return typeof value === "number" ? value : usual;
}

/** Screening is nearest to adding. */
export function blendingOf(mode?: number): Blending | undefined {
  if (mode === BLEND_MODES.add || mode === BLEND_MODES.screen) return "add";
  return mode === BLEND_MODES.multiply ? "multiply" : undefined;
}
