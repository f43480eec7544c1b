// What can be known of a material's maps only by looking at them.
import { countedNames } from "../../../../core/internal.ts";
import { type Image, type Material, remembered, texturesOf } from "../../../../core/mod.ts";
import { pixelsOrCause } from "../../../edits/images.ts";
import { takeExtra } from "../../_shared/extras.ts";
import { storedNormals } from "../shared/bookkeeping.ts";
import { type Green, GREEN_ATTRIBUTE, greenOf, hasDirection, turnGreen } from "../shared/green.ts";
import type { Library } from "./library.ts";
import { nameLoss } from "./losses.ts";

const usersOf = (materials: Material[], slot: "normal" | "occlusion"): Map<Image, Material[]> =>
  Map.groupBy(materials.filter(({ textures }) => textures[slot]), ({ textures }) => textures[slot]!.image);

export async function nameLightMapColors({ scene, context }: Library): Promise<void> {
  for (const [image, materials] of usersOf(scene.materials, "occlusion")) {
    const pixels = await pixelsOrCause(image, context.limits);
    if (typeof pixels === "string") continue;
    // An occlusion map is its red channel.
    if (pixels.data.every((byte, at, data) => at % 4 === 3 || Math.abs(byte - data[at - at % 4]) < 8)) continue;
    for (const material of materials) nameLoss(material, "colours of a light map", "it shades in grey");
  }
}

/** Makes every normal map point green up, and keeps what the file had for the writer. */
export async function turnNormalMaps({ scene, context }: Library): Promise<void> {
  const { normalGreen } = context.options;
  const otherwiseUsed = new Set(
    scene.materials.flatMap(texturesOf).filter(([slot]) => slot !== "normal").map(([, { image }]) => image),
  );
  const findings = new Map<string, Image[]>();
  for (const [source, materials] of usersOf(scene.materials, "normal")) {
    const { bytes, path } = source;
    const marked = takeExtra(source, GREEN_ATTRIBUTE);
    const stated = [normalGreen, marked].find((green): green is Green => green === "up" || green === "down");
    const found = (finding: string): unknown => remembered(findings, finding, () => []).push(source);
    let image = source;
    const pixels = stated === "up" || !bytes ? undefined : await pixelsOrCause(source, context.limits);
    if (typeof pixels === "string") found(`cannot be decoded, so green is left as it is; it may point down`);
    else if (pixels && (stated || hasDirection(pixels))) {
      const seen = stated ?? greenOf(pixels);
      if (seen !== "up") {
        if (otherwiseUsed.has(source)) scene.images.push(image = { ...source });
        await turnGreen(image, pixels, "up");
      }
      if (!stated) found(FINDINGS[seen ?? "unknown"]);
    }
    storedNormals.set(image, { bytes, path, shown: image.bytes, green: stated });
    for (const { textures } of materials) textures.normal!.image = image;
  }
  for (const [finding, images] of findings) {
    context.note("normal-direction", `${countedNames(images, "normal map")}: ${finding}`);
  }
}

const FINDINGS = {
  up: "green points up, unlike Away3D's, and is kept; --from awd:normalGreen=down overrules that",
  down: "green points down, and is turned up; --from awd:normalGreen=up overrules that",
  unknown: "green is taken to point down, as in Away3D, and is turned up; --from awd:normalGreen=up overrules that",
};
