// Chooses the images, says what is to become of each, and puts the results into the scene.
import type { Reading } from "../../../core/image/internal.ts";
import { imageSizeOf, imageTypeOf } from "../../../core/image/mod.ts";
import { type Image, imagesOf, type PassContext, type Reporter, type Scene } from "../../../core/mod.ts";
import { replaceBytes, sameSize } from "../../edits/images.ts";
import { matchNames } from "../../edits/name_match.ts";
import { allItemsOf, pointedAtBy } from "../../edits/native_pointers.ts";
import { channelsOf, contentOf, resamplingFor, tellingUses, type Use, usesByImage } from "../../edits/texture_uses.ts";
import { turnIntoFactors } from "./factors.ts";
import { type Codec, type Floor, isPacked, type Recipe } from "./recipe.ts";
import { sizeFor } from "./recode.ts";
import { reportResults } from "./report.ts";
import { runAll } from "./run_all.ts";

interface Options extends Floor {
  maxSize?: number;
  powerOfTwo: boolean;
  format: "keep" | Recipe["format"];
  codec?: Codec;
  quality?: number;
  slots?: string;
  match?: string;
  keepSmaller?: boolean;
}

/** What browsers decode. A smaller original of another type would only become a PNG on its way to glTF. */
const WEB_TYPES = ["png", "jpeg", "webp"];

export async function recodeImages(scene: Scene, context: PassContext<Options>): Promise<void> {
  const uses = usesByImage(scene);
  const twins = twinsOf(scene, uses);
  const tasks = chosenImages(scene, uses, context.options, context).flatMap((image) => {
    const { bytes } = image;
    const twin = twins.get(image);
    // Another encoding of a texture only follows its size.
    const options = twin ? { ...context.options, format: "keep" as const, codec: undefined } : context.options;
    const own = twin ?? uses.get(image) ?? [];
    const recipe = bytes && recipeFor(bytes, own, options);
    return recipe ? [{ image, name: labelOf(image, own), bytes, recipe }] : [];
  });
  const outcomes = await runAll(tasks, context);
  const results = tasks.map((task, at) => ({ ...task, outcome: outcomes[at] }));
  const colors = new Map<Image, readonly number[]>();
  for (const { image, outcome } of results) {
    if (typeof outcome === "string") continue;
    if (outcome.bytes) replaceBytes(image, outcome.bytes);
    if (outcome.solid) colors.set(image, outcome.solid);
  }
  reportResults(results, turnIntoFactors(scene, colors, uses), context);
}

/** The images that fill no slot but that a texture's native data names, each with the uses of that texture. */
function twinsOf(scene: Scene, uses: ReadonlyMap<Image, Use[]>): Map<object, Use[]> {
  const items = allItemsOf(scene);
  const twins = new Map<object, Use[]>();
  for (const own of uses.values()) {
    for (const target of pointedAtBy(own.map(({ texture }) => texture), items)) {
      if (items.has(target) && !uses.has(target as Image)) twins.set(target, own);
    }
  }
  return twins;
}

function chosenImages(scene: Scene, uses: ReadonlyMap<Image, Use[]>, options: Options, reporter: Reporter): Image[] {
  const { slots, match } = options;
  // Pinned pictures hold exact data, such as the numbers of features.
  const images = imagesOf(scene).filter(({ native }) => !native?.some(({ pins }) => pins));
  /** Any of an image's names may match, and with `!` all must. */
  const choose = (glob: string | undefined, kind: string, namesOf: (image: Image) => string[]): Set<Image> => {
    const entries = images.flatMap((image) => namesOf(image).map((name) => ({ name, image })));
    const found = new Set(matchNames(entries, glob, kind, reporter));
    const barred = new Set(
      glob?.startsWith("!") ? entries.filter((entry) => !found.has(entry)).map(({ image }) => image) : [],
    );
    return new Set(glob === undefined ? images : [...found].map(({ image }) => image)).difference(barred);
  };
  const inSlots = choose(slots, "texture slot", (image) => uses.get(image)?.map(({ slot }) => slot) ?? []);
  const named = choose(
    match,
    "image",
    ({ name, path }) => path ? [name, path, path.split("/").at(-1)!].filter(Boolean) : [name],
  );
  return images.filter((image) => inSlots.has(image) && named.has(image));
}

/** Undefined for an image that needs nothing. */
function recipeFor(bytes: Uint8Array, uses: readonly Use[], options: Options): Recipe | undefined {
  const { maxSize, powerOfTwo, codec, quality, minPsnr, maxAngle, maxChannelError } = options;
  const stored = imageTypeOf(bytes)?.extension.replace("jpg", "jpeg");
  const keepsType = stored === "jpeg" || stored === "webp" || stored === "ktx2";
  const format = options.format !== "keep" ? options.format : keepsType ? stored : "png";
  const size = imageSizeOf(bytes);
  const resizes = size ? !sameSize(size, sizeFor(size, options)) : Boolean(maxSize || powerOfTwo);
  const converts = options.format !== "keep" && format !== stored;
  const recompresses = isPacked(options.format)
    ? (quality ?? codec) !== undefined
    : format === "jpeg" && quality !== undefined;
  if (!resizes && !converts && !recompresses) return undefined;
  const tiles = uses.some(({ texture: { sampler } }) => sampler.wrapU === "repeat" && sampler.wrapV === "repeat");
  const keepSmaller = options.keepSmaller ?? (format === "webp" && WEB_TYPES.includes(stored ?? ""));
  return {
    format,
    codec,
    quality,
    maxSize,
    powerOfTwo,
    floor: { minPsnr, maxAngle, maxChannelError },
    reading: readingOf(uses),
    sampling: { ...resamplingFor(uses), tiles },
    keepSmaller,
  };
}

/** An image that no material uses is taken for a colour with opacity. */
export function readingOf(all: readonly Use[]): Reading {
  if (all.length === 0) return { color: true, transparent: true, normal: false, channels: [3] };
  const uses = tellingUses(all);
  const kindOf = ({ slot, texture }: Use): string => texture.channel ? "data" : contentOf(slot);
  const colors = uses.filter((use) => kindOf(use) === "color");
  const letters = uses.map((use) => kindOf(use) === "data" ? channelsOf(use) : channelsOf(use).replace("rgb", "")).join(
    "",
  );
  return {
    color: colors.length > 0,
    transparent: colors.length > 0 && colors.every((use) => resamplingFor([use]).transparent),
    normal: uses.some((use) => kindOf(use) === "normal"),
    channels: [0, 1, 2, 3].filter((channel) => letters.includes("rgba"[channel])),
  };
}

/** Many images have no name, and are known by their use. */
function labelOf({ name, path }: Image, [use]: readonly Use[]): string {
  return name || path || (use ? `${use.material.name} ${use.slot}`.trim() : "");
}
