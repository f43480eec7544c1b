import { countedNames } from "../../../core/internal.ts";
import { counted, type Material, type Primitive, type Texture, texturesOf, valuesOf } from "../../../core/mod.ts";
import { transformUvs } from "../../edits/texture_uses.ts";
import type { Fitting } from "./fitting.ts";
import type { Wearers } from "./uv_sets.ts";

/** Exporters overshoot the edge of an atlas by about this much. */
const SLACK = 1 / 256;

/** Replaces the wrap modes that the target lacks. That is a loss only where UVs leave the picture. */
export function fitWraps(materials: readonly Material[], wearers: Wearers, { format, held, report }: Fitting): void {
  const wraps = held.wraps?.length ? held.wraps : ["repeat" as const];
  const standIn = wraps.includes("repeat") ? "repeat" : wraps[0];
  const [lostModes, changed, changedIn] = [new Set<string>(), new Set<Texture>(), new Set<Material>()];
  for (const material of materials) {
    for (const [, texture] of texturesOf(material)) {
      (["wrapU", "wrapV"] as const).forEach((side, axis) => {
        const wrap = texture.sampler[side];
        if (wraps.includes(wrap)) return;
        texture.sampler = { ...texture.sampler, [side]: standIn };
        if (!wearers.get(material)?.some(({ primitive }) => leavesPicture(primitive, texture, axis))) return;
        lostModes.add(wrap);
        changed.add(texture);
        changedIn.add(material);
      });
    }
  }
  if (changed.size === 0) return;
  const textures = `${counted(changed.size, "texture")} of ${countedNames(changedIn, "material")}`;
  report.warn(
    "lost-texture",
    `${format} cannot ${
      [...lostModes].join(" or ")
    } textures; made ${textures} ${standIn}, which shows where UVs leave the picture`,
  );
}

/** The UVs at which a primitive samples a texture, if it has them. */
export function uvsOf({ attributes }: Primitive, { uvSet, transform }: Texture): ArrayLike<number> | undefined {
  const uvs = attributes[`uv${uvSet}`];
  return uvs && valuesOf(transform ? transformUvs(uvs, transform) : uvs);
}

export function leavesPicture(primitive: Primitive, texture: Texture, axis: number, slack: number = SLACK): boolean {
  const { indices } = primitive;
  const values = uvsOf(primitive, texture);
  if (!values) return false;
  for (let at = 0; at < indices.length; at++) {
    if (Math.abs(values[indices[at] * 2 + axis] - 0.5) > 0.5 + slack) return true;
  }
  return false;
}
