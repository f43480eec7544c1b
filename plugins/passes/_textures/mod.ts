// Chooses the images, says what is to become of each, and puts the results into the scene.
import { imageSizeOf, imageTypeOf } from "../../../core/image/mod.ts";
import { type Image, imagesOf, type PassContext, remembered, type Reporter, type Scene } from "../../../core/mod.ts";
import { noteEncoding } from "../../edits/encodings.ts";
import { Fingerprints } from "../../edits/fingerprints.ts";
import { labelOf, replaceBytes, sameSize } from "../../edits/images.ts";
import { matchNames } from "../../edits/name_match.ts";
import { allItemsOf, pointedAtBy } from "../../edits/native_pointers.ts";
import { readingOf, resamplingFor, type Use, usesByImage } from "../../edits/texture_uses.ts";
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
const RELIEF_SLOTS = ["normal", "height"];

export async function recodeImages(scene: Scene, context: PassContext<Options>): Promise<void> {
  const uses = usesByImage(scene);
  const twins = twinsOf(scene, uses);
  const usesFor = (image: Image): Use[] => twins.get(image) ?? uses.get(image) ?? [];
  // Equal files are encoded once, for all of their uses, and so stay equal for dedupe. But colours and numbers
  // are resampled differently, and whether one may become JPEG depends on its own alpha.
  const prints = new Fingerprints(new Set());
  const treatmentOf = (own: Use[]): unknown => [resamplingFor(own), isPacked(context.options.format) || readingOf(own)];
  const chosen = chosenImages(scene, uses, context.options, context);
  const alike = Map.groupBy(chosen, (image) => prints.of([image.bytes, twins.has(image), treatmentOf(usesFor(image))]));
  const tasks = [...alike.values()].flatMap((images) => {
    const [{ bytes }] = images;
    // Another encoding of a texture only follows its size.
    const options = twins.has(images[0])
      ? { ...context.options, format: "keep" as const, codec: undefined }
      : context.options;
    const recipe = bytes && recipeFor(bytes, images.flatMap(usesFor), options);
    return recipe ? [{ images, bytes, recipe }] : [];
  });
  const outcomes = await runAll(tasks, context);
  const results = tasks.flatMap(({ images, ...task }, at) =>
    images.map((image) => ({ ...task, image, name: labelOf(image, usesFor(image)), outcome: outcomes[at] }))
  );
  const originals = new Map(chosen.map((image) => [image, image.bytes]));
  const colors = new Map<Image, readonly number[]>();
  for (const { image, recipe, outcome } of results) {
    if (typeof outcome === "string") continue;
    if (outcome.bytes) replaceBytes(image, outcome.bytes);
    // PVR is for POD, which has a map for glow but no factor.
    const mustStay = recipe.format === "pvr" && usesFor(image).some(({ slot }) => slot === "emissive");
    if (outcome.solid && !mustStay) colors.set(image, outcome.solid);
  }
  noteEncodings(originals, context.options);
  reportResults(results, turnIntoFactors(scene, colors, uses), context);
}

function noteEncodings(originals: Map<Image, Uint8Array | undefined>, options: Options): void {
  const byFormat = new Map<string, Options>();
  for (const [image, original] of originals) {
    const format = original && formatFor(original, options);
    if (!original || !isPacked(format)) continue;
    const again = remembered(byFormat, format, () => ({ ...options, format, slots: undefined, match: undefined }));
    noteEncoding(image, original, again);
  }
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

const typeOf = (bytes: Uint8Array): string | undefined => imageTypeOf(bytes)?.extension.replace("jpg", "jpeg");

function formatFor(bytes: Uint8Array, { format }: Options): Recipe["format"] {
  if (format !== "keep") return format;
  const stored = typeOf(bytes);
  return stored === "jpeg" || stored === "webp" || stored === "ktx2" ? stored : "png";
}

/** Undefined for an image that needs nothing. */
function recipeFor(bytes: Uint8Array, uses: readonly Use[], options: Options): Recipe | undefined {
  const { maxSize, powerOfTwo, codec, quality, minPsnr, maxAngle, maxChannelError } = options;
  const [stored, format] = [typeOf(bytes), formatFor(bytes, options)];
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
    shrinksSolid: uses.length > 0,
    isRelief: uses.length > 0 && uses.every(({ slot, texture }) => RELIEF_SLOTS.includes(slot) && !texture.channel),
  };
}
